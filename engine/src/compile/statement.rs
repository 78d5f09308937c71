//! Compiles statements in source order. What waits for an `end` is kept on a stack.

use super::compiler::{Compiler, Open};
use crate::program::{Change, Label, Output, Transfer};
use crate::syntax::{Expr, Kind, OptionLabel, Role, Statement, Target};

impl Compiler<'_> {
    /// Starts a command. After a problem in it, play goes on at `skip`.
    fn begin(&mut self, at: usize, statement: &Statement, skip: Label) {
        self.builder.command(statement.number, statement.span, skip);
        self.visit(at);
        if statement.asks || matches!(statement.kind, Kind::Choose) {
            self.builder.begin_question();
        }
    }

    /// When tracing, records that play reached this statement.
    fn visit(&mut self, at: usize) {
        if let Some(first) = self.first_id {
            self.builder.visit(first + at as u32);
        }
    }

    pub(super) fn statement(&mut self, at: usize, statement: &Statement) {
        match statement.kind.role() {
            Role::End => self.end(),
            Role::If | Role::ElseIf | Role::Else => self.branch(at, statement),
            Role::Repeat => self.repeat(at, statement),
            Role::Choose => self.choose(at, statement),
            Role::Option => {
                if let Some(Open::Choose { bodies, end }) = self.open.last_mut() {
                    self.builder.jump(*end);
                    if let Some(body) = bodies.pop() {
                        self.builder.bind(body);
                    }
                }
                self.visit(at);
            }
            Role::Plain | Role::Include | Role::Block => {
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
                if let Some(otherwise) = otherwise {
                    self.builder.bind(otherwise);
                }
                self.builder.bind(end);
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
                if let Some(otherwise) = otherwise {
                    self.builder.bind(otherwise);
                }
                end
            }
            Some(Open::Loop(_) | Open::Choose { .. }) | None => self.builder.label(),
        };
        let mut otherwise = None;
        if let Kind::If(condition) | Kind::ElseIf(condition) = &statement.kind {
            self.begin(at, statement, end);
            let label = self.builder.label();
            self.jump_if(condition, false, label);
            otherwise = Some(label);
        } else if let Kind::Else = statement.kind {
            self.visit(at);
        } else {
            // A broken line reports its mistake, and the whole `if` is skipped.
            self.begin(at, statement, end);
            self.plain(statement);
        }
        self.open.push(Open::If { otherwise, end });
    }

    fn repeat(&mut self, at: usize, statement: &Statement) {
        let exit = self.builder.label();
        let open = if let Kind::Repeat(times) = &statement.kind {
            self.begin(at, statement, exit);
            let times = self.value(times);
            self.builder.begin_counted_loop(times, exit)
        } else if let Kind::ForEach(name, list) = &statement.kind {
            self.begin(at, statement, exit);
            let list = self.value(list);
            let item = self.variable(*name);
            self.builder.begin_walk(list, item, exit)
        } else {
            let open = self.builder.begin_loop(exit);
            self.begin(at, statement, exit);
            if let Kind::While(condition) = &statement.kind {
                self.jump_if(condition, false, exit);
            } else {
                // A broken line reports its mistake, and the whole loop is skipped.
                self.plain(statement);
            }
            open
        };
        self.open.push(Open::Loop(open));
    }

    /// Compiles the whole menu. The options' commands follow as their statements come.
    fn choose(&mut self, at: usize, statement: &Statement) {
        let tree = self.tree;
        let end = self.builder.label();
        self.begin(at, statement, end);
        self.plain(statement);
        if let Some((stray, mistake)) = tree.line_before_options(at) {
            self.menu_part(stray, |compiler, _| compiler.builder.fail(mistake));
        }
        let mut bodies = vec![];
        for option in tree.arms(at).map(|arm| &tree.statements[arm]) {
            let body = self.builder.label();
            bodies.push(body);
            self.menu_part(option, |compiler, skip| compiler.offer(option, skip, body));
        }
        bodies.reverse();
        self.builder.command(statement.number, statement.span, end);
        self.builder.choose();
        self.builder.jump(end);
        self.open.push(Open::Choose { bodies, end });
    }

    /// Compiles a part of a menu. A problem in it skips that part, and the menu is still offered.
    fn menu_part(&mut self, statement: &Statement, part: impl FnOnce(&mut Self, Label)) {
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
            needs,
        } = &statement.kind
        else {
            return self.plain(statement);
        };
        let arm = self.builder.begin_option(*once, skip);
        if let Some(condition) = condition {
            self.jump_if(condition, false, skip);
        }
        let label = match label {
            OptionLabel::Value(value) => self.value(value),
            OptionLabel::Prose(_, pieces) => self.prose_label(pieces),
        };
        let Some(needs) = needs else {
            return self.builder.offer(arm, label, body);
        };
        let locked = self.builder.label();
        self.jump_if(needs, false, locked);
        self.builder.offer(arm, label, body);
        self.builder.jump(skip);
        self.builder.bind(locked);
        self.builder.show_locked(arm, label);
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
                let value = self.value(value);
                let variable = self.variable(target.name);
                self.builder.assign(variable, value);
            }
            Kind::Local(name, value) => {
                let value = self.value(value);
                let (variable, _) = self.locals[&name.symbol];
                self.builder.assign(variable, value);
            }
            Kind::Set(target, value) => self.change(Change::Replace, target, value),
            Kind::Put(target, item) => self.change(Change::Put, target, item),
            Kind::Remove(target, item) => self.change(Change::Remove, target, item),
            Kind::Call(call) => self.enter(Transfer::Call, call),
            Kind::GoTo(call) => self.enter(Transfer::GoTo, call),
            Kind::Return(None) => self.builder.leave(),
            Kind::Return(Some(value)) => {
                let value = self.value(value);
                self.builder.leave_with(value);
            }
            Kind::Stop => self.builder.stop(),
            Kind::Broken(_, mistake) => self.builder.fail(self.tree.diagnostics[*mistake].clone()),
            // These only give the story its shape, which `statement` compiles.
            Kind::Block(..)
            | Kind::End
            | Kind::Include(_)
            | Kind::If(_)
            | Kind::ElseIf(_)
            | Kind::Else
            | Kind::Repeat(_)
            | Kind::While(_)
            | Kind::ForEach(..)
            | Kind::Choose
            | Kind::Option { .. } => {}
        }
    }

    /// The parts are worked out in the order in which they are written.
    fn change(&mut self, change: Change, target: &Target, value: &Expr) {
        let (indexes, value) = if change == Change::Replace {
            let indexes = self.values(&target.indexes);
            (indexes, self.value(value))
        } else {
            let value = self.value(value);
            (self.values(&target.indexes), value)
        };
        let variable = self.variable(target.name);
        self.builder.change(change, variable, &indexes, value);
    }
}
