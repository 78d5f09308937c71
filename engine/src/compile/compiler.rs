//! The compiler's state, and which variable each name stands for.

use rustc_hash::FxHashMap;

use crate::program::{BlockId, Builder, Label, OpenLoop, Variable};
use crate::syntax::{BlockDefinition, ExprKind, Kind, Name, Script, Symbol, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Play,
    /// Records each statement that is reached, numbered through all the files in order.
    Traced,
    /// Only what `main` sets before its first question, call or branch.
    Opening,
}

pub(super) struct Compiler<'a> {
    pub script: &'a Script,
    pub tree: &'a Tree,
    pub builder: Builder,
    pub blocks: Vec<BlockId>,
    /// The global that each symbol names, once it has been met.
    globals: Vec<Option<Variable>>,
    /// The current block's locals, each with the source offset from which it hides the global.
    pub locals: FxHashMap<Symbol, (Variable, u32)>,
    pub open: Vec<Open>,
    pub mode: Mode,
    /// Holds the roll of an `{at random}` while its part is picked.
    pub roll: Option<Variable>,
    /// When tracing, the id of this file's first statement.
    pub first_id: Option<u32>,
}

/// Something that waits for its `end`.
pub(super) enum Open {
    /// `otherwise` is where the latest condition sends play when it is false.
    If {
        otherwise: Option<Label>,
        end: Label,
    },
    Loop(OpenLoop),
    /// Where the commands of each remaining option start, the last one first.
    Choose {
        bodies: Vec<Label>,
        end: Label,
    },
}

impl<'a> Compiler<'a> {
    pub fn new(script: &'a Script, builder: Builder, blocks: Vec<BlockId>, mode: Mode) -> Self {
        Self {
            script,
            tree: &script.files[0],
            builder,
            blocks,
            globals: vec![None; script.names.count()],
            locals: FxHashMap::default(),
            open: vec![],
            mode,
            roll: None,
            first_id: None,
        }
    }

    /// Finds what blocks must do as they begin and end: count their visits, and leave results.
    pub fn prepare_blocks(&mut self) {
        let mut takes_results = false;
        for statement in self.script.files.iter().flat_map(|file| &file.statements) {
            takes_results |= matches!(&statement.kind, Kind::Call(call) if call.result.is_some());
            statement.kind.walk(&mut |expression| {
                if let ExprKind::Visits(name) = expression.kind
                    && let Some(block) = self.script.block(name.symbol)
                {
                    self.builder.visits(self.blocks[block]);
                }
            });
        }
        if takes_results {
            self.builder.allow_results();
        }
    }

    pub fn begin_block(&mut self, id: BlockId, definition: &BlockDefinition) {
        let tree = &self.script.files[definition.file];
        self.tree = tree;
        self.locals.clear();
        let block = self.script.block(definition.name.symbol);
        let parameters = block.map_or(&[][..], |block| self.script.parameters(block));
        let spellings: Vec<&str> = parameters
            .iter()
            .map(|name| tree.source.slice(name.span))
            .collect();
        let locals = self
            .builder
            .begin_block(id, definition.name.span, &spellings);
        for (name, local) in parameters.iter().zip(locals) {
            self.locals.insert(name.symbol, (local, 0));
        }
        // Locals are declared first, because all the labels and conditions of a menu are compiled
        // before the commands that stand between them.
        for (_, statement) in tree.body(definition.statement) {
            if let Kind::Local(name, _) = statement.kind
                && !self.locals.contains_key(&name.symbol)
            {
                let local = self.builder.local(tree.source.slice(name.span));
                self.locals.insert(name.symbol, (local, statement.span.end));
            }
        }
    }

    pub fn end_block(&mut self, definition: &BlockDefinition) {
        let end = self.tree.end_of(definition.statement);
        self.builder.end_block(self.tree.statements[end].span);
    }

    pub fn variable(&mut self, name: Name) -> Variable {
        if let Some((local, from)) = self.locals.get(&name.symbol)
            && name.span.start >= *from
        {
            return *local;
        }
        *self.globals[name.symbol.index()]
            .get_or_insert_with(|| self.builder.global(self.tree.source.slice(name.span)))
    }
}
