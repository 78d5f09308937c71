//! The search and its finds, apart from the hunt and the report.

use std::time::{Duration, Instant};

use bloks_engine::Story;
use indicatif::ProgressBar;

use super::driver::{Driver, Move};
use super::lines::line_at;
use super::search::{Cut, Limits, Search};

fn driver_for(text: &str) -> Driver {
    let story = Story::compile("story", text).unwrap();
    let statements = story.script().unwrap().files[0].statements.len();
    let deadline = Instant::now() + Duration::from_secs(3_600);
    Driver::new(story.traced().unwrap(), statements, deadline)
}

fn run(search: &mut Search, driver: &mut Driver, states: usize, threads: usize) -> Option<Cut> {
    let limits = Limits {
        threads,
        ..Limits::of(states)
    };
    search.run(driver, limits, &ProgressBar::hidden())
}

fn searched(text: &str) -> (Search, Driver) {
    let mut driver = driver_for(text);
    let mut search = Search::of_story(&mut driver);
    assert_eq!(run(&mut search, &mut driver, 100_000, 2), None);
    (search, driver)
}

/// The lines that end in `#out` are exactly those where the story runs out. A `/` is a line break.
#[track_caller]
fn assert_runs_out_as_marked(text: &str) {
    let text = text.replace(" / ", "\n");
    let (_, driver) = searched(&text);
    let runs_out = driver.finds.runs_out.iter();
    let mut found: Vec<usize> = runs_out
        .map(|out| line_at(driver.story.program(), out.address).1)
        .collect();
    found.sort_unstable();
    let marked = text.lines().zip(1..).filter(|it| it.0.ends_with("#out"));
    assert_eq!(found, marked.map(|it| it.1).collect::<Vec<_>>());
}

#[test]
fn a_story_runs_out_just_after_a_menu_with_nothing_to_pick() {
    let menu = "BLOK main / choose / option \"Ask\" once / go to main / end";
    for rest in [
        "END #out",
        "set x to 1 / END #out",
        "stop #out / END",
        "say \"That was all.\" / END",
        "| That was all. / END",
        "set x to input() / END",
        "ending \"Done\" / END",
    ] {
        assert_runs_out_as_marked(&format!("{menu} / {rest}"));
    }
    assert_runs_out_as_marked("BLOK main / choose / option \"Open\" needs key / end / END #out");
    assert_runs_out_as_marked(
        "BLOK main / | Well,{go on} / choose / option \"Open\" if key / end / END #out",
    );
}

#[test]
fn a_skipped_menu_is_remembered_across_a_roll() {
    // Both ways come to the roll with the same variables, and the one with a pick comes first.
    assert_runs_out_as_marked(
        "BLOK main / choose / option \"Near\" / option \"Far\" / set x to input() / \
         choose / option \"Open\" if key / end / end / set y to random(1, 2) / END #out",
    );
}

#[test]
fn a_story_with_endings_runs_out_off_a_block_other_than_main() {
    let unused = "BLOK other / ending \"Won\" / END";
    for story in [
        "BLOK main / go to a / END / BLOK a / say 1 / END #out",
        "BLOK main / go to a / END / BLOK a / return #out / END",
        "BLOK main / go to a / END / BLOK a / stop / END",
        "BLOK main / call a / END / BLOK a / say 1 / END",
        "BLOK main / set b to \"a\" / call b / END / BLOK a / say 1 / END",
        "BLOK main / call a / END / BLOK a / go to b / END / BLOK b / say 1 / END #out",
        "BLOK main / go to a / END / BLOK a / call b / END #out / BLOK b / call c / END / BLOK c / END",
        "BLOK main / choose / option 1 / call c / option 2 / go to a / option 3 / go to b / end / END / \
         BLOK a / call c / END #out / BLOK b / call c / END #out / BLOK c / set x to input() / END",
    ] {
        assert_runs_out_as_marked(&format!("{story} / {unused}"));
    }
    assert_runs_out_as_marked("BLOK main / go to a / END / BLOK a / say 1 / END");
}

#[test]
fn a_tail_call_that_cannot_return_makes_no_more_states() {
    let (search, _) = searched(
        "BLOK main\ncall a\nEND\nBLOK a\nchoose\noption 1\ngo to a\noption 2\ncall a\nend\nEND\n",
    );
    // The menu always has something to pick, but the code alone does not show that.
    assert_eq!(search.graph.nodes.len(), 3);
    let (search, _) = searched("BLOK main\ncall a\nEND\nBLOK a\nset x to input()\ngo to a\nEND\n");
    assert_eq!(search.graph.nodes.len(), 1);
}

