//! A whole BLOKS story, as one of its buffers sees it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bloks_engine::source::{Source, Span};
use bloks_engine::syntax::{NoIncludes, Script, Tree};
use bloks_stories::is_bloks_file;
use gen_lsp_types::{Location, Uri};

use super::buffers::{Buffers, file_of, name_of};
use super::positions::{range, touches};
use crate::index::{Index, Named};
use crate::project::Project;
use crate::stats_comment::StatsComment;

pub struct Document {
    pub project: Project,
    /// The index of the buffer's own file among the story's.
    pub file: usize,
    /// For each of the story's files, where its text is from.
    pub uris: Vec<Uri>,
    /// The editor's texts for files. A buffer that is no file has none, and is a story by itself.
    unsaved: Option<Vec<(PathBuf, String)>>,
}

/// A stretch of one of the story's files.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub file: usize,
    pub span: Span,
}

/// Each place where the story names a block or a variable, `# stats:` included.
pub fn named_places<'a>(index: &'a Index) -> impl Iterator<Item = (Named, Place)> + 'a {
    let stats = StatsComment::of(index.script).and_then(|StatsComment { span, symbol }| {
        Some((Named::Block(symbol?), Place { file: 0, span }))
    });
    let mentions = index.mentions.iter().map(|mention| {
        let file = index.script.blocks[mention.block].file;
        let span = mention.span;
        (mention.named, Place { file, span })
    });
    stats.into_iter().chain(mentions)
}

fn alone(name: String, text: &str) -> Project {
    Project {
        script: Script::parse(Source::new(name, text), &mut NoIncludes),
        warnings: vec![],
        paths: vec![],
    }
}

impl Document {
    /// Gives nothing for a file that is not BLOKS or cannot be read.
    pub fn of(uri: &Uri, buffers: &Buffers) -> Option<Self> {
        let path = name_of(uri);
        if !is_bloks_file(&path) {
            return None;
        }
        if file_of(uri).is_none() {
            return Some(Self {
                project: alone(path.display().to_string(), &buffers.get(uri)?.text),
                file: 0,
                uris: vec![uri.clone()],
                unsaved: None,
            });
        }
        let overlay = buffers.seen_from(uri);
        let project = Project::around(&path, &overlay.texts).ok()?;
        let file = project.file_at(&path)?;
        let trees = project.script.files.iter();
        let mut uris: Vec<Uri> = trees
            .map(|tree| overlay.uri_of(Path::new(&tree.source.name)))
            .collect();
        uris[file] = uri.clone();
        Some(Self {
            project,
            file,
            uris,
            unsaved: Some(overlay.texts),
        })
    }

    pub fn script(&self) -> &Script {
        &self.project.script
    }

    pub fn tree(&self) -> &Tree {
        &self.script().files[self.file]
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.tree().source
    }

    /// The name under the cursor.
    pub fn named_at(&self, index: &Index, at: u32) -> Option<(Named, Span)> {
        named_places(index)
            .find(|(_, place)| place.file == self.file && touches(place.span, at))
            .map(|(named, place)| (named, place.span))
    }

    pub fn location(&self, Place { file, span }: Place) -> Location {
        Location {
            uri: self.uris[file].clone(),
            range: range(&self.script().files[file].source, span),
        }
    }

    /// The story as it would be with these texts, one for each of its files.
    pub fn with_texts(&self, texts: Vec<String>) -> Option<Script> {
        let own_name = &self.script().files[0].source.name;
        if self.unsaved.is_none() {
            return Some(alone(own_name.clone(), texts.first()?).script);
        }
        let trees = self.script().files.iter();
        let paths = trees.map(|tree| PathBuf::from(&tree.source.name));
        let unsaved: Vec<_> = paths.zip(texts).collect();
        Some(Project::read(Path::new(own_name), &unsaved).ok()?.script)
    }

    /// The stories nearby that include one of this story's files. This story may be among them.
    pub fn stories_including(&self, file: usize) -> impl Iterator<Item = Project> {
        let path = Path::new(&self.script().files[file].source.name);
        let unsaved = self.unsaved.iter();
        unsaved.flat_map(|unsaved| Project::including(path, unsaved))
    }
}
