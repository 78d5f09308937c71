//! Moves a turn's question and pending calls to the edited story, with their loops and locals.

use std::cell::OnceCell;
use std::sync::Arc;

use bloks_engine::machine::{Frame, LoopState, Place};
use bloks_engine::syntax::Kind;
use bloks_engine::text::fold;
use rustc_hash::FxHashMap;

use super::places::{LostReason, Places};
use super::stack::{CallGraph, Route};
use super::versions::Position;
use crate::edition::Edition;
use crate::variables::missing_parameters;

/// A saved frame's old block and new position, and the pending call below it.
type Link = (Arc<str>, Position, Option<Position>);

pub(super) struct Frames<'a> {
    edition: &'a Edition,
    pub places: Places,
    graph: OnceCell<CallGraph>,
    /// A deep stack repeats a few links many times.
    routes: FxHashMap<Link, Option<Route>>,
}

/// A saved frame that has a place in the new story.
struct Placed<'s> {
    position: Position,
    frame: &'s Frame,
    /// The frame of its caller, if its block has been written into that one.
    inlined_into: Option<&'s Frame>,
}

impl<'a> Frames<'a> {
    pub fn new(edition: &'a Edition, places: Places) -> Self {
        Self {
            edition,
            places,
            graph: OnceCell::new(),
            routes: FxHashMap::default(),
        }
    }

    /// One frame by itself.
    pub fn frame(&mut self, frame: &Frame) -> Result<Frame, LostReason> {
        let position = self.places.position(&frame.place)?;
        Ok(self.frame_at(position, &[frame]))
    }

    /// The pending calls, the oldest first, and the question.
    pub fn stack(
        &mut self,
        calls: &[Frame],
        question: &Frame,
    ) -> Result<(Vec<Frame>, Frame), LostReason> {
        let placed = self.place_newest_first(calls, question)?;
        let mut newest_first = vec![];
        for (at, saved) in placed.iter().enumerate() {
            let sources: Vec<&Frame> = saved
                .inlined_into
                .into_iter()
                .chain([saved.frame])
                .collect();
            let frame = self.frame_at(saved.position, &sources);
            let old_block = &saved.frame.place.block;
            if !self.has_changed_block(old_block, saved.position.block) {
                newest_first.push(frame);
                continue;
            }
            let in_doubt = || LostReason::Ambiguous(Arc::clone(old_block));
            let below = placed.get(at + 1).map(|older| older.position);
            let route = self.route((Arc::clone(old_block), saved.position, below));
            let route = route.ok_or_else(in_doubt)?;
            let added = route
                .added_calls
                .iter()
                .map(|call| (*call, self.frame_at(*call, &sources)));
            let frames: Vec<_> = [(saved.position, frame)].into_iter().chain(added).collect();
            for (position, frame) in frames {
                if !self.has_its_locals(position, &frame) {
                    return Err(in_doubt());
                }
                newest_first.push(frame);
            }
            if route.forgets_older_calls {
                break;
            }
        }
        let question = newest_first.remove(0);
        newest_first.reverse();
        Ok((newest_first, question))
    }

