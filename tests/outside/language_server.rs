//! Editing sessions with `bloks lsp`.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn request(id: u32, method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params})
}

fn note(method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "method": method, "params": params})
}

fn replies_to(sandbox: &Sandbox, messages: &[Value]) -> Vec<Value> {
    let input: String = messages
        .iter()
        .map(|message| {
            format!(
                "Content-Length: {}\r\n\r\n{message}",
                message.to_string().len()
            )
        })
        .collect();
    let out = sandbox.run(&["lsp"], &input).exits(0).out;
    out.split("Content-Length")
        .skip(1)
        .map(|part| serde_json::from_str(part.split_once("\r\n\r\n").unwrap().1).unwrap())
        .collect()
}

#[test]
fn it_serves_an_editor_across_includes() {
    let sandbox = Sandbox::with(
        "my story.bloks",
        "include \"part.bloks\"\nBLOK main\n  set gold to 1\n  call cave\nEND\n",
    );
    sandbox.write("part.bloks", "BLOK cave\n  say gold\nEND\n");
    let uri = format!("file://{}", sandbox.path("part.bloks").display());
    let document = json!({"uri": uri});
    let at = |line, character| json!({"textDocument": document, "position": {"line": line, "character": character}});
    let messages = [
        request(0, "initialize", json!({"capabilities": {}})),
        note("initialized", json!({})),
        note(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "text": "BLOK cave\nsay \"😀é\" + glod + gold\ncall \nEND\n"}}),
        ),
        request(1, "textDocument/definition", at(1, 20)),
        request(2, "textDocument/references", at(0, 6)),
        request(3, "textDocument/completion", at(2, 5)),
        request(4, "textDocument/documentSymbol", at(0, 0)),
        note(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [{"text": "blok cave\nsay gold\nend"}]}),
        ),
        request(5, "textDocument/formatting", at(0, 0)),
        request(6, "textDocument/definition", at(99, 99)),
        request(7, "textDocument/unheardOf", json!(null)),
        request(8, "shutdown", json!(null)),
        note("exit", json!(null)),
    ];
    let replies = replies_to(&sandbox, &messages);
    let reply = |id: u32| replies.iter().find(|reply| reply["id"] == id).unwrap();
    let published: Vec<&Value> = replies
        .iter()
        .filter(|reply| reply["params"]["uri"] == uri)
        .map(|reply| &reply["params"]["diagnostics"])
        .collect();

    assert_eq!(
        published[0][0]["range"],
        json!({"start": {"line": 1, "character": 12}, "end": {"line": 1, "character": 16}})
    );
    assert_eq!(published[1], &json!([]));
    assert!(
        reply(1)["result"]["uri"]
            .as_str()
            .unwrap()
            .ends_with("/my%20story.bloks")
    );
    assert_eq!(
        reply(1)["result"]["range"]["start"],
        json!({"line": 2, "character": 6})
    );
    assert_eq!(reply(2)["result"].as_array().unwrap().len(), 2);
    assert_eq!(
        reply(3)["result"],
        json!([{"label": "main", "kind": 3}, {"label": "cave", "kind": 3}])
    );
    assert_eq!(
        (
            &reply(4)["result"][0]["name"],
            &reply(4)["result"][0]["range"]["end"]["line"]
        ),
        (&json!("cave"), &json!(3))
    );
    assert_eq!(
        reply(5)["result"][0]["newText"],
        "BLOK cave\n  say gold\nEND"
    );
    assert!(reply(6)["result"].is_null() && reply(7)["error"].is_object());
}

const INN: &str = "# stats: purse
BLOK main
  set gold to call less with 3, 1
  | {if visits(less) and gold}Rich.{end}
  choose
    option needs gold | Pay {gold}
  end
END
BLOK less with amount, price
  return amount - price
END
BLOK purse
END
";

/// The result of one request at a line and column of `INN`.
fn ask(method: &str, line: u32, character: u32) -> Value {
    let sandbox = Sandbox::with("inn.bloks", INN);
    let uri = format!("file://{}", sandbox.path("inn.bloks").display());
    let position = json!({"line": line, "character": character});
    let messages = [
        request(0, "initialize", json!({"capabilities": {}})),
        note("initialized", json!({})),
        note(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "text": INN}}),
        ),
        request(
            1,
            &format!("textDocument/{method}"),
            json!({"textDocument": {"uri": uri}, "position": position}),
        ),
        request(2, "shutdown", json!(null)),
        note("exit", json!(null)),
    ];
    let replies = replies_to(&sandbox, &messages);
    replies.iter().find(|reply| reply["id"] == 1).unwrap()["result"].clone()
}

fn start_of(location: &Value) -> Value {
    let start = &location["range"]["start"];
    json!([start["line"], start["character"]])
}

#[test]
fn it_finds_parameters_counted_blocks_and_names_in_prose() {
    assert_eq!(start_of(&ask("definition", 9, 19)), json!([8, 23]));
    assert_eq!(start_of(&ask("definition", 3, 16)), json!([8, 5]));
    assert_eq!(start_of(&ask("definition", 0, 10)), json!([11, 5]));
    assert_eq!(start_of(&ask("definition", 5, 30)), json!([2, 6]));
    let references = |line, character| -> Value {
        let found = ask("references", line, character);
        found.as_array().unwrap().iter().map(start_of).collect()
    };
    assert_eq!(references(2, 6), json!([[2, 6], [3, 25], [5, 17], [5, 29]]));
    assert_eq!(references(11, 6), json!([[0, 9], [11, 5]]));
}

#[test]
fn it_completes_parameters_blocks_and_names_in_prose() {
    let labels = |line, character| -> Vec<Value> {
        let items = ask("completion", line, character);
        let items = items.as_array().unwrap().iter();
        items.map(|item| item["label"].clone()).collect()
    };
    for (line, character) in [(0, 9), (2, 19), (3, 15)] {
        assert_eq!(labels(line, character), ["main", "less", "purse"]);
    }
    assert!(labels(9, 9).contains(&json!("amount")));
    assert!(labels(5, 29).contains(&json!("gold")));
    assert!(labels(3, 5).contains(&json!("in turn")));
    assert!(labels(5, 26).is_empty());
}
