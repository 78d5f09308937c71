//! Counters, parameters and locked options in saves, and in the edits that bring them into a story.

mod playing;

use bloks_game::edition::Edition;
use bloks_game::format::Save;
use bloks_game::session::Loaded;
use bloks_game::{LoadReport, Playthrough};
use playing::{give, load, played, prompt, run_to_question, story, value};

/// Replay cannot pass a new question, so a save goes by its snapshot.
fn load_by_snapshot(game: &Playthrough, main: &str) -> (Playthrough, LoadReport) {
    let (game, report) = load(game, &format!("set age to input('How old?'); {main}"));
    assert!(!report.was_replayed && report.turns_lost() == 0);
    (game, report)
}

fn after(game: &mut Playthrough, answer: &str) -> String {
    give(game, &[answer]);
    prompt(game)
}

const INN: &str = "go to bar; END; BLOK bar
    | {if first time}The door sticks.{else}It opens.{end} Visit {visits(bar)},
    | {in a loop}tick{or}tock{or}tack{end}.
    choose; option 'Stay'; option 'Drink'; end; go to bar";

#[test]
fn counters_are_saved_for_every_turn_that_can_be_undone() {
    let (mut game, _) = load(&played(INN, &["Stay"; 2]), INN);
    assert_eq!(after(&mut game, "Stay"), "It opens. Visit 4, tick.");
    assert!(game.undo() && game.undo() && game.undo());
    assert_eq!(after(&mut game, "Stay"), "It opens. Visit 2, tock.");
}

#[test]
fn a_paragraph_that_asks_and_a_label_that_varies_count_once() {
    let text = "repeat 3 times
        | {in turn}One{or}Two{or}Three{end} {input()} {in turn}a{or}b{or}c{end}
        choose; option | {in turn}First{or}Second{or}Third{end}; end; end";
    let (mut game, _) = load(&played(text, &["x", "First"]), text);
    assert_eq!(after(&mut game, "y"), "Two y b");
    let (mut game, _) = load(&game, text);
    assert_eq!(run_to_question(&mut game), ["Second"]);
}

#[test]
fn an_unfinished_paragraph_and_a_pending_result_are_saved() {
    let text = "set sum to call add with 2; say input(sum); END
        BLOK add with first;| How{go on}
        set second to input(' many?'); return first + number(second)";
    let (mut game, _) = load(&played(text, &[]), text);
    assert_eq!(after(&mut game, "3"), "5");
}

#[test]
fn by_snapshot_counters_follow_their_command_and_block() {
    let edited = INN
        .replace("BLOK bar", "BLOK bar; say 'Rain outside'")
        .replace("bar", "taproom");
    let (mut game, report) = load_by_snapshot(&played(INN, &["Stay"; 3]), &edited);
    assert!(!report.may_be_unsound(), "{:?}", report.notices());
    assert_eq!(after(&mut game, "Stay"), "It opens. Visit 5, tock.");
}

const FLAGGED: &str = "go to bar; END; BLOK bar
    if not seen; say 'The door sticks.'; else; say 'It opens.'; end; set seen to 1
    choose; option 'Stay'; option 'Drink'; end; go to bar";

#[test]
fn a_flag_that_becomes_a_counter_is_replayed_or_doubted() {
    let old = played(FLAGGED, &["Stay"; 2]);
    let (mut game, report) = load(&old, INN);
    assert!(report.was_replayed);
    assert_eq!(after(&mut game, "Stay"), "It opens. Visit 4, tick.");
    let (_, report) = load_by_snapshot(&old, &INN.replace("choose", "set seen to 1; choose"));
    assert!(report.notices()[1].contains("`bar` now counts"));
}

#[test]
fn a_new_counter_takes_what_replay_gave_it() {
    let old = "call sign; say input('Ready?'); GAP say input('Again?'); call sign
        say input(); END; BLOK sign; say 'A sign'";
    let new = old
        .replace("GAP", "set age to input('How old?');")
        .replace("'A sign'", "'Sign ' + visits(sign)");
    let (mut game, report) = load(&played(&old.replace("GAP", ""), &["yes"]), &new);
    assert!(!report.was_replayed && !report.may_be_unsound());
    assert_eq!(after(&mut game, "yes"), "Sign 2");
}

const SHOP: &str = "set gold to 5; repeat 9 times; say 'What now?'; choose
    option 'Buy a pie' if gold >= 2; set gold to gold - 2; option 'Wait'; end; end";

#[test]
fn options_that_gain_a_lock_or_a_prose_label_are_the_same_options() {
    let old = played(SHOP, &["Buy a pie", "Wait", "Buy a pie"]);
    for option in [
        "'Buy a pie' needs gold >= 2",
        "needs gold >= 2 | Buy {in turn}a{or}another{end} pie (you have {gold})",
    ] {
        let edited = SHOP.replace("'Buy a pie' if gold >= 2", option);
        let (mut game, report) = load(&old, &edited);
        assert!(report.was_replayed && report.turns_lost() == 0, "{option}");
        assert_eq!(value(&game, "gold"), 1.into());
        assert_eq!(run_to_question(&mut game), ["Wait"]);
        let menu = game.menu();
        assert!(menu[0].is_locked() && menu[0].label().starts_with("Buy"));
    }
}

