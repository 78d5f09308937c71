//! How far from 0 the numbers in each cell can get, by affine bounds.
//!
//! Variables that feed each other share one bound, M. What is stored in one of them is at most
//! `gain * M + fixed`, and the gain says what repeating that does:
//!
//! - Below 1, it settles. `p + ((100 - p) * 20 / 100)` is `0.8 * M + 21`, so it stays within 105.
//! - At 1, it counts. `turns + 1` adds its fixed part each time.
//! - Above 1, as for `x * 2`, there is no bound, unless it can run only once.

use bloks_engine::limits;
use bloks_engine::value::{Binary, Unary, Value};
use rustc_hash::FxHashMap;

use super::dataflow::Dataflow;
use super::kinds::{Kinds, LIST, NUMBER, TEXT};
use super::operation::{Action, Cell, Holder, Input, Operation};
use super::routes::Routes;

/// A number that is `share * pivot`, give or take `gain * M + fixed`. The share has a sign, so
/// that a variable can cancel against itself.
#[derive(Clone, Copy, Default)]
struct Form {
    pivot: Option<Cell>,
    share: f64,
    gain: f64,
    fixed: f64,
}

impl Form {
    fn within(fixed: f64) -> Self {
        Self {
            fixed,
            ..Self::default()
        }
    }

    /// Keeps only how large it may be.
    fn loose(self) -> Self {
        Self {
            gain: self.gain + self.share.abs(),
            ..Self::within(self.fixed)
        }
    }

    /// Its bound, if that does not depend on M.
    fn bound(self) -> Option<f64> {
        (self.loose().gain == 0.0).then_some(self.fixed)
    }

    fn plus(self, other: Self) -> Self {
        let cancels = self.pivot.is_none() || self.pivot == other.pivot;
        let other = if cancels { other } else { other.loose() };
        Self {
            pivot: self.pivot.or(other.pivot),
            share: self.share + other.share,
            gain: self.gain + other.gain,
            fixed: self.fixed + other.fixed,
        }
    }

    fn times(self, factor: f64) -> Self {
        Self {
            pivot: self.pivot,
            share: product(self.share, factor),
            gain: product(self.gain, factor.abs()),
            fixed: product(self.fixed, factor.abs()),
        }
    }

    fn or(self, other: Self) -> Self {
        let (a, b) = (self.loose(), other.loose());
        Self {
            gain: a.gain.max(b.gain),
            ..Self::within(a.fixed.max(b.fixed))
        }
    }
}

/// Nothing times infinity is nothing here.
fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

pub(super) struct Sizes {
    /// For each cell. It covers the numbers inside a list too.
    pub of_cell: Vec<f64>,
    /// For each operation, the largest number that it may work out.
    pub of_result: Vec<f64>,
}

impl Sizes {
    /// The bounds for playthroughs that carry out no instruction more than `repeats` times.
    pub fn within(repeats: f64, dataflow: &Dataflow, kinds: &[Kinds], routes: &Routes) -> Self {
        let at_first = |holder: &Holder| match holder {
            Holder::Constant(value) => size_of_value(value),
            Holder::Variable | Holder::Temporary => 0.0,
        };
        let mut solver = Solver {
            dataflow,
            kinds,
            sizes: dataflow.cells.iter().map(at_first).collect(),
            open_group: None,
            temporaries: FxHashMap::default(),
        };
        let mut of_result = vec![0.0; dataflow.operations.len()];
        for (index, group) in dataflow.groups.iter().enumerate() {
            let bound = solver.shared_bound(index, repeats, routes);
            let outputs = group
                .iter()
                .filter_map(|at| Some((*at, dataflow.operations[*at].output?)));
            let is_variable = |cell: Cell| dataflow.cells[cell] == Holder::Variable;
            for (_, cell) in outputs.clone().filter(|(_, cell)| is_variable(*cell)) {
                solver.sizes[cell] = bound;
            }
            for (at, cell) in outputs {
                of_result[at] = solver.form(&dataflow.operations[at]).fixed;
                if !is_variable(cell) {
                    solver.sizes[cell] = solver.sizes[cell].max(of_result[at]);
                }
            }
        }
        Self {
            of_cell: solver.sizes,
            of_result,
        }
    }
}

fn size_of_value(value: &Value) -> f64 {
    match value {
        Value::Unset | Value::Text(_) => 0.0,
        Value::Number(number) => number.unsigned_abs() as f64,
        Value::List(list) => list.iter().map(size_of_value).fold(0.0, f64::max),
        Value::Decimal(_) | Value::Truth(_) => f64::INFINITY,
    }
}

struct Solver<'a> {
    dataflow: &'a Dataflow,
    kinds: &'a [Kinds],
    sizes: Vec<f64>,
    /// The group whose M is being worked out.
    open_group: Option<usize>,
    temporaries: FxHashMap<Cell, Form>,
}

