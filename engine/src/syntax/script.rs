//! A whole story's files, parsed, with its blocks found.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::metadata::Metadata;
use super::names::{Names, Symbol, word};
use super::parser::parse;
use super::tree::{Kind, Name, Tree};
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits::{self, Limit};
use crate::source::{Source, Span};
use crate::text::nearest;

/// Fetches included files, since the engine opens none itself.
pub trait Includes {
    /// Reads the file at `path`, which has `/` between its parts and is relative to the story's
    /// folder. Gives `None` for a file that was read before, or the reason why it cannot be read.
    fn read(&mut self, path: &str) -> Result<Option<Arc<Source>>, String>;
}

/// For a story that is one text.
pub struct NoIncludes;

impl Includes for NoIncludes {
    fn read(&mut self, _: &str) -> Result<Option<Arc<Source>>, String> {
        Err("this story was not read from a folder".to_owned())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct BlockDefinition {
    pub name: Name,
    /// An index into [`Script::files`].
    pub file: usize,
    /// The index of its `BLOK` line in that file's statements.
    pub statement: usize,
}

#[derive(Debug)]
pub struct Script {
    /// The story's own file comes first.
    pub files: Vec<Tree>,
    /// The path of each file from the story's folder. That of the story's own file is empty.
    pub paths: Vec<String>,
    pub names: Names,
    pub blocks: Vec<BlockDefinition>,
    block_by_symbol: Vec<Option<u32>>,
    /// Which of `now`, `true` and `false` the story uses as variables, once that has been asked.
    taken_words: OnceLock<BTreeSet<Symbol>>,
    /// Mistakes that no single file shows.
    mistakes: Vec<Diagnostic>,
}

impl Script {
    pub fn parse(source: Arc<Source>, includes: &mut dyn Includes) -> Self {
        let mut names = Names::default();
        let files = vec![parse(source, &mut names)];
        let mut script = Self {
            files,
            paths: vec![String::new()],
            names,
            blocks: vec![],
            block_by_symbol: vec![],
            taken_words: OnceLock::new(),
            mistakes: vec![],
        };
        script.read_includes(includes);
        script.find_blocks();
        script.require_main();
        script
    }

    /// The index in [`Self::blocks`] of the block with this name.
    pub fn block(&self, name: Symbol) -> Option<usize> {
        self.block_by_symbol
            .get(name.index())?
            .map(|at| at as usize)
    }

    /// A block's name as its `BLOK` line spells it.
    pub fn block_name(&self, block: &BlockDefinition) -> &str {
        self.files[block.file].source.slice(block.name.span)
    }

    /// The parameters of the block at this index of [`Self::blocks`].
    pub fn parameters(&self, block: usize) -> &[Name] {
        let BlockDefinition {
            file, statement, ..
        } = self.blocks[block];
        match &self.files[file].statements[statement].kind {
            Kind::Block(_, parameters) => parameters,
            _ => &[],
        }
    }

    /// The index of the block that `# stats:` names, if there is one and it takes no values.
    pub fn stats_block(&self) -> Option<usize> {
        let name = Metadata::of(&self.files[0]).stats?;
        let block = self.block(self.names.find(&name)?)?;
        self.parameters(block).is_empty().then_some(block)
    }

    /// The value of `true` or `false`, in a story that has no variable of that name.
    pub fn constant(&self, name: Symbol) -> Option<i64> {
        let value = match name {
            word::TRUE => 1,
            word::FALSE => 0,
            _ => return None,
        };
        self.is_built_in(name).then_some(value)
    }

    /// Whether this is `now`, `true` or `false`, and no line gives it a value.
    pub fn is_built_in(&self, name: Symbol) -> bool {
        const BUILT_IN: [Symbol; 3] = [word::NOW, word::TRUE, word::FALSE];
        let taken = || {
            let statements = self.files.iter().flat_map(|file| &file.statements);
            let assigned = statements.filter_map(|statement| statement.kind.assigned());
            let parameters = (0..self.blocks.len()).flat_map(|block| self.parameters(block));
            let names = assigned.chain(parameters.copied()).map(|name| name.symbol);
            names.filter(|name| BUILT_IN.contains(name)).collect()
        };
        BUILT_IN.contains(&name) && !self.taken_words.get_or_init(taken).contains(&name)
    }

    /// Every mistake. The story starts unless one of them is [`Severity::Fatal`].
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.files
            .iter()
            .flat_map(|file| &file.diagnostics)
            .chain(&self.mistakes)
    }

    /// Reads included files breadth first. `self.files` is the queue, and grows as it is read.
    fn read_includes(&mut self, includes: &mut dyn Includes) {
        let mut bytes = self.files[0].source.text.len();
        let mut file = 0;
        while let Some(tree) = self.files.get(file) {
            let from = Arc::clone(&tree.source);
            let mut wanted = vec![];
            for statement in &tree.statements {
                if let Kind::Include(span) = statement.kind {
                    wanted.push((span, resolve(&self.paths[file], &tree.text(span))));
                }
            }
            for (span, path) in wanted {
                match path.and_then(|path| Ok(includes.read(&path)?.map(|source| (path, source)))) {
                    Ok(None) => {}
                    Ok(Some((path, source))) => {
                        bytes += source.text.len();
                        if bytes > limits::SOURCE_BYTES {
                            let mistake = Diagnostic::limit(Limit::Source).at(&from, span);
                            self.mistakes.push(mistake);
                            return;
                        }
                        self.paths.push(path);
                        self.files.push(parse(source, &mut self.names));
                    }
                    Err(reason) => {
                        let message = format!("this file cannot be included: {reason}");
                        let mistake =
                            Diagnostic::new(Severity::Fatal, "include", message).at(&from, span);
                        let hint = "the path starts from this file's folder, and must stay inside the story's";
                        self.mistakes.push(mistake.with_hint(hint));
                    }
                }
            }
            file += 1;
        }
    }

    fn find_blocks(&mut self) {
        self.block_by_symbol = vec![None; self.names.count()];
        for (file, tree) in self.files.iter().enumerate() {
            for (at, statement) in tree.statements.iter().enumerate() {
                let Kind::Block(name, _) = statement.kind else {
                    continue;
                };
                let Some(first) = self.block(name.symbol).map(|first| self.blocks[first]) else {
                    self.block_by_symbol[name.symbol.index()] = Some(self.blocks.len() as u32);
                    self.blocks.push(BlockDefinition {
                        name,
                        file,
                        statement: at,
                    });
                    continue;
                };
                if self.mistakes.len() < limits::BROKEN_LINES {
                    let there = &self.files[first.file].source;
                    let line = there.line_of(first.name.span.start);
                    let message = format!(
                        "the block `{}` is defined twice",
                        tree.source.slice(name.span)
                    );
                    let mistake = Diagnostic::new(Severity::Fatal, "block-twice", message)
                        .at(&tree.source, name.span);
                    let hint = format!(
                        "the first is at {}:{line}; give one of them another name",
                        there.name
                    );
                    self.mistakes.push(mistake.with_hint(hint));
                }
            }
        }
    }

    fn require_main(&mut self) {
        let explained = self
            .diagnostics()
            .any(|mistake| matches!(mistake.code, "limit" | "include"));
        if self.block(word::MAIN).is_some() || explained {
            return;
        }
        let source = &self.files[0].source;
        let near = nearest(
            "main",
            self.blocks.iter().map(|block| self.block_name(block)),
        );
        let message = if source.text.trim().is_empty() {
            "this file is empty"
        } else {
            "there is no `main` block"
        };
        let hint = match near {
            Some(near) => format!("a story starts at `BLOK main`; is `{near}` meant to be it?"),
            None => "a story starts at `BLOK main`: write that line, then its commands, then `END`"
                .to_owned(),
        };
        let span = self
            .blocks
            .iter()
            .find(|block| block.file == 0)
            .map_or(Span::default(), |block| block.name.span);
        self.mistakes.push(
            Diagnostic::new(Severity::Fatal, "no-main", message)
                .at(source, span)
                .with_hint(hint),
        );
    }
}

/// Turns the path `written` in the file at `from` into a path from the story's folder.
fn resolve(from: &str, written: &str) -> Result<String, String> {
    if written.starts_with(['/', '\\']) || written.as_bytes().get(1) == Some(&b':') {
        return Err("an absolute path leads outside the story's folder".to_owned());
    }
    let mut parts: Vec<&str> = from.split('/').collect();
    parts.pop();
    for part in written.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => {
                if parts.pop().is_none() {
                    return Err("it is outside the story's folder".to_owned());
                }
            }
            part => parts.push(part),
        }
    }
    Ok(parts.join("/"))
}

#[cfg(test)]
mod tests {
    use super::resolve;

    #[test]
    fn a_path_starts_from_the_including_file() {
        assert_eq!(resolve("a/b.bloks", "./c.bloks").unwrap(), "a/c.bloks");
        assert_eq!(resolve("a/b.bloks", "..\\c.bloks").unwrap(), "c.bloks");
    }

    #[test]
    fn a_path_cannot_leave_the_folder() {
        for written in ["../../c.bloks", "/c.bloks", "C:c.bloks"] {
            assert!(resolve("a/b.bloks", written).is_err(), "{written}");
        }
    }
}
