//! The order of messages, and messages that are wrong.

use serde_json::{Value, json};

use super::editor::{Editor, at, edited, uri};
use crate::sandbox::{Sandbox, main_block};

const PUBLISH: &str = "textDocument/publishDiagnostics";

// The protocol's numbers for errors.
const PARSE_ERROR: i32 = -32700;
const INVALID_REQUEST: i32 = -32600;
const METHOD_NOT_FOUND: i32 = -32601;
const INVALID_PARAMS: i32 = -32602;
const NOT_INITIALIZED: i32 = -32002;
const CANCELLED: i32 = -32800;

#[test]
fn it_does_no_work_before_initialize_or_after_shutdown() {
    let sandbox = Sandbox::with("story.bloks", main_block("say 1"));
    let story = uri(&sandbox, "story.bloks");
    let mut editor = Editor::before_initialize(&sandbox);
    let try_to_work = |editor: &mut Editor| {
        editor.open(&story, "nonsense");
        editor.request("textDocument/hover", at(&story, 0, 0))["error"]["code"].clone()
    };
    assert_eq!(try_to_work(&mut editor), NOT_INITIALIZED);
    editor.request("initialize", json!({"capabilities": {}}));
    assert_eq!(
        editor.request("shutdown", Value::Null).get("result"),
        Some(&Value::Null)
    );
    assert_eq!(try_to_work(&mut editor), INVALID_REQUEST);
    assert_eq!(editor.exit(), 0);
    assert_eq!(editor.heard, [] as [Value; 0]);
}

#[test]
fn leaving_without_a_shutdown_is_a_failure() {
    let sandbox = Sandbox::new();
    assert_eq!(Editor::start(&sandbox).exit(), 1);
    sandbox.run(&["lsp"], "").exits(2).notes("did not start");
    sandbox
        .run(&["lsp"], "hello\n")
        .exits(2)
        .notes("Content-Length");
    let endless = "Content-Length: 18446744073709551615\r\n\r\n{}";
    sandbox.run(&["lsp"], endless).exits(2).notes("cut short");
}

#[test]
fn a_wrong_message_is_answered_and_the_server_goes_on() {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start(&sandbox);
    editor.send("{\"id\": ");
    editor.send("[]");
    editor.notify("textDocument/didOpen", json!({"textDocument": 7}));
    let mut code = |method, params| editor.request(method, params)["error"]["code"].clone();
    assert_eq!(code("textDocument/hover", json!(7)), INVALID_PARAMS);
    assert_eq!(
        code("textDocument/unheardOf", Value::Null),
        METHOD_NOT_FOUND
    );
    assert_eq!(code("initialize", json!({})), INVALID_REQUEST);
    assert_eq!(editor.heard[0]["error"]["code"], PARSE_ERROR);
    assert_eq!(editor.heard[1]["error"]["code"], INVALID_REQUEST);
    assert_eq!(editor.heard[2]["method"], "window/logMessage");
}

#[test]
fn a_lone_surrogate_keeps_its_column_and_is_never_written_over() {
    let sandbox = Sandbox::new();
    let story = uri(&sandbox, "story.bloks");
    let text = "blok main\nsay  \"§\" + glod\nsay 1\nend\n";
    let params = json!({"textDocument": {"uri": story, "text": text}});
    let open = json!({"method": "textDocument/didOpen", "params": params}).to_string();
    let (before, after) = open.split_once('§').unwrap();
    let oddities: [&[u8]; 4] = [br"\ud83d", br"\uDE00", b"\xed\xa0\xbd", b"\xff"];
    for oddity in oddities {
        let mut editor = Editor::start(&sandbox);
        editor.send([before.as_bytes(), oddity, after.as_bytes()].concat());
        assert_eq!(
            editor.diagnostics(&story)[0]["range"]["start"]["character"],
            11
        );
        assert_eq!(
            edited(text, &editor.ask("formatting", &story, 0, 0)),
            "BLOK main\nsay  \"§\" + glod\n  say 1\nEND\n"
        );
    }
}

/// Nothing is read while the changes are sent, so the server is soon stuck on a full pipe, with
/// most of them waiting. No timing is involved.
#[test]
fn changes_that_are_already_stale_are_not_checked() {
    const CHANGES: usize = 60;
    let sandbox = Sandbox::new();
    let story = uri(&sandbox, "story.bloks");
    let mut editor = Editor::start(&sandbox);
    let padding = format!("# {}", "x".repeat(20_000));
    let faulty = main_block(&("say (\n".repeat(200) + &padding));
    editor.open(&story, &faulty);
    for id in 0..CHANGES {
        editor.change(&story, &faulty);
        // An editor asks something after each key, and withdraws it at the next.
        let (id, method) = (id.to_string(), "textDocument/completion");
        editor.send(json!({"id": id, "method": method, "params": at(&story, 1, 0)}).to_string());
        editor.notify("$/cancelRequest", json!({"id": id}));
    }
    editor.change(&story, &main_block("say 1"));
    assert!(editor.diagnostics(&story).is_empty());
    let published = editor.all_heard(PUBLISH);
    assert!(published.len() < CHANGES / 3, "{}", published.len());
    assert_eq!(published.last().unwrap()["version"], 2);
    let cancelled = editor
        .heard
        .iter()
        .filter(|it| it["error"]["code"] == CANCELLED);
    assert!(cancelled.count() > CHANGES / 2);
}

#[test]
fn it_watches_files_if_the_editor_can() {
    let text = "include \"parts/cave.txt\"\nBLOK main\n  call cave\nEND\n";
    let sandbox = Sandbox::with("story.bloks", text);
    let register = "client/registerCapability";
    assert!(Editor::start(&sandbox).all_heard(register).is_empty());

    // Lua's encoders write an empty object as an empty array.
    let watching = json!({"didChangeWatchedFiles": {"dynamicRegistration": true}, "symbol": []});
    let mut editor = Editor::with_capabilities(&sandbox, json!({"workspace": watching}));
    let registration = &editor.all_heard(register)[0]["registrations"][0];
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    assert_eq!(
        registration["registerOptions"]["watchers"],
        json!([{"globPattern": "**/*"}])
    );
    editor.send(json!({"id": editor.heard[0]["id"], "result": null}).to_string());

    let story = uri(&sandbox, "story.bloks");
    editor.open(&story, text);
    assert_eq!(editor.diagnostics(&story)[0]["code"], "include");
    let report = |editor: &mut Editor, name| {
        let changes = json!([{"uri": uri(&sandbox, name), "type": 1}]);
        editor.notify(
            "workspace/didChangeWatchedFiles",
            json!({"changes": changes}),
        );
    };
    sandbox.write("parts/cave.txt", "BLOK cave\n  say 1\nEND\n");
    report(&mut editor, "build.log");
    assert_eq!(editor.all_heard(PUBLISH).len(), 1);
    report(&mut editor, "parts");
    assert!(editor.diagnostics(&story).is_empty());
}