    fn place_newest_first<'s>(
        &mut self,
        calls: &'s [Frame],
        question: &'s Frame,
    ) -> Result<Vec<Placed<'s>>, LostReason> {
        let mut placed: Vec<Placed> = vec![];
        for frame in calls.iter().chain([question]).rev() {
            match (self.places.position(&frame.place), placed.last_mut()) {
                (Ok(position), _) => placed.push(Placed {
                    position,
                    frame,
                    inlined_into: None,
                }),
                (Err(_), Some(callee)) if self.was_inlined(callee, &frame.place) => {
                    callee.inlined_into = Some(frame);
                }
                (Err(reason), _) => return Err(reason),
            }
        }
        Ok(placed)
    }

    /// Whether the callee's commands now stand in the block of a call that is gone. If that block
    /// had several such calls, there is no telling which one they have replaced.
    fn was_inlined(&self, callee: &Placed, call: &Place) -> bool {
        let old = &self.places.comparison.old;
        let Some(caller) = old.named(&call.block).map(|block| &old.blocks[block]) else {
            return false;
        };
        let Some(at) = caller.index_of(call.command) else {
            return false;
        };
        let commands = caller.commands();
        let like_calls = commands
            .iter()
            .filter(|other| other.shape == commands[at].shape);
        callee.inlined_into.is_none()
            && callee.frame.place.block != call.block
            && self
                .successors(&call.block)
                .contains(&callee.position.block)
            && like_calls.count() == 1
    }

    /// The new blocks that have an old block's content or its name.
    fn successors(&self, old_name: &str) -> Vec<usize> {
        let namesake = self.places.comparison.new.named(old_name);
        self.places
            .block(old_name)
            .into_iter()
            .chain(namesake)
            .collect()
    }

    /// Whether a frame's new block is more than its old one, under the same name or a fresh one.
    fn has_changed_block(&self, old_name: &str, block: usize) -> bool {
        let comparison = &self.places.comparison;
        let new_name = &comparison.new.blocks[block].name;
        if **new_name == *old_name {
            return false;
        }
        match comparison.new.named(old_name) {
            Some(namesake) => namesake != block,
            None => {
                self.places.block(old_name) != Some(block)
                    || comparison.old.named(new_name).is_some()
            }
        }
    }

    fn route(&mut self, link: Link) -> Option<Route> {
        if let Some(route) = self.routes.get(&link) {
            return route.clone();
        }
        let (old_block, position, below) = &link;
        let graph = self
            .graph
            .get_or_init(|| CallGraph::of(self.edition.program()));
        let route = graph.route(*below, position.block, &self.successors(old_block));
        self.routes.insert(link, route.clone());
        route
    }

    /// A frame with the locals of the saved ones, and those of their loops that stand in its block.
    fn frame_at(&mut self, position: Position, saved: &[&Frame]) -> Frame {
        let mut moved = Frame {
            place: self.places.place_at(position),
            loops: vec![],
            locals: vec![],
        };
        for frame in saved {
            for state in &frame.loops {
                let place = Place {
                    block: Arc::clone(&frame.place.block),
                    command: state.command,
                };
                if let Ok(found) = self.places.position(&place)
                    && found.block == position.block
                {
                    moved.loops.push(LoopState {
                        command: found.number,
                        progress: state.progress.clone(),
                    });
                }
            }
            for (name, value) in &frame.locals {
                let new_name = self.places.comparison.new_name_of(name);
                let name = new_name.map_or_else(|| Arc::clone(name), Arc::from);
                moved.locals.push((name, value.clone()));
            }
        }
        moved
    }

    /// Whether the frame has each parameter, and each local that its block declares before its position.
    fn has_its_locals(&self, position: Position, frame: &Frame) -> bool {
        let Some(script) = self.edition.script() else {
            return true;
        };
        if !missing_parameters(self.edition.story(), position.block, frame).is_empty() {
            return false;
        }
        let definition = script.blocks[position.block];
        let tree = &script.files[definition.file];
        for (_, statement) in tree.body(definition.statement) {
            if let Kind::Local(name, _) = &statement.kind
                && statement.number < position.number
            {
                let name = fold(tree.source.slice(name.span));
                if !frame.locals.iter().any(|(saved, _)| fold(saved) == name) {
                    return false;
                }
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::edits::samples::Edit;

    const ROAD: &str = "| A long road winds between dark hills toward some distant town.";
    const ASK: &str = "| The porter wants your name.; set a to input()";

    fn stack(old: &str, new: &str) -> String {
        let [old, new] = [old, new].map(|story| story.replace("ROAD", ROAD).replace("ASK", ASK));
        Edit::new(&old, &new).first_stack()
    }

    #[test]
    fn a_go_to_or_a_last_call_adds_no_frame() {
        let old = "main: ROAD; ASK";
        assert_eq!(stack(old, "main: ROAD; go to b\nb: ASK"), "b:1");
        assert_eq!(stack(old, "main: ROAD; call b\nb: ASK"), "b:1");
    }

    #[test]
    fn a_go_to_forgets_the_older_calls_and_a_last_call_keeps_them() {
        let old = "main: call a; stop\na: ROAD; ASK";
        assert_eq!(
            stack(old, "main: call a; stop\na: ROAD; go to b\nb: ASK"),
            "b:1"
        );
        assert_eq!(
            stack(old, "main: call a; stop\na: ROAD; call b\nb: ASK"),
            "main:0 b:1"
        );
    }

    #[test]
    fn a_last_call_stays_pending_where_a_result_is_awaited() {
        let old = "main: set r to call a; stop\na: ROAD; ASK";
        let new = "main: set r to call a; stop\na: ROAD; call b\nb: ASK";
        assert_eq!(stack(old, new), "main:0 a:1 b:1");
    }

    #[test]
    fn an_extracted_question_gains_its_call_inside_the_loop() {
        let old = "main: repeat 3 times; ROAD; ASK; say a; end";
        let new = "main: repeat 3 times; ROAD; call b; say a; end\nb: ASK";
        assert_eq!(stack(old, new), "main:2 b:1");
    }

    #[test]
    fn a_block_that_hands_over_all_its_text_still_waits_for_the_call() {
        let new = "main: call b; say a\nb: ROAD; ASK";
        assert_eq!(stack("main: ROAD; ASK; say a", new), "main:0 b:2");
        let old = "main: call a; stop\na: ROAD; ASK; say a";
        let new = "main: call a; stop\na: call b; say a\nb: ROAD; ASK";
        assert_eq!(stack(old, new), "main:0 a:0 b:2");
    }

    #[test]
    fn an_extracted_question_with_two_callers_is_refused() {
        let new = "main: ROAD; call b; say a; call b; stop\nb: ASK";
        assert_eq!(stack("main: ROAD; ASK; say a", new), "lost");
    }

    #[test]
    fn an_inlined_question_loses_its_call_and_keeps_the_callers_loop() {
        let old = "main: repeat 3 times; ROAD; call b; say a; end\nb: ASK";
        assert_eq!(
            stack(old, "main: repeat 3 times; ROAD; ASK; say a; end"),
            "main:3"
        );
        assert_eq!(
            stack("main: call b; say a\nb: ASK", "main: ASK; say a"),
            "main:1"
        );
    }

    #[test]
    fn a_pending_call_follows_its_scene() {
        let old = "main: ROAD; | Who knocks so late?; call ask; say a\nask: set a to input()";
        let new =
            "main: ROAD; go to b\nb: | Who knocks so late?; call ask; say a\nask: set a to input()";
        assert_eq!(stack(old, new), "b:1 ask:0");
    }

    #[test]
    fn a_block_with_a_local_that_the_save_lacks_is_refused() {
        let new = "main: ROAD; go to b\nb: local n to 2; ASK; say n";
        assert_eq!(stack("main: ROAD; ASK", new), "lost");
    }
}
