//! The report for people: one entry for each cause, and a last line that gives the verdict.

use bloks_engine::text::{printable_line, shorten};
use rustc_hash::FxHashSet;

use super::{Detail, Found, Report};
use crate::counted;
use crate::explore::causes::{Cause, Obstacle};
use crate::explore::finds::wording;
use crate::structure::Spot;

/// A list in a sentence names this many things, and counts the rest.
const MOST_NAMED: usize = 5;
/// More entries than this of one kind hide the rest of the report. The JSON has them all.
const MOST_ENTRIES: usize = 20;
const LONGEST_SOURCE: usize = 90;

/// A first line, and the lines that are indented below it.
type Entry = Vec<String>;

impl Report {
    pub fn to_text(&self) -> String {
        let problem = |found: &Found| found.entry(found.text.as_deref().unwrap_or_default());
        let dead_ends = self.dead_end_causes().map(|head| self.dead_end_entry(head));
        let unreached = self.unreached.causes.iter();
        let unreached = unreached.map(|cause| cause.entry(cause.obstacle.as_shown()));
        let sections = [
            ("Endings", self.ending_entries()),
            ("Problems", self.problems.iter().map(problem).collect()),
            ("Dead ends", dead_ends.collect()),
            (
                "Runs out",
                self.runs_out.iter().map(run_out_entry).collect(),
            ),
            ("Lines never reached", unreached.collect()),
            ("Lines not reached so far", self.unseen_entries()),
        ];
        let mut text = String::new();
        for (title, entries) in sections.iter().filter(|(_, entries)| !entries.is_empty()) {
            text += &format!("{title}\n");
            for (at, line) in entries.iter().flat_map(|entry| entry.iter().enumerate()) {
                let indent = if at == 0 { "  " } else { "    " };
                text += &format!("{indent}{}\n", printable_line(line));
            }
            text += "\n";
        }
        if self.has_cut_ways() {
            text += "`--write-ways FOLDER` writes each way in full, to be replayed.\n\n";
        }
        text + &self.summary() + &self.verdict()
    }

    fn has_cut_ways(&self) -> bool {
        [
            &self.endings,
            &self.problems,
            &self.dead_ends,
            &self.runs_out,
        ]
        .into_iter()
        .flatten()
        .any(|found| found.way.is_cut())
    }

    /// The endings, without running out, and with one name for each wording of a family.
    fn true_endings(&self) -> impl Iterator<Item = &Found> {
        let mut families = FxHashSet::default();
        self.endings.iter().filter(move |ending| {
            if matches!(ending.detail, Detail::Family) {
                families.insert((&ending.file, ending.line, wording(&ending.text)))
            } else {
                !matches!(ending.detail, Detail::RunsOut)
            }
        })
    }

    fn ending_entries(&self) -> Vec<Entry> {
        let mut endings: Vec<&Found> = self.true_endings().collect();
        let mut entries = vec![];
        for names in endings.chunk_by_mut(|a, b| a.is_beside(b)) {
            if names.len() > MOST_ENTRIES {
                put_the_most_telling_first(names);
            }
            let all = names.iter().map(|ending| self.ending_entry(ending));
            entries.extend(first_entries(all, "more name"));
        }
        entries
    }

    fn ending_entry(&self, ending: &Found) -> Entry {
        let name = ending.ending_name();
        if !matches!(ending.detail, Detail::Family) {
            return ending.entry(&name);
        }
        let is_alike = |other: &&Found| {
            other.is_beside(ending) && wording(&other.text) == wording(&ending.text)
        };
        ending.entry(&match self.endings.iter().filter(is_alike).count() {
            1 => format!("{name} (may stand for a family of names)"),
            count => format!("{name} (stands for a family of names; --json lists {count})"),
        })
    }

    fn unseen_entries(&self) -> Vec<Entry> {
        let entry = |cause: &Cause| cause.entry(cause.obstacle.as_so_far());
        first_entries(self.unseen.causes.iter().map(entry), "smaller cause")
    }

    /// The dead ends that no other explains.
    fn dead_end_causes(&self) -> impl Iterator<Item = &Found> {
        let is_cause = |found: &&Found| matches!(found.detail, Detail::None);
        self.dead_ends.iter().filter(is_cause)
    }

    fn dead_end_entry(&self, head: &Found) -> Entry {
        let (mut in_loop, mut before) = (vec![], vec![]);
        for other in &self.dead_ends {
            let (list, place) = match &other.detail {
                Detail::InLoopOf(place) => (&mut in_loop, place),
                Detail::LeadsTo(place) => (&mut before, place),
                Detail::None | Detail::Family | Detail::RunsOut | Detail::EmptyMenu(_) => continue,
            };
            if (&place.file, place.line) == (&head.file, head.line) {
                list.push(other);
            }
        }
        let places = |all: &[&Found]| {
            let place = |one: &&Found| head.nearby(&one.file, one.line);
            listed(&all.iter().map(place).collect::<Vec<_>>())
        };
        let mut entry = head.entry_after_way(&format!(
            "no ending can be reached from this question in `{}`",
            head.block
        ));
        if !in_loop.is_empty() {
            entry.push(format!("The loop also asks at {}.", places(&in_loop)));
        }
        if !before.is_empty() {
            before.sort_by_key(|one| one.way.answers.len());
            entry.push(format!(
                "A player can already be lost at {}.",
                places(&before)
            ));
        }
        entry
    }

