//! Files as people save them, includes, the library, and text that must stay text.

use crate::sandbox::{Sandbox, main_block};

const SAID: &str = "Déjà vu à la crêperie, où l'été coûte 5 €";

fn forms(text: &str) -> Vec<Vec<u8>> {
    let wide = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let curly: String = text
        .split('"')
        .zip(["“", "”"].into_iter().cycle())
        .flat_map(|(part, quote)| [part, quote])
        .collect();
    vec![
        format!("\u{feff}{text}").into(),
        wide(
            &format!("\u{feff}{}", text.replace('\n', "\r\n")),
            u16::to_le_bytes,
        ),
        wide(text, u16::to_be_bytes),
        text.chars()
            .map(|c| if c == '€' { 0x80 } else { c as u8 })
            .collect(),
        text.replace('\n', "\r").into(),
        text.replace(" \"", "\u{a0}\"").into(),
        curly.trim_end_matches('“').into(),
    ]
}

#[test]
fn every_form_of_every_language_says_the_same() {
    let programs = [
        ("mon café.BLOKS", main_block(&format!("  say \"{SAID}\""))),
        ("mon café.Blk", format!("var a\nshow \"{SAID}\"\n")),
        (
            "mon café.KORN",
            format!("number a\ndo say with \"{SAID}\"\n"),
        ),
        ("mon café.LexC", format!("~~ note\ndisplay( \"{SAID}\");\n")),
        (
            "mon café.BL",
            format!("// note\n{{ \"{SAID}\";}}~$print;\n"),
        ),
    ];
    for (name, text) in programs {
        for bytes in forms(&text) {
            let sandbox = Sandbox::with(name, bytes);
            for command in ["run", "play"] {
                sandbox
                    .run(&[command, name], "")
                    .exits(0)
                    .prints(&format!("{SAID}\n"));
            }
            assert!(
                sandbox
                    .run(&["check", name, "--json"], "")
                    .json()
                    .as_array()
                    .unwrap()
                    .iter()
                    .all(|finding| finding["code"] == "encoding")
            );
        }
    }
}

#[test]
fn every_tool_reads_every_form() {
    let text = main_block(&format!("  ending \"{SAID}\""));
    for bytes in forms(&text) {
        let sandbox = Sandbox::with("s.bloks", bytes);
        sandbox
            .run(&["explore", "s.bloks", "--write-walkthroughs"], "")
            .exits(0)
            .shows(SAID);
        sandbox.run(&["map", "s.bloks"], "").exits(0).shows(SAID);
        sandbox.run(&["fmt", "s.bloks"], "").exits(0);
        sandbox.run(&["test", "s.bloks"], "").exits(0);
    }
}

