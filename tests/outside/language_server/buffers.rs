//! Which text the server takes for a file.

use serde_json::json;

use super::editor::{Editor, edited, uri};
use crate::sandbox::{Sandbox, main_block};

const STORY: &str = "include \"parts/cave.bloks\"\nBLOK main\n  call cave\nEND\n";
const CAVE: &str = "BLOK cave\n  say 1\nEND\n";

/// Opens two buffers with different texts, in each order, and holds each to its own text.
fn assert_kept_apart(sandbox: &Sandbox, first: &str, second: &str) {
    for (faulty, sound) in [(first, second), (second, first)] {
        let buffers = [
            (faulty, "blok main\nsay glod\nend\n"),
            (sound, "blok main\nsay 2\nend\n"),
        ];
        for order in [[0, 1], [1, 0]] {
            let mut editor = Editor::start(sandbox);
            for (uri, text) in order.map(|at| buffers[at]) {
                editor.open(uri, text);
            }
            assert_eq!(editor.formatted(faulty), main_block("  say glod"));
            assert_eq!(editor.formatted(sound), main_block("  say 2"));
            assert_eq!(editor.diagnostics(faulty).len(), 1);
            assert!(editor.diagnostics(sound).is_empty());
            assert_eq!(editor.ask("references", faulty, 1, 5)[0]["uri"], faulty);
        }
    }
}

#[test]
fn two_uris_with_one_path_keep_their_own_texts() {
    let sandbox = Sandbox::with("story.bloks", main_block("say 0"));
    let file = uri(&sandbox, "story.bloks");
    for other in [
        file.replace("file://", "diff:"),
        file.replace("file:", "git:") + "?HEAD",
        file.replace("story", "%73tory"),
        "untitled:Untitled-1".to_owned(),
    ] {
        assert_kept_apart(&sandbox, &file, &other);
    }
}

#[cfg(unix)]
#[test]
fn a_link_and_its_file_keep_their_own_texts() {
    use std::os::unix::fs::symlink;

    let sandbox = Sandbox::with("story.bloks", "blok main\nend\n");
    symlink("story.bloks", sandbox.path("link.bloks")).unwrap();
    symlink(".", sandbox.path("here")).unwrap();
    let file = uri(&sandbox, "story.bloks");
    for link in ["link.bloks", "here/story.bloks"].map(|name| uri(&sandbox, name)) {
        assert_kept_apart(&sandbox, &file, &link);

        let mut editor = Editor::start(&sandbox);
        editor.open(&link, &main_block("say 1"));
        let edits = editor.ask("formatting", &file, 0, 0);
        assert_eq!(edited("blok main\nend\n", &edits), "BLOK main\nEND\n");
    }
}

#[test]
fn a_buffer_that_is_no_file_is_never_included() {
    let sandbox = Sandbox::with("parts/cave.bloks", CAVE);
    let (story, cave) = (
        uri(&sandbox, "story.bloks"),
        uri(&sandbox, "parts/cave.bloks"),
    );
    let mut editor = Editor::start(&sandbox);
    editor.open(&cave.replace("file://", "diff:"), "BLOK grotto\nEND\n");
    editor.open(&story, STORY);
    assert!(editor.diagnostics(&story).is_empty());
    assert_eq!(editor.ask("definition", &story, 2, 8)["uri"], cave);
}

#[test]
fn files_that_were_never_saved_find_each_other() {
    let sandbox = Sandbox::new();
    let (story, cave) = (
        uri(&sandbox, "story.bloks"),
        uri(&sandbox, "parts/cave.bloks"),
    );
    let mut editor = Editor::start(&sandbox);
    editor.open(&cave, CAVE);
    editor.open(&story, STORY);
    assert!(editor.diagnostics(&story).is_empty());
    assert!(editor.diagnostics(&cave).is_empty());
    assert_eq!(editor.ask("references", &cave, 0, 6)[0]["uri"], story);
    editor.close(&cave);
    assert_eq!(editor.diagnostics(&story)[0]["code"], "include");
}

#[test]
fn closing_a_file_brings_back_what_is_on_the_disk() {
    let sandbox = Sandbox::with("story.bloks", STORY);
    sandbox.write("parts/cave.bloks", CAVE);
    let (story, cave) = (
        uri(&sandbox, "story.bloks"),
        uri(&sandbox, "parts/cave.bloks"),
    );
    let mut editor = Editor::start(&sandbox);
    editor.open(&story, STORY);
    editor.open(&cave, "BLOK grotto\n  say 1\nEND\n");
    assert_eq!(editor.diagnostics(&story).len(), 1);
    editor.close(&cave);
    assert!(editor.diagnostics(&story).is_empty());
    assert!(editor.diagnostics(&cave).is_empty());
}

#[test]
fn a_change_to_a_range_is_understood() {
    let sandbox = Sandbox::new();
    let story = uri(&sandbox, "story.bloks");
    let mut editor = Editor::start(&sandbox);
    editor.open(&story, &main_block("say \"😀\" + glod"));
    let range = json!({"start": {"line": 1, "character": 11}, "end": {"line": 1, "character": 15}});
    let changes = json!([{"range": range, "text": "1"}]);
    let params = json!({"textDocument": {"uri": story}, "contentChanges": changes});
    editor.notify("textDocument/didChange", params);
    let edits = editor.ask("formatting", &story, 0, 0);
    assert_eq!(edits[0]["newText"], main_block("  say \"😀\" + 1"));
}

#[test]
fn a_sibling_language_is_checked_and_nothing_more() {
    let sandbox = Sandbox::new();
    let file = uri(&sandbox, "story.korn");
    for story in [file.replace("file:", "git:") + "?HEAD", file] {
        let mut editor = Editor::start(&sandbox);
        editor.open(&story, "blok main\n)\nend\n");
        assert!(!editor.diagnostics(&story).is_empty());
        assert!(editor.ask("formatting", &story, 0, 0).is_null());
    }
}
