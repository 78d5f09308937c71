//! Compiles a parsed BLOKS story, statement by statement and without recursion.

mod expression;

use rustc_hash::FxHashMap;

use crate::program::{
    BlockId, Builder, Change, Label, OpenLoop, Output, Program, Transfer, Variable,
};
use crate::syntax::{
    BlockDefinition, Expr, Kind, Name, Role, Script, Statement, Symbol, Target, Tree, word,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Play,
    /// Records each statement that is reached, numbered through all the files in order.
    Traced,
    /// Only what `main` sets before its first question, call or branch.
    Opening,
}

/// The script must have no fatal mistake.
pub(crate) fn compile(script: &Script, mode: Mode) -> Program {
    let mut builder = Builder::new(
        script
            .files
            .iter()
            .map(|file| file.source.clone())
            .collect(),
    );
    let main = script.block(word::MAIN).unwrap_or_default();
    let (definitions, start) = if mode == Mode::Opening {
        (&script.blocks[main..=main], 0)
    } else {
        (&script.blocks[..], main)
    };
    let blocks = definitions
        .iter()
        .map(|block| builder.declare_block(script.block_name(block), block.file))
        .collect();
    let mut compiler = Compiler {
        script,
        tree: &script.files[0],
        builder,
        blocks,
        globals: vec![None; script.names.count()],
        locals: FxHashMap::default(),
        open: vec![],
        now_is_the_clock: std::cell::OnceCell::new(),
        first_id: None,
    };
    let first_ids: Vec<u32> = script
        .files
        .iter()
        .scan(0, |count, file| Some(advance(count, file)))
        .collect();
    for (at, definition) in definitions.iter().enumerate() {
        compiler.first_id = (mode == Mode::Traced).then_some(first_ids[definition.file]);
        compiler.block(compiler.blocks[at], definition, mode);
    }
    compiler.builder.finish(compiler.blocks[start])
}

fn advance(count: &mut u32, file: &Tree) -> u32 {
    std::mem::replace(count, *count + file.statements.len() as u32)
}

struct Compiler<'a> {
    script: &'a Script,
    tree: &'a Tree,
    builder: Builder,
    blocks: Vec<BlockId>,
    /// By symbol.
    globals: Vec<Option<Variable>>,
    /// The current block's locals, each with the source offset from which it hides the global.
    locals: FxHashMap<Symbol, (Variable, u32)>,
    open: Vec<Open>,
    now_is_the_clock: std::cell::OnceCell<bool>,
    /// When tracing, the id of this file's first statement.
    first_id: Option<u32>,
}

/// Something that waits for its `end`.
enum Open {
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

impl Compiler<'_> {
    fn block(&mut self, id: BlockId, definition: &BlockDefinition, mode: Mode) {
        let tree = &self.script.files[definition.file];
        self.tree = tree;
        self.locals.clear();
        self.builder.begin_block(id, definition.name.span, &[]);
        // Found beforehand, since a menu's lines are compiled ahead of the commands between them.
        for (_, statement) in tree.body(definition.statement) {
            if let Kind::Local(name, _) = statement.kind {
                let declare = || {
                    (
                        self.builder.local(tree.source.slice(name.span)),
                        statement.span.end,
                    )
                };
                self.locals.entry(name.symbol).or_insert_with(declare);
            }
        }
        for (at, statement) in tree.body(definition.statement) {
            match mode {
                Mode::Opening if statement.ends_opening() => break,
                Mode::Opening if statement.kind.assigned().is_none() => {}
                _ => self.statement(at, statement),
            }
        }
        self.builder
            .end_block(tree.statements[tree.end_of(definition.statement)].span);
    }

    fn begin(&mut self, at: usize, statement: &Statement, skip: Label) {
        self.builder.command(statement.number, statement.span, skip);
        self.visit(at);
        if statement.asks || matches!(statement.kind, Kind::Choose) {
            self.builder.begin_questions();
        }
    }

    fn visit(&mut self, at: usize) {
        if let Some(first) = self.first_id {
            self.builder.visit(first + at as u32);
        }
    }

    fn statement(&mut self, at: usize, statement: &Statement) {
        match statement.kind.role() {
            Role::End => self.end(),
            Role::If | Role::ElseIf | Role::Else => self.branch(at, statement),
            Role::Repeat => self.repeat(at, statement),
            Role::Choose => self.choose(at, statement),
            Role::Option => {
                if let Some(Open::Choose { bodies, end }) = self.open.last_mut() {
                    self.builder.jump(*end);
                    bodies
                        .pop()
                        .into_iter()
                        .for_each(|body| self.builder.bind(body));
                }
                self.visit(at);
            }
            _ => {
                let done = self.builder.label();
                self.begin(at, statement, done);
                self.plain(statement);
                self.builder.bind(done);
            }
        }
    }

    fn end(&mut self) {
        match self.open.pop() {
            Some(Open::If { otherwise, end }) => {
                otherwise
                    .into_iter()
                    .chain([end])
                    .for_each(|label| self.builder.bind(label));
            }
            Some(Open::Loop(open)) => self.builder.end_loop(open),
            Some(Open::Choose { end, .. }) => self.builder.bind(end),
            None => {}
        }
    }

