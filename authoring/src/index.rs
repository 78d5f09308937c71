//! Where each block and variable is named, and which blocks lead to which.

use bloks_engine::source::Span;
use bloks_engine::syntax::{ExprKind, Kind, Name, Script, Statement, Symbol, Tree};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Named {
    Block(Symbol),
    Global(Symbol),
    /// With the index of its block.
    Local(usize, Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Defines a block, or gives a variable a value.
    Write,
    Read,
    /// `call x`, where `x` is no block.
    Call,
}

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
        for (block, definition) in script.blocks.iter().enumerate() {
            let tree = &script.files[definition.file];
            let mut locals = vec![];
            let mut note = |named: Named, access: Access, span: Span, statement: &'a Statement| {
                mentions.push(Mention {
                    named,
                    access,
                    span,
                    block,
                    statement,
                });
            };
            note(
                Named::Block(definition.name.symbol),
                Access::Write,
                definition.name.span,
                &tree.statements[definition.statement],
            );
            for (_, statement) in tree.body(definition.statement) {
                let variable =
                    |symbol: Symbol, locals: &[Symbol]| match locals.binary_search(&symbol) {
                        Ok(_) => Named::Local(block, symbol),
                        Err(_) => Named::Global(symbol),
                    };
                statement.kind.walk(&mut |expression| {
                    if let ExprKind::Variable(symbol) = expression.kind {
                        note(
                            variable(symbol, &locals),
                            Access::Read,
                            expression.span,
                            statement,
                        );
                    }
                });
                match statement.kind {
                    Kind::Local(name, _) => locals
                        .binary_search(&name.symbol)
                        .err()
                        .into_iter()
                        .for_each(|at| locals.insert(at, name.symbol)),
                    Kind::Call(Name { symbol, span }) | Kind::GoTo(Name { symbol, span }) => {
                        match script.block(symbol) {
                            Some(_) => note(Named::Block(symbol), Access::Read, span, statement),
                            None => note(variable(symbol, &locals), Access::Call, span, statement),
                        }
                    }
                    _ => {}
                }
                if let Some(name) = statement.kind.assigned() {
                    // These change a list that something else must have made.
                    let needs_value = match &statement.kind {
                        Kind::Set(target, _) | Kind::Put(target, _) => !target.indexes.is_empty(),
                        kind => matches!(kind, Kind::Remove(..)),
                    };
                    note(
                        variable(name.symbol, &locals),
                        if needs_value {
                            Access::Read
                        } else {
                            Access::Write
                        },
                        name.span,
                        statement,
                    );
                }
            }
        }
        let mut by_name: FxHashMap<Named, Vec<usize>> = FxHashMap::default();
        mentions
            .iter()
            .enumerate()
            .for_each(|(at, mention)| by_name.entry(mention.named).or_default().push(at));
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

    fn callees(&self, variable: Named) -> Callees {
        let mut known = vec![];
        for &at in self.by_name[&variable]
            .iter()
            .filter(|at| self.mentions[**at].access == Access::Write)
        {
            let Mention {
                statement, block, ..
            } = self.mentions[at];
            match &statement.kind {
                Kind::Set(_, value) | Kind::Local(_, value)
                    if matches!(value.kind, ExprKind::Text) =>
                {
                    let symbol = self
                        .script
                        .names
                        .find(self.tree(block).text(value.span).trim());
                    known.extend(
                        symbol
                            .and_then(|symbol| self.script.block(symbol))
                            .map(|callee| (callee, at)),
                    );
                }
                _ => return Callees::Any,
            }
        }
        Callees::Known(known)
    }
}
