//! Checks and compiles statements.

use bloks_engine::program::{Change, Label, Output, Transfer};
use bloks_engine::source::Span;
use bloks_engine::value::Value;

use super::Emitter;
use crate::common::runtime;
use crate::common::tokens::Parsed;
use crate::common::tree::{Declaration, Expr, ExprKind, Statement, StatementKind, Term, TypeName};
use crate::common::types::Type;

impl Emitter<'_> {
    pub(super) fn statements(&mut self, body: &[Statement]) -> Parsed<()> {
        for statement in body {
            self.statement(statement)?;
        }
        Ok(())
    }

    fn statement(&mut self, Statement { kind, span }: &Statement) -> Parsed<()> {
        match kind {
            StatementKind::Declare(declarations) => {
                for declaration in declarations {
                    self.declaration(declaration, *span)?;
                }
                Ok(())
            }
            StatementKind::Assign(place, value) => self.assignment(place, value, *span),
            StatementKind::Show(values) => self.show(values, *span),
            StatementKind::If(arms) => self.branches(arms),
            StatementKind::While(condition, body) => self.emit_loop(|this, exit| {
                this.jump_unless(condition, exit)?;
                this.group(body)
            }),
            StatementKind::DoWhile(body, condition) => self.emit_loop(|this, exit| {
                this.group(body)?;
                this.jump_unless(condition, exit)
            }),
            StatementKind::For {
                name,
                from,
                test,
                body,
            } => self.counting_loop(*name, from.as_ref(), test, body),
            StatementKind::Break => {
                let outside = || {
                    self.mistake(
                        *span,
                        "this `stop` is not inside a loop",
                        "`stop` ends the innermost `repeat` or `repeatfor`",
                    )
                };
                let exit = *self.loop_exits.last().ok_or_else(outside)?;
                self.command(*span);
                self.builder.jump(exit);
                Ok(())
            }
            StatementKind::Group(body) => self.group(body),
            StatementKind::Call(name, arguments) => self.call(*name, arguments, *span),
        }
    }

    fn declaration(&mut self, declaration: &Declaration, span: Span) -> Parsed<()> {
        self.command_with(span, &declaration.value);
        self.declare(declaration)
    }

    fn group(&mut self, body: &[Statement]) -> Parsed<()> {
        if self.rules.is_typed {
            self.scopes.enter();
        }
        self.statements(body)?;
        if self.rules.is_typed {
            self.scopes.leave();
        }
        Ok(())
    }

    fn assignment(&mut self, place: &Expr, value: &Expr, span: Span) -> Parsed<()> {
        let ExprKind::Place(name, accessors) = &place.kind else {
            return Err(self.mistake(
                place.span,
                "only a variable can be given a value",
                "put a variable's name here",
            ));
        };
        self.command_with(span, [place, value]);
        let (variable, mut kind) = self.variable(*name)?;
        let mut indexes = vec![];
        for accessor in accessors {
            let (index, inner) = self.accessor(&kind, accessor, place.span)?;
            indexes.push(index);
            kind = inner;
        }
        let value = self.value_for(&kind, value)?;
        if indexes.is_empty() {
            self.builder.assign(variable, value);
        } else {
            self.builder.point_at(place.span);
            self.builder
                .change(Change::Replace, variable, &indexes, value);
        }
        Ok(())
    }

    fn show(&mut self, values: &[Expr], span: Span) -> Parsed<()> {
        self.command_with(span, values);
        let mut parts = vec![];
        for value in values {
            if !parts.is_empty() {
                parts.push(self.builder.constant(Value::text(self.rules.separator)));
            }
            let (operand, kind) = self.value(value)?;
            if matches!(kind, Type::Array(_) | Type::Record(_)) {
                let message = format!("a whole {} cannot be shown", self.type_name(&kind));
                return Err(self.mistake(
                    value.span,
                    message,
                    "show its items or members one by one",
                ));
            }
            parts.push(self.builder.apply(self.rules.show, &[operand]));
        }
        self.builder.output(Output::Say, &parts);
        Ok(())
    }

    fn jump_unless(&mut self, condition: &Expr, target: Label) -> Parsed<()> {
        self.command_with(condition.span, [condition]);
        let value = self.value(condition)?;
        let truth = self.truth(value, condition.span)?;
        self.builder.jump_if(truth, false, target);
        Ok(())
    }

    fn branches(&mut self, arms: &[(Option<Expr>, Vec<Statement>)]) -> Parsed<()> {
        let end = self.builder.label();
        for (condition, body) in arms {
            let otherwise = self.builder.label();
            if let Some(condition) = condition {
                self.jump_unless(condition, otherwise)?;
            }
            self.group(body)?;
            self.builder.jump(end);
            self.builder.bind(otherwise);
        }
        self.builder.bind(end);
        Ok(())
    }

    /// Compiles a loop. `turn` compiles one pass through it, and is given the label that leaves it.
    fn emit_loop(&mut self, turn: impl FnOnce(&mut Self, Label) -> Parsed<()>) -> Parsed<()> {
        let exit = self.builder.label();
        let open = self.builder.begin_loop(exit);
        self.loop_exits.push(exit);
        turn(self, exit)?;
        self.loop_exits.pop();
        self.builder.end_loop(open);
        Ok(())
    }

    /// Compiles LexC's `repeatfor`. Without a first value, it counts on from an existing variable,
    /// or else from 0.
    fn counting_loop(
        &mut self,
        name: Span,
        from: Option<&Expr>,
        test: &Term,
        body: &[Statement],
    ) -> Parsed<()> {
        self.scopes.enter();
        if from.is_some() || self.find(name).is_none() {
            let declaration = Declaration {
                name,
                kind: TypeName::Builtin(Type::Number),
                length: None,
                value: from.cloned(),
            };
            self.declaration(&declaration, name)?;
        }
        let condition = Expr::chain(
            Expr {
                kind: ExprKind::Place(name, vec![]),
                span: name,
            },
            vec![test.clone()],
        );
        self.emit_loop(|this, exit| {
            this.jump_unless(&condition, exit)?;
            this.group(body)?;
            this.command(condition.span);
            let (counter, _) = this.variable(name)?;
            let one = this.builder.constant(Value::Number(1));
            let next = this.builder.apply(runtime::add, &[counter.into(), one]);
            this.builder.assign(counter, next);
            Ok(())
        })?;
        self.scopes.leave();
        Ok(())
    }

    fn call(&mut self, name: Span, arguments: &[Expr], span: Span) -> Parsed<()> {
        self.command(span);
        let mut types = vec![];
        for argument in arguments {
            let (operand, kind) = self.value(argument)?;
            self.builder.argument(operand);
            types.push(kind);
        }
        let block = self.version(name, types)?;
        self.builder.point_at(span);
        self.builder.enter(Transfer::Call, block);
        Ok(())
    }
}
