//! A game in a file that the player names.

use crate::sandbox::Sandbox;

const COUNTING: &str = "# title: Counting\nBLOK main\n set n to 0\n repeat while 1\n say \"Now \" + n\n \
                        set n to n + number(input())\n end\nEND";

#[test]
fn a_save_file_carries_a_game_and_the_one_it_replaces_is_kept() {
    let (here, there) = (
        Sandbox::with("story.bloks", COUNTING),
        Sandbox::with("story.bloks", COUNTING),
    );
    here.play("1\n/savefile game.ron\n2\n/savefile game.ron\n")
        .notes("game.ron");
    there.write("game.ron", here.read("game.ron"));
    there.play("50\n");
    let arguments = ["play", "story.bloks", "--load-file", "game.ron"];
    let run = there.run(&arguments, "/undo\n/load previous\n/loadfile game.ron\n");
    run.exits(0).prints("Now 3\nNow 1\nNow 50\nNow 3\n");
}

#[test]
fn a_save_file_replaces_no_other_file_and_a_bad_one_replaces_no_game() {
    let sandbox = Sandbox::with("story.bloks", COUNTING);
    let run = sandbox.play("7\n/savefile story.bloks\n/loadfile story.bloks\n/loadfile none\n");
    run.notes("already exists")
        .notes("it is damaged")
        .notes("no such");
    assert_eq!(sandbox.read("story.bloks"), COUNTING);
    sandbox.run(&["play", "toll-bridge"], "/savefile toll.ron\n");
    let run = sandbox.run(&["play", "story.bloks", "--load-file", "toll.ron"], "");
    run.exits(2).notes("another story, \"The Toll\"");
    sandbox.play("").prints("Now 7\n");
}
