//! The compiler's state, and which variable each name stands for.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::program::{BlockId, Builder, Label, OpenLoop, Variable};
use crate::syntax::{BlockDefinition, Kind, Name, Script, Symbol, Tree, word};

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
    /// Whether no line assigns `now`. It is worked out when first needed.
    now_is_the_clock: OnceCell<bool>,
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
    pub fn new(script: &'a Script, builder: Builder, blocks: Vec<BlockId>) -> Self {
        Self {
            script,
            tree: &script.files[0],
            builder,
            blocks,
            globals: vec![None; script.names.count()],
            locals: FxHashMap::default(),
            open: vec![],
            now_is_the_clock: OnceCell::new(),
            first_id: None,
        }
    }

    pub fn begin_block(&mut self, id: BlockId, definition: &BlockDefinition) {
        let tree = &self.script.files[definition.file];
        self.tree = tree;
        self.locals.clear();
        self.builder.begin_block(id, definition.name.span, &[]);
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

    pub fn now_is_the_clock(&self) -> bool {
        *self.now_is_the_clock.get_or_init(|| {
            let mut statements = self.script.files.iter().flat_map(|file| &file.statements);
            !statements.any(|statement| {
                statement
                    .kind
                    .assigned()
                    .is_some_and(|name| name.symbol == word::NOW)
            })
        })
    }
}
