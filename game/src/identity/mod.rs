//! Tells whether two files are one story. A name is not enough, since unrelated stories may share a
//! title or an id, and a story may change its title or its file.

mod sketch;

use bloks_engine::syntax::Metadata;
use bloks_engine::text::fold;
use serde::{Deserialize, Serialize};

pub use sketch::{Likeness, Sketch};

/// What a story is known by. It is written to disk, so a new field needs a default.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Identity {
    /// Folded, like the title and the author.
    pub id: Option<String>,
    pub title: Option<String>,
    pub author: String,
    /// The real path of its file, the bare file name of a bundled story, or the path of a web page.
    pub file: String,
    pub sketch: Sketch,
}

impl Identity {
    pub fn new(metadata: &Metadata, file: String, sketch: Sketch) -> Self {
        Self {
            id: metadata.id.as_deref().map(fold),
            title: metadata.title.as_deref().map(fold),
            author: fold(metadata.author.as_deref().unwrap_or("")),
            file,
            sketch,
        }
    }

    pub fn likeness(&self, other: &Self) -> Likeness {
        match (&self.id, &other.id) {
            // Another id is how an author says that this is another story.
            (Some(one), Some(two)) if one != two => Likeness::Unrelated,
            _ => self.sketch.likeness(&other.sketch),
        }
    }

    /// Whether both have one id, or, where an id is missing, one title and author.
    fn has_name_of(&self, other: &Self) -> bool {
        match (&self.id, &other.id) {
            (Some(one), Some(two)) => one == two,
            _ => self.title.is_some() && self.title == other.title && self.author == other.author,
        }
    }

    /// Whether both are one file, however much it was edited. A file that has both another name and
    /// other text is another story that was put in its place.
    pub fn is_same_file(&self, other: &Self) -> bool {
        if self.file != other.file {
            return false;
        }
        if self.id.is_some() && other.id.is_some() {
            return self.id == other.id;
        }
        let is_retitled =
            self.title.is_some() && other.title.is_some() && self.title != other.title;
        !is_retitled || self.likeness(other) >= Likeness::Kin
    }

    /// Whether both are versions of one story, wherever their files are.
    pub fn is_version_of(&self, other: &Self) -> bool {
        self.has_name_of(other) && self.likeness(other) >= Likeness::Kin
    }

    /// The keys that its folders are named after: by id, by title and by path, as far as it has
    /// them. Released versions used the first alone, so these must not change.
    pub fn keys(&self) -> Vec<String> {
        let mut keys = vec![];
        if let Some(id) = &self.id {
            keys.push(format!("id\n{id}"));
        }
        if let Some(title) = &self.title {
            keys.push(format!("title\n{}\n{title}", self.author));
        }
        let stem = std::path::Path::new(&self.file).file_stem();
        let stem = stem.unwrap_or_default().to_string_lossy();
        keys.push(format!("path\n{}\n{stem}", self.file));
        keys
    }

    /// The names that its folder may have, without end. Namesakes take the later ones.
    pub fn folder_names(&self) -> impl Iterator<Item = String> + use<> {
        let first = bloks_engine::text::file_name_for(&self.keys()[0]);
        (1_u64..).map(move |number| match number {
            1 => first.clone(),
            _ => format!("{first}-{number}"),
        })
    }
}
