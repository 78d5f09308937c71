//! Random edits that leave each command in its block, and each variable with its name and meaning.

use bloks_engine::machine::Dice;
use bloks_engine::syntax::Role;

use super::Edit;
use super::draft::{Draft, Layout, Node};
use crate::pick;

pub const SMALL_EDITS: [Edit; 16] = [
    ("reword one text", reword_one_text),
    ("reword every text", reword_every_text),
    ("change layout and case", change_layout),
    ("add a command", add_command),
    ("add a typed question", add_typed_question),
    ("add a menu", add_menu),
    ("remove a command", remove_command),
    ("move a command", move_command),
    ("wrap in an if", wrap_in_if),
    ("add a block", add_block),
    ("rename a block", rename_block),
    ("reorder and split blocks", reorder_blocks),
    ("add an option", add_option),
    ("remove an option", remove_option),
    ("reorder options", move_option),
    ("add a variable", add_variable),
];

fn reword_one_text(draft: &mut Draft, block: usize, dice: &mut Dice) {
    if let Some(node) = draft.some_node(block, dice, Node::has_text) {
        node.reword(dice);
    }
}

fn reword_every_text(draft: &mut Draft, _: usize, dice: &mut Dice) {
    draft.visit(&mut |node| {
        if node.has_text() {
            node.reword(dice);
        }
    });
}

fn change_layout(draft: &mut Draft, _: usize, _: &mut Dice) {
    draft.layout = Layout::Shouted;
}

fn add_command(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let new = if dice.pick(2) == 0 {
        draft.say(dice)
    } else {
        draft.command("set extra to extra + 1")
    };
    draft.insert(block, vec![new], dice);
}

fn add_typed_question(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let question = format!("set {} to input()", pick(dice, &["answer", "fresh"]));
    let new = vec![draft.say(dice), draft.command(&question)];
    draft.insert(block, new, dice);
}

fn add_menu(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let options = vec![draft.option(dice), draft.option(dice)];
    let menu = draft.node("choose", Role::Choose, options);
    draft.insert(block, vec![menu], dice);
}

fn remove_command(draft: &mut Draft, block: usize, dice: &mut Dice) {
    if let Some(parent) = draft.some_node(block, dice, Node::has_commands) {
        remove_child(parent, dice);
    }
}

fn move_command(draft: &mut Draft, block: usize, dice: &mut Dice) {
    if let Some(parent) = draft.some_node(block, dice, Node::has_commands) {
        move_child(parent, dice);
    }
}

fn wrap_in_if(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let mut wrapper = draft.node("if not never_set", Role::If, vec![]);
    if let Some(parent) = draft.some_node(block, dice, Node::has_commands) {
        let at = *pick(dice, &parent.movable_children());
        wrapper.children.push(parent.children.remove(at));
        parent.children.insert(at, wrapper);
    }
}

fn add_block(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let body = vec![draft.say(dice), draft.command("set answer to input()")];
    let line = format!("BLOK {}", draft.fresh_name("added"));
    let new = draft.node(&line, Role::Block, body);
    draft.blocks.insert(block, new);
}

fn rename_block(draft: &mut Draft, block: usize, _: &mut Dice) {
    let old = draft.blocks[block].name().to_owned();
    if old != "main" {
        let new = draft.fresh_name(&old);
        draft.rename_blocks(&[(old, new)]);
    }
}

fn reorder_blocks(draft: &mut Draft, _: usize, dice: &mut Dice) {
    draft.blocks.reverse();
    draft.included_from = dice.pick(draft.blocks.len());
}

fn add_option(draft: &mut Draft, block: usize, dice: &mut Dice) {
    let new = draft.option(dice);
    if let Some(menu) = draft.some_node(block, dice, Node::has_options) {
        menu.insert_somewhere(vec![new], dice);
    }
}

fn remove_option(draft: &mut Draft, block: usize, dice: &mut Dice) {
    if let Some(menu) = draft.some_node(block, dice, Node::has_options) {
        remove_child(menu, dice);
    }
}

fn move_option(draft: &mut Draft, block: usize, dice: &mut Dice) {
    if let Some(menu) = draft.some_node(block, dice, Node::has_options) {
        move_child(menu, dice);
    }
}

fn add_variable(draft: &mut Draft, _: usize, _: &mut Dice) {
    let new = draft.command("set added to 7");
    draft.block_named("main").children.insert(0, new);
}

fn remove_child(parent: &mut Node, dice: &mut Dice) {
    let at = *pick(dice, &parent.movable_children());
    parent.children.remove(at);
}

fn move_child(parent: &mut Node, dice: &mut Dice) {
    let at = *pick(dice, &parent.movable_children());
    let line = &parent.children[at].line;
    let is_twin = |sibling: &&Node| sibling.role == Role::Plain && sibling.line == *line;
    // Moving one of two equal commands past the other changes no text, so nobody could tell.
    if parent.children.iter().filter(is_twin).count() < 2 {
        let moved = parent.children.remove(at);
        parent.insert_somewhere(vec![moved], dice);
    }
}