    fn summary(&self) -> String {
        let mut counts = vec![
            counted(self.true_endings().count(), "ending"),
            counted(self.problems.len(), "problem"),
            counted(self.dead_end_causes().count(), "dead end"),
        ];
        if !self.runs_out.is_empty() {
            counts.push(counted(self.runs_out.len(), "place") + " where it runs out");
        }
        if !self.unreached().is_empty() {
            counts.push(counted(self.unreached().len(), "line") + " never reached");
        }
        let (counts, states) = (counts.join(", "), counted(self.states, "state"));
        if self.is_complete() {
            return format!("Complete, in {states}: {counts}.\n");
        }
        let mut text = format!("Not complete, after {states}: {counts}.\n");
        for gap in &self.gaps {
            text += &format!("  {}\n", printable_line(gap));
        }
        text
    }

    fn verdict(&self) -> String {
        let has_every_line = self.unreached().is_empty() && self.unseen.lines.is_empty();
        let how = if self.is_complete() {
            ""
        } else {
            ": the story's structure shows it"
        };
        match self.can_get_stuck {
            Some(true) => "A player can get stuck.\n".to_owned(),
            Some(false) if has_every_line => {
                format!("Every line can be reached, and no player can get stuck{how}.\n")
            }
            Some(false) => format!("No player can get stuck{how}.\n"),
            None => self.doubts() + "It is not known whether a player can get stuck.\n",
        }
    }

    fn doubts(&self) -> String {
        let entry = |place: &Spot| {
            let (file, line, block) = (&place.file, place.line, &place.block);
            vec![format!(
                "{file}:{line}: no way on from here in `{block}` has been proved"
            )]
        };
        let entries = first_entries(self.unproved.iter().map(entry), "more place");
        let lines = entries.iter().flatten();
        lines
            .map(|line| format!("  {}\n", printable_line(line)))
            .collect()
    }
}

/// The nearest name of each wording comes first, and then the others by the length of their ways.
fn put_the_most_telling_first(names: &mut [&Found]) {
    names.sort_by_key(|ending| ending.way.answers.len());
    let mut wordings = FxHashSet::default();
    let is_first = |ending: &&&Found| wordings.insert(wording(&ending.text));
    let (first, later): (Vec<&Found>, Vec<&Found>) = names.iter().partition(is_first);
    names.copy_from_slice(&[first, later].concat());
}

fn run_out_entry(found: &Found) -> Entry {
    let block = &found.block;
    found.entry_after_way(&if let Detail::EmptyMenu(menu) = &found.detail {
        let menu = found.nearby(&menu.file, menu.line);
        format!("the menu at {menu} has nothing to pick, and the story stops in `{block}`")
    } else {
        format!("the story stops at the end of `{block}` with no `ending`")
    })
}

impl Found {
    fn entry(&self, what: &str) -> Entry {
        let mut entry = vec![format!("{}:{}: {what}", self.file, self.line)];
        entry.extend(self.way.to_lines());
        entry
    }

    /// An entry whose sentence goes on into its way.
    fn entry_after_way(&self, what: &str) -> Entry {
        if self.way.answers.is_empty() {
            self.entry(&format!("{what},"))
        } else {
            self.entry(&format!("{what}, after"))
        }
    }

    /// Names another line, with its file only if that differs.
    fn nearby(&self, file: &str, line: usize) -> String {
        if file == self.file {
            format!("line {line}")
        } else {
            format!("{file}:{line}")
        }
    }

    fn is_beside(&self, other: &Self) -> bool {
        (&self.file, self.line) == (&other.file, other.line)
    }
}

impl Cause {
    fn entry(&self, what: &str) -> Entry {
        let mut behind = counted(self.lines_behind, "line");
        if !self.blocks_behind.is_empty() {
            let names = self.blocks_behind.iter().map(|name| format!("`{name}`"));
            behind += &format!(", with all of {}", listed(&names.collect::<Vec<_>>()));
        }
        vec![
            format!("{}:{}: in `{}`, {what}", self.file, self.line, self.block),
            shorten(&self.source, LONGEST_SOURCE),
            format!("Behind it: {behind}."),
        ]
    }
}

impl Obstacle {
    fn as_shown(self) -> &'static str {
        match self {
            Self::NeverTrue => "this condition is never true",
            Self::NeverFalse => "this condition is never false",
            Self::NeverOffered => "this option can never be picked",
            Self::NoTurn => "this loop never makes a turn",
            Self::NotPassed => "play never goes on below this",
            Self::NotEntered => "nothing runs, since play never comes to this block",
        }
    }

    fn as_so_far(self) -> &'static str {
        match self {
            Self::NeverTrue => "this condition has not been true",
            Self::NeverFalse => "this condition has not been false",
            Self::NeverOffered => "this option has not been picked",
            Self::NoTurn => "this loop has not made a turn",
            Self::NotPassed => "play has not gone on below this",
            Self::NotEntered => "nothing has run, since play has not come to this block",
        }
    }
}

fn first_entries(entries: impl ExactSizeIterator<Item = Entry>, noun: &str) -> Vec<Entry> {
    let left_out = entries.len().saturating_sub(MOST_ENTRIES);
    let mut first: Vec<Entry> = entries.take(MOST_ENTRIES).collect();
    if left_out > 0 {
        first.push(vec![format!(
            "and {}, which --json lists",
            counted(left_out, noun)
        )]);
    }
    first
}

/// "a", "a and b", "a, b, c, d, e and 7 more".
fn listed(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] if items.len() <= MOST_NAMED => {
            format!("{} and {last}", first.join(", "))
        }
        _ => {
            let more = items.len() - MOST_NAMED;
            format!("{} and {more} more", items[..MOST_NAMED].join(", "))
        }
    }
}
