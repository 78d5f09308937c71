//! Which kinds of value each instruction may be given, and so whether it may be a problem.

use bloks_engine::program::{Address, Instruction, Operand, Program, Slot};
use bloks_engine::value::{Binary, Unary, Value};

/// A set of kinds. Unset is none of them, since every operator but an index accepts it.
type Kinds = u8;
const NUMBER: Kinds = 1;
const TEXT: Kinds = 2;
const LIST: Kinds = 4;
const ANY: Kinds = 7;

const MOST_PASSES: usize = 16;

/// For each instruction, the slots on whose values a problem there may depend.
///
/// Passing a limit, or overflowing, by counting on for ever is left out: otherwise every turn
/// counter would matter. Doubling and multiplying get there soon, and are kept.
pub(super) fn risky_reads(program: &Program) -> Vec<Vec<Slot>> {
    let mut slots = vec![0; program.slot_count];
    let is_settled = (0..MOST_PASSES).any(|_| {
        program
            .code
            .iter()
            .filter(|instruction| learn(program, **instruction, &mut slots))
            .count()
            == 0
    });
    if !is_settled {
        slots.fill(ANY);
    }
    let risks = |(address, instruction): (usize, &Instruction)| {
        let risky = risky(program, address, &slots);
        learn(program, *instruction, &mut slots);
        risky
    };
    program.code.iter().enumerate().map(risks).collect()
}

fn kinds_of(program: &Program, operand: Operand, slots: &[Kinds]) -> Kinds {
    match (operand.slot(), program.constant(operand)) {
        (Some(slot), _) => slots[slot as usize],
        (_, Some(Value::Text(_))) => TEXT,
        (_, Some(Value::List(_))) => LIST,
        _ => NUMBER,
    }
}

/// Notes what the instruction stores, and tells whether that is news about a variable.
fn learn(program: &Program, instruction: Instruction, slots: &mut [Kinds]) -> bool {
    use Instruction as I;
    let of = |operand: Operand| kinds_of(program, operand, slots);
    let sum = |a: Kinds, b: Kinds| {
        a | b
            | if (a == LIST && b != 0) || (a | b) & !NUMBER == 0 {
                0
            } else {
                TEXT
            }
    };
    let (slot, kinds) = match instruction {
        I::Change { list, .. } | I::BeginWalk { list, .. } => (list, LIST),
        I::Move { to, from } => (to, of(from)),
        I::BinarySmall {
            operator: Binary::Add,
            to,
            a,
            ..
        } => (to, sum(slots[a as usize], NUMBER)),
        I::Binary {
            operator: Binary::Add,
            to,
            a,
            b,
        } => (to, sum(of(a), of(b))),
        I::Sum { to, parts, .. } => (
            to,
            program
                .operands(parts)
                .iter()
                .map(|part| of(*part))
                .reduce(sum)
                .unwrap_or(0),
        ),
        I::Binary {
            operator: Binary::Index,
            to,
            ..
        }
        | I::Apply { to, .. } => (to, ANY),
        I::Unary {
            operator: Unary::Lower | Unary::Upper | Unary::Trim | Unary::Capital | Unary::TidySpaces,
            to,
            ..
        }
        | I::Ask { to, .. }
        | I::Clock { to } => (to, TEXT),
        I::List { to, .. } => (to, LIST),
        I::BinarySmall { to, .. }
        | I::Binary { to, .. }
        | I::Unary { to, .. }
        | I::Random { to, .. } => (to, NUMBER),
        I::Enter { target, .. } => return give_values(program, target, slots),
        I::EnterNamed { .. } => {
            let starts = program.blocks.iter().map(|block| block.code.start);
            return starts
                .filter(|start| give_values(program, *start, slots))
                .count()
                > 0;
        }
        I::JumpIfSmall { .. }
        | I::Jump { .. }
        | I::JumpIf { .. }
        | I::JumpIfTrue { .. }
        | I::JumpBack { .. }
        | I::BeginCount { .. }
        | I::CountDown { .. }
        | I::NextItem { .. }
        | I::Return { .. }
        | I::Stop
        | I::Output { .. }
        | I::Prose { .. }
        | I::Wait { .. }
        | I::BeginQuestion
        | I::JumpIfUsed { .. }
        | I::Offer { .. }
        | I::ShowLocked { .. }
        | I::Choose
        | I::Fail { .. }
        | I::Visit { .. } => return false,
    };
    let known = &mut slots[slot as usize];
    if program.is_temporary(slot) {
        *known = kinds;
        return false;
    }
    let is_news = kinds & !*known != 0;
    *known |= kinds;
    is_news
}