impl Solver<'_> {
    fn shared_bound(&mut self, group: usize, repeats: f64, routes: &Routes) -> f64 {
        self.open_group = Some(group);
        let (mut start, mut growth, mut factor) = (0.0_f64, 0.0, 1.0);
        for &at in &self.dataflow.groups[group] {
            let operation = &self.dataflow.operations[at];
            let Some(output) = operation.output else {
                continue;
            };
            let form = self.form(operation);
            let Form { gain, fixed, .. } = form.loose();
            if self.dataflow.cells[output] == Holder::Temporary {
                let earlier = self.temporaries.entry(output);
                earlier
                    .and_modify(|earlier| *earlier = earlier.or(form))
                    .or_insert(form);
            } else if gain < 1.0 {
                start = start.max(fixed / (1.0 - gain));
            } else if operation.action != Action::Copy && !routes.may_repeat(at) {
                growth += fixed;
                factor *= gain;
            } else if gain == 1.0 {
                growth += product(fixed, repeats);
            } else {
                growth = f64::INFINITY;
            }
        }
        self.open_group = None;
        product(start + growth, factor)
    }

    /// The numbers that the input holds.
    fn held(&self, input: Input) -> Form {
        let cell = input.cell;
        if self.kinds[cell] & (NUMBER | LIST) == 0 {
            Form::default()
        } else if self.open_group != Some(self.dataflow.group_of[cell]) {
            Form::within(self.sizes[cell])
        } else if self.dataflow.cells[cell] == Holder::Temporary {
            self.temporaries
                .get(&cell)
                .copied()
                .unwrap_or(Form::within(f64::INFINITY))
        } else {
            Form {
                pivot: Some(cell),
                share: 1.0,
                ..Form::default()
            }
        }
    }

    /// The number that arithmetic reads the input as. A text may read as any.
    fn read(&self, input: Input) -> Form {
        match self.dataflow.constant_number(input) {
            Some(number) => Form::within(number.unsigned_abs() as f64),
            None if self.kinds[input.cell] & TEXT != 0 => Form::within(f64::INFINITY),
            None => self.held(input),
        }
    }

    fn form(&self, operation: &Operation) -> Form {
        let inputs = &operation.inputs;
        let held = inputs.iter().map(|input| self.held(*input));
        match operation.action {
            Action::Copy => self.held(inputs[0]),
            // In a list, numbers lie side by side and do not cancel.
            Action::Sum
                if inputs
                    .iter()
                    .any(|input| self.kinds[input.cell] & LIST != 0) =>
            {
                held.map(Form::loose).fold(Form::default(), Form::plus)
            }
            Action::Sum => held.fold(Form::default(), Form::plus),
            Action::List | Action::Change(_) | Action::Walk => held.fold(Form::default(), Form::or),
            Action::Binary(operator) => self.binary(operator, inputs[0], inputs[1]),
            Action::Random => self.read(inputs[0]).or(self.read(inputs[1])),
            Action::Unary(Unary::Negate) => self.read(inputs[0]).times(-1.0),
            Action::Unary(Unary::Number) => self.read(inputs[0]).loose(),
            Action::Unary(Unary::Length) => Form::within(limits::TEXT_BYTES as f64),
            Action::Unknown => Form::within(f64::INFINITY),
            Action::Unary(
                Unary::Lower | Unary::Upper | Unary::Trim | Unary::Capital | Unary::TidySpaces,
            )
            | Action::Receive
            | Action::Test(_)
            | Action::Truth
            | Action::Count
            | Action::Wait
            | Action::Ending
            | Action::Show => Form::default(),
        }
    }

    fn binary(&self, operator: Binary, left: Input, right: Input) -> Form {
        use Binary as B;
        let (a, b) = (self.read(left), self.read(right));
        let constant = |input| {
            self.dataflow
                .constant_number(input)
                .map(|number| number as f64)
        };
        match operator {
            B::Add => a.plus(b),
            B::Subtract => a.plus(b.times(-1.0)),
            B::Multiply => match (constant(left), constant(right), a.bound(), b.bound()) {
                (_, Some(factor), ..) => a.times(factor),
                (Some(factor), ..) => b.times(factor),
                (.., Some(bound)) => a.loose().times(bound),
                (.., Some(bound), _) => b.loose().times(bound),
                _ => Form::within(f64::INFINITY),
            },
            B::Divide => match constant(right).filter(|divisor| *divisor != 0.0) {
                // Rounding moves it by less than 1.
                Some(divisor) => a.times(1.0 / divisor).plus(Form::within(1.0)),
                None => a.loose(),
            },
            B::Remainder => b
                .bound()
                .filter(|bound| bound.is_finite())
                .map_or(a.loose(), Form::within),
            B::Min | B::Max => a.or(b),
            B::Index => self.held(left).loose(),
            B::Is | B::IsNot | B::Less | B::AtMost | B::Greater | B::AtLeast | B::Contains => {
                Form::within(1.0)
            }
        }
    }
}
