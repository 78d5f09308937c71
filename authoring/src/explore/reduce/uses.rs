//! What each operation needs to know of its inputs: to branch, to be a problem or not, and to work
//! out its result. These are the conditions under which each reduction applies.

use bloks_engine::program::Change;
use bloks_engine::value::{Binary, Unary};

use super::dataflow::Dataflow;
use super::kinds::{Kinds, LIST, NEGATIVE, NUMBER, TEXT, UNSET, is_numeric, kinds, of_sum};
use super::need::{FAR, ListNeed, Need, Span};
use super::operation::{Action, Cell, Input, Operation};
use super::routes::Routes;
use super::sizes::Sizes;

/// An overflow that needs one instruction to run more often than this is not looked for.
/// Otherwise every turn counter would matter.
const MOST_REPEATS: f64 = 1e7;
/// A little under the largest number, to allow for rounding in the bounds.
const OVERFLOW: f64 = 9e18;

pub(super) struct Uses<'a> {
    pub dataflow: &'a Dataflow,
    kinds: Vec<Kinds>,
    /// Within [`MOST_REPEATS`].
    soon: Sizes,
    ever: Sizes,
}

impl<'a> Uses<'a> {
    pub fn of(dataflow: &'a Dataflow, routes: &Routes) -> Self {
        let kinds = kinds(dataflow);
        let soon = Sizes::within(MOST_REPEATS, dataflow, &kinds, routes);
        let ever = Sizes::within(f64::INFINITY, dataflow, &kinds, routes);
        Self {
            dataflow,
            kinds,
            soon,
            ever,
        }
    }

    /// Whether the cell holds only numbers, and no bound on them was found.
    pub fn may_count_for_ever(&self, cell: Cell) -> bool {
        is_numeric(self.kinds[cell]) && self.ever.of_cell[cell].is_infinite()
    }

    /// What decides where the operation sends play, or which ending it names. There is a need for
    /// each input, or none at all.
    pub fn to_decide(&self, operation: &Operation) -> Vec<Need> {
        let inputs = &operation.inputs;
        match operation.action {
            Action::Test(operator) => self.for_binary(operator, inputs[0], inputs[1], Need::EXACT),
            Action::Truth => vec![Need::compared_with(Span::ZERO)],
            Action::Count | Action::Random => vec![Need::NUMBER; inputs.len()],
            Action::Walk | Action::Ending | Action::Unknown => vec![Need::EXACT; inputs.len()],
            Action::Copy
            | Action::Sum
            | Action::Binary(_)
            | Action::Unary(_)
            | Action::List
            | Action::Change(_)
            | Action::Receive
            | Action::Wait
            | Action::Show => vec![],
        }
    }

    /// What decides whether operation number `at` is a problem, for each input that does. It is
    /// `None` if the operation cannot be one.
    pub fn to_fail(&self, at: usize) -> Option<Vec<(Input, Need)>> {
        use Binary as B;
        let operation = &self.dataflow.operations[at];
        let inputs = &operation.inputs[..];
        let each = |need| Some(inputs.iter().map(|input| (*input, need)).collect());
        let constant = |at: usize| self.dataflow.constant_number(inputs[at]);
        let may_overflow = self.soon.of_result[at] >= OVERFLOW;
        let mut risks = self.not_numbers(inputs);
        match operation.action {
            Action::Sum if may_overflow && self.adds_numbers(inputs) => return each(Need::EXACT),
            Action::Sum | Action::List | Action::Change(_) if self.swells(operation) => {
                return each(Need::EXACT);
            }
            Action::Binary(B::Add | B::Subtract | B::Multiply) | Action::Unary(Unary::Negate)
                if may_overflow =>
            {
                return each(Need::NUMBER);
            }
            Action::Binary(B::Divide) if may_overflow && self.span(inputs[1]).low < 0 => {
                return each(Need::NUMBER);
            }
            Action::Binary(B::Divide | B::Remainder) if constant(1).is_none_or(|it| it == 0) => {
                risks.push((inputs[1], Need::compared_with(Span::ZERO)));
            }
            Action::Random
                if constant(0)
                    .zip(constant(1))
                    .is_none_or(|(low, high)| low > high) =>
            {
                return each(Need::NUMBER);
            }
            Action::Binary(B::Index) | Action::Walk | Action::Unknown => return each(Need::EXACT),
            Action::Change(_) if inputs.len() > 2 => return each(Need::EXACT),
            Action::Change(_) if self.kinds[inputs[0].cell] & (NUMBER | TEXT) != 0 => {
                return Some(vec![(
                    inputs[0],
                    Need {
                        tells_unset: true,
                        ..Need::KIND
                    },
                )]);
            }
            Action::Binary(B::Is | B::IsNot | B::Contains)
            | Action::Test(B::Is | B::IsNot | B::Contains) => return None,
            Action::Binary(_)
            | Action::Test(_)
            | Action::Unary(Unary::Negate)
            | Action::Random
            | Action::Count
            | Action::Wait => {}
            Action::Copy
            | Action::Sum
            | Action::Unary(_)
            | Action::List
            | Action::Change(_)
            | Action::Receive
            | Action::Truth
            | Action::Ending
            | Action::Show => return None,
        }
        (!risks.is_empty()).then_some(risks)
    }

