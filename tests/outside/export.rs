//! `bloks export`. web/tests plays the pages in a browser.

use crate::sandbox::{Sandbox, main_block};

#[test]
fn a_short_story_is_one_small_file_that_is_replaced_by_the_next() {
    let sandbox = Sandbox::new();
    for _ in 0..2 {
        let run = sandbox.run(&["export", "toll-bridge"], "");
        run.exits(0).shows("toll-bridge.html");
    }
    let page = sandbox.read("toll-bridge.html");
    assert!(page.len() < 700 << 10, "{} bytes", page.len());
    assert!(page.contains("<title>The Toll</title>") && page.contains("GNU GPL"));

    sandbox.write("toll-bridge.html", page.replace('\n', "\r\n"));
    sandbox.run(&["export", "toll-bridge"], "").exits(0);
}

#[test]
fn a_page_holds_the_included_files_and_none_of_the_authors_folders() {
    let source = format!("include \"rooms/hall.bloks\"\n{}", main_block("call hall"));
    let sandbox = Sandbox::with("private/house.bloks", source);
    sandbox.write(
        "private/rooms/hall.bloks",
        "BLOK hall\n say \"A hall.\"\nEND",
    );
    let story = sandbox.path("private/house.bloks");
    let run = sandbox.run(&["export", story.to_str().unwrap()], "");
    run.exits(0);
    let page = sandbox.read("house.html");
    assert!(page.contains(r#"["house.bloks","rooms/hall.bloks"]"#) && page.contains("A hall."));
    assert!(!page.contains("private"));
}

#[test]
fn no_other_file_is_overwritten() {
    let sandbox = Sandbox::with("story.bloks", main_block("say 1"));
    sandbox.write("story.html", "<!doctype html>\nMine");
    for file in ["story.html", "story.bloks"] {
        let before = sandbox.read(file);
        let run = sandbox.run(&["export", "story.bloks", "--output", file], "");
        run.exits(2).notes("is not an earlier export");
        assert_eq!(sandbox.read(file), before);
    }
    let run = sandbox.run(&["export", "story.bloks", "--output", "."], "");
    run.exits(2).notes("not an ordinary file");
}

#[test]
fn only_a_bloks_story_that_can_start_is_exported() {
    let sandbox = Sandbox::with("story.bloks", "BLOK mian\nEND");
    sandbox.write("story.korn", "");
    let export = |file| sandbox.run(&["export", file], "").exits(2);
    export("story.bloks").notes("there is no `main` block");
    export("story.korn").notes("BLOKS stories only");
    export("missing.bloks").notes("cannot read");
    assert!(!sandbox.path("story.html").exists());
}
