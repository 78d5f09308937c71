//! Short ways to write, play and load a story.

use bloks_game::{Event, LoadReport, Playthrough, Story, Value};

/// A story whose `main` holds these commands. `;` separates lines, and `'` is a quote mark.
pub fn story(main: &str) -> Story {
    let text = format!("BLOK main\n{main}\nEND").replace(';', "\n");
    Story::compile("story", &text.replace('\'', "\"")).unwrap()
}

pub fn run_to_question(game: &mut Playthrough) -> Vec<String> {
    loop {
        match game.resume(100_000) {
            Event::Offers(options) => return options,
            Event::Asks => return vec![],
            Event::Said(_) => {}
            other => panic!("{other:?}"),
        }
    }
}

pub fn give(game: &mut Playthrough, answers: &[&str]) {
    for answer in answers {
        let options = run_to_question(game);
        match options.iter().position(|option| option == answer) {
            Some(position) => game.choose(position).unwrap(),
            None => game.answer(answer).unwrap(),
        }
    }
    run_to_question(game);
}

pub fn played(main: &str, answers: &[&str]) -> Playthrough {
    let mut game = Playthrough::new(&story(main), 7);
    give(&mut game, answers);
    game
}

pub fn load(game: &Playthrough, main: &str) -> (Playthrough, LoadReport) {
    Playthrough::load(&story(main), &game.save().unwrap()).unwrap()
}

pub fn value(game: &Playthrough, name: &str) -> Value {
    game.variable(name).unwrap()
}

pub fn prompt(game: &Playthrough) -> String {
    game.recent_lines().last().unwrap().to_string()
}
