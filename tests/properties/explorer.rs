//! The explorer agrees with a search that is not clever at all, and its paths replay.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::hash::{DefaultHasher, Hasher};
use std::time::Duration;

use bloks_authoring::explore::{Budget, Report, Way, explore};
use bloks_engine::diagnostic::Severity;
use bloks_engine::machine::Probe;
use bloks_engine::syntax::Role;
use bloks_engine::{Diagnostic, Ending, Event, Machine, Story};

use crate::{generate, seeds};

#[derive(Debug, Default, PartialEq)]
struct Truth {
    /// With the fewest answers.
    endings: BTreeMap<Option<String>, usize>,
    problems: BTreeSet<usize>,
    dead_ends: BTreeSet<usize>,
    unreached: BTreeSet<usize>,
}

fn line(machine: &Machine) -> usize {
    machine
        .place(Diagnostic::new(Severity::Warning, "", ""))
        .line()
        .unwrap()
}

/// Tries every answer and roll, and tells states apart by every variable. `None` if there are too many.
fn brute_force(story: &Story) -> Option<Truth> {
    let statements = &story.script()?.files[0].statements;
    let mut truth = Truth::default();
    let mut reached = vec![false; statements.len()];
    let mut start = Machine::new(&story.traced()?, 0);
    start.start_exploring();
    let (mut ids, mut questions, mut edges, mut hopeful) =
        (HashMap::new(), vec![], vec![], BTreeSet::new());
    let mut queue = VecDeque::from([(usize::MAX, 0, start)]);
    while let Some((from, answers, mut machine)) = queue.pop_front() {
        let event = loop {
            match machine.resume(1_000) {
                _ if machine.steps() > 5_000 || ids.len() > 1_500 => return None,
                Event::Problem(problem) => truth.problems.extend(problem.diagnostic().line()),
                Event::OutOfFuel if machine.wanted_roll().is_none() => {}
                Event::Said(_) | Event::Status(_) => {}
                event => break event,
            }
        };
        machine.drain_visited(|statement| reached[statement as usize] = true);
        if let Event::Ended(ending) = event {
            truth
                .endings
                .entry(if let Ending::Named(name) = ending {
                    Some(name)
                } else {
                    None
                })
                .or_insert(answers);
            hopeful.insert(from);
            continue;
        }
        let mut hasher = DefaultHasher::new();
        machine.hash_state(0..machine.program().slot_count as u32, &mut hasher);
        let next = ids.len();
        let id = *ids.entry(hasher.finish()).or_insert(next);
        edges.push((from, id));
        if id != next {
            continue;
        }
        let after = |step: &dyn Fn(&mut Machine)| {
            let mut copy = machine.clone();
            step(&mut copy);
            copy
        };
        match machine.wanted_roll() {
            Some(range) => range.for_each(|roll| {
                queue.push_front((id, answers, after(&|copy| copy.load_dice([roll]))))
            }),
            None if matches!(event, Event::Asks) => {
                queue.extend(
                    generate::ANSWERS.map(|answer| {
                        (id, answers + 1, after(&|copy| copy.answer(answer).unwrap()))
                    }),
                );
            }
            None => queue.extend(
                (0..machine.option_count())
                    .map(|at| (id, answers + 1, after(&|copy| copy.choose(at).unwrap()))),
            ),
        }
        questions.extend(
            machine
                .wanted_roll()
                .is_none()
                .then(|| (id, line(&machine))),
        );
    }
    while edges
        .iter()
        .rev()
        .filter(|(from, to)| hopeful.contains(to) && hopeful.insert(*from))
        .count()
        > 0
    {}
    truth.dead_ends = questions
        .iter()
        .filter(|(id, _)| !hopeful.contains(id))
        .map(|(_, line)| *line)
        .collect();
    let text = &story.script()?.files[0].source.text;
    let is_command = |at: &usize| !matches!(statements[*at].kind.role(), Role::End | Role::Block);
    truth.unreached = (0..reached.len())
        .filter(|at| !reached[*at])
        .filter(is_command)
        .map(|at| {
            text[..statements[at].span.start as usize]
                .matches('\n')
                .count()
                + 1
        })
        .collect();
    Some(truth)
}

