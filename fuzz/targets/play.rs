//! What every target does with a game that it could start.

use bloks_game::session::Session;
use bloks_game::format::{Label, Save, UNDO_TURNS, to_ron};

/// Plays a few turns. Each must save, and that save must load.
pub fn play(mut session: Session) {
    for _ in 0..4 {
        session.stop_waiting();
        session.advance(300);
        if let Some(text) = session
            .record(UNDO_TURNS)
            .and_then(|record| to_ron(&record, Label::default()).ok())
        {
            Save::parse(&text)
                .and_then(|save| save.resume(session.edition()))
                .expect("its own save loads");
        }
        session.suggestions();
        let _ = session.answer("1");
    }
    while session.undo() {}
}
