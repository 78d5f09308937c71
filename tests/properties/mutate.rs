//! A story as a tree whose commands keep an identity through random edits.

use std::collections::HashMap;
use std::sync::Arc;

use bloks_engine::Story;
use bloks_engine::machine::{Dice, Place};
use bloks_engine::source::Source;
use bloks_engine::syntax::{Includes, Role, Script};

use crate::generate::phrase;
use crate::pick;

#[derive(Clone, Debug)]
pub struct Node {
    id: usize,
    line: String,
    role: Role,
    /// An `if` has its `else` lines among its children; a `choose` has its options, which have theirs.
    children: Vec<Node>,
}

#[derive(Clone)]
pub struct Draft {
    blocks: Vec<Node>,
    next_id: usize,
    /// Blocks from here on stand in an included file.
    included_from: usize,
    is_shouted: bool,
}

pub const EDITS: [&str; 16] = [
    "reword one text",
    "reword every text",
    "change layout and case",
    "add a command",
    "add a typed question",
    "add a menu",
    "remove a command",
    "move a command",
    "wrap in an if",
    "add a block",
    "rename a block",
    "reorder and split blocks",
    "add an option",
    "remove an option",
    "reorder options",
    "add a variable",
];

impl Node {
    fn visit(&mut self, each: &mut dyn FnMut(&mut Node)) {
        each(self);
        self.children.iter_mut().for_each(|child| child.visit(each));
    }

    fn write(&self, shouts: bool, text: &mut String, ids: &mut Vec<usize>) {
        let (first, rest) = self
            .line
            .split_at(self.line.find(' ').unwrap_or(self.line.len()));
        *text += &if shouts {
            format!("\t# note\r\n\t{}{rest}\r\n", first.to_uppercase())
        } else {
            format!("{}\n\n", self.line)
        };
        ids.extend((self.role != Role::Block).then_some(self.id));
        self.children
            .iter()
            .for_each(|child| child.write(shouts, text, ids));
        *text += if self.role.opens() { "end\n" } else { "" };
    }

    fn has_text(&self) -> bool {
        ["say \"", "| ", "heading \"", "option \""]
            .iter()
            .any(|start| self.line.starts_with(start))
            || self.line.contains("input(\"")
    }

