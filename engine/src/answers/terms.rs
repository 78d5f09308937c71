//! Works out every value that the other side of a comparison can hold, at one question.
//!
//! This is abstract interpretation over sets of values. With `bonus` at 10, the term for
//! `random(1, 3) + bonus` has the values 11, 12 and 13. A loop makes terms refer to each other, so
//! all are worked out again until none grows.

use rustc_hash::FxHashSet;

use crate::machine::{Machine, Probe};
use crate::program::Slot;
use crate::value::{Binary, Unary, Value};

/// The most values of one term.
const MOST_VALUES: usize = 2_000;
/// The widest roll whose numbers are all listed. `explore` rolls no wider one in full.
const WIDEST_ROLL: u64 = 256;
/// Terms that still grow after this many rounds are taken to grow for ever, as a counter does.
const MOST_ROUNDS: usize = 12;
/// A value that is worked out may take this many bytes, which stops one that doubles in a loop.
const HEAVIEST_VALUE: usize = 16_000;

pub(super) type TermId = usize;

pub(super) enum Term {
    Constant(Value),
    /// Whatever this slot holds when the question is asked.
    Current(Slot),
    /// A local of a pending call, counted from the latest.
    PutAside {
        level: usize,
        position: usize,
    },
    Unknown,
    AnyOf(Vec<TermId>),
    Unary(Unary, TermId),
    /// The operator applied from left to right.
    Chain(Binary, Vec<TermId>),
    Roll(TermId, TermId),
    ItemOf(TermId),
    /// A list whose items are among the values of these.
    ListOf(Vec<TermId>),
}

#[derive(Clone, Default)]
pub(super) struct Possible {
    pub values: Vec<Value>,
    /// If there are any, it may also be a list of these, in any order and number.
    pub loose_items: Option<Vec<Value>>,
}

impl Possible {
    fn of(values: impl IntoIterator<Item = Value>) -> Self {
        Self {
            values: values.into_iter().collect(),
            loose_items: None,
        }
    }

    /// The items of each list that it may be.
    pub fn items(&self) -> impl Iterator<Item = &Value> {
        let lists = self.values.iter().filter_map(|value| match value {
            Value::List(list) => Some(list.iter()),
            _ => None,
        });
        lists.flatten().chain(self.loose_items.iter().flatten())
    }

    fn size(&self) -> usize {
        self.values.len() + self.loose_items.as_ref().map_or(0, |items| items.len() + 1)
    }
}

pub(super) struct Evaluation {
    /// By term.
    pub possible: Vec<Possible>,
    /// Whether no value was left out.
    pub is_exact: bool,
}

pub(super) fn evaluate(terms: &[Term], machine: &Machine) -> Evaluation {
    let mut evaluation = Evaluation {
        possible: vec![Possible::default(); terms.len()],
        is_exact: true,
    };
    for round in 0..MOST_ROUNDS {
        let mut has_grown = false;
        for step in 0..terms.len() {
            // A term may refer to earlier and to later ones, so the rounds go each way in turn.
            let id = if round % 2 == 0 {
                terms.len() - 1 - step
            } else {
                step
            };
            let mut possible = evaluation.work_out(&terms[id], machine);
            evaluation.tidy(&mut possible.values);
            if let Some(items) = &mut possible.loose_items {
                evaluation.tidy(items);
            }
            has_grown |= possible.size() != evaluation.possible[id].size();
            evaluation.possible[id] = possible;
        }
        if !has_grown {
            return evaluation;
        }
    }
    evaluation.is_exact = false;
    evaluation
}

impl Evaluation {
    fn work_out(&mut self, term: &Term, machine: &Machine) -> Possible {
        match term {
            Term::Constant(value) => Possible::of([value.clone()]),
            Term::Current(slot) => Possible::of([machine.slot(*slot).clone()]),
            Term::PutAside { level, position } => {
                let local = machine.put_aside(*level).get(*position);
                Possible::of([local.cloned().unwrap_or_default()])
            }
            Term::Unknown => {
                self.is_exact = false;
                Possible::default()
            }
            Term::AnyOf(ids) => {
                let mut all = Possible::default();
                for one in ids.iter().map(|id| &self.possible[*id]) {
                    all.values.extend_from_slice(&one.values);
                    if let Some(items) = &one.loose_items {
                        all.loose_items
                            .get_or_insert_default()
                            .extend_from_slice(items);
                    }
                }
                all
            }
            Term::Unary(operator, id) => {
                let values = self.whole_values(*id);
                Possible::of(values.iter().flat_map(|a| operator.apply(a, &mut 0)))
            }
            Term::Chain(operator, ids) => self.chain(*operator, ids),
            Term::Roll(low, high) => self.roll([*low, *high]),
            Term::ItemOf(id) => {
                let items = Possible::of(self.possible[*id].items().take(MOST_VALUES + 1).cloned());
                self.is_exact &= items.values.len() <= MOST_VALUES;
                items
            }
            Term::ListOf(ids) => Possible {
                values: vec![],
                loose_items: Some(ids.iter().flat_map(|id| self.whole_values(*id)).collect()),
            },
        }
    }

    /// The values of a term, for a use that needs more of a list than its items.
    fn whole_values(&mut self, id: TermId) -> Vec<Value> {
        self.is_exact &= self.possible[id].loose_items.is_none();
        self.possible[id].values.clone()
    }

    fn chain(&mut self, operator: Binary, ids: &[TermId]) -> Possible {
        let mut totals = self.whole_values(ids[0]);
        for id in &ids[1..] {
            let parts = self.whole_values(*id);
            self.is_exact &= totals.len() * parts.len() <= MOST_VALUES;
            let pairs = totals
                .iter()
                .flat_map(|a| parts.iter().map(move |b| (a, b)));
            // A pair that is a problem stores nothing.
            let results = pairs
                .take(MOST_VALUES)
                .flat_map(|(a, b)| operator.apply(a, b, &mut 0));
            totals = results
                .take_while(|total| {
                    let is_light = total.weight() <= HEAVIEST_VALUE;
                    self.is_exact &= is_light;
                    is_light
                })
                .collect();
            self.tidy(&mut totals);
        }
        Possible::of(totals)
    }

    fn roll(&mut self, ends: [TermId; 2]) -> Possible {
        let ends = ends.iter().flat_map(|id| &self.possible[*id].values);
        let ends = ends.filter_map(Value::as_number);
        let (Some(low), Some(high)) = (ends.clone().min(), ends.max()) else {
            return Possible::default();
        };
        if high.abs_diff(low) < WIDEST_ROLL {
            return Possible::of((low..=high).map(Value::Number));
        }
        self.is_exact = false;
        Possible::of([low, high, low.midpoint(high)].map(Value::Number))
    }

    /// Keeps the first of each value, and no more than there is room for.
    fn tidy(&mut self, values: &mut Vec<Value>) {
        if values.len() > 1 {
            let mut seen = FxHashSet::default();
            values.retain(|value| seen.insert(value.clone()));
            self.is_exact &= values.len() <= MOST_VALUES;
            values.truncate(MOST_VALUES);
        }
    }
}
