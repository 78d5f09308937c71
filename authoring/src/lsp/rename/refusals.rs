//! The ways in which a rename could harm a story.
//!
//! The common ones are looked for first, since they can be explained best. Then the story is parsed
//! again with the new name, and each name must stand for what it stood for before. That catches the
//! rest: a global `x` that becomes `y` below a `local y`, or a `{x}` that becomes an `{else}`.

use std::path::Path;

use bloks_engine::diagnostic::Severity;
use bloks_engine::source::{Source, Span};
use bloks_engine::syntax::{Kind, Names, Script, TokenKind, parse, tokens};
use bloks_engine::text::fold;

use super::{Plan, file_name, line_at, line_of};
use crate::index::{Index, Mention, Named};
use crate::lsp::document::named_places;

pub fn require_a_name(new: &str) -> Result<(), String> {
    let whole = Span::new(0, new.len());
    let first = tokens(new, whole, &mut Names::default()).next();
    if !first.is_some_and(|it| matches!(it.kind, TokenKind::Word(_)) && it.span == whole) {
        return Err("A name is a letter, then letters, digits or `_`, with no spaces.".to_owned());
    }
    let line = Source::new("", format!("set {new} to 0"));
    let tree = parse(line, &mut Names::default());
    let mut statements = tree.statements.iter();
    if statements.any(|it| matches!(it.kind, Kind::Broken(..))) {
        return Err(format!(
            "`{new}` is one of BLOKS's own words, so it cannot be a name. Try `my_{new}`."
        ));
    }
    Ok(())
}

/// A thing of the same kind and scope as `named`, called `name`, if this story has that word.
fn namesake(named: Named, name: &str, script: &Script) -> Option<Named> {
    let symbol = script.names.find(name)?;
    Some(match named {
        Named::Block(_) => Named::Block(symbol),
        Named::Global(_) => Named::Global(symbol),
        Named::Local(block, _) => Named::Local(block, symbol),
    })
}

