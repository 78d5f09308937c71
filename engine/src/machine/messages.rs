//! Puts a fault into words.

use crate::diagnostic::{Diagnostic, Severity, unknown_block};
use crate::event::Explain;
use crate::program::{Address, Program};
use crate::value::{Fault, Value};

impl Explain for Program {
    fn explain(&self, fault: &Fault, address: Address) -> Diagnostic {
        let mut diagnostic = describe(fault, self);
        if self.stops_at_problems {
            diagnostic.severity = Severity::Fatal;
        }
        let command = self.command_at(address);
        match diagnostic.place {
            Some(_) => diagnostic,
            None => diagnostic.at(self.source_of(command), command.span),
        }
    }
}

/// For a language with a machine of its own, in which every fault ends the run.
pub fn describe_fault(fault: &Fault) -> Diagnostic {
    let mut diagnostic = describe(fault, &Program::default());
    diagnostic.severity = Severity::Fatal;
    diagnostic
}

fn describe(fault: &Fault, program: &Program) -> Diagnostic {
    let problem = |code: &'static str, message: &str, hint: &str| {
        Diagnostic::new(Severity::Problem, code, message).with_hint(hint)
    };
    match fault {
        Fault::NotANumber(value) => {
            let hint = match value {
                Value::List(_) => "`length(…)` gives the number of items in a list",
                _ => "`number(…)` gives 0 for anything that is not a whole number",
            };
            problem(
                "not-a-number",
                &format!("a number is needed here, but this is {}", value.brief()),
                hint,
            )
        }
        Fault::NotAList(value) => problem(
            "not-a-list",
            &format!("a list is needed here, but this is {}", value.brief()),
            "a list is written in square brackets, as in `[\"rope\", \"lamp\"]`",
        ),
        Fault::OutOfRange { index, length } => {
            let first = program.first_index;
            let hint = match length {
                0 => "it has none at all".to_owned(),
                _ => format!(
                    "items are counted from {first}, so these go from {first} to {}",
                    first + *length as i64 - 1
                ),
            };
            problem(
                "out-of-range",
                &format!("the index {} is out of range", index.saturating_add(first)),
                &hint,
            )
        }
        Fault::DivisionByZero => problem(
            "division-by-zero",
            "this is a division by zero",
            "test the number first, with `if`",
        ),
        Fault::Overflow => problem(
            "overflow",
            "the result is too big for a number (overflow)",
            &format!("numbers go from {} to {}", i64::MIN, i64::MAX),
        ),
        Fault::BackwardRange { low, high } => problem(
            "backward-range",
            &format!("there is no number from {low} to {high}"),
            &format!("the smaller one comes first: `random({high}, {low})`"),
        ),
        Fault::UnknownBlock(name, held) => {
            let wanted = if held.is_empty() { name } else { held.trim() };
            unknown_block(wanted, program.blocks.iter().map(|block| &*block.name))
        }
        Fault::Limit(limit) => Diagnostic::limit(*limit),
        Fault::Described(diagnostic) => Diagnostic::clone(diagnostic),
    }
}
