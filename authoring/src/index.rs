//! Where each block and variable is named, and which blocks lead to which.

use bloks_engine::source::Span;
use bloks_engine::syntax::{Assignment, ExprKind, Jump, Kind, Script, Statement, Symbol, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Named {
    Block(Symbol),
    Global(Symbol),
    /// A local, with the index of its block.
    Local(usize, Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Defines a block, or gives a variable a value.
    Write,
    Read,
    /// `call x`, where `x` is no block.
    Call,
    /// `visits(x)`, which does not lead to the block.
    Count,
}

/// One place where a block or a variable is named.
#[derive(Clone, Copy, Debug)]
pub struct Mention<'a> {
    pub named: Named,
    pub access: Access,
    pub span: Span,
    pub block: usize,
    pub statement: &'a Statement,
}

pub struct Index<'a> {
    pub script: &'a Script,
    /// Block by block, in source order.
    pub mentions: Vec<Mention<'a>>,
    by_name: FxHashMap<Named, Vec<usize>>,
}

/// The blocks that `call x` may run, where `x` is a variable.
pub enum Callees {
    /// Each with the index of the mention that puts its name in the variable.
    Known(Vec<(usize, usize)>),
    Any,
}

impl<'a> Index<'a> {
    pub fn new(script: &'a Script) -> Self {
        let mut mentions = vec![];
        for block in 0..script.blocks.len() {
            collect_mentions(script, block, &mut mentions);
        }
        let mut by_name: FxHashMap<Named, Vec<usize>> = FxHashMap::default();
        for (at, mention) in mentions.iter().enumerate() {
            by_name.entry(mention.named).or_default().push(at);
        }
        Self {
            script,
            mentions,
            by_name,
        }
    }

    pub fn tree(&self, block: usize) -> &'a Tree {
        &self.script.files[self.script.blocks[block].file]
    }

    pub fn body(&self, block: usize) -> impl Iterator<Item = (usize, &'a Statement)> + use<'a> {
        self.tree(block).body(self.script.blocks[block].statement)
    }

    pub fn block_name(&self, block: usize) -> &'a str {
        self.script.block_name(&self.script.blocks[block])
    }

    pub fn spelling(&self, mention: &Mention) -> &'a str {
        self.tree(mention.block).source.slice(mention.span)
    }

    pub fn mentions_of(&self, named: Named) -> impl Iterator<Item = &Mention<'a>> {
        self.by_name
            .get(&named)
            .into_iter()
            .flatten()
            .map(|at| &self.mentions[*at])
    }

    pub fn writes(&self, named: Named) -> impl Iterator<Item = &Mention<'a>> {
        self.mentions_of(named)
            .filter(|mention| mention.access == Access::Write)
    }

    /// Each thing that is named, once, in order of its first mention.
    pub fn names(&self) -> impl Iterator<Item = Named> {
        self.mentions
            .iter()
            .enumerate()
            .filter(|(at, mention)| self.by_name[&mention.named][0] == *at)
            .map(|(_, first)| first.named)
    }

    /// For each variable that is called, the blocks that it may name.
    pub fn called_variables(&self) -> FxHashMap<Named, Callees> {
        let called = self.names().filter(|named| {
            self.mentions_of(*named)
                .any(|mention| mention.access == Access::Call)
        });
        called.map(|named| (named, self.callees(named))).collect()
    }

    /// For each block, whether calls may lead to it from one of the `roots`. If a variable that
    /// may name any block is called on the way, they may lead to all.
    pub fn reachable_from(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut called_variables = self.called_variables();
        let mut is_reached = vec![false; self.script.blocks.len()];
        let mut queue = Vec::from_iter(roots);
        while let Some(block) = queue.pop() {
            if std::mem::replace(&mut is_reached[block], true) {
                continue;
            }
            for mention in self.mentions_in(block) {
                match (mention.named, mention.access) {
                    (Named::Block(symbol), Access::Read) => queue.extend(self.script.block(symbol)),
                    (variable, Access::Call) => match called_variables.remove(&variable) {
                        Some(Callees::Any) => return vec![true; is_reached.len()],
                        Some(Callees::Known(callees)) => {
                            queue.extend(callees.iter().map(|(callee, _)| callee))
                        }
                        None => {}
                    },
                    (Named::Global(_) | Named::Local(..), Access::Read)
                    | (_, Access::Write | Access::Count) => {}
                }
            }
        }
        is_reached
    }

    fn mentions_in(&self, block: usize) -> impl Iterator<Item = &Mention<'a>> {
        let first = self
            .mentions
            .partition_point(|mention| mention.block < block);
        self.mentions[first..]
            .iter()
            .take_while(move |mention| mention.block == block)
    }

    fn callees(&self, variable: Named) -> Callees {
        let mut known = vec![];
        for &at in &self.by_name[&variable] {
            let mention = &self.mentions[at];
            if mention.access != Access::Write {
                continue;
            }
            let Some((_, Assignment::Whole(value))) = mention.statement.kind.assignment() else {
                return Callees::Any;
            };
            if !matches!(value.kind, ExprKind::Text) {
                return Callees::Any;
            }
            let name = self.tree(mention.block).text(value.span);
            if let Some(symbol) = self.script.names.find(name.trim())
                && let Some(callee) = self.script.block(symbol)
            {
                known.push((callee, at));
            }
        }
        Callees::Known(known)
    }
}

