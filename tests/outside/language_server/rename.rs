//! Renaming. In these stories `^` is the cursor, and `@` stands for the name that should change.

use serde_json::{Value, json};

use super::editor::{Editor, at, cursor_in, edited, uri};
use crate::sandbox::{Sandbox, main_block};

/// Writes the files and asks at the cursor. Gives the files' new texts, or the refusal.
fn rename(files: &[(&str, impl AsRef<str>)], new: &str) -> Result<Vec<String>, String> {
    let sandbox = Sandbox::new();
    let mut params = Value::Null;
    for (name, marked) in files {
        sandbox.write(name, marked.as_ref().replace('^', ""));
        if marked.as_ref().contains('^') {
            let (line, column, _) = cursor_in(marked.as_ref());
            params = at(&uri(&sandbox, name), line, column);
        }
    }
    params["newName"] = json!(new);
    let reply = Editor::start(&sandbox).request("textDocument/rename", params);
    if let Some(message) = reply["error"]["message"].as_str() {
        return Err(message.to_owned());
    }
    let changes = &reply["result"]["changes"];
    let text_of = |name: &str| edited(&sandbox.read(name), &changes[uri(&sandbox, name)]);
    Ok(files.iter().map(|(name, _)| text_of(name)).collect())
}

/// Tries it from each `@` in turn.
#[track_caller]
fn assert_renames(files: &[(&str, &str)], old: &str, new: &str) {
    let expected: Vec<String> = files
        .iter()
        .map(|(_, text)| text.replace('@', new))
        .collect();
    for (file, (_, text)) in files.iter().enumerate() {
        for (at, _) in text.match_indices('@') {
            let mut marked: Vec<_> = files
                .iter()
                .map(|(name, text)| (*name, text.to_string()))
                .collect();
            marked[file].1.insert(at, '^');
            for (_, text) in &mut marked {
                *text = text.replace('@', old);
            }
            assert_eq!(rename(&marked, new).as_ref(), Ok(&expected), "{marked:?}");
        }
    }
}

#[test]
fn a_block_is_renamed_across_includes() {
    let story = "# stats: @
include \"parts/more.bloks\"
BLOK main
  set purse to call @ # purse
  | 😀 The purse: {if visits(@) > 1}{purse}{end}
  say \"purse\"
  go to @
END
";
    let files = [
        ("story.bloks", story),
        ("parts/more.bloks", "BLOK @\r\n  call @\r\nEND"),
    ];
    assert_renames(&files, "purse", "börse");
}

