//! What the proof by structure claims is true of an exhaustive search on the real machine.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::hash::{DefaultHasher, Hasher};
use std::time::{Duration, Instant};

use bloks_authoring::structure::prove;
use bloks_engine::machine::{Dice, Probe};
use bloks_engine::program::{Address, Instruction};
use bloks_engine::{Ending, Event, Machine, Story};

use crate::{generate, pick, seeds};

/// A story with more states is judged on those that were found.
const MOST_STATES: usize = 200;
/// No story here goes this long without a question, unless it never asks again.
const ENDLESS: u64 = 1_000;
/// Nearly every proof takes milliseconds. One that is cut short must claim nothing false either.
const PATIENCE: Duration = Duration::from_secs(2);
/// `x` and `y` stay small, and this has each kind of answer that the conditions tell apart.
const ANSWERS: [&str; 12] = [
    "a", "b", "B", " a", "", "0", "1", "2", "3", "-1", "room1", "other",
];

/// Writes stories that go round a lot, with every kind of call, loop and option.
struct Writer {
    dice: Dice,
    lines: Vec<String>,
}

impl Writer {
    fn one_of(&mut self, choices: &[&str]) -> String {
        let mut text = (*pick(&mut self.dice, choices)).to_owned();
        while text.contains('?') {
            text = text.replacen('?', &self.condition(), 1);
        }
        let variable = *pick(&mut self.dice, &["x", "y"]);
        let block = *pick(
            &mut self.dice,
            &["main", "room1", "room1", "room2", "room2"],
        );
        text.replace('$', variable)
            .replace('#', &self.dice.pick(4).to_string())
            .replace('@', block)
    }

    fn condition(&mut self) -> String {
        self.one_of(&[
            "$",
            "not $",
            "$ is #",
            "$ is not #",
            "$ < #",
            "$ >= #",
            "x > y",
            "x and y is #",
            "x is # or y",
            "6 / $ > 2",
            "$ is \"a\"",
            "number($) > #",
            "bag contains #",
            "random(0, $)",
            "random(1, 3) is #",
            "first time",
            "$ - 1 * 2 < #",
            "min($, 1) is y",
        ])
    }

    fn write(&mut self, choices: &[&str]) {
        let line = self.one_of(choices);
        self.lines.push(line);
    }

    fn commands(&mut self, depth: usize, most: i64) {
        for _ in 0..self.dice.roll(1, most) {
            match self.dice.pick(if depth == 0 { 5 } else { 10 }) {
                0..=2 => self.write(&[
                    "set $ to #",
                    "set $ to #",
                    "set $ to number($) + 1 % 4",
                    "set $ to min($ + 1, 3)",
                    "set $ to max($ - 1, 0)",
                    "set $ to random(0, 2)",
                    "set $ to input()",
                    "set x to y",
                    "set bag to [#, 1]",
                    "remove # from bag",
                    "set bag[$] to #",
                    "set $ to \"@\"",
                    "set $ to call pass with y",
                    "set $ to ?",
                    "| {if ?}a{else}{in turn}b{or}c{end}{end}",
                ]),
                3 | 4 => self.write(&[
                    "go to @",
                    "go to @",
                    "call @",
                    "call $",
                    "go to $",
                    "set $ to call @",
                    "return",
                    "return #",
                    "stop",
                    "ending \"E\"",
                    "say 1",
                    "call pass with #",
                ]),
                5 | 6 => self.branch(depth - 1),
                7 => {
                    self.write(&[
                        "repeat # times",
                        "repeat $ times",
                        "repeat while ?",
                        "repeat for each $ in bag",
                    ]);
                    self.commands(depth - 1, 2);
                    self.write(&["end"]);
                }
                _ => self.menu(depth - 1),
            }
        }
    }

    fn branch(&mut self, depth: usize) {
        self.write(&["if ?"]);
        self.commands(depth, 2);
        if self.dice.pick(2) == 0 {
            self.write(&["else", "else if ?"]);
            self.commands(depth, 2);
        }
        self.write(&["end"]);
    }

    fn menu(&mut self, depth: usize) {
        self.write(&["choose"]);
        for _ in 0..self.dice.roll(1, 3) {
            self.write(&[
                "option 1",
                "option 1 once",
                "option 1 once",
                "option 1 if ?",
                "option 1 needs ?",
                "option 1 once if ?",
                "option 6 / $",
            ]);
            self.commands(depth, 2);
        }
        self.write(&["end"]);
    }
}

fn looping_story(seed: u64) -> String {
    let mut writer = Writer {
        dice: Dice(seed),
        lines: vec![],
    };
    for block in ["main", "room1", "room2"] {
        writer.lines.push(format!("BLOK {block}"));
        writer.write(&["", "", "", "local y to x"]);
        writer.commands(2, 3);
        writer.write(&["go to @", "go to @", "go to room2", "stop", ""]);
        writer.write(&["END"]);
    }
    writer.write(&["BLOK pass with x\nif ?\nreturn x\nend\nEND"]);
    writer.lines.join("\n")
}

#[derive(Default)]
struct Truth {
    is_stuck: bool,
    reached: BTreeSet<usize>,
    /// The questions from which an end was reached.
    hopeful: BTreeSet<Address>,
}

