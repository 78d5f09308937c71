//! The stable interface, used as a host would use it.

use bloks_game::{Error, Event, Misuse, Playthrough, Story, Value};

const SHOP: &str = "BLOK main
status \"Shop\"
repeat while 1
say \"Gold \" + gold
choose
option \"Buy\" if gold > 2
set gold to gold - 3
put \"lamp\" in bag
option \"Look\" if not shut
end
end
END";

fn story(text: &str) -> Story {
    Story::compile("shop.bloks", text).unwrap()
}

fn options(game: &mut Playthrough) -> Vec<String> {
    loop {
        match game.resume(1_000) {
            Event::Offers(options) => return options,
            Event::Said(_) | Event::Status(_) => {}
            other => panic!("{other:?}"),
        }
    }
}

fn after_one_purchase() -> Playthrough {
    let mut game = Playthrough::new(&story(SHOP), 0);
    game.set_variable("GOLD", 4).unwrap();
    options(&mut game);
    game.choose(0).unwrap();
    options(&mut game);
    game
}

#[test]
fn variables_keep_their_types() {
    let mut game = after_one_purchase();
    assert_eq!(game.variable("gold"), Some(Value::Number(1)));
    assert_eq!(game.variable("bag"), Some(vec!["lamp"].into()));
    assert_eq!(game.variable("shut"), Some(Value::Unset));
    assert_eq!(game.variable("silver"), None);
    let mixed = Value::List(vec!["5".into(), 5.into(), Value::List(vec![])]);
    game.set_variable("bag", mixed.clone()).unwrap();
    assert_eq!(game.variable("bag"), Some(mixed));
}

#[test]
fn a_write_at_a_menu_changes_the_menu_and_is_saved() {
    let mut game = after_one_purchase();
    assert_eq!(options(&mut game), ["Look"]);
    game.set_variable("gold", 9).unwrap();
    assert_eq!(options(&mut game), ["Buy", "Look"]);
    let (mut loaded, report) = Playthrough::load(&story(SHOP), &game.save().unwrap()).unwrap();
    assert_eq!(options(&mut loaded), ["Buy", "Look"]);
    assert_eq!(report.notices(), [""; 0]);
    assert_eq!(loaded.status(), "Shop");
}

#[test]
fn a_write_that_cannot_be_made_changes_nothing() {
    let mut game = after_one_purchase();
    let too_deep = (0..33).fold(Value::Unset, |inner, _| Value::List(vec![inner]));
    let unknown = Error::NoSuchVariable("silver".to_owned());
    assert_eq!(game.set_variable("silver", 1), Err(unknown));
    assert_eq!(
        game.set_variable("shut", true),
        Err(Error::QuestionWouldVanish)
    );
    assert!(matches!(
        game.set_variable("bag", too_deep),
        Err(Error::TooLarge(_))
    ));
    assert_eq!(game.variable("shut"), Some(Value::Unset));
    assert_eq!(game.answer("Look"), Err(Misuse::NotAsking));
    assert_eq!(options(&mut game), ["Look"]);
}

#[test]
fn a_save_survives_an_edit_with_its_undo() {
    let save = after_one_purchase().save().unwrap();
    let edited = story(&SHOP.replace("repeat while", "say \"Welcome\"\nrepeat while"));
    let (mut game, report) = Playthrough::load(&edited, &save).unwrap();
    assert!(report.story_changed);
    assert_eq!(report.turns_lost(), 0);
    assert_eq!(game.recent_lines()[0].text(), "Gold 1");
    assert!(game.undo());
    assert_eq!(game.variable("gold"), Some(4.into()));
    assert!(!game.undo());
}

#[test]
fn what_cannot_be_saved_or_loaded_says_why() {
    let other = story("BLOK main\nsay 1\nEND");
    assert_eq!(
        Playthrough::new(&other, 0).save(),
        Err(Error::NothingToSave)
    );
    assert!(matches!(
        Playthrough::load(&other, "(format"),
        Err(Error::UnusableSave(_))
    ));
    let save = after_one_purchase().save().unwrap();
    assert!(matches!(
        Playthrough::load(&other, &save),
        Err(Error::PlaceLost(_))
    ));
}

#[test]
fn the_clock_stays_set_after_an_undo() {
    let mut game = Playthrough::new(&story("BLOK main\nset a to input()\nsay now\nEND"), 0);
    game.resume(100);
    game.answer("").unwrap();
    game.set_clock(3_661);
    game.undo();
    game.answer("").unwrap();
    assert!(matches!(game.resume(100), Event::Said(line) if line.text() == "01:01:01"));
}
