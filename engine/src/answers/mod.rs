//! Works out from the program what the answer to an `input()` is compared with.

mod comparands;
mod flow;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::{Machine, Probe};
use crate::program::{Address, Instruction, Operand, Program};
use crate::value::{Binary, Text, Unary, Value};
use comparands::{Comparand, Resolver, Source};
use flow::Held;

/// Pending calls beyond these are taken to be any call at all.
const CALLS_FOLLOWED: usize = 8;
/// The most values taken from one story for one question.
const MOST_VALUES: usize = 2_000;

/// What has been done to the answer by the time it is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Text {
        any_case: bool,
        trimmed: bool,
    },
    Number,
    Length,
    /// Joined to something, worked with, or put in a list.
    Mixed,
}

impl Default for Form {
    fn default() -> Self {
        Self::Text {
            any_case: false,
            trimmed: false,
        }
    }
}

/// How the answer is compared with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equals,
    /// As a number that is above, below or equal to it.
    Order,
    /// The answer has it in it.
    Contains,
    /// The answer is looked for in this text, or in a list that has this item.
    Within,
    /// The answer names this block.
    Calls,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub form: Form,
    pub relation: Relation,
    /// Never a list.
    pub value: Value,
}

/// What a story does with the answer to its current question.
#[derive(Clone, Debug, Default)]
pub struct Expectations {
    /// In the order of the source.
    pub tests: Vec<Test>,
    /// Whether the tests are all that the answer can change about where play goes.
    pub is_exhaustive: bool,
}

#[derive(Default)]
struct Analysis {
    tests: Vec<(Form, Relation, Source)>,
    is_exhaustive: bool,
}

/// Remembers what it has worked out, for one story.
#[derive(Default)]
pub struct Analyser {
    known: FxHashMap<(Address, Vec<Option<Address>>), Arc<Analysis>>,
}

impl Analyser {
    /// The machine must be waiting at an `input()`.
    pub fn expectations(&mut self, machine: &Machine) -> Expectations {
        const MOST_REMEMBERED: usize = 4_096;
        let mut pending: Vec<Option<Address>> = machine
            .return_addresses()
            .take(CALLS_FOLLOWED + 1)
            .map(Some)
            .collect();
        pending
            .iter_mut()
            .skip(CALLS_FOLLOWED)
            .for_each(|deeper| *deeper = None);
        if self.known.len() > MOST_REMEMBERED {
            self.known.clear();
        }
        let entry = self.known.entry((machine.address(), pending));
        let analysis = entry.or_insert_with_key(|(address, pending)| {
            analyse(machine.program(), *address, pending).into()
        });

        let mut expectations = Expectations {
            tests: vec![],
            is_exhaustive: analysis.is_exhaustive,
        };
        let mut seen = FxHashSet::default();
        let mut budget = MOST_VALUES;
        for (
            form,
            relation,
            Source {
                comparand,
                function,
                is_item,
            },
        ) in &analysis.tests
        {
            let value = match comparand {
                Comparand::Constant(value) => value,
                Comparand::Current(slot) => machine.slot(*slot),
            };
            // Any stretch of a text would be found in it.
            expectations.is_exhaustive &= !(*relation == Relation::Within
                && matches!(value, Value::Text(_) | Value::Number(_))
                && !*is_item);
            expectations.is_exhaustive &= for_each_item(value, &mut budget, &mut |item| {
                let value = function
                    .and_then(|function| function.apply(item, &mut 0).ok())
                    .unwrap_or_else(|| item.clone());
                let test = Test {
                    form: *form,
                    relation: *relation,
                    value,
                };
                if seen.insert(test.clone()) {
                    expectations.tests.push(test);
                }
            });
        }
        expectations
    }
}

/// Tells whether the budget was enough.
fn for_each_item(value: &Value, budget: &mut usize, visit: &mut impl FnMut(&Value)) -> bool {
    const LONGEST_ANSWER: usize = 1_000;
    match value {
        _ if *budget == 0 => false,
        Value::List(list) => list.iter().all(|item| for_each_item(item, budget, visit)),
        Value::Text(text) if text.len() > LONGEST_ANSWER => false,
        item => {
            *budget -= 1;
            visit(item);
            true
        }
    }
}