#[test]
fn a_global_is_renamed_where_no_local_hides_it() {
    let story = "include \"more.bloks\"
BLOK main
  set @ to [1,
    @]
  put 1 in @
  set @[0] to 2
  set @ to call gold with @
  repeat for each @ in @
    | gold \\{gold} {# gold} *{@}*
  end
  choose
    option if @ needs @ | Pay {@.length()}
  end
END
";
    let more =
        "BLOK gold with gold\n  say gold\nEND\nBLOK other\n  local gold to @\n  say gold\nEND\n";
    assert_renames(
        &[("story.bloks", story), ("more.bloks", more)],
        "gold",
        "coins",
    );
}

#[test]
fn a_local_or_a_parameter_is_renamed_in_its_own_block() {
    let local =
        "BLOK main\n  say n\n  local @ to n\n  | {@}\n  BLOK inner\n    say n\n  END\nEND\n";
    assert_renames(&[("story.bloks", local)], "n", "count");
    let parameter = "BLOK f with a, @\n  return @\nEND\nBLOK main\n  set count to n\nEND\n";
    assert_renames(&[("story.bloks", parameter)], "n", "count");
}

#[test]
fn case_is_ignored_and_may_be_all_that_changes() {
    let story = main_block("set ^gold to GOLD");
    let renamed = rename(&[("story.bloks", story)], "Gold");
    assert_eq!(renamed, Ok(vec![main_block("set Gold to Gold")]));
}

#[test]
fn a_text_that_is_only_called_follows_its_block() {
    let story = "BLOK main\n  set next to “ cave”\n  set word to \"cave\"\n  call next\nEND\nBLOK ^cave\nEND\n";
    let expected = "BLOK main\n  set next to “ den”\n  set word to \"cave\"\n  call next\nEND\nBLOK den\nEND\n";
    assert_eq!(
        rename(&[("story.bloks", story)], "den"),
        Ok(vec![expected.to_owned()])
    );
}

#[test]
fn a_rename_that_would_change_the_story_is_refused() {
    let means = |line: u32| format!("would change what line {line} of story.bloks means");
    for (lines, new, reason) in [
        (
            "set ^a to 1",
            "Times",
            "`Times` is one of BLOKS's own words",
        ),
        ("BLOK ^a\nEND", "main", "`main` is one of BLOKS's own words"),
        ("set ^a to 1", "two words", "A name is a letter"),
        ("set ^a to 1", "b\nstop", "A name is a letter"),
        ("set ^a to 1", "2b", "A name is a letter"),
        ("set ^a to 1", "", "A name is a letter"),
        ("^say 1", "b", "Only a block or a variable"),
        ("call ^main", "b", "`main` cannot be renamed"),
        ("say ^now", "b", "`now` is one of BLOKS's own words"),
        (
            "set ^a to 1\nset Gold to 2",
            "gold",
            "already a variable called `Gold`, on line 3",
        ),
        (
            "BLOK ^a\nEND\nBLOK b\nEND",
            "b",
            "already a block called `b`, on line 4",
        ),
        (
            "BLOK f with ^a, b\nEND",
            "b",
            "already a variable called `b`",
        ),
        ("set ^a to 1\nsay b", "b", &means(3)),
        ("set ^a to 1\nlocal b to 2\nsay a", "b", &means(4)),
        ("set b to 1\nlocal ^a to 2\nsay b", "b", &means(4)),
        ("set b to \"main\"\ncall b\nBLOK ^a\nEND", "b", &means(3)),
        ("set ^a to \"main\"\ncall a\nBLOK b\nEND", "b", &means(3)),
        ("say true\nBLOK f with ^a\nEND", "true", &means(2)),
        ("set ^a to 1\n| {if 1}{a}{end}", "else", &means(3)),
        ("set ^a to 1\nsay a +", "b", "Mend the mistake on line 3"),
        (
            "set ^a to 1\nEND\nsay a\nBLOK f",
            "b",
            "Mend the mistake on line",
        ),
        (
            "set b to \"a\"\nsay b\ncall b\nBLOK ^a\nEND",
            "c",
            "through the text on line 2",
        ),
        (
            "repeat for each b in [\"a\"]\ncall b\nend\nBLOK ^a\nEND",
            "c",
            "through the text",
        ),
    ] {
        let refusal = rename(&[("story.bloks", main_block(lines))], new).expect_err(lines);
        assert!(refusal.contains(reason), "{lines}: {refusal}");
    }
}

#[test]
fn a_mistake_that_hides_no_use_is_no_obstacle() {
    let story = main_block("set @ to 1\nsay golden +");
    assert_renames(&[("story.bloks", &story)], "gold", "coins");
}

#[test]
fn a_file_that_another_story_shares_is_not_pulled_from_under_it() {
    let story = |lines| format!("include \"shared.bloks\"\n{}", main_block(lines));
    let files = |lines| {
        [
            ("one.bloks", story("call ^dice")),
            ("two.bloks", story(lines)),
            ("shared.bloks", "BLOK dice\nEND\n".to_owned()),
        ]
    };
    let refusal = rename(&files("call dice"), "roll").unwrap_err();
    assert!(refusal.contains("line 3 of two.bloks"), "{refusal}");
    assert_eq!(
        rename(&files("say 1"), "roll").unwrap()[2],
        "BLOK roll\nEND\n"
    );
}

#[test]
fn a_closed_file_in_a_code_page_is_left_alone() {
    let sandbox = Sandbox::with("cave.bloks", b"BLOK cave\n  say \"caf\xe9\"\nEND\n");
    let story = uri(&sandbox, "story.bloks");
    let mut editor = Editor::start(&sandbox);
    editor.open(
        &story,
        "include \"cave.bloks\"\nBLOK main\n  call cave\nEND\n",
    );
    assert_eq!(
        editor.ask("prepareRename", &story, 2, 9),
        json!({"start": {"line": 2, "character": 7}, "end": {"line": 2, "character": 11}})
    );
    let mut params = at(&story, 2, 9);
    params["newName"] = json!("den");
    let reply = editor.request("textDocument/rename", params);
    assert!(
        reply["error"]["message"]
            .to_string()
            .contains("not in UTF-8"),
        "{reply}"
    );
}
