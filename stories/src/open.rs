//! Turns a file or a bundled story into a [`Story`].

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bloks_engine::diagnostic::Severity;
use bloks_engine::source::{Source, Span};
use bloks_engine::syntax::{Includes, Metadata, Script};
use bloks_engine::{Diagnostic, StartError, Story};
use bloks_game::identity::{Identity, Sketch};

use crate::bundled::Bundled;
use crate::decode::{ReadError, read};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Bundled(&'static Bundled),
    File(PathBuf),
}

/// What came of reading a story, whether or not it can start.
pub struct Opened {
    pub story: Result<Story, StartError>,
    pub metadata: Metadata,
    pub warnings: Vec<Diagnostic>,
    /// The story's file and those that it tries to include.
    pub paths: Vec<PathBuf>,
}

impl Opened {
    /// The warnings, and what keeps it from starting.
    pub fn into_findings(self) -> Vec<Diagnostic> {
        [
            self.warnings,
            self.story
                .err()
                .map(|error| error.diagnostics().to_vec())
                .unwrap_or_default(),
        ]
        .concat()
    }
}

impl Origin {
    pub fn open(&self) -> Opened {
        match self {
            Self::Bundled(bundled) => from_script(bundled.script(), vec![], vec![]),
            Self::File(path) => Files::beside(path).open(),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Bundled(_) => None,
            Self::File(path) => Some(path),
        }
    }

    /// The file's name without its extension.
    pub fn stem(&self) -> String {
        let path = match self {
            Self::Bundled(bundled) => Path::new(bundled.name()),
            Self::File(path) => path,
        };
        path.file_stem()
            .unwrap_or(path.as_os_str())
            .to_string_lossy()
            .into_owned()
    }

    pub fn title(&self, metadata: &Metadata) -> String {
        metadata.title.clone().unwrap_or_else(|| self.stem())
    }

    /// Where a player would look for it, for messages.
    pub fn location(&self) -> String {
        match self {
            Self::Bundled(bundled) => format!("the bundled {}", bundled.name()),
            Self::File(path) => path.display().to_string(),
        }
    }

    /// What the story's saves, and its copy in the library, are found by.
    pub fn identity(&self, opened: &Opened) -> Identity {
        let file = match self {
            Self::Bundled(bundled) => bundled.name().to_owned(),
            Self::File(path) => real_path(path).display().to_string(),
        };
        let sketch = opened.story.as_ref().map(Sketch::of).unwrap_or_default();
        Identity::new(&opened.metadata, file, sketch)
    }
}

fn from_script(script: Script, warnings: Vec<Diagnostic>, paths: Vec<PathBuf>) -> Opened {
    Opened {
        metadata: Metadata::of(&script.files[0]),
        story: Story::from_script(script),
        warnings,
        paths,
    }
}

fn with_extension_hint(error: StartError, source: &Arc<Source>) -> StartError {
    let first = error.diagnostics().first();
    first
        .and_then(|first| in_another_language(source, first))
        .map_or(error, StartError::from)
}

/// If a file that cannot start is in another of the languages, gives its `first` mistake with a hint
/// that says which extension it wants.
pub fn in_another_language(source: &Arc<Source>, first: &Diagnostic) -> Option<Diagnostic> {
    let first_words = || {
        source
            .text
            .lines()
            .filter_map(|line| line.split_whitespace().next())
    };
    let extension = if first_words().any(|word| word.eq_ignore_ascii_case("blok")) {
        (!is_bloks_file(Path::new(&source.name))).then_some("bloks")
    } else if first_words().all(|word| word.starts_with('#')) {
        // A file with no commands would fit any language.
        None
    } else {
        bloks_dialects::extension_that_fits(source)
    }?;
    // A short file with one slip can fit another language by chance, so its own hint stays.
    let own = first
        .hint
        .as_ref()
        .map(|hint| format!("{hint}; or "))
        .unwrap_or_default();
    let hint =
        format!("{own}if this is in another language, end the file's name with `.{extension}`");
    Some(first.clone().with_hint(hint))
}

/// The path with its links followed, as far as it exists, in the form that people write.
pub fn real_path(path: &Path) -> PathBuf {
    dunce::simplified(&canonical_path(path)).to_owned()
}

/// Like [`real_path`], but on Windows it keeps the prefix `\\?\`. A long path needs that
/// prefix, so only this form can tell whether one path lies inside another.
fn canonical_path(path: &Path) -> PathBuf {
    let resolved = path.ancestors().find_map(|start| {
        let mut real = start.canonicalize().ok()?;
        real.extend(path.strip_prefix(start).ok()?);
        Some(real)
    });
    resolved.unwrap_or_else(|| path.to_owned())
}

