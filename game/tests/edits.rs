//! Saves loaded into an edited story: by replay where the answers still fit, else by snapshot.

mod playing;

use bloks_game::Playthrough;
use playing::{give, load, played, prompt, run_to_question, story, value};

const WALK: &str = "set purse to 5; set name to input('Your name?')
    choose; option 'Pay the toll'; set purse to purse - 2; option 'Wade'; set wet to 1; end
    say 'The far bank'; set way to input('Which way?'); say name + purse + wet + way";
const NEW_QUESTION: &str = "set age to input('How old are you?');";

#[test]
fn replay_brings_a_corrected_constant_and_keeps_the_undo() {
    let game = played(WALK, &["Ida", "Pay the toll"]);
    let (mut game, report) = load(&game, &WALK.replace("to 5", "to 9"));
    assert!(report.was_replayed && report.notices()[0].contains("played again"));
    assert_eq!(value(&game, "purse"), 7.into());
    assert!(game.undo());
    assert_eq!(value(&game, "purse"), 9.into());
}

#[test]
fn an_option_is_found_wherever_it_stands_in_its_menu() {
    let game = played(WALK, &["Ida", "Wade"]);
    let (game, report) = load(
        &game,
        &WALK.replace("choose;", "choose; option 'Swim'; set wet to 9;"),
    );
    assert!(report.was_replayed);
    assert_eq!(value(&game, "wet"), 1.into());
}

#[test]
fn an_option_from_a_list_is_found_by_its_text() {
    let quiz = "set pets to ['cat', 'dog']; choose; option pets[0]; set pet to pets[0]
        option pets[1]; set pet to pets[1]; end; say input('Its name?') + pet";
    let (game, _) = load(
        &played(quiz, &["dog"]),
        &quiz.replace("'cat', 'dog'", "'dog', 'cat'"),
    );
    assert_eq!(value(&game, "pet"), "dog".into());
}

#[test]
fn a_removed_question_and_a_new_page_break_are_passed() {
    let game = played(WALK, &["Ida", "Wade"]);
    let edited = WALK
        .replace("set name to input('Your name?')", "set name to 'You'")
        .replace("say 'The far", "choose; option 'Go on'; end; say 'The far");
    let (game, report) = load(&game, &edited);
    assert!(report.was_replayed && report.turns_lost() == 0);
    assert_eq!(
        (value(&game, "name"), prompt(&game)),
        ("You".into(), "Which way?".to_owned())
    );
}

#[test]
fn an_added_roll_changes_no_roll_of_the_past_or_the_future() {
    let dice = "repeat 9 times; put random(1, 1000) in rolls
        choose; option 'A ' + random(1, 1000); option 'On'; end; end";
    let mut original = played(dice, &["On"; 3]);
    let (mut game, report) = load(&original, &format!("set luck to random(1, 1000); {dice}"));
    assert!(report.was_replayed);
    assert_eq!(run_to_question(&mut game), run_to_question(&mut original));
    give(&mut game, &["On"; 3]);
    give(&mut original, &["On"; 3]);
    assert_eq!(value(&game, "rolls"), value(&original, "rolls"));
}

#[test]
fn a_turn_with_too_many_rolls_to_record_rolls_the_same() {
    let dice =
        "repeat 2 times; repeat 999 times; set sum to sum + random(1, 6); end; say input(); end";
    let original = played(dice, &["a"]);
    let (game, report) = load(&original, &format!("say 'New'; {dice}"));
    assert!(report.was_replayed);
    assert_eq!(value(&game, "sum"), value(&original, "sum"));
}

#[test]
fn clock_readings_and_the_hosts_writes_are_given_again() {
    let text = "set began to now; set first to gold; say input('One?')
        set second to gold; say input('Two?')";
    let mut game = Playthrough::new(&story(text), 0);
    game.set_clock(60);
    game.set_variable("gold", 1).unwrap();
    run_to_question(&mut game);
    game.set_variable("gold", 2).unwrap();
    give(&mut game, &["a"]);
    let (game, report) = load(
        &game,
        &format!("say 'New'; {}", text.replace("gold", "coins")),
    );
    assert!(report.was_replayed);
    let values = ["began", "first", "second"].map(|name| value(&game, name));
    assert_eq!(values, ["00:01:00".into(), 1.into(), 2.into()]);
}

#[test]
fn a_variable_edited_in_the_save_outlasts_later_edits_to_the_story() {
    let save = played(WALK, &["Ida", "Pay the toll"]).save().unwrap();
    let save = save.replacen("\"purse\": 3", "\"purse\": 99", 1);
    let (game, _) = Playthrough::load(&story(WALK), &save).unwrap();
    let (game, _) = load(&game, &WALK.replace("to 5", "to 6"));
    let (game, report) = load(&game, &WALK.replace("to 5", "to 7"));
    assert!(report.was_replayed);
    assert_eq!(value(&game, "purse"), 99.into());
}

