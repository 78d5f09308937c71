//! The part of the [`Builder`] that branches, loops, calls and offers options.

use super::{BlockId, Builder, Instruction, Label, Loop, Operand, OptionInfo, Transfer, Variable};
use crate::value::{Binary, Value};

/// A loop whose commands are being described.
pub struct OpenLoop {
    top: Label,
    /// Bound by [`Builder::end_loop`].
    pub exit: Label,
    has_state: bool,
}

/// An option that is being offered.
#[derive(Clone, Copy)]
pub struct Arm(u32);

impl Builder {
    /// Jumps forwards.
    pub fn jump(&mut self, target: Label) {
        self.emit(Instruction::Jump {
            target: target.placeholder(),
        });
    }

    /// Jumps forwards if the truth of `condition` equals `when`.
    pub fn jump_if(&mut self, condition: Operand, when: bool, target: Label) {
        let target = target.placeholder();
        self.release(&[condition]);
        let producer = self.producer_of(condition).map(|at| self.program.code[at]);
        let jump = match producer {
            Some(Instruction::Binary { operator, a, b, .. }) if operator.is_comparison() => {
                self.program.code.pop();
                match (operator.orderings(), a.slot(), self.small(b)) {
                    (Some(_), Some(a), Some(b)) => Instruction::JumpIfSmall {
                        operator,
                        when,
                        a,
                        b,
                        target,
                    },
                    _ => Instruction::JumpIf {
                        operator,
                        when,
                        a,
                        b,
                        target,
                    },
                }
            }
            _ => Instruction::JumpIfTrue {
                when,
                a: condition,
                target,
            },
        };
        self.emit(jump);
    }

    /// Gives `otherwise` where control falls through to here, and `jumped` where it comes by way
    /// of `label`, which this binds.
    pub fn select(&mut self, otherwise: Value, label: Label, jumped: Value) -> Operand {
        let (to, result) = self.temporary();
        let done = self.label();
        let (otherwise, jumped) = (self.constant(otherwise), self.constant(jumped));
        self.emit(Instruction::Move {
            to,
            from: otherwise,
        });
        self.jump(done);
        self.bind(label);
        self.emit(Instruction::Move { to, from: jumped });
        self.bind(done);
        result
    }

    /// Starts a loop that goes round until something jumps to `exit`.
    pub fn begin_loop(&mut self, exit: Label) -> OpenLoop {
        let top = self.label();
        self.bind(top);
        OpenLoop {
            top,
            exit,
            has_state: false,
        }
    }

    pub fn begin_counted_loop(&mut self, times: Operand, exit: Label) -> OpenLoop {
        self.release(&[times]);
        let position = self.loop_position();
        self.emit(Instruction::BeginCount {
            counter: self.slot_at(position),
            times,
            target: exit.placeholder(),
        });
        self.push_loop(position, None);
        OpenLoop {
            has_state: true,
            ..self.begin_loop(exit)
        }
    }

    /// Starts a loop that gives `item` each item of the list in turn.
    pub fn begin_walk(&mut self, from: Operand, item: Variable, exit: Label) -> OpenLoop {
        self.release(&[from]);
        let list_position = self.loop_position();
        let cursor_position = self.loop_position();
        let list = self.slot_at(list_position);
        let cursor = self.slot_at(cursor_position);
        self.emit(Instruction::BeginWalk { list, cursor, from });
        self.push_loop(list_position, Some(cursor_position));
        let open = self.begin_loop(exit);
        self.emit(Instruction::NextItem {
            list,
            cursor,
            target: exit.placeholder(),
        });
        let next = self.binary(
            Binary::Index,
            Variable(list).into(),
            Variable(cursor).into(),
        );
        self.assign(item, next);
        OpenLoop {
            has_state: true,
            ..open
        }
    }

