//! What one instruction does with a copy of the answer: how it looks at it, and what it makes of it.
//!
//! `set m to n - 1` looks at whether `n` is so low that this overflows, and makes a copy that is
//! the typed number less one.

use super::expectations::{Form, Relation, Steps};
use crate::limits::TEXT_BYTES;
use crate::program::{Change, Instruction, Operand, Origin, Output, Program, Slot};
use crate::value::{Binary, Unary, Value};

/// The length of any text or list takes at most this many bits.
const LENGTH_BITS: u32 = TEXT_BYTES.ilog2() + 1;

/// What a copy is, in terms of the answer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Text(Steps),
    /// The number that the answer reads as, plus this.
    Number(i32),
    Length(Steps),
    /// Some text or list. Adding to it cannot be a problem.
    Joined,
    /// A number that is worked out from a length. Its size takes at most this many bits.
    Measured(u32),
    /// Anything at all.
    Worked,
}

impl Shape {
    pub fn form(self) -> (Steps, Form) {
        match self {
            Self::Text(steps) => (steps, Form::Text),
            Self::Number(_) => (Steps::default(), Form::Number),
            Self::Length(steps) => (steps, Form::Length),
            Self::Joined | Self::Measured(_) | Self::Worked => (Steps::default(), Form::Mixed),
        }
    }

    pub fn is_from_length(self) -> bool {
        matches!(self, Self::Length(_) | Self::Measured(_))
    }

    fn after_arithmetic(self) -> Self {
        if self.is_from_length() {
            Self::Measured(i64::BITS)
        } else {
            Self::Worked
        }
    }
}

/// Where an instruction finds a value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Slot(Slot),
    Constant(Value),
}

impl Side {
    pub fn of(program: &Program, operand: Operand) -> Self {
        match operand.origin() {
            Origin::Variable(slot) | Origin::Temporary(slot) => Self::Slot(slot),
            Origin::Constant(index) => Self::Constant(program.constants[index as usize].clone()),
        }
    }

    pub fn number(number: impl Into<i64>) -> Self {
        Self::Constant(Value::Number(number.into()))
    }
}

/// A way for the answer to change where play goes. Most involve one other value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Look {
    Compared(Relation),
    /// Whether it counts as true.
    Truth,
    /// It is on the left of this operator, which may be a problem.
    LeftOf(Binary),
    RightOf(Binary),
    /// It picks an item of the other value.
    Index,
    /// Each number may lead somewhere else.
    AnyNumber,
    /// It is in a longer sum, which may overflow.
    Summed,
    /// It is in the name of an ending, which changes nothing else.
    Named,
    /// None of the above describes it.
    Unlisted,
}

pub(super) struct Use {
    /// With the other value, which is unset where there is none.
    pub look: Option<(Look, Side)>,
    /// What the instruction stores, unless the look alone settles that.
    pub made: Option<Shape>,
}

impl Use {
    const SHOWN: Self = Self {
        look: None,
        made: None,
    };

    fn makes(shape: Shape) -> Self {
        Self {
            look: None,
            made: Some(shape),
        }
    }

    fn beside(look: Look, other: Side) -> Self {
        Self {
            look: Some((look, other)),
            made: None,
        }
    }

    fn alone(look: Look) -> Self {
        Self::beside(look, Side::Constant(Value::Unset))
    }

    fn making(self, shape: Shape) -> Self {
        Self {
            made: Some(shape),
            ..self
        }
    }

    /// The instruction reads `slot`, which holds a copy of this shape.
    pub fn of(program: &Program, instruction: Instruction, slot: Slot, shape: Shape) -> Self {
        use Instruction as I;
        let side = |operand: Operand| Side::of(program, operand);
        let ours = Side::Slot(slot);
        match instruction {
            I::Move { .. } => Self::makes(shape),
            I::List { .. } => Self::makes(Shape::Joined),
            I::Unary { operator, .. } => unary(operator, shape),
            I::BinarySmall { operator, b, .. } | I::JumpIfSmall { operator, b, .. } => {
                binary(operator, [ours.clone(), Side::number(b)], &ours, shape)
            }
            I::Binary { operator, a, b, .. } | I::JumpIf { operator, a, b, .. } => {
                binary(operator, [side(a), side(b)], &ours, shape)
            }
            I::Sum { parts, .. } => {
                let parts: Vec<Side> = program.operands(parts).iter().copied().map(side).collect();
                sum(&parts, &ours, shape)
            }
            I::JumpIfTrue { .. } => Self::alone(Look::Truth),
            I::EnterNamed { .. } => Self::alone(Look::Compared(Relation::Calls)),
            I::Change {
                change,
                list,
                operands,
            } => match (change, program.operands(operands)) {
                (Change::Remove, [_]) if list != slot => {
                    Self::beside(Look::Compared(Relation::Within), Side::Slot(list))
                }
                (Change::Put | Change::Remove, [_]) => Self::makes(Shape::Joined),
                (Change::Replace, [index, _]) if list != slot && side(*index) != ours => {
                    Self::makes(Shape::Joined)
                }
                _ => Self::alone(Look::AnyNumber).making(Shape::Joined),
            },
            I::BeginCount { .. } | I::Random { .. } | I::Apply { .. } => {
                Self::alone(Look::AnyNumber).making(Shape::Worked)
            }
            I::BeginWalk { .. } | I::NextItem { .. } | I::CountDown { .. } => {
                Self::alone(Look::Unlisted).making(Shape::Joined)
            }
            // Only what is not a number is a problem here, and any test of order tells that.
            I::Wait { .. } => Self::beside(Look::Compared(Relation::Order), Side::number(0)),
            I::Output {
                output: Output::Ending,
                ..
            } => Self::alone(Look::Named),
            // These only show the answer, or read nothing.
            I::Output { .. }
            | I::Prose { .. }
            | I::Offer { .. }
            | I::ShowLocked { .. }
            | I::Clock { .. }
            | I::Jump { .. }
            | I::JumpBack { .. }
            | I::Enter { .. }
            | I::Return { .. }
            | I::Stop
            | I::BeginQuestion
            | I::Ask { .. }
            | I::JumpIfUsed { .. }
            | I::Choose
            | I::Fail { .. }
            | I::Visit { .. } => Self::SHOWN,
        }
    }
}

