//! Files and output that other programs have a say in.

use crate::sandbox::{Sandbox, main_block};

#[test]
fn a_stray_byte_in_a_walkthrough_gets_a_warning() {
    let sandbox = Sandbox::with("story.bloks", main_block("say \"été déjà\""));
    sandbox.write(
        "story.walk",
        [b"Notes\n\xff\n", "=== one\nété déjà\n".as_bytes()].concat(),
    );
    sandbox
        .run(&["test", "story.bloks"], "")
        .exits(0)
        .shows("warning: story.walk:2: this file is in UTF-8, apart");
}

#[cfg(unix)]
#[test]
fn fmt_keeps_hard_links_and_the_owner() {
    use std::os::unix::fs::{MetadataExt, chown};

    let sandbox = Sandbox::with("linked.bloks", "blok   main\nend");
    sandbox.write("owned.bloks", "blok main\nend");
    std::fs::hard_link(sandbox.path("linked.bloks"), sandbox.path("other")).unwrap();
    // Only root may give a file away. Anyone else tests with their own.
    let _ = chown(sandbox.path("owned.bloks"), Some(1234), Some(1234));
    let owner = || {
        sandbox
            .path("owned.bloks")
            .metadata()
            .map(|file| (file.uid(), file.gid()))
            .unwrap()
    };
    let before = owner();
    sandbox
        .run(&["fmt", "linked.bloks", "owned.bloks"], "")
        .exits(0);
    assert_eq!(sandbox.read("other"), "BLOK main\nEND");
    assert_eq!(owner(), before);
}

#[cfg(unix)]
#[test]
fn a_transcript_goes_through_a_dangling_link() {
    let sandbox = Sandbox::with("story.bloks", main_block("say input(\"Hello\")"));
    std::os::unix::fs::symlink("target.txt", sandbox.path("link.txt")).unwrap();
    sandbox.play("/transcript link.txt\n");
    assert!(sandbox.path("link.txt").is_symlink());
    assert_eq!(sandbox.read("target.txt"), "Hello\n");
}

#[test]
fn settings_may_be_only_comments_and_a_backslash_is_explained() {
    let sandbox = Sandbox::new();
    let notes = |settings: &str| {
        sandbox.write("../home/settings.ron", settings);
        sandbox.run(&["list"], "").exits(0).err
    };
    assert_eq!(notes("// (theme: Dark)\n/* later */ // no line end"), "");
    assert_eq!(notes(r#"(folders: ["D:\\new", "D:/new"])"#), "");
    for folder in [r"D:\new", r"D:\stories"] {
        let note = notes(&format!("(folders: [\"{folder}\"])"));
        assert!(note.contains("write a path with `/`"), "{note}");
    }
}

#[test]
fn mermaid_gets_no_label_that_it_would_obey_and_its_limit_is_named() {
    let map = |labels: &[String]| {
        let options: String = labels
            .iter()
            .map(|label| format!("option \"{label}\"\ngo to main\n"))
            .collect();
        let sandbox = Sandbox::with("story.bloks", main_block(&format!("choose\n{options}end")));
        sandbox
            .run(&["map", "story.bloks", "--format", "mermaid"], "")
            .exits(0)
    };
    let run = map(&["direction TB".to_owned(), "style:(bold)".to_owned()]);
    run.shows("directio#110; TB").shows("style#58;#40;bold#41;");
    let labels: Vec<String> = (0..501).map(|number| format!("Way {number}")).collect();
    assert_eq!(map(&labels[..500]).err, "");
    map(&labels).notes("501 links");
}

#[test]
fn zsh_takes_the_first_word_for_the_subcommand() {
    let run = Sandbox::new().run(&["completions", "zsh"], "");
    run.shows("case $line[1] in\n            (play)")
        .shows("{_bloks_commands; _files}");
}