    /// Changes a word or two, or else all of them.
    fn reword(&mut self, dice: &mut Dice) {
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
            next_id: 0,
            included_from: usize::MAX,
            is_shouted: false,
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

    fn node(&mut self, line: &str, role: Role, children: Vec<Node>) -> Node {
        self.next_id += 1;
        Node {
            id: self.next_id,
            line: line.to_owned(),
            role,
            children,
        }
    }

    fn say(&mut self, dice: &mut Dice) -> Node {
        self.node(&format!("say \"{}\"", phrase(dice)), Role::Plain, vec![])
    }

    fn option(&mut self, dice: &mut Dice) -> Node {
        let body = vec![self.say(dice)];
        self.node(
            &format!("option \"{}\" once", phrase(dice)),
            Role::Option,
            body,
        )
    }

    /// The story, and the identity of the command at each place in it.
    pub fn compile(&self) -> (Story, HashMap<Place, usize>) {
        struct Other(Option<String>);
        impl Includes for Other {
            fn read(&mut self, name: &str) -> Result<Option<Arc<Source>>, String> {
                Ok(self.0.take().map(|text| Source::new(name, text)))
            }
        }
        let mut files = ["include \"other\"\n".to_owned(), String::new()];
        let mut identities = HashMap::new();
        for (at, block) in self.blocks.iter().enumerate() {
            let mut ids = vec![];
            block.write(
                self.is_shouted,
                &mut files[usize::from(at >= self.included_from)],
                &mut ids,
            );
            identities.extend(ids.into_iter().zip(0..).map(|(id, command)| {
                (
                    Place {
                        block: block.line[5..].into(),
                        command,
                    },
                    id,
                )
            }));
        }
        let [own, other] = files;
        (
            Story::from_script(Script::parse(
                Source::new("own", own),
                &mut Other(Some(other)),
            ))
            .unwrap(),
            identities,
        )
    }

    /// Changes one node of `block` that passes the test, if there is one.
    fn change_one(
        &mut self,
        block: usize,
        dice: &mut Dice,
        test: fn(&Node) -> bool,
        change: impl FnOnce(&mut Node, &mut Dice),
    ) {
        let mut ids = vec![];
        self.blocks[block].visit(&mut |node| ids.extend(test(node).then_some(node.id)));
        let chosen = ids.get(dice.pick(ids.len().max(1))).copied();
        let mut change = Some(change);
        self.blocks[block].visit(&mut |node| {
            change
                .take_if(|_| Some(node.id) == chosen)
                .into_iter()
                .for_each(|change| change(node, dice))
        });
    }

    /// Makes one of the [`EDITS`], in the block with this identity.
    pub fn edit(&mut self, edit: &str, block: usize, dice: &mut Dice) {
        let block = self
            .blocks
            .iter()
            .position(|node| node.id == block)
            .unwrap();
        let holds_commands = |node: &Node| {
            matches!(
                node.role,
                Role::Block | Role::If | Role::Repeat | Role::Option
            )
        };
        let has_commands = |node: &Node| {
            node.role != Role::Choose && node.children.iter().any(|child| !child.role.is_arm())
        };
        let is_menu = |node: &Node| node.role == Role::Choose && !node.children.is_empty();
        let insert = |nodes: Vec<Node>| {
            move |parent: &mut Node, dice: &mut Dice| {
                let at = dice.pick(parent.children.len() + 1);
                parent.children.splice(at..at, nodes);
            }
        };
        let some_command = |parent: &Node, dice: &mut Dice| {
            *pick(
                dice,
                &(0..parent.children.len())
                    .filter(|at| parent.role == Role::Choose || !parent.children[*at].role.is_arm())
                    .collect::<Vec<_>>(),
            )
        };
        let remove = |parent: &mut Node, dice: &mut Dice| {
            drop(parent.children.remove(some_command(parent, dice)))
        };
        let shift = |parent: &mut Node, dice: &mut Dice| {
            // Moving one of two equal commands past the other changes no text, so nobody could tell.
            let at = some_command(parent, dice);
            if parent
                .children
                .iter()
                .filter(|sibling| {
                    sibling.line == parent.children[at].line && sibling.role == Role::Plain
                })
                .count()
                < 2
            {
                let moved = parent.children.remove(at);
                insert(vec![moved])(parent, dice);
            }
        };
        match edit {
            "reword one text" => self.change_one(block, dice, Node::has_text, Node::reword),
            "reword every text" => self.blocks.iter_mut().for_each(|block| {
                block.visit(&mut |node| {
                    if node.has_text() {
                        node.reword(dice)
                    }
                })
            }),
            "change layout and case" => self.is_shouted = true,
            "add a command" => {
                let new = if dice.pick(2) == 0 {
                    self.say(dice)
                } else {
                    self.node("set extra to extra + 1", Role::Plain, vec![])
                };
                self.change_one(block, dice, holds_commands, insert(vec![new]));
            }
            "add a typed question" => {
                let question = format!("set {} to input()", pick(dice, &["answer", "fresh"]));
                let new = vec![self.say(dice), self.node(&question, Role::Plain, vec![])];
                self.change_one(block, dice, holds_commands, insert(new));
            }
            "add a menu" => {
                let options = vec![self.option(dice), self.option(dice)];
                let new = self.node("choose", Role::Choose, options);
                self.change_one(block, dice, holds_commands, insert(vec![new]));
            }
            "remove a command" => self.change_one(block, dice, has_commands, remove),
            "move a command" => self.change_one(block, dice, has_commands, shift),
            "wrap in an if" => {
                let wrapper = self.node("if not never_set", Role::If, vec![]);
                self.change_one(block, dice, has_commands, |parent, dice| {
                    let at = some_command(parent, dice);
                    let inner = std::mem::replace(&mut parent.children[at], wrapper);
                    parent.children[at].children.push(inner);
                });
            }
            "add a block" => {
                let body = vec![
                    self.say(dice),
                    self.node("set answer to input()", Role::Plain, vec![]),
                ];
                let new = self.node(&format!("BLOK added{}", self.next_id), Role::Block, body);
                self.blocks.insert(block, new);
            }
            "rename a block" => self.rename(block),
            "reorder and split blocks" => {
                self.blocks.reverse();
                self.included_from = dice.pick(self.blocks.len());
            }
            "add an option" => {
                let new = self.option(dice);
                self.change_one(block, dice, is_menu, insert(vec![new]));
            }
            "remove an option" => self.change_one(block, dice, is_menu, remove),
            "reorder options" => self.change_one(block, dice, is_menu, shift),
            _ => {
                let new = self.node("set added to 7", Role::Plain, vec![]);
                self.blocks
                    .iter_mut()
                    .find(|block| block.line == "BLOK main")
                    .unwrap()
                    .children
                    .insert(0, new);
            }
        }
    }

    fn rename(&mut self, block: usize) {
        let old = self.blocks[block].line[5..].to_owned();
        let spellings = ["BLOK %", "call %", "go to %", "set next to \"%\""]
            .map(|form| [&old, &format!("{old}_2")].map(|name| form.replace('%', name)));
        for block in self.blocks.iter_mut().filter(|_| old != "main") {
            block.visit(&mut |node| {
                if let Some([_, new]) = spellings.iter().find(|[old, _]| *old == node.line) {
                    node.line.clone_from(new);
                }
            });
        }
    }

    pub fn block_id(&self, name: &str) -> usize {
        self.blocks
            .iter()
            .find(|block| block.line[5..] == *name)
            .unwrap()
            .id
    }
}
