//! Which kinds of value each cell may ever hold.

use bloks_engine::value::{Binary, Unary, Value};

use super::dataflow::Dataflow;
use super::operation::{Action, Holder, Operation};

/// A set of the bits below.
pub(super) type Kinds = u8;
pub(super) const UNSET: Kinds = 1;
pub(super) const NUMBER: Kinds = 2;
pub(super) const TEXT: Kinds = 4;
pub(super) const LIST: Kinds = 8;
/// A number may be below 0.
pub(super) const NEGATIVE: Kinds = 16;
/// A list may have a text or a list among its items.
const MIXED: Kinds = 32;
const ANY: Kinds = 63;

/// For each cell.
pub(super) fn kinds(dataflow: &Dataflow) -> Vec<Kinds> {
    let at_first = |holder: &Holder| match holder {
        Holder::Variable => UNSET,
        Holder::Temporary => 0,
        Holder::Constant(value) => of_value(value),
    };
    let mut kinds: Vec<Kinds> = dataflow.cells.iter().map(at_first).collect();
    for group in &dataflow.groups {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for operation in group.iter().map(|at| &dataflow.operations[*at]) {
                let Some(output) = operation.output else {
                    continue;
                };
                let more = of_result(operation, &kinds);
                has_grown |= more & !kinds[output] != 0;
                kinds[output] |= more;
            }
        }
    }
    kinds
}

/// Whether arithmetic takes every value of these kinds, and `+` adds it.
pub(super) fn is_numeric(kinds: Kinds) -> bool {
    kinds & (TEXT | LIST) == 0
}

/// The kinds of `a + b`.
pub(super) fn of_sum(a: Kinds, b: Kinds) -> Kinds {
    let mut sum = (a | b) & (NEGATIVE | MIXED) | a & (TEXT | LIST) | a & b & NUMBER;
    if a & UNSET != 0 {
        sum |= b;
    }
    if b & UNSET != 0 {
        sum |= a;
    }
    if a & NUMBER != 0 && !is_numeric(b) {
        sum |= TEXT;
    }
    if a & LIST != 0 && b & TEXT != 0 {
        sum |= MIXED;
    }
    sum
}

fn of_value(value: &Value) -> Kinds {
    match value {
        Value::Unset => UNSET,
        Value::Number(..0) => NUMBER | NEGATIVE,
        Value::Number(_) => NUMBER,
        Value::Text(_) => TEXT,
        Value::List(list) => of_list(list.iter().map(of_value)),
        Value::Decimal(_) | Value::Truth(_) => ANY,
    }
}

fn of_list(mut items: impl Iterator<Item = Kinds>) -> Kinds {
    if items.all(is_numeric) {
        LIST
    } else {
        LIST | MIXED
    }
}

fn of_result(operation: &Operation, kinds: &[Kinds]) -> Kinds {
    use Binary as B;
    let inputs = operation.inputs.iter().map(|input| kinds[input.cell]);
    let together = inputs.clone().fold(0, |a, b| a | b);
    let first = inputs.clone().next().unwrap_or(0);
    // A text may read as a number below 0.
    let sign = if together & (NEGATIVE | TEXT) == 0 {
        0
    } else {
        NEGATIVE
    };
    match operation.action {
        Action::Copy => first,
        Action::Sum => inputs.reduce(of_sum).unwrap_or(0),
        Action::List => of_list(inputs),
        Action::Change(_) => of_list(inputs.skip(1)) | first & MIXED,
        Action::Walk => LIST | first & MIXED,
        Action::Binary(B::Index) if first & MIXED == 0 => UNSET | NUMBER | NEGATIVE,
        Action::Binary(B::Index) | Action::Unknown => ANY,
        Action::Binary(B::Subtract) | Action::Unary(Unary::Negate) => NUMBER | NEGATIVE,
        Action::Binary(B::Add | B::Multiply | B::Divide | B::Remainder | B::Min | B::Max)
        | Action::Unary(Unary::Number)
        | Action::Random => NUMBER | sign,
        Action::Binary(
            B::Is | B::IsNot | B::Less | B::AtMost | B::Greater | B::AtLeast | B::Contains,
        )
        | Action::Unary(Unary::Length) => NUMBER,
        Action::Unary(
            Unary::Lower | Unary::Upper | Unary::Trim | Unary::Capital | Unary::TidySpaces,
        )
        | Action::Receive => TEXT,
        Action::Test(_)
        | Action::Truth
        | Action::Count
        | Action::Wait
        | Action::Ending
        | Action::Show => 0,
    }
}