fn unary(operator: Unary, shape: Shape) -> Use {
    use Unary as U;
    Use::makes(match (operator, shape) {
        (U::Negate, _) => {
            return Use::beside(Look::RightOf(Binary::Subtract), Side::number(0))
                .making(shape.after_arithmetic());
        }
        (U::Number, Shape::Text(_)) => Shape::Number(0),
        (U::Number, Shape::Joined) => Shape::Worked,
        (U::Number, _) => shape,
        (U::Length, Shape::Text(steps)) => Shape::Length(steps),
        (U::Length, _) => Shape::Measured(LENGTH_BITS),
        (U::Lower | U::Upper | U::Capital | U::Trim, Shape::Text(steps)) => {
            steps.then(operator).map_or(Shape::Joined, Shape::Text)
        }
        (U::Lower | U::Upper | U::Capital | U::Trim | U::TidySpaces, _) => Shape::Joined,
    })
}

fn binary(operator: Binary, sides: [Side; 2], ours: &Side, shape: Shape) -> Use {
    use Binary as B;
    let is_left = sides[0] == *ours;
    let other = sides[usize::from(is_left)].clone();
    let relation = match operator {
        B::Is | B::IsNot => Relation::Equals,
        B::Less | B::AtMost | B::Greater | B::AtLeast => Relation::Order,
        B::Contains if is_left => Relation::Contains,
        B::Contains => Relation::Within,
        B::Index if is_left => return Use::alone(Look::Unlisted).making(Shape::Worked),
        B::Index => return Use::beside(Look::Index, other),
        B::Add => return sum(&sides, ours, shape),
        B::Subtract | B::Multiply | B::Divide | B::Remainder | B::Min | B::Max => {
            return arithmetic(operator, &sides, ours, shape);
        }
    };
    Use::beside(Look::Compared(relation), other)
}

fn sum(parts: &[Side], ours: &Side, shape: Shape) -> Use {
    // From the first text on, `+` only joins.
    let is_text = |part: &Side| matches!(part, Side::Constant(Value::Text(_)));
    let first_text = parts.iter().position(is_text);
    let added = &parts[..first_text.unwrap_or(parts.len())];
    if matches!(shape, Shape::Text(_) | Shape::Joined) || added.len() < 2 || !added.contains(ours) {
        return Use::makes(Shape::Joined);
    }
    let adding = match added {
        [a, b] => arithmetic(Binary::Add, &[a.clone(), b.clone()], ours, shape),
        _ => Use::alone(Look::Summed).making(shape.after_arithmetic()),
    };
    match first_text {
        Some(_) => adding.making(Shape::Joined),
        None => adding,
    }
}

fn arithmetic(operator: Binary, sides: &[Side; 2], ours: &Side, shape: Shape) -> Use {
    let (look, other) = if sides[0] == *ours {
        (Look::LeftOf(operator), &sides[1])
    } else {
        (Look::RightOf(operator), &sides[0])
    };
    if let Some(bits) = harmless_bits(shape, look, other) {
        return Use::makes(Shape::Measured(bits));
    }
    let offset = match (shape, other) {
        (Shape::Text(_) | Shape::Number(0), Side::Constant(Value::Number(number))) => match look {
            _ if operator == Binary::Add => Some(*number),
            Look::LeftOf(Binary::Subtract) => number.checked_neg(),
            _ => None,
        },
        _ => None,
    };
    let made = offset.and_then(|offset| offset.try_into().ok());
    Use::beside(look, other.clone()).making(made.map_or(shape.after_arithmetic(), Shape::Number))
}

/// The bits that the result takes, if this is arithmetic on a length that cannot be a problem.
fn harmless_bits(shape: Shape, look: Look, other: &Side) -> Option<u32> {
    let ours = match shape {
        Shape::Length(_) => LENGTH_BITS,
        Shape::Measured(bits) => bits,
        Shape::Text(_) | Shape::Number(_) | Shape::Joined | Shape::Worked => return None,
    };
    let Side::Constant(Value::Number(number)) = other else {
        return None;
    };
    let theirs = u64::BITS - number.unsigned_abs().leading_zeros();
    let bits = match look {
        Look::RightOf(Binary::Divide | Binary::Remainder) => return None,
        Look::LeftOf(Binary::Multiply) | Look::RightOf(Binary::Multiply) => ours + theirs,
        _ => ours.max(theirs) + 1,
    };
    (bits < i64::BITS).then_some(bits)
}
