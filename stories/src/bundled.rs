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

/// In the order in which a newcomer sees them.
pub static BUNDLED: &[Bundled] = &[
    bundled!("": "lost-property.bloks"),
    bundled!("high-water/":
        "high-water.bloks", "village.bloks", "post-office.bloks", "church.bloks", "edda.bloks", "endings.bloks"),
    bundled!("": "toll-bridge.bloks"),
    bundled!("": "ice-road.bloks"),
    bundled!("": "marrow.bloks"),
];

impl Bundled {
    pub fn name(&self) -> &'static str {
        self.files[0].0
    }

    pub(crate) fn is_source_of(&self, story: &Story) -> bool {
        story
            .program()
            .sources
            .iter()
            .map(|source| source.text.as_str())
            .eq(self.files.iter().map(|(_, text)| *text))
    }

    pub(crate) fn script(&self) -> Script {
        let (name, text) = self.files[0];
        Script::parse(
            Source::new(name, text),
            &mut Reader {
                story: self,
                read: HashSet::from([name]),
            },
        )
    }
}

struct Reader<'a> {
    story: &'a Bundled,
    read: HashSet<&'static str>,
}

impl Includes for Reader<'_> {
    fn read(&mut self, path: &str) -> Result<Option<Arc<Source>>, String> {
        let (name, text) = self
            .story
            .files
            .iter()
            .find(|(name, _)| *name == path)
            .ok_or("it is not bundled")?;
        Ok(self.read.insert(name).then(|| Source::new(*name, *text)))
    }
}
