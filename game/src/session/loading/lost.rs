//! What is left of a game whose place is gone, and the ways to go on from it.

use std::collections::HashSet;

use bloks_engine::Machine;
use bloks_engine::machine::Frame;
use bloks_engine::syntax::{Kind, word};
use bloks_engine::text::fold;
use bloks_engine::value::Value;

use super::SavedTurn;
use crate::edition::Edition;
use crate::edits::LostReason;
use crate::session::Session;

pub struct LostPlace {
    pub reason: LostReason,
    /// The game as far as its answers reach in the edited story, if any do.
    pub replayed: Option<Session>,
    pub(super) edition: Edition,
    pub(super) seed: u64,
    /// Its marks and calls have been moved to the edited story, or dropped.
    pub(super) turn: SavedTurn,
    pub(super) block: Option<usize>,
}

impl LostPlace {
    pub fn edition(&self) -> &Edition {
        &self.edition
    }

    /// The name of the block that the game was in, if it can be restarted.
    pub fn block(&self) -> Option<&str> {
        self.edition.script()?;
        Some(&self.edition.program().blocks[self.block?].name)
    }

    /// Plays the block that the game was in from its start, with the variables kept.
    pub fn restart_block(&self) -> Session {
        self.restart(self.block, &self.turn.state.calls)
    }

    /// Plays the story from its start, with the variables kept.
    pub fn restart_story(&self) -> Session {
        self.restart(None, &[])
    }

    fn restart(&self, block: Option<usize>, calls: &[Frame]) -> Session {
        let program = self.edition.program();
        let main = program.command_at(program.start).block as usize;
        let block = block.unwrap_or(main);
        let mut session = Session::of(&self.edition, self.seed);
        session.show(&self.turn);
        session.turn_start = session.transcript.end();
        session.reply = None;
        // No answers lead from the start of the story to this game.
        session.journal = None;
        session.machine = Machine::at_block(self.edition.story(), &self.turn.state, block);
        session.machine.add_calls(calls);
        if block == main {
            let (end, skipped) = self.opening().unwrap_or_default();
            for event in session.machine.run_opening(end, &skipped) {
                session.take(event);
            }
        }
        session
    }

    /// Where the opening of `main` ends, and its commands that would overwrite a kept variable.
    fn opening(&self) -> Option<(u32, Vec<u32>)> {
        let script = self.edition.script()?;
        let main = script.blocks[script.block(word::MAIN)?];
        let tree = &script.files[main.file];
        let variables = self.turn.state.variables.iter();
        let kept: HashSet<String> = variables
            .filter(|(_, value)| **value != Value::Unset)
            .map(|(name, _)| fold(name))
            .collect();
        let mut end = 0;
        let mut overwrites = vec![];
        for (_, statement) in tree.body(main.statement) {
            if statement.ends_opening() {
                break;
            }
            end += 1;
            if let Some(name) = statement.kind.assigned()
                && !matches!(statement.kind, Kind::Local(..))
                && kept.contains(&fold(tree.source.slice(name.span)))
            {
                overwrites.push(statement.number);
            }
        }
        Some((end, overwrites))
    }
}
