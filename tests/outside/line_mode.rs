//! Line mode, and through it the commands and answer help that the front ends share.

use crate::sandbox::{Sandbox, main_block};

pub const COUNTER: &str = "# id: counter
BLOK main
  set total to 0
  call lap
END
BLOK lap
  status \"Sum \" + total
  say \"Total \" + total
  set answer to input()
  if answer is \"done\"
    ending \"Counted\"
  end
  set total to total + number(answer)
  call lap
END
";

fn counter() -> Sandbox {
    Sandbox::with("story.bloks", COUNTER)
}

#[test]
fn it_resumes_with_the_text_since_the_last_answer() {
    let sandbox = counter();
    sandbox
        .play("1\n2\n")
        .exits(0)
        .prints("Total 0\nTotal 1\nTotal 3\n");
    sandbox
        .play("4\n/quit\n5\n")
        .exits(0)
        .prints("Total 3\nTotal 7\n");
    sandbox
        .run(&["story.bloks"], "/status\n")
        .prints("Total 7\n")
        .notes("Sum 7");
}

#[test]
fn undo_reaches_a_hundred_turns_back_after_a_load() {
    let sandbox = counter();
    sandbox.play(&"1\n".repeat(150)).exits(0);
    sandbox
        .play("/undo 100\n/undo\n")
        .prints("Total 150\nTotal 50\n")
        .notes("nothing to undo");
    sandbox
        .play(&format!("{}/undo 300\n", "1\n".repeat(300)))
        .shows("Total 350\nTotal 50\n");
}

#[test]
fn undo_works_at_the_ending_and_a_finished_game_starts_afresh() {
    let sandbox = counter();
    sandbox
        .play("2\ndone\n/undo\ndone\n")
        .prints("Total 0\nTotal 2\n*** Counted ***\nTotal 2\n*** Counted ***\n")
        .notes("1 of 1");
    sandbox
        .play("/load finished\n")
        .prints("Total 0\nTotal 2\n");
}

#[test]
fn dice_do_not_roll_again() {
    let sandbox = Sandbox::with(
        "story.bloks",
        main_block("say input() + random(1, 1000000000)\ncall main"),
    );
    let first = sandbox
        .play("/save before\nx\n/undo\nx\n/load before\nx\n")
        .out;
    let rolls: Vec<&str> = first.lines().collect();
    assert_eq!(rolls, [rolls[0]; 3]);
    let seeded = |command| {
        sandbox
            .run(&[command, "story.bloks", "--seed", "7"], "x\n")
            .out
    };
    std::fs::remove_dir_all(sandbox.home()).unwrap();
    assert_eq!(seeded("play"), seeded("run"));
}

#[test]
fn nothing_silently_costs_the_game_in_progress() {
    let sandbox = counter();
    sandbox
        .play("/save start\n5\n/restart\n/load previous\n")
        .prints("Total 0\nTotal 5\nTotal 0\nTotal 5\n")
        .notes("/load previous");
    sandbox
        .run(&["story.bloks", "--new"], "6\n")
        .prints("Total 0\nTotal 6\n")
        .notes("/load previous");
    sandbox
        .run(&["story.bloks", "--load", "start"], "/load previous\n")
        .prints("Total 0\nTotal 6\n");
    sandbox
        .run(&["story.bloks", "--load", "nope"], "")
        .exits(2)
        .notes("no save called \"nope\"")
        .notes("\"start\"");
}

#[test]
fn commands_and_slashes() {
    let sandbox = Sandbox::with(
        "story.bloks",
        main_block("say \"<\" + input() + \">\"\ncall main"),
    );
    sandbox.write("mine.txt", "precious");
    let run = sandbox.play("//x\n/svae\n/help\n/save a\n/delete a\n/load a\n/transcript mine.txt\n/transcript new.txt\n/walkthrough slash\n");
    run.prints("</x>\n")
        .notes("Did you mean /save?")
        .notes("/undo:")
        .notes("Deleted")
        .notes("no save called")
        .notes("already exists");
    assert_eq!(
        (
            sandbox.read("mine.txt").as_str(),
            sandbox.read("new.txt").as_str()
        ),
        ("precious", "\n> /x\n\n</x>\n")
    );
    assert_eq!(
        sandbox
            .read("story.walk")
            .lines()
            .filter(|line| !line.starts_with('@'))
            .collect::<Vec<_>>(),
        ["=== slash", "> /x", "</x>"]
    );
}

const FORK: &str = "BLOK main
  say \"Left, or to the café? Or don't move.\"
  call ask
  call judge
  say \"Now the dark cellar?\"
  call ask
  call way
END
BLOK ask
  set way to input()
END
BLOK judge
  set copy to way
  if copy is \"left\" or lower(way) is \"café\" or [\"don't move\", \"xyzzy\", \"No\", \"no\"] contains way
    say \"known\"
  end
  say way
END
BLOK dark_cellar
  say \"damp\"
END
";

#[test]
fn a_near_answer_is_given_as_the_story_has_it() {
    for (typed, given) in [
        (" LEFT ", "left"),
        ("Cafe\u{301}", "café"),
        ("Don’t  move", "don't move"),
        ("XYZZY", "xyzzy"),
    ] {
        Sandbox::with("story.bloks", FORK)
            .play(&format!("{typed}\nDark Cellar\n"))
            .shows(&format!("known\n{given}\n"))
            .shows("damp");
    }
    // Two candidates, and one that belongs to the other question.
    for typed in ["NO", "Dark Cellar"] {
        Sandbox::with("story.bloks", FORK)
            .play(&format!("{typed}\n"))
            .shows(&format!("move.\n{typed}\n"));
    }
    Sandbox::with("story.bloks", FORK)
        .run(&["run", "story.bloks"], "Left\n")
        .shows("move.\nLeft\n");
}

#[test]
fn only_what_was_mentioned_is_suggested() {
    let sandbox = Sandbox::with("story.bloks", FORK);
    sandbox
        .play("x\n")
        .notes("(You could try: left, café, don't move)\n(You could try: dark cellar)\n");
    sandbox.write("../home/settings.ron", "(suggestions: false)");
    assert!(!sandbox.play("").err.contains("could try"));
    let riddle = Sandbox::new()
        .run(&["toll-bridge"], "Bridge\nriddle\nno\nno\nA Shadow\n")
        .shows("first who stopped");
    assert!(!riddle.err.contains("shadow"), "{}", riddle.err);
}

#[test]
fn a_locked_option_is_shown_in_words_and_cannot_be_picked() {
    let story = "BLOK main\nchoose\noption \"Fly\" needs wings\noption \"Walk\"\nsay 7\nend\nEND";
    Sandbox::with("story.bloks", story)
        .play("fly\n1\n")
        .prints("-. Fly (locked)\n1. Walk\n7\n")
        .notes("That option is locked");
}
