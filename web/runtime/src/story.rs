//! Compiles the story that the page holds.

use std::sync::Arc;

use bloks_engine::Story;
use bloks_engine::source::Source;
use bloks_engine::syntax::{Includes, Script};

/// The files that have not been read yet, as paths from the story's folder with their texts.
struct Files(Vec<(String, String)>);

impl Includes for Files {
    /// The story started when it was exported, so a path that is not here was a second way to a
    /// file that has been read.
    fn read(&mut self, path: &str) -> Result<Option<Arc<Source>>, String> {
        let position = self.0.iter().position(|(other, _)| other == path);
        let file = position.map(|position| self.0.swap_remove(position));
        Ok(file.map(|(path, text)| Source::new(path, text)))
    }
}

/// The story's own file comes first.
pub fn compile(paths: Vec<String>, texts: Vec<String>) -> Result<Story, String> {
    let mut files = paths.into_iter().zip(texts);
    let (name, text) = files.next().ok_or("This page holds no story.")?;
    let script = Script::parse(Source::new(name, text), &mut Files(files.collect()));
    Story::from_script(script).map_err(|error| error.to_string())
}