/// Notes what a call gives the block at `start`, and tells whether that is news. The values are in
/// temporaries, and the block begins by moving each into its parameter.
fn give_values(program: &Program, start: Address, slots: &mut [Kinds]) -> bool {
    let takes_value = |instruction: &&Instruction| matches!(instruction, Instruction::Move { from, .. } if from.slot().is_some_and(|slot| program.is_temporary(slot)));
    let moves = program.code[start.index()..].iter().take_while(takes_value);
    moves
        .filter(|instruction| learn(program, **instruction, slots))
        .count()
        > 0
}

fn risky(program: &Program, address: usize, slots: &[Kinds]) -> Vec<Slot> {
    use Instruction as I;
    let instruction = program.code[address];
    let all = program.reads(instruction);
    let unless_numbers = || {
        all.iter()
            .copied()
            .filter(|slot| slots[*slot as usize] & !NUMBER != 0)
            .collect::<Vec<_>>()
    };
    let is_stored = || {
        let end = program.command_at(Address::new(address)).skip.index();
        program.code[address..end.max(address)]
            .iter()
            .take(64)
            .any(|next| {
                // A value that is given to a block is stored in its parameter.
                matches!(next, I::Enter { .. } | I::EnterNamed { .. })
                    || next.result().is_some_and(|to| !program.is_temporary(to))
            })
    };
    let is_large = |operand: &Operand| matches!(program.constant(*operand), Some(Value::Number(number)) if number.unsigned_abs() > 1 << 31);
    let grows_fast = |parts: &[Operand]| {
        let repeats = |at: usize| parts[at].slot().is_some() && parts[..at].contains(&parts[at]);
        parts.iter().any(is_large)
            || (parts.len() < 64 && (0..parts.len()).any(repeats) && is_stored())
    };
    match instruction {
        I::BinarySmall {
            operator: Binary::Multiply,
            ..
        }
        | I::Binary {
            operator: Binary::Multiply,
            ..
        } if is_stored() => all,
        I::Binary {
            operator: Binary::Add | Binary::Subtract,
            a,
            b,
            ..
        } if grows_fast(&[a, b]) => all,
        I::Sum { parts, .. } if grows_fast(program.operands(parts)) => all,
        I::Binary {
            operator: Binary::Index,
            ..
        }
        | I::Apply { .. } => all,
        I::Binary {
            operator: Binary::Divide | Binary::Remainder,
            b,
            ..
        } => [unless_numbers(), b.slot().into_iter().collect()].concat(),
        I::Change { list, operands, .. } => match program.operands(operands) {
            [_] => Some(list)
                .filter(|list| slots[*list as usize] != LIST)
                .into_iter()
                .collect(),
            _ => all,
        },
        I::BinarySmall {
            operator: Binary::Add,
            ..
        }
        | I::Binary {
            operator: Binary::Add | Binary::Is | Binary::IsNot | Binary::Contains,
            ..
        } => vec![],
        I::Binary { .. }
        | I::Unary {
            operator: Unary::Negate,
            ..
        }
        | I::Wait { .. } => unless_numbers(),
        I::BinarySmall { .. } => unless_numbers(),
        // These cannot fail, or all that they read counts already as deciding where play goes.
        I::JumpIfSmall { .. }
        | I::Move { .. }
        | I::Unary { .. }
        | I::Sum { .. }
        | I::List { .. }
        | I::Random { .. }
        | I::Clock { .. }
        | I::Jump { .. }
        | I::JumpIf { .. }
        | I::JumpIfTrue { .. }
        | I::JumpBack { .. }
        | I::BeginCount { .. }
        | I::CountDown { .. }
        | I::BeginWalk { .. }
        | I::NextItem { .. }
        | I::Enter { .. }
        | I::EnterNamed { .. }
        | I::Return { .. }
        | I::Stop
        | I::Output { .. }
        | I::Prose { .. }
        | I::BeginQuestion
        | I::Ask { .. }
        | I::JumpIfUsed { .. }
        | I::Offer { .. }
        | I::ShowLocked { .. }
        | I::Choose
        | I::Fail { .. }
        | I::Visit { .. } => vec![],
    }
}
