//! Whose save is it: a game follows its story, and goes to no other.

use std::fs;
use std::time::{Duration, SystemTime};

use crate::sandbox::{Run, Sandbox, files_below, project};

const BAKERY: &str = "BLOK main
  say \"The ovens are cold. Flour hangs in the air. A bell rings.\"
  set loaf to input(\"Which loaf?\")
  set customer to input(\"For whom?\")
  say loaf + \" for \" + customer
  ending \"Sold out\"
END
";

/// The same commands, and other words.
const HARBOUR: &str = "BLOK main
  say \"The tide is out. Gulls walk on the mud.\"
  set loaf to input(\"Which boat?\")
  set customer to input(\"Bound where?\")
  say loaf + \" to \" + customer
  ending \"Afloat\"
END
";

const HEADERS: [&str; 2] = ["# id: same\n", "# title: Same\n"];

fn play(sandbox: &Sandbox, story: &str, input: &str) -> Run {
    sandbox.run(&["play", story, "--plain"], input)
}

/// `a.bloks` is the bakery, played as far as its second question.
fn half_played(header: &str) -> Sandbox {
    let sandbox = Sandbox::with("a.bloks", format!("{header}{BAKERY}"));
    play(&sandbox, "a.bloks", "Rye\n");
    sandbox
}

#[track_caller]
fn assert_continues(sandbox: &Sandbox, story: &str) {
    play(sandbox, story, "Ada\n").shows("Rye for Ada");
}

#[track_caller]
fn assert_starts_afresh(sandbox: &Sandbox, story: &str) {
    let run = play(sandbox, story, "/status\n").notes(", turn 1.");
    assert!(!run.err.contains("has changed"), "{run:?}");
}

/// Leaves the home as releases that kept no records would have.
fn remove_records(sandbox: &Sandbox) {
    for file in files_below(&sandbox.home()) {
        if file.ends_with("story.ron") || file.ends_with(".source.ron") {
            fs::remove_file(file).unwrap();
        }
    }
}

fn make_old(sandbox: &Sandbox, name: &str) {
    let file = fs::File::options().write(true).open(sandbox.path(name));
    let yesterday = SystemTime::now() - Duration::from_secs(86_400);
    file.unwrap().set_modified(yesterday).unwrap();
}

#[test]
fn a_namesake_neither_resumes_nor_clears_the_game() {
    for header in HEADERS {
        for prepare in [|_: &Sandbox| {}, remove_records] {
            let sandbox = half_played(header);
            prepare(&sandbox);
            sandbox.write("b.bloks", format!("{header}{HARBOUR}"));
            play(&sandbox, "b.bloks", "Tern\nHull\n").shows("Tern to Hull");
            play(&sandbox, "b.bloks", "Skua\n");
            assert_continues(&sandbox, "a.bloks");
            play(&sandbox, "b.bloks", "Leith\n").shows("Skua to Leith");
        }
    }
}

#[test]
fn saves_without_a_record_are_not_passed_over_in_silence() {
    let sandbox = half_played("# id: same\n");
    remove_records(&sandbox);
    sandbox.write("a.bloks", format!("# id: same\n{HARBOUR}"));
    play(&sandbox, "a.bloks", "").notes("seem to be another story's");
}

#[test]
fn the_game_follows_a_new_id_title_or_file_name() {
    let changes = [
        ("", "# title: New\n"),
        ("", "# id: new\n"),
        ("", ""),
        ("# title: Old\n", "# title: Old\n# id: new\n"),
        ("# title: Old\n", "# title: New\n# author: Me\n"),
        ("# id: old\n# title: Old\n", "# id: old\n# title: New\n"),
        ("# id: old\n", ""),
    ];
    for (before, after) in changes {
        for name in ["a.bloks", "moved/b.bloks"] {
            let sandbox = half_played(before);
            play(&sandbox, "a.bloks", "/save mine\nBo\n/undo\n");
            fs::remove_file(sandbox.path("a.bloks")).unwrap();
            sandbox.write(name, format!("{after}{}", BAKERY.replace("cold", "warm")));
            play(&sandbox, name, "/status\n/load mine\n")
                .notes("turn 2. Endings found: 1 of 1")
                .notes("Loaded \"mine\"");
            assert_continues(&sandbox, name);
        }
    }
}

#[test]
fn saves_without_a_record_follow_an_added_id() {
    for header in ["", "# title: Old\n"] {
        let sandbox = half_played(header);
        remove_records(&sandbox);
        let edited = BAKERY.replace("cold", "warm");
        sandbox.write("a.bloks", format!("# id: new\n{header}{edited}"));
        assert_continues(&sandbox, "a.bloks");
    }
}

#[test]
fn an_update_in_another_folder_continues_the_game() {
    for header in HEADERS {
        let sandbox = half_played(header);
        let longer = BAKERY.replace("A bell rings.", "Nobody comes. You wait. It snows. Dawn.");
        sandbox.write("downloads/v2.bloks", format!("{header}{longer}"));
        assert_continues(&sandbox, "downloads/v2.bloks");
    }
}

#[test]
fn a_file_keeps_its_saves_however_much_it_is_rewritten() {
    let sandbox = half_played("# title: Same\n");
    play(&sandbox, "a.bloks", "/save mine\n");
    sandbox.write("a.bloks", format!("# title: Same\n{HARBOUR}"));
    play(&sandbox, "a.bloks", "").notes("story has changed");
}

#[test]
fn another_story_in_the_same_file_leaves_the_game_for_its_owner() {
    for field in ["id", "title"] {
        let sandbox = half_played(&format!("# {field}: Bakery\n"));
        let bakery = sandbox.read("a.bloks");
        sandbox.write("a.bloks", format!("# {field}: Harbour\n{HARBOUR}"));
        assert_starts_afresh(&sandbox, "a.bloks");
        sandbox.write("a.bloks", bakery);
        assert_continues(&sandbox, "a.bloks");
    }
}

#[test]
fn the_template_does_not_make_two_stories_one() {
    let sandbox = Sandbox::new();
    sandbox.run(&["new", "first"], "").exits(0);
    let template = sandbox.read("first.bloks");
    for (name, line) in [("a.bloks", "Wolves howl."), ("b.bloks", "Engines hum.")] {
        let own = template.replacen("  go to door", &format!("  | {line}\n  go to door"), 1);
        sandbox.write(name, own);
    }
    play(&sandbox, "a.bloks", "Ada\n");
    assert_starts_afresh(&sandbox, "b.bloks");
}

#[test]
fn a_copy_of_a_bundled_story_shares_its_game_until_it_has_its_own_id() {
    let text = fs::read_to_string(project("stories/shelf/lost-property.bloks")).unwrap();
    let edited = text.replace("Platform Nine", "Platform Two");
    let sandbox = Sandbox::with("mine.bloks", &edited);
    play(&sandbox, "lost-property", "1\n");
    play(&sandbox, "mine.bloks", "/status\n").notes("turn 2.");
    play(&sandbox, "lost-property", "").notes("mine.bloks differs");
    sandbox.write(
        "mine.bloks",
        edited.replace("id: lost-property", "id: mine"),
    );
    assert_starts_afresh(&sandbox, "mine.bloks");
}

#[test]
fn a_story_with_nothing_to_save_writes_nothing() {
    let sandbox = Sandbox::with("a.bloks", "BLOK main\nsay \"Hello\"\nEND");
    play(&sandbox, "a.bloks", "").prints("Hello\n");
    assert!(!sandbox.home().exists());
}

#[test]
fn the_stale_one_of_two_files_is_named() {
    // A conflicted copy is stale even where its time is the later.
    for (stale, older) in [
        ("bread (conflicted copy).bloks", "bread.bloks"),
        ("bread 2.bloks", "bread 2.bloks"),
    ] {
        let text = format!("# id: bread\n{BAKERY}");
        let sandbox = Sandbox::with("bread.bloks", text.replace("cold", "warm"));
        sandbox.write(stale, text);
        make_old(&sandbox, older);
        play(&sandbox, stale, "")
            .shows("cold")
            .notes("may be an old copy");
        play(&sandbox, "bread", "/restart\n")
            .shows("warm")
            .notes(stale);
        assert!(!play(&sandbox, "bread.bloks", "").err.contains("old copy"));
        sandbox
            .run(&["list"], "")
            .shows(&format!("{stale})  older, same id"));
    }
}

#[test]
fn a_file_named_after_its_id_is_one_of_the_copies() {
    let text = format!("# id: bread\n{BAKERY}");
    let sandbox = Sandbox::with("bread.bloks", text.replace("cold", "warm"));
    sandbox.write("bread", text);
    make_old(&sandbox, "bread");
    play(&sandbox, "bread", "")
        .shows("warm")
        .notes("More than one file");
    play(&sandbox, "./bread", "/restart\n").shows("cold");
}

fn added_stories(sandbox: &Sandbox) -> Vec<String> {
    let files = files_below(&sandbox.home().join("stories"));
    let mut names = vec![];
    for file in files {
        let name = file.file_name().unwrap().to_str().unwrap();
        if name.ends_with(".bloks") {
            names.push(name.to_owned());
        }
    }
    names.sort();
    names
}

#[test]
fn adding_updates_the_same_story_and_no_other() {
    for header in HEADERS {
        for prepare in [|_: &Sandbox| {}, remove_records] {
            let sandbox = Sandbox::with("a.bloks", format!("{header}{BAKERY}"));
            sandbox.write("b.bloks", format!("{header}{HARBOUR}"));
            sandbox.write("a2.bloks", format!("# id: same\n{header}{BAKERY}"));
            sandbox.run(&["add", "a.bloks"], "").shows("Added");
            prepare(&sandbox);
            sandbox.run(&["add", "b.bloks"], "").shows("Added");
            sandbox.run(&["add", "b.bloks"], "").shows("Updated");
            sandbox.run(&["add", "a2.bloks"], "").shows("Updated");
            assert_eq!(added_stories(&sandbox), ["a2.bloks", "b.bloks"]);
        }
    }
}

#[test]
fn adding_a_file_that_was_rewritten_keeps_the_version_before() {
    let sandbox = Sandbox::with("a.bloks", BAKERY);
    sandbox.run(&["add", "a.bloks"], "");
    sandbox.write("a.bloks", HARBOUR);
    let run = sandbox.run(&["add", "a.bloks"], "").shows("Updated");
    let (_, kept) = run.out.trim().split_once("is kept in ").unwrap();
    assert_eq!(
        fs::read_to_string(format!("{kept}/a.bloks")).unwrap(),
        BAKERY
    );
}

#[test]
fn a_renamed_story_that_was_only_opened_keeps_its_game_from_a_copy() {
    let sandbox = half_played("");
    fs::rename(sandbox.path("a.bloks"), sandbox.path("b.bloks")).unwrap();
    play(&sandbox, "b.bloks", "");
    sandbox.write("c.bloks", BAKERY);
    assert_starts_afresh(&sandbox, "c.bloks");
    assert_continues(&sandbox, "b.bloks");
}

#[test]
fn a_renamed_story_prefers_its_game_to_that_of_a_copy_that_was_only_opened() {
    let sandbox = half_played("");
    sandbox.write("copy.bloks", BAKERY);
    play(&sandbox, "copy.bloks", "");
    fs::remove_file(sandbox.path("copy.bloks")).unwrap();
    fs::rename(sandbox.path("a.bloks"), sandbox.path("b.bloks")).unwrap();
    assert_continues(&sandbox, "b.bloks");
}