    /// What is needed of each input, if `result` is needed of the output.
    pub fn for_result(&self, operation: &Operation, result: Need) -> Vec<Need> {
        let inputs = &operation.inputs;
        let list = |list| Need {
            list,
            ..Need::EXACT
        };
        match operation.action {
            Action::Copy => vec![result],
            Action::Sum => self.for_sum(inputs, result),
            Action::Binary(operator) => self.for_binary(operator, inputs[0], inputs[1], result),
            Action::Unary(Unary::Negate | Unary::Number) | Action::Random => {
                vec![Need::NUMBER; inputs.len()]
            }
            Action::Unary(Unary::Length) => vec![list(ListNeed::Counts)],
            Action::Change(Change::Put) if inputs.len() == 2 => {
                vec![list(result.list), Need::EXACT]
            }
            Action::Change(Change::Remove) if inputs.len() == 2 => {
                vec![list(result.list.max(ListNeed::Counts)), Need::EXACT]
            }
            Action::Unary(_)
            | Action::List
            | Action::Change(_)
            | Action::Receive
            | Action::Test(_)
            | Action::Truth
            | Action::Count
            | Action::Walk
            | Action::Wait
            | Action::Ending
            | Action::Show
            | Action::Unknown => vec![Need::EXACT; inputs.len()],
        }
    }

    fn for_sum(&self, parts: &[Input], result: Need) -> Vec<Need> {
        if !parts.iter().all(|part| is_numeric(self.kinds[part.cell])) {
            // A list that comes first is added to. Anywhere else, it may be joined to a text.
            let mut needs = vec![Need::EXACT; parts.len()];
            needs[0].list = result.list;
            return needs;
        }
        let total = parts
            .iter()
            .map(|part| self.span(*part))
            .fold(Span::ZERO, Span::plus);
        // The sum is unset only if every part is.
        let has_a_number = parts.iter().any(|part| self.kinds[part.cell] & UNSET == 0);
        let need = |part: &Input| Need {
            tells_unset: result.tells_unset && !has_a_number,
            ..result.before_adding(total.without(self.span(*part)))
        };
        parts.iter().map(need).collect()
    }

    fn for_binary(&self, operator: Binary, a: Input, b: Input, result: Need) -> Vec<Need> {
        use Binary as B;
        let compared = |other: Input| Need::compared_with(self.span(other));
        // Unset is the empty text and the empty list, and 0 is neither.
        let equated = |other: Input| Need {
            tells_unset: !is_numeric(self.kinds[other.cell]),
            list: if self.kinds[other.cell] & LIST == 0 {
                ListNeed::Members
            } else {
                ListNeed::Order
            },
            ..compared(other)
        };
        match operator {
            B::Add => self.for_sum(&[a, b], result),
            B::Subtract => vec![result.before_adding(self.span(b).negated()), Need::NUMBER],
            B::Multiply | B::Divide | B::Remainder => vec![Need::NUMBER; 2],
            B::Min | B::Max => vec![result.before_adding(Span::ZERO); 2],
            B::Less | B::AtMost | B::Greater | B::AtLeast => vec![compared(b), compared(a)],
            B::Is | B::IsNot => vec![equated(b), equated(a)],
            B::Contains => vec![
                Need {
                    list: ListNeed::Members,
                    ..Need::EXACT
                },
                Need::EXACT,
            ],
            B::Index => vec![Need::EXACT, Need::NUMBER],
        }
    }

    /// The numbers that the input may ever read as.
    fn span(&self, input: Input) -> Span {
        let (kinds, size) = (self.kinds[input.cell], self.ever.of_cell[input.cell]);
        if let Some(number) = self.dataflow.constant_number(input) {
            return Span {
                low: number.into(),
                high: number.into(),
            };
        } else if kinds & TEXT != 0 {
            return Span::ANY;
        }
        // Below this, what rounding did to the bound is far less than 1.
        let is_precise = size < f64::from(u32::MAX);
        let high = if is_precise { size.ceil() as i128 } else { FAR };
        Span {
            low: if kinds & NEGATIVE == 0 { 0 } else { -high },
            high,
        }
    }

    /// The inputs that arithmetic may refuse.
    fn not_numbers(&self, inputs: &[Input]) -> Vec<(Input, Need)> {
        let refused = inputs
            .iter()
            .filter(|input| !is_numeric(self.kinds[input.cell]));
        refused.map(|input| (*input, Need::KIND)).collect()
    }

    fn adds_numbers(&self, parts: &[Input]) -> bool {
        let mut so_far = UNSET;
        parts.iter().any(|part| {
            let (before, next) = (so_far, self.kinds[part.cell]);
            so_far = of_sum(before, next);
            before & next & NUMBER != 0
        })
    }

    /// Whether repeating the operation may double a text or a list, or nest a list ever deeper.
    /// Either comes to a limit soon.
    fn swells(&self, operation: &Operation) -> bool {
        let group_of = &self.dataflow.group_of;
        let own_group = operation.output.map(|cell| group_of[cell]);
        let fed_back = |inputs: &[Input], wanted: Kinds| {
            let cells = inputs.iter().map(|input| input.cell);
            cells
                .filter(|cell| {
                    Some(group_of[*cell]) == own_group && self.kinds[*cell] & wanted != 0
                })
                .count()
        };
        if operation.action == Action::Sum {
            return fed_back(&operation.inputs, TEXT | LIST) > 1;
        }
        let items = &operation.inputs[usize::from(operation.action != Action::List)..];
        operation.action != Action::Change(Change::Remove) && fed_back(items, LIST) > 0
    }
}
