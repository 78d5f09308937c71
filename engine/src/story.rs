//! A story that is ready to play.

use std::collections::HashSet;
use std::fmt;
use std::io;
use std::sync::Arc;

use crate::compile::{Mode, compile};
use crate::diagnostic::{Severity, StartError};
use crate::program::Program;
use crate::source::Source;
use crate::syntax::{Includes, Metadata, NoIncludes, Script};

/// A compiled story. Cloning it is cheap, and any number of [`Machine`](crate::Machine)s can play it at once.
#[derive(Clone)]
pub struct Story(Arc<Inner>);

struct Inner {
    program: Arc<Program>,
    metadata: Metadata,
    /// Absent for the other languages.
    script: Option<Arc<Script>>,
}

impl Story {
    /// Compiles BLOKS source. `name` is what messages call the file.
    ///
    /// A line that does not parse is no error here: it is reported when play reaches it.
    pub fn compile(name: &str, text: &str) -> Result<Self, StartError> {
        Self::from_script(Script::parse(Source::new(name, text), &mut NoIncludes))
    }

    /// Compiles BLOKS source that may `include` other files, whose text `load` fetches.
    ///
    /// `load` is given a path with `/` between its parts, relative to the story's folder and never
    /// outside it. (A loader that reads a disk decides for itself whether to follow links.) It is
    /// asked for each path once, and never for the story's own file, which is the last part of
    /// `name`. If it fails, the story does not start, and the message gives its error.
    ///
    /// ```
    /// use std::io::ErrorKind;
    ///
    /// let text = "include \"rooms/hall.bloks\"\nBLOK main\n call hall\nEND";
    /// bloks_engine::Story::compile_with_includes("house.bloks", text, |path| match path {
    ///     "rooms/hall.bloks" => Ok("BLOK hall\n say \"A hall.\"\nEND".to_owned()),
    ///     _ => Err(ErrorKind::NotFound.into()),
    /// })?;
    /// # Ok::<(), bloks_engine::StartError>(())
    /// ```
    pub fn compile_with_includes(
        name: &str,
        text: &str,
        load: impl FnMut(&str) -> io::Result<String>,
    ) -> Result<Self, StartError> {
        let own_file = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let mut loader = Loader {
            load,
            asked_for: HashSet::from([own_file.to_owned()]),
        };
        Self::from_script(Script::parse(Source::new(name, text), &mut loader))
    }

    /// The text after `# title:`.
    pub fn title(&self) -> Option<&str> {
        self.0.metadata.title.as_deref()
    }

    /// The text after `# author:`.
    pub fn author(&self) -> Option<&str> {
        self.0.metadata.author.as_deref()
    }

    #[doc(hidden)]
    pub fn from_script(script: Script) -> Result<Self, StartError> {
        let fatal = script
            .diagnostics()
            .filter(|mistake| mistake.severity == Severity::Fatal);
        let fatal: Vec<_> = fatal.cloned().collect();
        if !fatal.is_empty() {
            return Err(StartError::new(fatal));
        }
        Ok(Self::assemble(
            compile(&script, Mode::Play),
            Metadata::of(&script.files[0]),
            Some(script.into()),
        ))
    }

    #[doc(hidden)]
    pub fn from_program(program: Program, metadata: Metadata) -> Self {
        Self::assemble(program, metadata, None)
    }

    fn assemble(program: Program, metadata: Metadata, script: Option<Arc<Script>>) -> Self {
        Self(Arc::new(Inner {
            program: program.into(),
            metadata,
            script,
        }))
    }

    /// The same BLOKS story, recording each statement that it reaches. Statements are numbered
    /// through all the files in order.
    #[doc(hidden)]
    pub fn traced(&self) -> Option<Self> {
        let script = self.0.script.as_ref()?;
        Some(Self::assemble(
            compile(script, Mode::Traced),
            self.0.metadata.clone(),
            Some(Arc::clone(script)),
        ))
    }

    /// The program that [`Self::traced`] would have. The script must have no fatal mistake.
    #[doc(hidden)]
    pub fn traced_program(script: &Script) -> Program {
        compile(script, Mode::Traced)
    }

    #[doc(hidden)]
    pub fn program(&self) -> &Arc<Program> {
        &self.0.program
    }

    #[doc(hidden)]
    pub fn script(&self) -> Option<&Script> {
        self.0.script.as_deref()
    }

    #[doc(hidden)]
    pub fn metadata(&self) -> &Metadata {
        &self.0.metadata
    }

    /// Whether the story uses `now`, so that its host needs to call
    /// [`Machine::set_clock`](crate::Machine::set_clock).
    pub fn reads_clock(&self) -> bool {
        self.0.program.reads_clock
    }

    #[doc(hidden)]
    pub fn has_same_source(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.0.program.sources, &other.0.program.sources);
        ours.iter()
            .map(|source| &source.text)
            .eq(theirs.iter().map(|source| &source.text))
    }

    /// A story that only sets what `main` sets before its first question, call or branch.
    #[doc(hidden)]
    pub fn opening(&self) -> Option<Self> {
        let program = compile(self.script()?, Mode::Opening);
        Some(Self::from_program(program, Metadata::default()))
    }
}

impl fmt::Debug for Story {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Story")
            .field(&self.0.program.sources)
            .finish()
    }
}

/// Fetches included files through a host's function.
struct Loader<F> {
    load: F,
    asked_for: HashSet<String>,
}

impl<F: FnMut(&str) -> io::Result<String>> Includes for Loader<F> {
    fn read(&mut self, path: &str) -> Result<Option<Arc<Source>>, String> {
        // Joined to a folder on Windows, a path that starts with a drive would replace the folder.
        if path.as_bytes().get(1) == Some(&b':') {
            return Err("it is outside the story's folder".to_owned());
        }
        if !self.asked_for.insert(path.to_owned()) {
            return Ok(None);
        }
        let text = (self.load)(path).map_err(|cause| cause.to_string())?;
        Ok(Some(Source::new(path, text)))
    }
}
