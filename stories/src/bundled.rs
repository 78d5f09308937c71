//! The stories that are built into the binary.

use std::collections::HashSet;
use std::sync::Arc;

use bloks_engine::Story;
use bloks_engine::source::Source;
use bloks_engine::syntax::{Includes, Script};

/// A story's files, as paths from its folder with their text. Its own file comes first.
#[derive(Debug, PartialEq, Eq)]
pub struct Bundled {
    pub files: &'static [(&'static str, &'static str)],
}

macro_rules! bundled {
    ($folder:literal: $($file:literal),+) => {
        Bundled { files: &[$(($file, include_str!(concat!("../shelf/", $folder, $file)))),+] }
    };
}

/// The bundled stories, in the order in which the library shows them.
pub static BUNDLED: &[Bundled] = &[
    bundled!("": "lost-property.bloks"),
    bundled!("high-water/":
        "high-water.bloks", "village.bloks", "post-office.bloks", "church.bloks", "edda.bloks", "endings.bloks"),
    bundled!("word-for-word/":
        "word-for-word.bloks", "monday.bloks", "tuesday.bloks", "wednesday.bloks", "thursday.bloks",
        "friday.bloks", "evenings.bloks", "coast-train.bloks", "station.bloks", "endings.bloks"),
    bundled!("": "toll-bridge.bloks"),
    bundled!("": "ice-road.bloks"),
    bundled!("": "marrow.bloks"),
];

impl Bundled {
    pub fn name(&self) -> &'static str {
        self.files[0].0
    }

    /// Whether the story was compiled from an exact copy of these files.
    pub(crate) fn is_source_of(&self, story: &Story) -> bool {
        let sources = &story.program().sources;
        let story_texts = sources.iter().map(|source| source.text.as_str());
        let bundled_texts = self.files.iter().map(|(_, text)| *text);
        story_texts.eq(bundled_texts)
    }

    pub(crate) fn script(&self) -> Script {
        let (name, text) = self.files[0];
        let mut includes = BundledIncludes {
            story: self,
            already_read: HashSet::from([name]),
        };
        Script::parse(Source::new(name, text), &mut includes)
    }
}

struct BundledIncludes<'a> {
    story: &'a Bundled,
    already_read: HashSet<&'static str>,
}

impl Includes for BundledIncludes<'_> {
    fn read(&mut self, path: &str) -> Result<Option<Arc<Source>>, String> {
        let (name, text) = self
            .story
            .files
            .iter()
            .find(|(name, _)| *name == path)
            .ok_or("it is not bundled")?;
        let is_new = self.already_read.insert(name);
        Ok(is_new.then(|| Source::new(*name, *text)))
    }
}
