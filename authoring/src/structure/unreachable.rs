//! The statements that the flow never comes to, and the conditions that keep it from them.

use bloks_engine::program::{Address, Control, Instruction, Program};
use bloks_engine::syntax::{Kind, Script, Statement};

use super::findings::{Cause, Spot, Verdict};
use super::flow::Flow;

/// By address.
fn reached(flow: &Flow) -> Vec<bool> {
    let mut is_reached = vec![false; flow.model.program.code.len()];
    for node in &flow.nodes {
        is_reached[node.place.address.index()] = true;
    }
    is_reached
}

fn statement_at(program: &Program, address: Address) -> Option<usize> {
    let Instruction::Visit { command } = program.code[address.index()] else {
        return None;
    };
    Some(command as usize)
}

/// The flow is of a traced story.
pub fn statements(flow: &Flow) -> Vec<usize> {
    let unreached = reached(flow)
        .into_iter()
        .enumerate()
        .filter(|(_, is_reached)| !is_reached);
    let mut statements: Vec<usize> = unreached
        .filter_map(|(at, _)| statement_at(flow.model.program, Address::new(at)))
        .collect();
    statements.sort_unstable();
    statements
}

pub fn causes(flow: &Flow) -> Vec<Cause> {
    let (program, script) = (flow.model.program, flow.model.script);
    let is_reached = reached(flow);
    let mut is_taken = is_reached.clone();
    let mut causes: Vec<Cause> = vec![];
    for (at, instruction) in program.code.iter().enumerate() {
        let (address, Control::Branch(target)) = (Address::new(at), instruction.control()) else {
            continue;
        };
        let ways = [address.next(), target];
        let open_ways = ways.iter().filter(|way| is_reached[way.index()]).count();
        if !is_reached[at] || open_ways != 1 {
            continue;
        }
        let Some(statement) = condition_at(program, script, address) else {
            continue;
        };
        let behind = take_behind(program, ways.to_vec(), &mut is_taken);
        match causes.last_mut() {
            Some(cause) if cause.statement == statement => cause.behind.extend(behind),
            _ => causes.push(Cause {
                spot: Spot::at(program, address),
                statement,
                verdict: Verdict::AlwaysTrue,
                behind,
            }),
        }
    }
    causes.retain(|cause| !cause.behind.is_empty());
    for cause in &mut causes {
        cause.behind.sort_unstable();
        if first_under(script, cause.statement).is_some_and(|first| cause.behind.contains(&first)) {
            cause.verdict = Verdict::NeverTrue;
        }
    }
    causes
}

/// The statements that `pending` leads to through code that is not taken yet, which this takes.
fn take_behind(program: &Program, mut pending: Vec<Address>, is_taken: &mut [bool]) -> Vec<usize> {
    let mut statements = vec![];
    while let Some(address) = pending.pop() {
        if std::mem::replace(&mut is_taken[address.index()], true) {
            continue;
        }
        statements.extend(statement_at(program, address));
        pending.extend(program.successors(address));
        if let Instruction::Offer { target, .. } | Instruction::Enter { target, .. } =
            program.code[address.index()]
        {
            pending.push(target);
        }
    }
    statements
}

/// The number of the statement whose own condition is tested at the address, if it has one.
fn condition_at(program: &Program, script: &Script, address: Address) -> Option<usize> {
    let command = program.command_at(address);
    let file = script.blocks[command.block as usize].file;
    let statements = &script.files[file].statements;
    let begun = statements.partition_point(|statement| statement.span.start <= command.span.start);
    let at = begun.checked_sub(1)?;
    let has_condition = matches!(
        statements[at].kind,
        Kind::If(_) | Kind::ElseIf(_) | Kind::While(_) | Kind::Option { .. }
    );
    let before: usize = script.files[..file]
        .iter()
        .map(|tree| tree.statements.len())
        .sum();
    has_condition.then_some(before + at)
}

/// The statement with this number, after the index of its file.
pub fn numbered(script: &Script, mut number: usize) -> Option<(usize, &Statement)> {
    for (file, tree) in script.files.iter().enumerate() {
        match tree.statements.get(number) {
            Some(statement) => return Some((file, statement)),
            None => number -= tree.statements.len(),
        }
    }
    None
}

/// The first statement that is reached when the condition holds.
fn first_under(script: &Script, condition: usize) -> Option<usize> {
    let (_, statement) = numbered(script, condition)?;
    if let Kind::Option { .. } = statement.kind {
        return Some(condition);
    }
    let (_, next) = numbered(script, condition + 1)?;
    (next.depth > statement.depth).then_some(condition + 1)
}
