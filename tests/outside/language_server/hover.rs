//! What the server says about the word under the cursor.

use bloks_engine::syntax::{Command, Function};
use serde_json::json;

use super::editor::{Editor, cursor_in};
use crate::sandbox::Sandbox;

/// The hover at the `^` in these lines of `main`, or an empty text if there is none.
fn hover(editor: &mut Editor, lines: &str) -> String {
    let story = format!("BLOK main\n{lines}\nEND\nblok Less WITH amount,price\nEND\n");
    let (line, column, text) = cursor_in(&story);
    editor.open("untitled:story", &text);
    let found = editor.ask("hover", "untitled:story", line, column);
    found["contents"]["value"].as_str().unwrap_or("").to_owned()
}

#[test]
fn each_command_and_function_gives_its_meaning() {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start(&sandbox);
    for Command {
        example, meaning, ..
    } in Command::ALL
    {
        let shown = hover(&mut editor, &format!("^{example}"));
        assert_eq!(shown, format!("{example}\n\n{meaning}"));
    }
    for Function {
        example, meaning, ..
    } in Function::ALL
    {
        let shown = hover(&mut editor, &format!("| It's \"so\n| # {{1 + ^{example}}}"));
        assert_eq!(shown, format!("{example}\n\n{meaning}"));
    }
}

#[test]
fn a_word_is_explained_as_what_it_is_in_its_place() {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start(&sandbox);
    for (lines, part) in [
        (
            "call le^ss with 1, 2",
            "BLOK Less with amount, price\n\nA block that takes 2 values.",
        ),
        ("say visits(^less)", "takes 2 values"),
        (
            "BLOK f with a\nsay ^a\nEND",
            "`a` is a value that this block",
        ),
        ("local a to 1\n| {^a}", "this call of `main`"),
        ("set stop to 1\nsay ^stop", "all blocks share"),
        ("say ^now", "time of day"),
        ("say ^true", "The number 1."),
        ("| {if first ^time}a{end}", "first comes"),
        ("say name.^trim()", Function::TRIM.meaning),
        ("^set a to call main", Command::SET.meaning),
        ("set a to ^call main", Command::CALL.meaning),
        (
            "repeat for ^each a in []\nend",
            Command::REPEAT_FOR_EACH.meaning,
        ),
        ("^repeat while times\nend", Command::REPEAT.meaning),
        ("p^ut 1", Command::PUT.example),
    ] {
        let shown = hover(&mut editor, lines);
        assert!(shown.contains(part), "{lines}: {shown}");
    }
    for lines in [
        "say \"^min(1, 2)\"",
        "| ^say min(1, 2)",
        "# ^say",
        "say ^glod",
    ] {
        assert_eq!(hover(&mut editor, lines), "", "{lines}");
    }
}

#[test]
fn markdown_goes_to_an_editor_that_reads_it() {
    let capabilities = json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}});
    let sandbox = Sandbox::new();
    let mut editor = Editor::with_capabilities(&sandbox, capabilities);
    assert_eq!(
        hover(&mut editor, "^stop"),
        "```bloks\nstop\n```\n\nEnds the story."
    );
}
