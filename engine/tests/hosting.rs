//! The public interface, as a host uses it.

use std::io;

use bloks_engine::value::Value;
use bloks_engine::{Event, Machine, Misuse, StartError, Story};

fn machine(body: &str) -> Machine {
    Machine::new(
        &Story::compile("story", &format!("BLOK main\n{body}\nEND")).unwrap(),
        0,
    )
}

fn said(machine: &mut Machine) -> bloks_engine::Line {
    match machine.resume(1_000) {
        Event::Said(line) => line,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_misuse_changes_nothing() {
    let mut machine = machine("choose\noption \"Only\"\nsay input()\nend");
    assert_eq!(machine.answer("early"), Err(Misuse::NotAsking));
    assert!(matches!(machine.resume(100), Event::Offers(options) if options == ["Only"]));
    assert_eq!(
        (machine.choose(1), machine.answer("x")),
        (Err(Misuse::NoSuchOption), Err(Misuse::NotAsking))
    );
    assert!(matches!(machine.resume(100), Event::Offers(_)));
    machine.choose(0).unwrap();
    assert!(matches!(machine.resume(100), Event::Asks));
    assert_eq!(machine.choose(0), Err(Misuse::NoSuchOption));
}

#[test]
fn a_clone_plays_on_by_itself_in_another_thread() {
    let mut first = machine("put 1 in bag\nput input() in bag");
    first.resume(100);
    let mut second = first.clone();
    let finish = |machine: &mut Machine, answer| {
        machine.answer(answer).unwrap();
        machine.resume(100);
        machine.variable("BAG").unwrap()
    };
    assert_eq!(
        std::thread::spawn(move || finish(&mut second, "b"))
            .join()
            .unwrap(),
        "1, b"
    );
    assert_eq!(finish(&mut first, "a"), "1, a");
}

#[test]
fn large_values_cost_fuel_to_match() {
    let steps = |doublings| {
        let mut machine = machine(&format!(
            "set t to \"x\"\nrepeat {doublings} times\nset t to t + t\nend\nset t to upper(t)"
        ));
        machine.resume(u64::MAX);
        machine.steps()
    };
    assert!(steps(20) > 100 * steps(10));
    assert!(matches!(machine("call main").resume(10), Event::OutOfFuel));
}

#[test]
fn the_host_supplies_the_clock() {
    let mut machine = machine("say now");
    machine.set_clock(13 * 3600 + 5 * 60 + 9);
    assert_eq!(said(&mut machine).text(), "13:05:09");
}

#[test]
fn emphasis_comes_as_ranges() {
    let line = said(&mut machine("| a *b **{\"*c*\"}** d* e"));
    let stretches = line.emphasis().iter().map(|(range, emphasis)| {
        (
            &line.text()[range.clone()],
            emphasis.italic,
            emphasis.strong,
        )
    });
    assert_eq!(
        stretches.collect::<Vec<_>>(),
        [
            ("b ", true, false),
            ("*c*", true, true),
            (" d", true, false)
        ]
    );
}

/// Compiles `text` as `tales/house.bloks`, and gives the paths that the loader was asked for too.
fn compile_among(text: &str, files: &[(&str, &str)]) -> (Result<Story, StartError>, Vec<String>) {
    let mut asked_for = vec![];
    let story = Story::compile_with_includes("tales/house.bloks", text, |path| {
        asked_for.push(path.to_owned());
        match files.iter().find(|(name, _)| *name == path) {
            Some((_, text)) => Ok((*text).to_owned()),
            None => Err(io::Error::other("the shelf is bare")),
        }
    });
    (story, asked_for)
}

#[test]
fn a_loader_is_asked_once_for_each_included_file() {
    let main = "include \"rooms/hall\"\ninclude \"./rooms/hall\"\nBLOK main\ncall attic\nEND";
    let files = [
        (
            "rooms/hall",
            "include \"attic\"\ninclude \"../house.bloks\"",
        ),
        (
            "rooms/attic",
            "include \"hall\"\nBLOK attic\nsay \"Dust\"\nEND",
        ),
    ];
    let (story, asked_for) = compile_among(main, &files);
    assert_eq!(asked_for, ["rooms/hall", "rooms/attic"]);
    assert_eq!(said(&mut Machine::new(&story.unwrap(), 0)).text(), "Dust");
}

#[test]
fn a_loader_is_not_asked_for_a_path_outside_the_folder() {
    for path in ["../x", "a/../../x", "/x", "C:/x", "./C:/x"] {
        let (story, asked_for) = compile_among(&format!("include \"{path}\"\nBLOK main\nEND"), &[]);
        assert!(story.unwrap_err().to_string().contains("outside"), "{path}");
        assert!(asked_for.is_empty(), "{path}");
    }
}

#[test]
fn a_loaders_error_is_reported_at_the_include() {
    let (story, _) = compile_among("\ninclude \"cellar\"\nBLOK main\nEND", &[]);
    let error = story.unwrap_err();
    let mistake = &error.diagnostics()[0];
    assert_eq!(
        mistake.message(),
        "this file cannot be included: the shelf is bare"
    );
    assert_eq!(mistake.line(), Some(2));
}

#[test]
fn a_global_is_read_and_set_by_its_name_in_any_case() {
    let mut machine = machine("say Gold + 1");
    assert!(!machine.set_global("silver", Value::Number(1)));
    assert_eq!(machine.global("silver"), None);
    assert!(machine.set_global("GOLD", Value::Number(6)));
    assert_eq!(machine.global("gold"), Some(&Value::Number(6)));
    assert_eq!(said(&mut machine).text(), "7");
}

#[test]
fn a_menu_lists_its_locked_options_in_place() {
    let mut machine = machine("choose\noption \"Fly\" needs wings\noption \"Walk\"\nend");
    assert!(machine.menu().is_empty());
    assert!(matches!(machine.resume(100), Event::Offers(options) if options == ["Walk"]));
    let menu = machine.menu();
    let entries: Vec<_> = menu.iter().map(|e| (e.label(), e.position())).collect();
    assert_eq!(entries, [("Fly", None), ("Walk", Some(0))]);
    assert_eq!(machine.find_option("fly"), None);
}

#[test]
fn emphasis_outlasts_tidying_and_going_on() {
    let line = said(&mut machine(
        "| {if 0}x{end} *a  b* {go on}\nset c to 1\n| **{c}** {# note}",
    ));
    assert_eq!(line.text(), "a b 1");
    let stressed = line
        .emphasis()
        .iter()
        .map(|(at, _)| &line.text()[at.clone()]);
    assert_eq!(stressed.collect::<Vec<_>>(), ["a b", "1"]);
}

#[test]
fn a_glance_at_a_block_changes_nothing() {
    let source = "BLOK main\nset gold to 2\nending \"Out\"\nEND\nBLOK purse\nstatus gold\n\
                  set gold to 0\n| Seen {visits(purse)}{go on}\nsay input()\nEND";
    let mut machine = Machine::new(&Story::compile("story", source).unwrap(), 0);
    assert!(matches!(machine.resume(100), Event::Ended(_)));
    for _ in 0..2 {
        let glance = machine.look_at(1, 100);
        assert_eq!(glance.status.as_deref(), Some("2"));
        assert_eq!(glance.lines[0].text(), "Seen 1");
    }
}