/// Runs to the next question, roll or end. `None` is an endless loop.
fn run(machine: &mut Machine, truth: &mut Truth) -> Option<Event> {
    let start = machine.steps();
    while machine.steps() < start + ENDLESS {
        let event = machine.resume(500);
        machine.drain_visited(|statement| {
            truth.reached.insert(statement as usize);
        });
        let has_stopped = matches!(event, Event::Asks | Event::Offers(_) | Event::Ended(_));
        if has_stopped || machine.wanted_roll().is_some() {
            return Some(event);
        }
    }
    None
}

/// For a story that has ended without an `ending`.
fn has_run_out(machine: &Machine) -> bool {
    let program = machine.program();
    let is_return = matches!(
        program.code[machine.address().index()],
        Instruction::Return { .. }
    );
    let outermost = machine.outermost_tail_call().unwrap_or(machine.address());
    let block = &program.blocks[program.command_at(outermost).block as usize];
    machine.empty_menu().is_some()
        || (is_return && &*block.name != "main" && program.endings().next().is_some())
}

fn successors(machine: &Machine) -> Vec<Machine> {
    let after = |step: &dyn Fn(&mut Machine)| {
        let mut copy = machine.clone();
        step(&mut copy);
        copy
    };
    match (machine.wanted_roll(), machine.option_count()) {
        (Some(range), _) => range
            .map(|roll| after(&|copy| copy.load_dice([roll])))
            .collect(),
        (None, 0) => {
            let answers = ANSWERS.iter();
            answers
                .map(|answer| after(&|copy| copy.answer(answer).unwrap()))
                .collect()
        }
        (None, count) => (0..count)
            .map(|at| after(&|copy| copy.choose(at).unwrap()))
            .collect(),
    }
}

fn search(story: &Story) -> Truth {
    let mut start = Machine::new(&story.traced().unwrap(), 0);
    start.start_exploring();
    let mut truth = Truth::default();
    let (mut ids, mut addresses, mut edges) = (HashMap::new(), vec![], vec![]);
    // States that lead to an end, and those that might, since not all was followed from them.
    let (mut ending, mut open) = (BTreeSet::new(), BTreeSet::new());
    let mut pending = VecDeque::from([(usize::MAX, start)]);
    while let Some((from, mut machine)) = pending.pop_front() {
        if ids.len() > MOST_STATES {
            open.insert(from);
            continue;
        }
        match run(&mut machine, &mut truth) {
            None | Some(Event::Ended(Ending::Failed(_))) => {
                // Each of these is slow, and one settles the matter.
                truth.is_stuck = true;
                break;
            }
            Some(Event::Ended(end)) => {
                truth.is_stuck |= matches!(end, Ending::Finished) && has_run_out(&machine);
                ending.insert(from);
                continue;
            }
            Some(_) => {}
        }
        let mut hasher = DefaultHasher::new();
        machine.hash_state(0..machine.program().slot_count as u32, &mut hasher);
        let id = *ids
            .entry((
                hasher.finish(),
                machine.empty_menu(),
                machine.outermost_tail_call(),
            ))
            .or_insert(addresses.len());
        edges.push((from, id));
        if id == addresses.len() {
            addresses.push(machine.address());
            pending.extend(successors(&machine).into_iter().map(|next| (id, next)));
        }
    }
    for leading in [&mut ending, &mut open] {
        let mut grows =
            |(from, to): &&(usize, usize)| leading.contains(to) && leading.insert(*from);
        while edges.iter().rev().filter(&mut grows).count() > 0 {}
    }
    truth.is_stuck |= (0..addresses.len()).any(|id| !ending.contains(&id) && !open.contains(&id));
    truth.hopeful = ending
        .iter()
        .filter_map(|id| addresses.get(*id).copied())
        .collect();
    truth
}

#[test]
fn what_it_claims_is_true() {
    let (mut proved, mut unproved, mut stuck, mut with_causes) = (0, 0, 0, 0);
    for seed in seeds(150) {
        let text = if seed % 5 == 0 {
            generate::story(seed)
        } else {
            looping_story(seed)
        };
        let story = Story::compile("story", &text).unwrap();
        let proof = prove(&story, Instant::now() + PATIENCE);
        let truth = search(&story);
        let case = format!("seed {seed}\n{text}\n{proof:?}");
        assert!(!(proof.nobody_gets_stuck() && truth.is_stuck), "{case}");
        assert!(
            proof
                .unreachable
                .iter()
                .all(|at| !truth.reached.contains(at)),
            "{case}"
        );
        assert!(
            proof
                .hopeless_questions
                .iter()
                .all(|at| !truth.hopeful.contains(at)),
            "{case}"
        );
        let mut behind = proof.causes.iter().flat_map(|cause| &cause.behind);
        assert!(behind.all(|at| proof.unreachable.contains(at)), "{case}");
        proved += usize::from(proof.nobody_gets_stuck());
        unproved += usize::from(!proof.nobody_gets_stuck() && !truth.is_stuck);
        stuck += usize::from(truth.is_stuck);
        with_causes += usize::from(!proof.causes.is_empty());
    }
    let counts =
        format!("{proved} proved, {unproved} not, {stuck} stuck, {with_causes} with causes");
    println!("{counts}");
    assert!(proved > 60 && stuck > 30 && with_causes > 60, "{counts}");
}
