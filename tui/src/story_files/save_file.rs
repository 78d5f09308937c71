//! A save in a file that the player names, as a web page downloads and uploads it.

use std::path::Path;

use bloks_game::format::Save;
use bloks_game::game::{Game, unusable_file};
use bloks_saves::read_text;
use bloks_stories::replace_file;

use super::export::typed_path;

/// The file that is meant where none is named.
const USUAL_FILE: &str = "save.ron";

pub fn write_save_file(game: &mut Game, typed: &str) {
    let path = typed_path(typed, USUAL_FILE);
    let shown = path.display();
    if path.exists() && !is_save(&path) {
        return game.tell(format!(
            "{shown} already exists, and is not a save. Give another name."
        ));
    }
    if let Some(text) = game.save_text() {
        game.tell(match replace_file(&path, text.as_bytes()) {
            Ok(()) => format!("Wrote the game to {shown}."),
            Err(why) => format!("The game could not be written to {shown}: {why}."),
        });
    }
}

pub fn load_save_file(game: &mut Game, typed: &str) {
    let path = typed_path(typed, USUAL_FILE);
    let name = path.display().to_string();
    match read_text(&path) {
        Ok(text) => game.load_text(&name, &text),
        Err(why) => game.tell(unusable_file(&name, &why)),
    }
}

fn is_save(path: &Path) -> bool {
    read_text(path).and_then(|text| Save::parse(&text)).is_ok()
}