fn analyse(program: &Program, question: Address, pending: &[Option<Address>]) -> Analysis {
    let flow = flow::trace(program, question, pending);
    let mut reader = Reader {
        program,
        resolver: Resolver::new(program, &flow),
        analysis: Analysis::default(),
    };
    let mut understood = !flow.gave_up;
    let mut seen = FxHashSet::default();
    for (address, held) in flow.uses.iter().filter(|known| seen.insert(**known)) {
        understood &= reader.read(*address, *held);
    }
    let mut seen = FxHashSet::default();
    reader
        .analysis
        .tests
        .retain(|test| seen.insert(test.clone()));
    Analysis {
        is_exhaustive: understood && reader.resolver.is_exact,
        ..reader.analysis
    }
}

struct Reader<'a> {
    program: &'a Program,
    resolver: Resolver<'a>,
    analysis: Analysis,
}

impl Reader<'_> {
    /// Notes the tests that one instruction makes, and tells whether they are all that it does.
    fn read(&mut self, address: Address, Held { slot, form }: Held) -> bool {
        use Instruction as I;
        let is_plain = matches!(form, Form::Text { .. } | Form::Number);
        let is_ours = |operand: Operand| operand.slot() == Some(slot);
        match self.program.code[address as usize] {
            I::Binary { operator, a, b, .. } | I::JumpIf { operator, a, b, .. }
                if operator.is_comparison() =>
            {
                let relation = match operator {
                    Binary::Contains if is_ours(a) => Relation::Contains,
                    Binary::Contains => Relation::Within,
                    operator => relation_of(operator),
                };
                let others = self
                    .resolver
                    .resolve(if is_ours(a) { b } else { a }, address);
                let tests = others.into_iter().map(|other| (form, relation, other));
                self.analysis.tests.extend(tests);
                is_plain
            }
            I::JumpIfSmall { operator, b, .. } => {
                self.add(form, relation_of(operator), Value::Number(b.into()));
                is_plain
            }
            I::JumpIfTrue { .. } => {
                self.add(form, Relation::Equals, Value::Unset);
                self.add(form, Relation::Equals, Value::Number(0));
                is_plain
            }
            I::EnterNamed { .. } => {
                for block in &self.program.blocks {
                    self.add(form, Relation::Calls, Value::Text(Text::from(&*block.name)));
                }
                is_plain
            }
            I::Count { .. } | I::Random { .. } | I::Apply { .. } => self.takes_any_number(form),
            I::Binary {
                operator: Binary::Index,
                b,
                ..
            } if is_ours(b) => self.takes_any_number(form),
            I::Change { operands, .. } => self
                .program
                .operands(operands)
                .iter()
                .rev()
                .skip(1)
                .all(|index| !is_ours(*index)),
            I::Binary {
                operator: Binary::Add,
                ..
            }
            | I::Small {
                operator: Binary::Add,
                ..
            } => true,
            I::Binary { .. } | I::Small { .. } | I::Wait { .. } => self.needs_number(form),
            I::Unary {
                operator: Unary::Negate,
                ..
            } => self.needs_number(form),
            I::Walk { .. } | I::Advance { .. } => form != Form::Mixed,
            _ => true,
        }
    }

    fn add(&mut self, form: Form, relation: Relation, value: Value) {
        self.analysis.tests.push((
            form,
            relation,
            Source {
                comparand: Comparand::Constant(value),
                function: None,
                is_item: false,
            },
        ));
    }

    /// Each number may lead somewhere else, so no list of tests is complete.
    fn takes_any_number(&mut self, form: Form) -> bool {
        self.add(form, Relation::Order, Value::Number(2));
        self.needs_number(form);
        false
    }

    /// Arithmetic is a problem for what is not a number, and may be one for zero.
    fn needs_number(&mut self, form: Form) -> bool {
        self.add(form, Relation::Order, Value::Number(0));
        self.add(form, Relation::Order, Value::Number(1));
        form != Form::Mixed
    }
}

fn relation_of(operator: Binary) -> Relation {
    if matches!(operator, Binary::Is | Binary::IsNot) {
        Relation::Equals
    } else {
        Relation::Order
    }
}