impl Plan<'_> {
    pub fn require_no_harm(&self) -> Result<(), String> {
        self.require_every_use_known()?;
        self.require_no_clash()?;
        self.require_same_meaning()?;
        for file in self.changed_files() {
            self.require_known_encoding(file)?;
            self.require_no_other_story(file)?;
        }
        Ok(())
    }

    fn changed_files(&self) -> impl Iterator<Item = usize> {
        let by_file = self.places.chunk_by(|a, b| a.file == b.file);
        by_file.map(|places| places[0].file)
    }

    /// The index knows nothing of a line that does not parse, or that is in no block.
    fn require_every_use_known(&self) -> Result<(), String> {
        let script = self.index.script;
        let unclear = script
            .diagnostics()
            .filter(|it| it.severity == Severity::Fatal && it.code != "no-main")
            .filter_map(|it| it.place.as_ref())
            .map(|(source, span)| line_of(source, *span));
        let old = fold(self.old);
        let blocks = (0..script.blocks.len())
            .filter(|at| !matches!(self.named, Named::Local(block, _) if block != *at));
        let broken = blocks.flat_map(|block| {
            let (source, old) = (&self.index.tree(block).source, &old);
            let statements = self.index.body(block).map(|(_, statement)| statement);
            statements
                .filter(|it| matches!(it.kind, Kind::Broken(..)))
                .filter(move |it| has_word(&fold(source.slice(it.span)), old))
                .map(|it| line_of(source, it.span))
        });
        match unclear.chain(broken).next() {
            Some(line) => Err(format!(
                "Mend the mistake on {line} first, since it may hide a use of `{}`.",
                self.old
            )),
            None => Ok(()),
        }
    }

    fn require_no_clash(&self) -> Result<(), String> {
        let script = self.index.script;
        let other = namesake(self.named, self.new, script).filter(|other| *other != self.named);
        let Some(first) = other.and_then(|other| self.index.writes(other).next()) else {
            return Ok(());
        };
        let kind = match self.named {
            Named::Block(_) => "block",
            Named::Global(_) | Named::Local(..) => "variable",
        };
        Err(format!(
            "There is already a {kind} called `{}`, on {}.",
            self.index.spelling(first),
            self.line(first)
        ))
    }

    fn require_same_meaning(&self) -> Result<(), String> {
        let renamed = self.document.with_texts(self.renamed_texts());
        let renamed = renamed.ok_or("The story cannot be read.")?;
        let after = Index::new(&renamed);
        let is_built_in = |script: &Script, named| matches!(named, Named::Global(symbol) if script.is_built_in(symbol));
        let new_named = namesake(self.named, self.new, &renamed);
        let is_same = |old: &Mention, new: &Mention| {
            let expected = if old.named == self.named {
                new_named
            } else {
                let kept = namesake(old.named, self.index.spelling(old), &renamed);
                kept.filter(|kept| Some(*kept) != new_named)
            };
            expected == Some(new.named)
                && self.line(old) == line_of(&after.tree(new.block).source, new.span)
                && is_built_in(self.index.script, old.named) == is_built_in(&renamed, new.named)
        };
        let mut mentions = self.index.mentions.iter().enumerate();
        let changed = mentions
            .find(|(at, old)| !after.mentions.get(*at).is_some_and(|new| is_same(old, new)));
        match changed {
            Some((_, old)) => Err(format!(
                "The name `{}` would change what {} means.",
                self.new,
                self.line(old)
            )),
            None => Ok(()),
        }
    }

    /// The editor would open such a file as UTF-8, and spoil its other letters when it saved it.
    fn require_known_encoding(&self, file: usize) -> Result<(), String> {
        let source = &self.index.script.files[file].source;
        let mut warnings = self.document.project.warnings.iter();
        if warnings.any(|it| it.code == "encoding" && it.file() == Some(&source.name)) {
            return Err(format!(
                "{} is not in UTF-8. Open it first, and see that its letters look right.",
                file_name(source)
            ));
        }
        Ok(())
    }

    /// Another story that includes the file would be left with the old name, or meet the new one.
    fn require_no_other_story(&self, file: usize) -> Result<(), String> {
        if matches!(self.named, Named::Local(..)) {
            return Ok(());
        }
        for other in self.document.stories_including(file) {
            let script = &other.script;
            let names = [self.old, self.new].map(|name| namesake(self.named, name, script));
            let is_ours = |file: usize| {
                let path = Path::new(&script.files[file].source.name);
                self.document.project.file_at(path).is_some()
            };
            let index = Index::new(script);
            let found = named_places(&index)
                .find(|(named, place)| names.contains(&Some(*named)) && !is_ours(place.file));
            if let Some((_, place)) = found {
                return Err(format!(
                    "Another story includes {} too, and this would change what {} means.",
                    file_name(&self.index.script.files[file].source),
                    line_at(script, place)
                ));
            }
        }
        Ok(())
    }

    fn renamed_texts(&self) -> Vec<String> {
        let renamed = |(file, old): (usize, &str)| {
            let mut text = String::new();
            let mut copied = 0;
            for place in self.places.iter().filter(|place| place.file == file) {
                text.extend([&old[copied..place.span.start as usize], self.new]);
                copied = place.span.end as usize;
            }
            text + &old[copied..]
        };
        let trees = self.index.script.files.iter();
        trees
            .map(|tree| tree.source.text.as_str())
            .enumerate()
            .map(renamed)
            .collect()
    }

    fn line(&self, mention: &Mention) -> String {
        line_of(&self.index.tree(mention.block).source, mention.span)
    }
}

fn has_word(text: &str, word: &str) -> bool {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    text.match_indices(word).any(|(at, _)| {
        !text[..at].ends_with(is_in_name) && !text[at + word.len()..].starts_with(is_in_name)
    })
}