    fn branch(&mut self, at: usize, statement: &Statement) {
        let end = match self.open.pop_if(|_| statement.kind.role().is_arm()) {
            Some(Open::If { otherwise, end }) => {
                self.builder.jump(end);
                otherwise
                    .into_iter()
                    .for_each(|label| self.builder.bind(label));
                end
            }
            _ => self.builder.label(),
        };
        let mut otherwise = None;
        match &statement.kind {
            Kind::If(condition) | Kind::ElseIf(condition) => {
                self.begin(at, statement, end);
                let label = *otherwise.insert(self.builder.label());
                self.jump_if(condition, false, label);
            }
            Kind::Else => self.visit(at),
            _ => {
                self.begin(at, statement, end);
                self.plain(statement);
            }
        }
        self.open.push(Open::If { otherwise, end });
    }

    fn repeat(&mut self, at: usize, statement: &Statement) {
        let exit = self.builder.label();
        let open = match &statement.kind {
            Kind::Repeat(times) => {
                self.begin(at, statement, exit);
                let times = self.value(times);
                self.builder.begin_counted_loop(times, exit)
            }
            Kind::ForEach(name, list) => {
                self.begin(at, statement, exit);
                let (list, item) = (self.value(list), self.variable(*name));
                self.builder.begin_walk(list, item, exit)
            }
            kind => {
                let open = self.builder.begin_loop(exit);
                self.begin(at, statement, exit);
                match kind {
                    Kind::While(condition) => self.jump_if(condition, false, exit),
                    _ => self.plain(statement),
                }
                open
            }
        };
        self.open.push(Open::Loop(open));
    }

    /// Compiles the whole menu. The options' commands follow as their statements come.
    fn choose(&mut self, at: usize, statement: &Statement) {
        let (tree, end) = (self.tree, self.builder.label());
        self.begin(at, statement, end);
        self.plain(statement);
        if let Some((stray, mistake)) = tree.line_before_options(at) {
            self.optional(stray, |compiler, _| compiler.builder.fail(mistake));
        }
        let mut bodies = vec![];
        for option in tree.arms(at).map(|arm| &tree.statements[arm]) {
            let body = self.builder.label();
            bodies.push(body);
            self.optional(option, |compiler, skip| compiler.offer(option, skip, body));
        }
        bodies.reverse();
        self.builder.command(statement.number, statement.span, end);
        self.builder.choose();
        self.builder.jump(end);
        self.open.push(Open::Choose { bodies, end });
    }

    /// Compiles a part of a menu, which a problem leaves out.
    fn optional(&mut self, statement: &Statement, part: impl FnOnce(&mut Self, Label)) {
        let skip = self.builder.label();
        self.builder.command(statement.number, statement.span, skip);
        part(self, skip);
        self.builder.bind(skip);
    }

    fn offer(&mut self, statement: &Statement, skip: Label, body: Label) {
        let Kind::Option {
            label,
            once,
            condition,
        } = &statement.kind
        else {
            return self.plain(statement);
        };
        let arm = self.builder.begin_option(*once, skip);
        if let Some(condition) = condition {
            self.jump_if(condition, false, skip);
        }
        let label = self.value(label);
        self.builder.offer(arm, label, body);
    }

    fn plain(&mut self, statement: &Statement) {
        match &statement.kind {
            Kind::Say(value) => self.output(Output::Say, value),
            Kind::Heading(value) => self.output(Output::Heading, value),
            Kind::Status(value) => self.output(Output::Status, value),
            Kind::Ending(value) => self.output(Output::Ending, value),
            Kind::Prose(pieces) => self.prose(pieces),
            Kind::Wait(seconds) => {
                let seconds = self.value(seconds);
                self.builder.wait(seconds);
            }
            Kind::Set(target, value) if target.indexes.is_empty() => {
                let (value, variable) = (self.value(value), self.variable(target.name));
                self.builder.assign(variable, value);
            }
            Kind::Local(name, value) => {
                let (value, variable) = (self.value(value), self.locals[&name.symbol].0);
                self.builder.assign(variable, value);
            }
            Kind::Set(target, value) => self.change(Change::Replace, target, value),
            Kind::Put(target, item) => self.change(Change::Put, target, item),
            Kind::Remove(target, item) => self.change(Change::Remove, target, item),
            Kind::Call(name) => self.enter(Transfer::Call, *name),
            Kind::GoTo(name) => self.enter(Transfer::GoTo, *name),
            Kind::Return => self.builder.leave(),
            Kind::Stop => self.builder.stop(),
            Kind::Broken(_, mistake) => self.builder.fail(self.tree.diagnostics[*mistake].clone()),
            _ => {}
        }
    }

    /// The parts are worked out in the order in which they are written.
    fn change(&mut self, change: Change, target: &Target, value: &Expr) {
        let early = (change != Change::Replace).then(|| self.value(value));
        let indexes = self.values(&target.indexes);
        let value = early.unwrap_or_else(|| self.value(value));
        let variable = self.variable(target.name);
        self.builder.change(change, variable, &indexes, value);
    }

    fn enter(&mut self, transfer: Transfer, name: Name) {
        if let Some(block) = self.script.block(name.symbol) {
            return self.builder.enter(transfer, self.blocks[block]);
        }
        self.builder.point_at(name.span);
        let variable = self.variable(name);
        self.builder
            .enter_named(transfer, variable.into(), self.tree.source.slice(name.span));
    }

    fn variable(&mut self, name: Name) -> Variable {
        if let Some((local, from)) = self.locals.get(&name.symbol)
            && name.span.start >= *from
        {
            return *local;
        }
        *self.globals[name.symbol.index()]
            .get_or_insert_with(|| self.builder.global(self.tree.source.slice(name.span)))
    }
}
