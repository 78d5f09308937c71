//! What line mode makes of what people type, and what it tells them on a replay.

use crate::sandbox::{Sandbox, main_block};

const CROSSING: &str = "# id: crossing
BLOK main
  say \"Do you cross, or stay?\"
  repeat while 1
    set way to input()
    if way is \"cross\"
      go to bank
    else if way is \"stay\"
      ending \"Stayed\"
    end
    say \"Pardon?\"
  end
END
BLOK bank
  heading \"The far bank\"
  choose
    option \"Rest\"
      ending \"Rested \" + random(1, 1000)
    option \"Go on\"
  end
END";

fn crossing() -> Sandbox {
    Sandbox::with("story.bloks", CROSSING)
}

#[test]
fn a_phrase_is_understood_even_after_a_wrong_guess() {
    crossing()
        .play("swim\nstay here\n")
        .shows("*** Stayed ***")
        .notes("(Taken as \"stay\".)");
    let exact = crossing().run(&["run", "story.bloks"], "stay here\n");
    exact.shows("Pardon?").exits(3);
}

#[test]
fn a_command_without_its_slash_is_pointed_to_once() {
    crossing()
        .play("save\n")
        .prints("Do you cross, or stay?\n")
        .notes("type /save");
    crossing().play("save\nsave\n").shows("Pardon?");
    crossing().play("cross\n?\n").notes("type /help");
    crossing()
        .play("stay\nundo\n/undo\n")
        .notes("type /undo")
        .notes("Took back");
    let named = main_block("set name to input()\nsay input()\nsay \"Hello, \" + name");
    Sandbox::with("story.bloks", named)
        .play("Help\nx\n")
        .shows("Hello, Help");
}

#[test]
fn redo_comes_to_the_same_ending_until_a_new_answer_is_given() {
    let run = crossing().play("cross\n1\n/undo 2\n/redo 5\n");
    let endings: Vec<&str> = run
        .out
        .lines()
        .filter(|line| line.contains("***"))
        .collect();
    assert!(endings.len() == 2 && endings[0] == endings[1], "{run:?}");
    run.notes("Gave 2 answers again.");
    crossing()
        .play("cross\n/undo\nswim\n/redo\n")
        .notes("nothing to redo");
}

#[test]
fn picks_are_remembered_from_game_to_game() {
    let sandbox = crossing();
    assert!(!sandbox.play("cross\n2\n").err.contains("Picked before"));
    sandbox.play("cross\n").notes("(Picked before: 2)");
}

#[test]
fn resuming_after_a_wrong_guess_repeats_the_question() {
    let sandbox = crossing();
    sandbox.play("swim\nfly\n");
    sandbox
        .play("")
        .prints("Pardon?\n")
        .notes("(Earlier: Do you cross, or stay?)");
}

#[test]
fn a_save_is_listed_with_its_place_or_its_ending() {
    let run = crossing().play("cross\n/save here\n/restart\nstay\n/load\n");
    run.notes("turn 2, The far bank")
        .notes("turn 1, ended: Stayed");
}

#[test]
fn the_stats_page_follows_an_undo_and_changes_nothing() {
    let story = "# stats: page\nBLOK main\nrepeat 3 times\nset n to n + 1\nset x to input()\nend\nsay n\nEND\n\
                 BLOK page\nstatus \"Bar \" + n\nsay \"Page \" + n\nset n to 9\nEND";
    let run = Sandbox::with("story.bloks", story).play("a\na\n/stats\n/undo\n/status\na\na\n");
    run.notes("Page 3").notes("Bar 2").prints("3\n");
    crossing().play("/stats\n").notes("no stats page");
}

#[test]
fn a_story_is_found_by_its_title_or_picked_from_a_list() {
    let sandbox = crossing();
    sandbox
        .run(&["play", "the ice road"], "/status\n")
        .notes("The Ice Road, turn 1");
    sandbox.run(&["play", "cros"], "").shows("Do you cross");
    sandbox
        .run(&["play", "the"], "")
        .exits(2)
        .notes("toll-bridge, ice-road");
    sandbox
        .run(&["--plain"], "99\nstory\nstay\n")
        .notes("1. Lost Property")
        .shows("*** Stayed ***");
    sandbox.run(&["--plain"], "").exits(0).prints("");
}

#[test]
fn a_story_that_repeats_a_list_of_guesses_has_not_mentioned_them() {
    let body = "say \"What follows you all day?\"
        repeat while 1
          set guess to input()
          if guess is \"shadow\"
            ending \"Across\"
          end
          say \"He shrugs at \" + guess + \".\"
        end";
    let sandbox = Sandbox::with("story.bloks", main_block(body));
    let run = sandbox.play("Dog shadow cat\nDog shadow cat\n");
    assert!(!run.err.contains("shadow"), "{run:?}");
    assert!(!run.out.contains("Across"), "{run:?}");
    sandbox.play("a shadow\n").shows("Across");
}
