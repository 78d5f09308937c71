//! Everything that the page can do with its game.

use std::sync::Arc;

use bloks_game::commands::{Command, Typed, interpret};
use bloks_game::game::{Game, GameOptions};
use bloks_game::identity::{Identity, Sketch};
use bloks_game::store::Store;
use serde::Serialize;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::browser::{Browser, BrowserClock};
use crate::folder::Folder;
use crate::story::compile;
use crate::view::{self, View};
use crate::writer::ImmediateWriter;

#[wasm_bindgen]
pub struct Player {
    game: Game,
    /// How much of the transcript the page has been given.
    shown: usize,
    /// The game's count of rewrites when the page was last given text.
    rewrites: u64,
}

#[wasm_bindgen]
impl Player {
    /// Continues the story's game, or starts one. `address` is the page's path on its site.
    #[wasm_bindgen(constructor)]
    pub fn new(
        browser: Browser,
        address: String,
        title: &str,
        paths: Vec<String>,
        texts: Vec<String>,
    ) -> Result<Player, String> {
        let story = compile(paths, texts)?;
        let identity = Identity::new(story.metadata(), address, Sketch::of(&story));
        let folder = Folder::claim(browser.clone(), &identity);
        let store = Store::new(Arc::new(folder), Arc::new(BrowserClock(browser)), title);
        let writer = Box::new(ImmediateWriter::default());
        let game = Game::open(&story, store, writer, GameOptions::default())?;
        Ok(Self {
            shown: 0,
            rewrites: game.rewrites(),
            game,
        })
    }

    /// Runs the story for a moment, and tells whether it has more to do.
    pub fn advance(&mut self) -> bool {
        self.game.advance();
        self.game.is_running()
    }

    /// What has changed since the last view, as JSON.
    pub fn view(&mut self) -> String {
        if self.rewrites != self.game.rewrites() {
            self.rewrites = self.game.rewrites();
            self.shown = 0;
        }
        let view = View::of(&mut self.game, self.shown);
        self.shown = self.game.session().transcript().end();
        json(&view)
    }

    pub fn answer(&mut self, typed: &str) {
        self.game.answer(typed);
    }

    /// Takes a line from the text box, which may be a slash command. If that is the job of one of
    /// the page's buttons, it gives the button's id.
    pub fn enter(&mut self, line: &str) -> Option<String> {
        match interpret(line) {
            Typed::Answer(answer) => self.answer(answer),
            Typed::Mistake(message) => self.game.tell(message),
            Typed::Command(command) => return self.run_command(command).map(str::to_owned),
        }
        None
    }

    fn run_command(&mut self, command: Command) -> Option<&'static str> {
        match command {
            // Replacing or deleting a save is left to the dialog, which asks first.
            Command::Save(name) if !self.has_save(&name) => self.save(&name),
            Command::Load(name) if !name.is_empty() => self.load_named(&name),
            Command::Save(_) | Command::Load(_) | Command::Delete(_) => return Some("open-saves"),
            Command::SaveFile(_) => return Some("download"),
            Command::LoadFile(_) => return Some("upload"),
            Command::Undo(turns) => self.game.undo(turns),
            Command::Redo(turns) => self.game.redo(turns),
            Command::Stats => match self.game.stats_page() {
                Ok(_) => return Some("open-stats"),
                Err(why) => self.tell(why),
            },
            Command::Restart => return Some("restart"),
            Command::Status => self.game.tell_status(),
            Command::Transcript(_) => return Some("transcript"),
            Command::Walkthrough(_) => self.tell("Walkthroughs are recorded in the terminal."),
            Command::Help => return Some("open-menu"),
            Command::Quit => self.tell("To leave, close this page."),
        }
        None
    }

    pub fn tell(&mut self, notice: &str) {
        self.game.tell(notice);
    }

    pub fn choose(&mut self, position: usize) {
        self.game.choose(position);
    }

    /// Takes the way to recover that has this position in the offer.
    pub fn recover(&mut self, position: usize) {
        let choices = self.game.recovery_offer().map(|offer| offer.choices());
        if let Some((way, _)) = choices.unwrap_or_default().get(position)
            && !self.game.recover(*way)
        {
            self.game
                .tell("The save is as it was. You can close this page.");
        }
    }

    #[wasm_bindgen(js_name = stopWaiting)]
    pub fn stop_waiting(&mut self) {
        self.game.stop_waiting();
    }

    pub fn interrupt(&mut self) {
        self.game.interrupt();
    }

    #[wasm_bindgen(js_name = prepareToLeave)]
    pub fn prepare_to_leave(&mut self) {
        self.game.prepare_to_leave();
    }

    pub fn undo(&mut self) {
        self.game.undo(1);
    }

    pub fn redo(&mut self) {
        self.game.redo(1);
    }

    pub fn restart(&mut self) {
        self.game.restart();
    }

    /// The list of saves, as JSON.
    pub fn saves(&self) -> String {
        json(&view::saves(&self.game))
    }

    /// Whether saving under this typed name would replace a save.
    #[wasm_bindgen(js_name = hasSave)]
    pub fn has_save(&self, typed: &str) -> bool {
        self.game.store().has_slot(&self.game.slot_name(typed))
    }

    pub fn save(&mut self, typed: &str) {
        self.game.save(&self.game.slot_name(typed));
    }

    pub fn load(&mut self, name: &str, file: &str) {
        self.game.load(name, file);
    }

    #[wasm_bindgen(js_name = loadNamed)]
    pub fn load_named(&mut self, name: &str) {
        self.game.load_named(name);
    }

    #[wasm_bindgen(js_name = saveText)]
    pub fn save_text(&mut self) -> Option<String> {
        self.game.save_text()
    }

    #[wasm_bindgen(js_name = loadText)]
    pub fn load_text(&mut self, name: &str, text: &str) {
        self.game.load_text(name, text);
    }

    pub fn delete(&mut self, name: &str, file: &str) {
        self.game.delete(name, file);
    }

    pub fn progress(&self) -> String {
        self.game.progress()
    }

    /// The paragraphs of the stats page, as JSON.
    pub fn stats(&self) -> String {
        json(&view::stats(&self.game))
    }

    pub fn transcript(&self) -> String {
        self.game.session().transcript().to_plain_text()
    }
}

fn json(value: &impl Serialize) -> String {
    // These are plain records of texts and numbers, which always have a JSON form.
    serde_json::to_string(value).unwrap_or_default()
}