fn collect_mentions<'a>(script: &'a Script, block: usize, mentions: &mut Vec<Mention<'a>>) {
    let definition = &script.blocks[block];
    let tree = &script.files[definition.file];
    let mut define = |named: Named, span: Span| {
        mentions.push(Mention {
            named,
            access: Access::Write,
            span,
            block,
            statement: &tree.statements[definition.statement],
        });
    };
    define(Named::Block(definition.name.symbol), definition.name.span);
    let mut locals = FxHashSet::default();
    for parameter in script.parameters(block) {
        define(Named::Local(block, parameter.symbol), parameter.span);
        locals.insert(parameter.symbol);
    }
    let variable = |symbol: Symbol, locals: &FxHashSet<Symbol>| {
        if locals.contains(&symbol) {
            Named::Local(block, symbol)
        } else {
            Named::Global(symbol)
        }
    };
    for (_, statement) in tree.body(definition.statement) {
        let mut note = |named: Named, access: Access, span: Span| {
            mentions.push(Mention {
                named,
                access,
                span,
                block,
                statement,
            });
        };
        statement.kind.walk(&mut |expression| {
            if let ExprKind::Variable(symbol) = expression.kind {
                note(variable(symbol, &locals), Access::Read, expression.span);
            } else if let ExprKind::Visits(name) = expression.kind {
                note(Named::Block(name.symbol), Access::Count, name.span);
            }
        });
        // This comes after the reads, because `local x to x` reads the global.
        if let Kind::Local(name, _) = statement.kind {
            locals.insert(name.symbol);
        }
        match statement.kind.jump() {
            Some(Jump::Call(name) | Jump::GoTo(name)) => match script.block(name.symbol) {
                Some(_) => note(Named::Block(name.symbol), Access::Read, name.span),
                None => note(variable(name.symbol, &locals), Access::Call, name.span),
            },
            Some(Jump::Return | Jump::Stop | Jump::Ending(_)) | None => {}
        }
        if let Some((name, assignment)) = statement.kind.assignment() {
            let access = match assignment {
                Assignment::Whole(_)
                | Assignment::Result
                | Assignment::EachItem
                | Assignment::Append => Access::Write,
                // Some other line must have made the list.
                Assignment::InsideList => Access::Read,
            };
            note(variable(name.symbol, &locals), access, name.span);
        }
    }
}