#[test]
fn replay_does_not_pick_an_option_that_is_now_locked() {
    let edited = SHOP.replace("if gold >= 2", "needs gold >= 4");
    let (game, report) = load(&played(SHOP, &["Buy a pie"; 2]), &edited);
    assert!(!report.was_replayed);
    assert_eq!(value(&game, "gold"), 1.into());
}

const BY_GLOBALS: &str = "set price to 4; call haggle; set paid to result; say input(paid); END
    BLOK haggle; set offer to input('What do you offer?'); set result to price + number(offer)";
const BY_PARAMETERS: &str = "set paid to call haggle with 4; say input(paid); END
    BLOK haggle with price; set offer to input('What do you offer?'); return price + number(offer)";

#[test]
fn globals_that_become_a_parameter_and_a_result_are_replayed() {
    let (mut game, report) = load(&played(BY_GLOBALS, &[]), BY_PARAMETERS);
    assert!(report.was_replayed && report.turns_lost() == 0);
    assert_eq!(after(&mut game, "3"), "7");
}

#[test]
fn by_snapshot_a_new_parameter_is_doubted_and_a_renamed_one_is_followed() {
    let old = played(BY_GLOBALS, &[]);
    let (mut game, report) = load_by_snapshot(&old, BY_PARAMETERS);
    assert!(report.notices()[1].contains("`price` is set differently"));
    assert_eq!(after(&mut game, "3"), "7");
    let with_tax = BY_PARAMETERS
        .replace("4", "4, 1")
        .replace("with price", "with price, tax");
    let (_, report) = load_by_snapshot(&played(BY_PARAMETERS, &[]), &with_tax);
    assert!(report.notices()[1].contains("`tax` is new"));
    let renamed = BY_PARAMETERS.replace("price", "cost");
    let (mut game, report) = load_by_snapshot(&played(BY_PARAMETERS, &[]), &renamed);
    assert!(!report.may_be_unsound());
    assert_eq!(after(&mut game, "3"), "7");
}

#[test]
fn a_block_starts_again_with_its_values_or_not_at_all() {
    let save = Save::parse(&played(BY_PARAMETERS, &[]).save().unwrap()).unwrap();
    let lost_in = |text: &str| match save.resume(&Edition::new(&story(text))).unwrap() {
        Loaded::Lost(lost) => lost,
        Loaded::Resumed(..) => panic!("it found a place"),
    };
    let silent = BY_PARAMETERS
        .replace("input('What do you offer?')", "1")
        .replace("input(paid)", "paid");
    let mut session = lost_in(&silent).restart_block();
    session.advance(1_000);
    assert_eq!(session.transcript().since(0).last().unwrap().text(), "5");
    let with_tax = silent
        .replace("4", "4, 1")
        .replace("with price", "with price, tax");
    assert_eq!(lost_in(&with_tax).block(), None);
}

#[test]
fn by_snapshot_the_screen_keeps_the_variant_and_the_whole_paragraph() {
    let (game, _) = load_by_snapshot(&played(INN, &[]), &INN.replace("Drink", "Drink up"));
    assert_eq!(prompt(&game), "The door sticks. Visit 1, tick.");
    let text = "| He nods{go on}; if 1;| , in the end{go on}; end;| .; say input()";
    let (game, _) = load_by_snapshot(&played(text, &[]), text);
    assert_eq!(prompt(&game), "He nods, in the end.");
}

#[test]
fn a_counter_at_0_is_not_taken_for_a_new_one() {
    let text = "repeat 9 times; if input('Which way?') is 'down'; call cellar; end; end; END
        BLOK cellar; if first time; say 'Dust'; end; say 'Casks line the walls.'";
    let edited = text.replace("BLOK cellar", "BLOK cellar; say 'Steps'");
    let (_, report) = load_by_snapshot(&played(text, &["up"; 2]), &edited);
    assert!(!report.may_be_unsound(), "{:?}", report.notices());
}

#[test]
fn a_second_variation_in_a_paragraph_is_doubted() {
    let edited = INN.replace("Visit", "{in a loop}Hm.{or}Ah.{end} Visit");
    let (_, report) = load_by_snapshot(&played(INN, &["Stay"]), &edited);
    assert!(report.may_be_unsound());
}

#[test]
fn true_that_becomes_false_is_doubted() {
    let text = "say input('Ready?'); set rich to true; say input('Again?'); say rich";
    let (_, report) = load_by_snapshot(&played(text, &["yes"]), &text.replace("true", "false"));
    assert!(report.notices()[1].contains("`rich` is set differently"));
}