#[test]
fn a_save_whose_place_was_edited_is_not_replayed() {
    let save = played(WALK, &["Ida", "Wade"]).save().unwrap();
    let save = save.replacen("dice: 7", "dice: 8", 1);
    let (_, report) = Playthrough::load(&story(&format!("say 1; {WALK}")), &save).unwrap();
    assert!(report.story_changed && !report.was_replayed);
}

#[test]
fn no_answer_goes_to_a_new_call_of_a_shared_question() {
    let calls = "say 'Name?'; call ask; set name to a; say 'Town?'; call ask; set town to a
        say 'Trade?'; call ask; say name + town; END; BLOK ask; say 'What now?'; set a to input()";
    let edited = calls.replace("say 'Town?'", "say 'Age?'; call ask; say 'Town?'");
    let (game, report) = load(&played(calls, &["Ida", "Leeds"]), &edited);
    assert!(!report.was_replayed);
    assert_eq!(value(&game, "town"), "Leeds".into());
    assert_eq!(game.recent_lines()[0].text(), "Trade?");
}

#[test]
fn no_answer_goes_to_a_riddle_that_was_added_to_a_list() {
    let quiz =
        "repeat for each riddle in ['Red?', 'Round?', 'Ripe?']; put input(riddle) in said; end";
    let (game, report) = load(
        &played(quiz, &["a", "b"]),
        &quiz.replace("'Round?'", "'Rare?', 'Round?'"),
    );
    assert!(!report.was_replayed);
    assert_eq!(prompt(&game), "Ripe?");
}

#[test]
fn a_word_that_the_story_no_longer_knows_does_not_undo_the_game() {
    let cave = "repeat while 1; set word to input('What now?')
        if word is 'north'; set depth to depth + 1; end; end";
    let (game, report) = load(&played(cave, &["north"; 3]), &cave.replace("north", "down"));
    assert!(!report.was_replayed);
    assert_eq!(value(&game, "depth"), 3.into());
}

#[test]
fn an_edit_that_loops_for_ever_falls_back_on_the_snapshot() {
    let (game, report) = load(
        &played(WALK, &["Ida"]),
        &format!("repeat while 1; end; {WALK}"),
    );
    assert!(!report.was_replayed);
    assert_eq!(value(&game, "name"), "Ida".into());
}

#[test]
fn past_a_new_question_renames_are_followed_and_constants_corrected() {
    let old = format!("set toll to 2; {WALK} + toll");
    let edited = old.replace("purse", "coins").replace(
        "toll to 2;",
        &format!("toll to 3; set bag to ['map']; {NEW_QUESTION}"),
    );
    let (game, report) = load(
        &played(&old, &["Ida", "Pay the toll"]),
        &format!("{edited} + bag"),
    );
    assert!(
        !report.was_replayed && !report.may_be_unsound(),
        "{report:?}"
    );
    let values = ["coins", "toll", "bag"].map(|name| value(&game, name));
    assert_eq!(values, [3.into(), 3.into(), vec!["map"].into()]);
}

#[test]
fn past_a_new_question_a_game_that_may_be_unsound_says_so() {
    let game = played(WALK, &["Ida", "Pay the toll"]);
    let doubt = |edited: String| {
        load(&game, &format!("{NEW_QUESTION} {edited}"))
            .1
            .notices()
            .pop()
            .unwrap()
    };
    assert!(doubt(format!("{WALK} + age")).contains("`age` is new, and has no value"));
    let flagged = WALK.replace("set purse to purse", "set honest to 1; set purse to purse");
    assert!(doubt(format!("{flagged} + honest")).contains("`honest` is new"));
    assert!(doubt(WALK.replace("- 2", "- 4")).contains("`purse` is set differently"));
    let nameless = WALK
        .replace("set name to input", "say input")
        .replace("name + ", "");
    assert!(doubt(nameless).contains("your game has `name`"));
}

#[test]
fn a_flag_in_an_option_that_was_not_picked_is_no_doubt() {
    let edited = format!(
        "{NEW_QUESTION} {} + cold",
        WALK.replace("set wet", "set cold to 1; set wet")
    );
    assert!(
        !load(&played(WALK, &["Ida", "Pay the toll"]), &edited)
            .1
            .may_be_unsound()
    );
}

#[test]
fn a_snapshot_shows_the_words_that_lead_up_to_its_question_now() {
    let edited = format!(
        "{NEW_QUESTION} {}",
        WALK.replace("Which way?", "Left or right?")
    );
    let (game, report) = load(&played(WALK, &["Ida", "Wade"]), &edited);
    assert!(!report.was_replayed);
    assert_eq!(prompt(&game), "Left or right?");
}

#[test]
fn when_the_saved_question_is_removed_no_answer_is_lost() {
    let edited = WALK.replace(
        "set way to input('Which way?')",
        "choose; option 'Up'; option 'Down'; end",
    );
    let (mut game, report) = load(&played(WALK, &["Ida", "Wade"]), &edited);
    assert!(report.notices()[0].contains("this is where they lead"));
    assert_eq!(run_to_question(&mut game), ["Up", "Down"]);
}
