//! Editing sessions with `bloks lsp`.

mod buffers;
mod editor;
mod hover;
mod protocol;
mod rename;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;
use editor::{Editor, uri};

#[test]
fn it_serves_an_editor_across_includes() {
    let sandbox = Sandbox::with(
        "my story.bloks",
        "include \"part.bloks\"\nBLOK main\n  set gold to 1\n  call cave\nEND\n",
    );
    sandbox.write("part.bloks", "BLOK cave\n  say gold\nEND\n");
    let part = uri(&sandbox, "part.bloks");
    let mut editor = Editor::start(&sandbox);
    editor.open(&part, "BLOK cave\nsay \"😀é\" + glod + gold\ncall \nEND\n");
    assert_eq!(
        editor.diagnostics(&part)[0]["range"],
        json!({"start": {"line": 1, "character": 12}, "end": {"line": 1, "character": 16}})
    );

    let definition = editor.ask("definition", &part, 1, 20);
    assert!(
        definition["uri"]
            .as_str()
            .unwrap()
            .ends_with("/my%20story.bloks")
    );
    assert_eq!(start_of(&definition), json!([2, 6]));
    assert_eq!(
        editor
            .ask("references", &part, 0, 6)
            .as_array()
            .unwrap()
            .len(),
        2
    );
    assert_eq!(
        editor.ask("completion", &part, 2, 5),
        json!([{"label": "main", "kind": 3}, {"label": "cave", "kind": 3}])
    );
    let outline = editor.ask("documentSymbol", &part, 0, 0);
    assert_eq!(outline[0]["name"], "cave");
    assert_eq!(outline[0]["range"]["end"]["line"], 3);

    editor.change(&part, "blok cave\nsay gold\nend");
    assert!(editor.diagnostics(&part).is_empty());
    assert_eq!(editor.formatted(&part), "BLOK cave\n  say gold\nEND");
    assert!(editor.ask("definition", &part, 99, 99).is_null());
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
    Editor::start(&sandbox).ask(method, &uri(&sandbox, "inn.bloks"), line, character)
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