#[test]
fn what_is_no_story_is_named() {
    let sandbox = Sandbox::with("folder.bloks/inner", "");
    sandbox.write("empty.bloks", "");
    sandbox.write("rich.bloks", "{\\rtf1\\ansi BLOK main}");
    sandbox.write("word.bloks", b"PK\x03\x04\x14\0\x06\0");
    sandbox.write("image.bloks", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    let causes = [
        ("folder", "a folder"),
        ("empty", "is empty"),
        ("rich", "RTF"),
        ("word", ".docx"),
        ("image", "binary"),
        ("gone", "no such file"),
    ];
    for (name, cause) in causes {
        for command in ["run", "play", "explore", "map", "test", "add"] {
            sandbox
                .run(&[command, &format!("{name}.bloks")], "")
                .exits(2)
                .notes(cause)
                .notes(name);
        }
        sandbox
            .run(&["check", &format!("{name}.bloks")], "")
            .shows(cause);
    }
}

fn including(path: &str) -> Sandbox {
    let sandbox = Sandbox::with(
        "tale/story.bloks",
        format!("include \"{path}\"\n{}", main_block("call part")),
    );
    sandbox.write("secret.bloks", "BLOK part\nsay \"secret\"\nEND");
    sandbox
}

#[test]
fn includes_are_relative_and_read_once() {
    let sandbox = including("parts\\one.bloks");
    sandbox.write(
        "tale/parts/one.bloks",
        "include \"../story.bloks\"\ninclude \"two.bloks\"\ninclude \"./two.bloks\"",
    );
    sandbox.write("tale/parts/two.bloks", "BLOK part\nsay 1 / 0\nEND");
    sandbox
        .run(&["run", "tale/story.bloks"], "")
        .exits(1)
        .notes("two.bloks:2");
    sandbox.run(&["add", "tale/story.bloks"], "").exits(0);
    std::fs::remove_dir_all(sandbox.path("tale")).unwrap();
    sandbox.run(&["play", "story"], "").notes("two.bloks:2");
}

#[test]
fn an_include_cannot_leave_the_folder() {
    let outside = including("").path("secret.bloks");
    for path in [
        "../secret.bloks",
        "a/../../secret.bloks",
        outside.to_str().unwrap(),
        "C:\\secret.bloks",
    ] {
        including(path)
            .run(&["run", "tale/story.bloks"], "")
            .exits(2)
            .notes("outside the story's folder");
    }
    #[cfg(unix)]
    for (link, target, path) in [
        ("tale/link.bloks", "../secret.bloks", "link.bloks"),
        ("tale/up", "..", "up/secret.bloks"),
    ] {
        let sandbox = including(path);
        std::os::unix::fs::symlink(target, sandbox.path(link)).unwrap();
        sandbox
            .run(&["run", "tale/story.bloks"], "")
            .exits(2)
            .notes("outside the story's folder");
    }
}

#[test]
fn the_library_lists_what_it_should() {
    let sandbox = Sandbox::with(
        "deep/er/tale.bloks",
        format!(
            "# id: tale\n# title: A Tale\n# author: Me\ninclude \"part.bloks\"\n{}",
            main_block("")
        ),
    );
    sandbox.write("deep/er/part.bloks", "BLOK part\nEND");
    sandbox.write("broken.bloks", "BLOK main");
    sandbox.write("../elsewhere/far.bloks", main_block(""));
    sandbox.write("../home/settings.ron", "(folders: [\"../elsewhere\"])");
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", sandbox.path("deep/loop")).unwrap();
    let listed = sandbox.run(&["list", "--json"], "").exits(0).json();
    let ids: Vec<_> = listed
        .as_array()
        .unwrap()
        .iter()
        .map(|story| story["id"].as_str().unwrap())
        .collect();
    assert_eq!(
        ids,
        [
            "lost-property",
            "high-water",
            "word-for-word",
            "toll-bridge",
            "ice-road",
            "marrow-murder",
            "tale",
            "broken",
            "far"
        ]
    );
    assert_eq!(
        (
            &listed[6]["title"],
            &listed[6]["author"],
            listed[0]["path"].is_null()
        ),
        (&"A Tale".into(), &"Me".into(), true)
    );
    sandbox
        .run(&["list"], "")
        .shows("cannot start: this `BLOK` has no `END`");
}

#[test]
fn a_mistake_in_the_settings_is_named() {
    for (settings, part) in [
        ("(colour: Red)", "colour"),
        ("(width: 3)", "`width`"),
        ("(\ntheme: 5)", "line 2"),
    ] {
        Sandbox::with("../home/settings.ron", settings)
            .run(&["list"], "")
            .exits(0)
            .notes("settings.ron")
            .notes(part)
            .shows("Lost Property");
    }
}

#[test]
fn without_a_terminal_the_library_says_what_to_do() {
    Sandbox::new()
        .run(&[], "")
        .exits(2)
        .notes("bloks play STORY --plain");
}

#[test]
fn the_binary_documents_itself() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["--version"], "")
        .exits(0)
        .shows(env!("CARGO_PKG_VERSION"));
    sandbox.run(&["--help"], "").exits(0).shows("Examples:");
    sandbox
        .run(&["completions", "fish"], "")
        .exits(0)
        .shows("explore");
    sandbox
        .run(&["man"], "")
        .exits(0)
        .shows(".TH bloks")
        .shows("walkthroughs\\fR");
}

#[cfg(unix)]
#[test]
fn no_command_passes_on_an_escape_or_an_override() {
    const NASTY: &str = "\x1b]0;x\x07\x1b[2J\u{9b}1m\u{202e}";
    let name = format!("a{NASTY}.bloks");
    let body = format!(
        "say \"{NASTY}\"\nstatus \"{NASTY}\"\nsay input()\n{NASTY}\nchoose\noption \"{NASTY}\"\nending \"{NASTY}\"\nend"
    );
    let sandbox = Sandbox::with(
        &name,
        format!("# title: {NASTY}\n# id: {NASTY}\n{}", main_block(&body)),
    );
    let input = format!("{NASTY}\n/save {NASTY}\n/load\n/status\n/{NASTY}\n/transcript t.txt\n1\n");
    let commands = [
        "run",
        "play",
        "check",
        "check --json",
        "explore --write-walkthroughs",
        "explore --json",
        "test",
        "map",
        "fmt",
        "add",
        "new",
        "--new",
    ];
    let mut all: Vec<Vec<&str>> = commands
        .iter()
        .map(|command| command.split(' ').chain([name.as_str()]).collect())
        .collect();
    all.extend([
        vec!["list"],
        vec!["list", "--json"],
        vec!["map", "--format", "dot", &name],
        vec!["run", "x", &name],
    ]);
    for arguments in all {
        let run = sandbox.run(&arguments, &input);
        assert!(
            !(run.out.clone() + &run.err).contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
            "{arguments:?}: {run:?}"
        );
    }
    assert!(!sandbox.read("t.txt").contains('\x1b'));
}