/// Plays as `bloks run` would, and gives the problems' lines, the last event and where it stopped.
fn replay(story: &Story, way: &Way) -> (Vec<usize>, Event, usize) {
    let mut machine = Machine::new(story, way.seed.unwrap_or(0));
    machine.load_dice(way.rolls.iter().copied().filter(|_| way.seed.is_none()));
    let (mut answers, mut problems) = (way.answers.iter(), vec![]);
    loop {
        match machine.resume(1_000) {
            Event::Problem(problem) => problems.extend(problem.diagnostic().line()),
            Event::Asks if answers.len() > 0 => machine.answer(answers.next().unwrap()).unwrap(),
            Event::Offers(_) if answers.len() > 0 => machine
                .choose(machine.find_option(answers.next().unwrap()).unwrap())
                .unwrap(),
            event
                if machine.steps() > 10_000
                    || matches!(event, Event::Asks | Event::Offers(_) | Event::Ended(_)) =>
            {
                assert_eq!(answers.len(), 0);
                return (problems, event, line(&machine));
            }
            _ => {}
        }
    }
}

/// What the report says, once each of its ways has been seen to lead there.
fn replayed(story: &Story, report: &Report, seed: u64) -> Truth {
    let mut found = Truth::default();
    for ending in &report.endings {
        let fewest = found
            .endings
            .entry(ending.text.clone())
            .or_insert(usize::MAX);
        *fewest = ending.way.answers.len().min(*fewest);
        match replay(story, &ending.way).1 {
            Event::Ended(Ending::Named(name)) => assert_eq!(Some(name), ending.text),
            event => {
                assert!(
                    matches!(event, Event::Ended(Ending::Finished)) && ending.text.is_none(),
                    "seed {seed}"
                )
            }
        }
    }
    for problem in report
        .problems
        .iter()
        .filter(|problem| !problem.text.as_ref().unwrap().contains("endless"))
    {
        found.problems.insert(problem.line);
        assert!(
            replay(story, &problem.way).0.contains(&problem.line),
            "seed {seed}"
        );
    }
    for dead_end in &report.dead_ends {
        found.dead_ends.insert(dead_end.line);
        assert_eq!(replay(story, &dead_end.way).2, dead_end.line, "seed {seed}");
    }
    found.unreached = report.unreached().iter().map(|(_, line)| *line).collect();
    found
}

#[test]
fn it_agrees_with_brute_force() {
    let (mut compared, mut with_dead_ends) = (0, 0);
    for seed in seeds(450) {
        let text = generate::story(seed);
        let story = Story::compile("story", &text).unwrap();
        let Some(mut truth) = brute_force(&story) else {
            continue;
        };
        let report = explore(
            &story,
            Budget {
                states: 100_000,
                time: Duration::from_secs(600),
                seed,
            },
        )
        .unwrap();
        assert!(
            report.is_complete(),
            "seed {seed}: {:?}\n{text}",
            report.gaps
        );

        let found = replayed(&story, &report, seed);
        // A `return` after a call never runs, and is not held against the story.
        let lines: Vec<&str> = text.lines().collect();
        truth.unreached.retain(|line| {
            found.unreached.contains(line)
                || !(lines[line - 1] == "return" && lines[line - 2].starts_with("call"))
        });
        assert_eq!(found, truth, "seed {seed}\n{text}");
        compared += 1;
        with_dead_ends += usize::from(!truth.dead_ends.is_empty());
    }
    assert!(
        compared > 150 && with_dead_ends > 3,
        "{compared} {with_dead_ends}"
    );
}

/// How much a hunt finds depends on its time, so this asks only that all it says is true.
#[test]
fn the_hunt_and_the_proof_claim_nothing_false() {
    let mut hunted = 0;
    for seed in seeds(100) {
        let text = generate::story(seed);
        let story = Story::compile("story", &text).unwrap();
        let Some(truth) = brute_force(&story) else {
            continue;
        };
        let budget = Budget {
            states: 1,
            time: Duration::from_millis(60),
            seed,
        };
        let report = explore(&story, budget).unwrap();
        let found = replayed(&story, &report, seed);
        let is_true = found
            .endings
            .keys()
            .all(|name| truth.endings.contains_key(name))
            && found.problems.is_subset(&truth.problems)
            && found.dead_ends.is_subset(&truth.dead_ends)
            && found.unreached.is_subset(&truth.unreached)
            && (report.can_get_stuck != Some(false) || truth.dead_ends.is_empty());
        assert!(is_true, "seed {seed}: {found:?}, not {truth:?}\n{text}");
        hunted += usize::from(!report.is_complete());
    }
    assert!(hunted > 20, "{hunted}");
}
