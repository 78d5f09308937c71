//! A story as a tree whose commands keep an identity through random edits.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use bloks_engine::Story;
use bloks_engine::machine::{Dice, Place};
use bloks_engine::syntax::{Role, Script};

use super::oracle::{Identity, Tagged};
use crate::generate::phrase;

#[derive(Clone, Debug)]
pub struct Node {
    pub id: Identity,
    pub line: String,
    pub role: Role,
    /// An `if` has its `else` lines among its children; a `choose` has its options, which have theirs.
    pub children: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Plain,
    /// Capitals, tabs, comments and Windows line ends.
    Shouted,
}

#[derive(Clone)]
pub struct Draft {
    pub blocks: Vec<Node>,
    /// The blocks that a game has been through, for edits that aim at those.
    pub passed_blocks: Vec<Identity>,
    next_id: usize,
    /// Blocks from here on stand in an included file.
    pub included_from: usize,
    pub layout: Layout,
}

impl Node {
    /// The name of a block.
    pub fn name(&self) -> &str {
        self.line.split(' ').nth(1).unwrap()
    }

    /// Where the line names blocks, the last first.
    pub fn block_names(&self) -> Vec<Range<usize>> {
        let mut names = vec![];
        let is_set = self.line.starts_with("set ");
        for lead in ["BLOK ", "call ", "go to ", "set next to \"", "visits("] {
            for (at, _) in self.line.match_indices(lead) {
                let gives_result = is_set && self.line[..at].ends_with(" to ");
                if at == 0 || gives_result || lead == "visits(" {
                    let start = at + lead.len();
                    let length = self.line[start..].find([' ', '"', ')']);
                    names.push(start..length.map_or(self.line.len(), |length| start + length));
                }
            }
        }
        names.sort_by_key(|name| Reverse(name.start));
        names
    }

    pub fn find(&mut self, id: Identity) -> Option<&mut Node> {
        if self.id == id {
            return Some(self);
        }
        self.children.iter_mut().find_map(|child| child.find(id))
    }

    /// The positions of the children that can be taken out: a menu's options, or else commands.
    pub fn movable_children(&self) -> Vec<usize> {
        let is_movable =
            |at: &usize| self.role == Role::Choose || !self.children[*at].role.is_arm();
        (0..self.children.len()).filter(is_movable).collect()
    }

    pub fn holds_commands(&self) -> bool {
        matches!(
            self.role,
            Role::Block | Role::If | Role::Repeat | Role::Option
        )
    }

    pub fn has_commands(&self) -> bool {
        self.holds_commands() && !self.movable_children().is_empty()
    }

    pub fn has_options(&self) -> bool {
        self.role == Role::Choose && !self.children.is_empty()
    }

    pub fn insert_somewhere(&mut self, nodes: Vec<Node>, dice: &mut Dice) {
        let at = dice.pick(self.children.len() + 1);
        self.children.splice(at..at, nodes);
    }

    pub fn visit(&mut self, each: &mut dyn FnMut(&mut Node)) {
        each(self);
        for child in &mut self.children {
            child.visit(each);
        }
    }

    fn write(&self, layout: Layout, text: &mut String, ids: &mut Vec<usize>) {
        let (first, rest) = self
            .line
            .split_at(self.line.find(' ').unwrap_or(self.line.len()));
        *text += &if layout == Layout::Shouted {
            format!("\t# note\r\n\t{}{rest}\r\n", first.to_uppercase())
        } else {
            format!("{}\n\n", self.line)
        };
        ids.extend((self.role != Role::Block).then_some(self.id));
        for child in &self.children {
            child.write(layout, text, ids);
        }
        *text += if self.role.opens() { "end\n" } else { "" };
    }

    pub fn has_text(&self) -> bool {
        ["say \"", "| ", "heading \"", "option \""]
            .iter()
            .any(|start| self.line.starts_with(start))
            || self.line.contains("input(\"")
    }

    /// Changes a word or two, or else all of them.
    pub fn reword(&mut self, dice: &mut Dice) {
        let is_thorough = dice.pick(2) == 0;
        let (start, end) = match self.line.find('"').filter(|_| !self.line.starts_with('|')) {
            Some(quote) => (
                quote + 1,
                quote + 1 + self.line[quote + 1..].find('"').unwrap(),
            ),
            None => (2, self.line.find(['{', '\n']).unwrap_or(self.line.len())),
        };
        let mut words: Vec<String> = self.line[start..end]
            .split(' ')
            .map(str::to_owned)
            .collect();
        let at = dice.pick(words.len());
        words[at] = format!("word{}", dice.pick(1_000));
        self.line.replace_range(
            start..end,
            &if is_thorough {
                phrase(dice)
            } else {
                words.join(" ")
            },
        );
    }
}