/// Whether the extension is that of a language that the library lists.
pub fn is_story_file(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("bloks"))
        || !is_bloks_file(path)
}

/// Any file that is not in one of the sibling languages is taken to be BLOKS.
pub fn is_bloks_file(path: &Path) -> bool {
    bloks_dialects::for_path(path).is_none()
}

/// Reads the files of one story, and none outside its folder.
pub struct Files {
    main: PathBuf,
    read: HashSet<PathBuf>,
    /// Text to use in place of what is on the disk, such as an editor's unsaved changes.
    pub unsaved: Vec<(PathBuf, String)>,
    pub warnings: Vec<Diagnostic>,
    /// Every path that was asked for, in order.
    pub paths: Vec<PathBuf>,
}

impl Files {
    pub fn beside(main: &Path) -> Self {
        Self {
            main: main.to_owned(),
            read: HashSet::new(),
            unsaved: vec![],
            warnings: vec![],
            paths: vec![],
        }
    }

    pub fn open(mut self) -> Opened {
        let (story, metadata) = match (self.read_main(), bloks_dialects::for_path(&self.main)) {
            (Err(mistake), _) => (Err(mistake.into()), Metadata::default()),
            (Ok(source), Some(dialect)) => {
                let mut compiled = dialect.compile(&source);
                self.warnings.append(&mut compiled.warnings);
                (
                    compiled
                        .story
                        .map_err(|error| with_extension_hint(error, &source)),
                    compiled.metadata,
                )
            }
            (Ok(source), None) => {
                let script = Script::parse(source.clone(), &mut self);
                let mut opened = from_script(script, self.warnings, self.paths);
                opened.story = opened
                    .story
                    .map_err(|error| with_extension_hint(error, &source));
                return opened;
            }
        };
        Opened {
            story,
            metadata,
            warnings: self.warnings,
            paths: self.paths,
        }
    }

    pub fn read_main(&mut self) -> Result<Arc<Source>, Diagnostic> {
        let path = self.main.clone();
        self.read.insert(canonical_path(&path));
        self.paths.push(path.clone());
        self.source(&path).map_err(|cause| {
            let file = Source::new(path.display().to_string(), "");
            Diagnostic::new(
                Severity::Fatal,
                "unreadable",
                format!("cannot read this file: {cause}"),
            )
            .at(&file, Span::default())
        })
    }

    fn unsaved_text(&self, path: &Path) -> Option<&str> {
        let mut unsaved = self.unsaved.iter();
        let (_, text) = unsaved.find(|(other, _)| real_path(other) == real_path(path))?;
        Some(text)
    }

    fn source(&mut self, path: &Path) -> Result<Arc<Source>, ReadError> {
        let name = path.display().to_string();
        if let Some(text) = self.unsaved_text(path) {
            return Ok(Source::new(name, text));
        }
        let decoded = read(path)?;
        let doubt = decoded.doubt();
        let source = Source::new(name, decoded.text);
        if let Some((message, span)) = doubt {
            let warning = Diagnostic::new(Severity::Warning, "encoding", message).at(&source, span);
            self.warnings
                .push(warning.with_hint("if some letters look wrong, save it again as UTF-8"));
        }
        Ok(source)
    }
}

impl Includes for Files {
    fn read(&mut self, relative: &str) -> Result<Option<Arc<Source>>, String> {
        // Where the story's file is a link, its includes are beside the file itself.
        let main = if self.main.is_symlink() {
            real_path(&self.main)
        } else {
            self.main.clone()
        };
        let folder = main.parent().unwrap_or(Path::new(""));
        let path = folder.join(relative);
        // A file that is new in an editor is not on the disk yet.
        let real = match self.unsaved_text(&path) {
            Some(_) => Ok(canonical_path(&path)),
            None => path.canonicalize(),
        };
        if real.as_ref().is_ok_and(|real| self.read.contains(real)) {
            return Ok(None);
        }
        self.paths.push(path.clone());
        let real = real.map_err(|cause| ReadError::from(cause).to_string())?;
        if !real.starts_with(canonical_path(&folder.join("."))) {
            return Err("it is a link that leads outside the story's folder".to_owned());
        }
        if real.exists() && !real.is_file() && !real.is_dir() {
            return Err("it is not an ordinary file".to_owned());
        }
        self.read.insert(real);
        self.source(&path)
            .map(Some)
            .map_err(|cause| cause.to_string())
    }
}
