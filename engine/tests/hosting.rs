//! The public interface, as a host uses it.

use bloks_engine::{Event, Machine, Misuse, Story};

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