impl Draft {
    pub fn of(script: &Script) -> Self {
        let mut draft = Self {
            blocks: vec![],
            passed_blocks: vec![],
            next_id: 0,
            included_from: usize::MAX,
            layout: Layout::Plain,
        };
        for tree in &script.files {
            let mut open: Vec<Node> = vec![];
            for statement in tree
                .statements
                .iter()
                .filter(|statement| statement.kind.role() != Role::Include)
            {
                let role = statement.kind.role();
                if matches!(role, Role::End | Role::Option)
                    && open.last().unwrap().role == Role::Option
                {
                    let option = open.pop().unwrap();
                    open.last_mut().unwrap().children.push(option);
                }
                let node = if role == Role::End {
                    open.pop().unwrap()
                } else {
                    draft.node(tree.source.slice(statement.span), role, vec![])
                };
                match open.last_mut() {
                    _ if role.opens() || role == Role::Option => open.push(node),
                    Some(parent) => parent.children.push(node),
                    None => draft.blocks.push(node),
                }
            }
        }
        draft
    }

    pub fn node(&mut self, line: &str, role: Role, children: Vec<Node>) -> Node {
        self.next_id += 1;
        Node {
            id: self.next_id,
            line: line.to_owned(),
            role,
            children,
        }
    }

    pub fn say(&mut self, dice: &mut Dice) -> Node {
        self.node(&format!("say \"{}\"", phrase(dice)), Role::Plain, vec![])
    }

    pub fn option(&mut self, dice: &mut Dice) -> Node {
        let body = vec![self.say(dice)];
        self.node(
            &format!("option \"{}\" once", phrase(dice)),
            Role::Option,
            body,
        )
    }

    pub fn command(&mut self, line: &str) -> Node {
        self.node(line, Role::Plain, vec![])
    }

    /// A name that the story does not have yet.
    pub fn fresh_name(&mut self, stem: &str) -> String {
        self.next_id += 1;
        format!("{stem}{}", self.next_id)
    }

    pub fn add_block(&mut self, name: &str, body: Vec<Node>) {
        let block = self.node(&format!("BLOK {name}"), Role::Block, body);
        self.blocks.push(block);
    }

    pub fn visit(&mut self, each: &mut dyn FnMut(&mut Node)) {
        for block in &mut self.blocks {
            block.visit(each);
        }
    }

    pub fn block_named(&mut self, name: &str) -> &mut Node {
        let mut blocks = self.blocks.iter_mut();
        blocks.find(|block| block.name() == name).unwrap()
    }

    /// One node that passes the test, in the block at this position.
    pub fn some_node(
        &mut self,
        block: usize,
        dice: &mut Dice,
        test: fn(&Node) -> bool,
    ) -> Option<&mut Node> {
        let mut ids = vec![];
        self.blocks[block].visit(&mut |node| {
            if test(node) {
                ids.push(node.id);
            }
        });
        let chosen = *ids.get(dice.pick(ids.len().max(1)))?;
        self.blocks[block].find(chosen)
    }

    /// Puts commands anywhere in the block at this position.
    pub fn insert(&mut self, block: usize, nodes: Vec<Node>, dice: &mut Dice) {
        let parent = self.some_node(block, dice, Node::holds_commands).unwrap();
        parent.insert_somewhere(nodes, dice);
    }

    /// Gives blocks new names, all at once, so that one may take another's.
    pub fn rename_blocks(&mut self, names: &[(String, String)]) {
        self.visit(&mut |node| {
            for range in node.block_names() {
                let name = &node.line[range.clone()];
                if let Some((_, new)) = names.iter().find(|(old, _)| old == name) {
                    node.line.replace_range(range, new);
                }
            }
        });
    }

    pub fn compile(&self) -> Tagged {
        let mut files = ["include \"other\"\n".to_owned(), String::new()];
        let mut identities = HashMap::new();
        for (at, block) in self.blocks.iter().enumerate() {
            let mut ids = vec![];
            let file = &mut files[usize::from(at >= self.included_from)];
            block.write(self.layout, file, &mut ids);
            for (command, id) in (0..).zip(ids) {
                let block = block.name().into();
                identities.insert(Place { block, command }, id);
            }
        }
        let story = Story::compile_with_includes("own", &files[0], |_| Ok(files[1].clone()));
        Tagged::new(story.unwrap(), identities)
    }
}