#[test]
fn every_name_of_an_ending_is_listed_or_that_is_a_gap() {
    let story = |sides: u32| {
        format!(
            "BLOK main\nset a to random(1, {sides})\nset b to random(1, {sides})\nending \"No. \" + a + \"-\" + b\nEND\n"
        )
    };
    let (_, driver) = searched(&story(9));
    assert_eq!(driver.finds.endings.len(), 81);
    assert!(driver.finds.gaps.is_empty());
    let (_, driver) = searched(&story(101));
    assert_eq!(driver.finds.endings.len(), 10_000);
    assert_eq!(driver.finds.gaps.len(), 1);
}

#[test]
fn a_line_that_is_too_long_is_found_though_text_is_not_made() {
    let half = bloks_engine::limits::TEXT_BYTES.ilog2();
    for line in ["say t + t + \"!\"", "| {t}{t}!", "| {t}{go on}\n| {t}!"] {
        let (_, driver) = searched(&format!(
            "BLOK main\nset t to \"x\"\nrepeat {} times\nset t to t + t\nend\n{line}\nEND\n",
            half - 1
        ));
        let counts = (driver.finds.problems.len(), driver.finds.endings.len());
        assert_eq!(counts, (1, 0), "{line}");
    }
}

const PIT: &str = "BLOK main\nchoose\noption \"Leave\"\nstop\noption \"Climb down\"\nend\n\
    set x to input()\ngo to pit\nEND\nBLOK pit\nset x to input()\nset x to input()\ngo to pit\nEND\n";

#[test]
fn a_closed_loop_leaves_out_the_questions_that_only_lead_to_it() {
    let (Search { graph, .. }, driver) = searched(PIT);
    let line = |id: &u32| line_at(driver.story.program(), graph.nodes[*id as usize].address).1;
    let loops = graph.closed_loops();
    assert_eq!(loops.len(), 1);
    assert_eq!(loops[0].iter().map(line).collect::<Vec<_>>(), [11, 12]);
    assert_eq!(
        graph.leading_to(|node| node.may_end),
        [true, false, false, false]
    );
}

#[test]
fn a_search_from_a_machine_gives_whole_ways_and_closes_nothing_that_it_has_not_tried() {
    let mut driver = driver_for(PIT);
    let (mut machine, way) = (driver.start(), vec![Move::Start, Move::Pick(1)]);
    for step in &way {
        driver.play(&mut machine, step, &Vec::new);
    }
    let mut search = Search::new(&machine, way.clone(), &mut driver);
    assert_eq!(run(&mut search, &mut driver, 2, 1), Some(Cut::States));
    assert!(search.graph.closed_loops().is_empty());
    assert_eq!(run(&mut search, &mut driver, 9, 1), None);
    let found = search.graph.way_to(search.graph.closed_loops()[0][0]);
    assert_eq!((&found[..2], found.len()), (&way[..], 3));
}

/// Its levels are wide enough for several threads, and there are late finds of each kind.
fn panel() -> String {
    let flips: String = (0..9)
        .map(|at| format!("option \"Flip {at}\"\nset s{at} to 1 - s{at}\n"))
        .collect();
    let sum = "s0 + s1 + s2 + s3 + s4 + s5 + s6 + s7 + s8";
    format!(
        "BLOK main\ngo to panel\nEND\nBLOK panel\nchoose\n{flips}\
         option \"Roll\"\nset s0 to random(0, 1)\n\
         option \"Speak\"\nif input() is \"divide\"\nsay 1 / (5 - ({sum}))\nend\n\
         option \"Leave\" if {sum} > 4\nending \"Left \" + s1 + s2 + s7 + s8\n\
         option \"Fall\" if {sum} is 6\nreturn\n\
         option \"Spin\" if {sum} is 9\nrepeat while 1\nend\n\
         end\ngo to panel\nEND\n"
    )
}

#[test]
fn neither_threads_nor_pauses_change_what_a_search_finds() {
    let outcome = |threads: usize, stops: &[usize]| {
        let mut driver = driver_for(&panel());
        let mut search = Search::of_story(&mut driver);
        let mut cut = None;
        for states in stops {
            cut = run(&mut search, &mut driver, *states, threads);
        }
        let (graph, finds) = (&search.graph, &driver.finds);
        let nodes: Vec<_> = (0..graph.nodes.len() as u32)
            .map(|id| (graph.way_to(id), graph.successors_of(id)))
            .collect();
        let runs_out: Vec<_> = finds.runs_out.iter().map(|out| &out.way).collect();
        if cut.is_none() {
            assert_eq!((finds.problems.len(), runs_out.len()), (2, 1));
        }
        let found = (&finds.endings, &finds.problems, &finds.reached, &finds.gaps);
        (cut, format!("{nodes:?} {runs_out:?} {found:?}"))
    };
    for (states, cut) in [(900, Some(Cut::States)), (100_000, None)] {
        let alone = outcome(1, &[states]);
        assert_eq!(alone.0, cut);
        assert!(alone == outcome(2, &[states]));
        assert!(alone == outcome(7, &[300, 777, states]));
    }
}
