//! Random edits that a snapshot alone cannot follow: they change what the state should be, or move
//! commands between blocks.

use bloks_engine::machine::Dice;
use bloks_engine::syntax::Role;

use super::Edit;
use super::draft::{Draft, Node};
use super::rename::renamed;
use crate::pick;

pub const DEEP_EDITS: [Edit; 10] = [
    ("rename a variable", rename_variable),
    ("correct a constant", correct_constant),
    ("add a set-up block", add_set_up),
    ("add a flag", add_flag),
    ("split a scene", split_scene),
    ("merge two scenes", merge_scenes),
    ("extract a scene", extract_scene),
    ("insert a chapter and renumber", insert_chapter),
    ("add a roll", add_roll),
    ("add a menu of one option", add_pause),
];

fn rename_variable(draft: &mut Draft, _: usize, dice: &mut Dice) {
    let mut names = vec![];
    draft.visit(&mut |node| {
        if let ["set", name, "to", ..] = node.line.split(' ').collect::<Vec<_>>()[..] {
            names.push(name.to_owned());
        }
    });
    // Renaming a block looks for `set next to`.
    names.retain(|name| name != "next");
    if !names.is_empty() {
        let old = pick(dice, &names);
        let new = draft.fresh_name("renamed");
        draft.visit(&mut |node| node.line = renamed(&node.line, old, &new));
    }
}

/// The start of a line like `set coins to 4`, and its number.
fn constant_in(node: &Node) -> Option<(&str, i64)> {
    let (start, number) = node.line.split_once(" to ")?;
    Some((start, number.parse().ok()?))
}

fn correct_constant(draft: &mut Draft, _: usize, dice: &mut Dice) {
    let mut ids = vec![];
    draft.visit(&mut |node| ids.extend(constant_in(node).map(|_| node.id)));
    let chosen = ids.get(dice.pick(ids.len().max(1)));
    draft.visit(&mut |node| {
        if chosen == Some(&node.id)
            && let Some((start, number)) = constant_in(node)
        {
            node.line = format!("{start} to {}", number + 1);
        }
    });
}

/// Makes the block read a variable.
fn add_reader(draft: &mut Draft, block: usize, variable: &str, dice: &mut Dice) {
    let body = vec![draft.say(dice)];
    let reader = draft.node(&format!("if {variable}"), Role::If, body);
    draft.insert(block, vec![reader], dice);
}

fn add_set_up(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let variable = draft.fresh_name("stock");
    let name = draft.fresh_name("set_up");
    let body = vec![draft.command(&format!("set {variable} to 7"))];
    draft.add_block(&name, body);
    let call = draft.command(&format!("call {name}"));
    draft.block_named("main").children.insert(0, call);
    add_reader(draft, block, &variable, dice);
}

/// The flag is set in one of the blocks that the game has been through.
fn add_flag(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let flag = draft.fresh_name("flag");
    let passed = *pick(dice, &draft.passed_blocks);
    let setter = draft.command(&format!("set {flag} to 1"));
    if let Some(passed) = draft.blocks.iter().position(|node| node.id == passed) {
        draft.insert(passed, vec![setter], dice);
    }
    add_reader(draft, block, &flag, dice);
}

fn split_scene(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let name = draft.fresh_name("sequel");
    let call = draft.command(&format!("call {name}"));
    let commands = &mut draft.blocks[block].children;
    let rest = commands.split_off(dice.pick(commands.len().max(1)));
    commands.push(call);
    draft.add_block(&name, rest);
}

/// Puts the block's commands in the place of the one command that leads to it, if there is just one.
fn merge_scenes(draft: &mut Draft, block: usize, _: &mut Dice) {
    let mut merged = draft.blocks[block].clone();
    let name = merged.name().to_owned();
    let ways_in = [format!("call {name}"), format!("go to {name}")];
    let mut callers = vec![];
    draft.visit(&mut |node| {
        let mut names = node.block_names().into_iter();
        if node.role != Role::Block && names.any(|range| node.line[range] == name) {
            callers.push(node.clone());
        }
    });
    let [caller] = &callers[..] else { return };
    if name == "main" || !ways_in.contains(&caller.line) || merged.find(caller.id).is_some() {
        return;
    }
    if caller.line.starts_with("go to") {
        merged.children.push(draft.command("stop"));
    }
    draft.blocks.remove(block);
    draft.visit(&mut |parent| {
        if let Some(at) = parent.children.iter().position(|node| node.id == caller.id) {
            parent.children.splice(at..=at, merged.children.clone());
        }
    });
}

fn extract_scene(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let name = draft.fresh_name("part");
    let call = draft.command(&format!("call {name}"));
    if let Some(parent) = draft.some_node(block, dice, Node::has_commands) {
        let at = *pick(dice, &parent.movable_children());
        let extracted = parent.children.remove(at);
        parent.children.insert(at, call);
        draft.add_block(&name, vec![extracted]);
    }
}

/// A new chapter takes the block's name and leads on to it. Each later block takes the name of the
/// one after it. Half of the new chapters ask a question.
fn insert_chapter(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let later = draft.blocks[block..].iter();
    let mut names: Vec<String> = later.map(|node| node.name().to_owned()).collect();
    names.retain(|name| name != "main");
    names.push(draft.fresh_name("chapter"));
    let [first, second, ..] = &names[..] else {
        return;
    };
    let pairs = names.windows(2);
    let moves: Vec<_> = pairs
        .map(|pair| (pair[0].clone(), pair[1].clone()))
        .collect();
    draft.rename_blocks(&moves);
    // The new chapter takes the same values, and hands them on.
    let parameters = draft.block_named(second).line["BLOK ".len() + second.len()..].to_owned();
    draft.visit(&mut |node| {
        if node.line.starts_with("call ") || node.line.starts_with("go to ") {
            node.line = renamed(&node.line, second, first);
        }
    });
    let mut body = vec![draft.say(dice)];
    if dice.pick(2) == 0 {
        body.push(draft.command("set answer to input()"));
    }
    body.push(draft.command(&format!("call {second}{parameters}")));
    draft.add_block(&format!("{first}{parameters}"), body);
}

fn add_roll(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let roll = draft.command("say \"Rooks: \" + random(1, 6)");
    draft.insert(block, vec![roll], dice);
}

fn add_pause(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let option = draft.node("option \"Go on\"", Role::Option, vec![]);
    let menu = draft.node("choose", Role::Choose, vec![option]);
    draft.insert(block, vec![menu], dice);
}
