//! The locals and parameters of a snapshot's frames, in an edited story.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use bloks_engine::machine::{Frame, Snapshot};
use bloks_engine::text::fold;
use bloks_engine::value::Value;
use bloks_engine::{Machine, Story};

use super::notes::Assignment;
use super::{Carrier, Doubt};

/// The folded names of the parameters of the block at this index that the frame has no value for.
pub fn missing_parameters(story: &Story, block: usize, frame: &Frame) -> Vec<String> {
    let Some(script) = story.script() else {
        return vec![];
    };
    let source = &script.files[script.blocks[block].file].source;
    let names = script.parameters(block).iter();
    names
        .map(|name| fold(source.slice(name.span)))
        .filter(|name| !has_local(frame, name))
        .collect()
}

/// Gives each new parameter the value of the global of its name, which is what the block read by
/// that name before the edit. The frames must have been moved to the edited story.
pub fn fill_parameters(story: &Story, snapshot: &mut Snapshot) {
    let globals = snapshot.variables.iter();
    let globals: BTreeMap<String, &Value> = globals.map(|(name, it)| (fold(name), it)).collect();
    for frame in snapshot.calls.iter_mut().chain([&mut snapshot.question]) {
        let Some(block) = story.program().block_named(&frame.place.block) else {
            continue;
        };
        for name in missing_parameters(story, block, frame) {
            if let Some(value) = globals.get(&name) {
                frame.locals.push((name.into(), (*value).clone()));
            }
        }
    }
}

fn has_local(frame: &Frame, folded: &str) -> bool {
    frame.locals.iter().any(|(name, _)| fold(name) == folded)
}

fn frames(snapshot: &Snapshot) -> impl Iterator<Item = &Frame> {
    snapshot.calls.iter().chain([&snapshot.question])
}

impl Carrier<'_> {
    pub(super) fn doubts_about_locals(&self, saved: &Snapshot, machine: &Machine) -> Vec<Doubt> {
        let restored = &machine.snapshot(0);
        let old_locals: BTreeMap<String, _> = frames(saved)
            .flat_map(|frame| &frame.locals)
            .map(|local| (fold(&local.0), local))
            .collect();
        let mut doubts = self.doubts_about_parameters(saved, restored);
        // A question that has left its block now reads a global where it read a local.
        for (name, slot) in &self.story.program().globals {
            let folded = fold(name);
            if has_local(&saved.question, &folded)
                && !has_local(&restored.question, &folded)
                && self.flow.will_read(machine, *slot)
            {
                doubts.push(Doubt::OldValue(Arc::clone(name)));
            }
        }
        let mut new_names = HashSet::new();
        for frame in frames(restored) {
            for (name, _) in &frame.locals {
                let folded = fold(name);
                let is_passed = |set: &Assignment| {
                    set.place.block == frame.place.block && set.place.command < frame.place.command
                };
                let was_missed = !old_locals.contains_key(&folded)
                    && self.variables.assignments(&folded).iter().any(is_passed);
                let doubt = Doubt::NoValue(Arc::clone(name));
                if new_names.insert(folded) && was_missed && !doubts.contains(&doubt) {
                    doubts.push(doubt);
                }
            }
        }
        for (folded, (name, value)) in old_locals {
            if *value != Value::Unset && !new_names.contains(&folded) {
                doubts.push(Doubt::NoHome(Arc::clone(name)));
            }
        }
        doubts
    }

    /// Where a call was added or dropped, the frames do not line up. A frame that changed its block
    /// has then been checked for its parameters, and any saved frame may vouch for the others.
    fn doubts_about_parameters(&self, saved: &Snapshot, restored: &Snapshot) -> Vec<Doubt> {
        let lines_up = saved.calls.len() == restored.calls.len();
        let anywhere: HashSet<String> = frames(saved)
            .flat_map(|frame| &frame.locals)
            .map(|(name, _)| fold(name))
            .collect();
        let mut old_frames = frames(saved);
        let mut doubts = vec![];
        for frame in frames(restored) {
            let old = old_frames.next().filter(|_| lines_up);
            let block = self.story.program().block_named(&frame.place.block);
            let script = self.story.script().zip(block);
            let count = script.map_or(0, |(script, block)| script.parameters(block).len());
            // A block's parameters are the first of its locals.
            for (name, value) in frame.locals.iter().take(count) {
                let folded = fold(name);
                let was_saved = old.map_or(anywhere.contains(&folded), |it| has_local(it, &folded));
                let doubt = match value {
                    Value::Unset => Doubt::NoValue(Arc::clone(name)),
                    _ => Doubt::OldValue(Arc::clone(name)),
                };
                if !was_saved && !doubts.contains(&doubt) {
                    doubts.push(doubt);
                }
            }
        }
        doubts
    }
}