    pub fn end_loop(&mut self, open: OpenLoop) {
        let cost = super::finish::cost(self.labels[open.top.0 as usize]..self.here());
        let target = open.top.placeholder();
        let mut back = Instruction::JumpBack { cost, target };
        if let Some(index) = self.within.filter(|_| open.has_state) {
            let Loop {
                within,
                position,
                cursor,
                ..
            } = self.program.loops[index as usize];
            self.within = within;
            self.free_positions.extend(cursor);
            self.free_positions.push(position);
            if cursor.is_none() {
                back = Instruction::CountDown {
                    counter: self.slot_at(position),
                    cost,
                    target,
                };
            }
        }
        self.emit(back);
        self.bind(open.exit);
    }

    fn loop_position(&mut self) -> u32 {
        self.free_positions
            .pop()
            .unwrap_or_else(|| self.new_position())
    }

    fn slot_at(&self, position: u32) -> u32 {
        self.program.frame_slots[position as usize]
    }

    fn push_loop(&mut self, position: u32, cursor: Option<u32>) {
        let number = self
            .program
            .commands
            .last()
            .map_or(0, |command| command.number);
        self.program.loops.push(Loop {
            number,
            within: self.within,
            position,
            cursor,
        });
        self.within = Some(self.program.loops.len() as u32 - 1);
    }

    /// Makes a value the next argument of a call. No other operand may be waiting to be used.
    pub fn argument(&mut self, from: Operand) {
        self.compute(&[from], |to| Instruction::Move { to, from });
    }

    /// Passes control to a block. A call with nothing left to do after it takes no memory.
    pub fn enter(&mut self, transfer: Transfer, block: BlockId) {
        self.emit(Instruction::Enter {
            transfer,
            frame: 0,
            cost: 0,
            target: block.placeholder(),
        });
    }

    /// Passes control to the block whose name `variable` holds. `spelling` is for the message
    /// when it holds none.
    pub fn enter_named(
        &mut self,
        transfer: Transfer,
        variable: Operand,
        spelling: &str,
        arguments: usize,
    ) {
        let spelling = self.constant(Value::text(spelling));
        let arguments = self.constant(Value::Number(arguments as i64));
        let operands = self.consume(&[variable, spelling, arguments]);
        self.emit(Instruction::EnterNamed {
            transfer,
            frame: 0,
            operands,
        });
    }

    /// Comes straight after a call, and gives `variable` the block's result.
    pub fn take_result(&mut self, variable: Variable) {
        if let Some(result) = self.program.result {
            self.assign(variable, Variable(result).into());
        }
    }

    /// Returns from the current block, with no result.
    pub fn leave(&mut self) {
        if self.program.result.is_none() {
            return self.emit(Instruction::Return { frame: 0 });
        }
        let nothing = self.constant(Value::Unset);
        self.leave_with(nothing);
    }

    pub fn leave_with(&mut self, value: Operand) {
        self.release(&[value]);
        if let Some(to) = self.program.result {
            self.emit(Instruction::Move { to, from: value });
        }
        self.emit(Instruction::Return { frame: 0 });
    }

    pub fn stop(&mut self) {
        self.emit(Instruction::Stop);
    }

    /// Makes the current command an option. A used `once` option jumps to `skip`.
    pub fn begin_option(&mut self, once: bool, skip: Label) -> Arm {
        let option = self.program.options.len() as u32;
        self.program.options.push(OptionInfo {
            command: self.program.commands.len() as u32 - 1,
            once,
            label: None,
        });
        if once {
            self.emit(Instruction::JumpIfUsed {
                option,
                target: skip.placeholder(),
            });
        }
        Arm(option)
    }

    /// Adds the option to the menu. Its commands are at `body`.
    pub fn offer(&mut self, Arm(option): Arm, label: Operand, body: Label) {
        self.release(&[label]);
        self.program.options[option as usize].label = self
            .program
            .constant(label)
            .and_then(|label| label.shown().ok());
        self.emit(Instruction::Offer {
            option,
            label,
            target: body.placeholder(),
        });
    }

    /// Comes after [`Self::offer`], with the same label, on the path where the option is locked.
    pub fn show_locked(&mut self, Arm(option): Arm, label: Operand) {
        self.emit(Instruction::ShowLocked { option, label });
    }

    /// Waits for one of the offered options to be picked. With none, play goes straight on.
    pub fn choose(&mut self) {
        self.emit(Instruction::Choose);
    }
}
