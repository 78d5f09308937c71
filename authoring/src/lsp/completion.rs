//! The words that an editor offers at the cursor.

use bloks_engine::source::Span;
use bloks_engine::syntax::{Command, Form, Function, INNER_PHRASES, Script};
use bloks_engine::text::fold;
use gen_lsp_types::{CompletionItem, CompletionItemKind};
use rustc_hash::FxHashSet;

use super::document::Document;
use crate::index::{Index, Named};

/// What may follow a `{` in prose, besides a value.
const DIRECTIVES: &[&str] = &[
    "if",
    "else if",
    "else",
    "end",
    "in turn",
    "in a loop",
    "at random",
    "go on",
];

/// The line up to the cursor is read as text, since it seldom parses yet.
pub fn items(document: &Document, at: u32) -> Vec<CompletionItem> {
    let (script, source) = (document.script(), document.source());
    let line = source.line_span(source.line_of(at));
    let typed = fold(source.slice(Span { end: at, ..line }));
    let before_word = typed
        .trim_end_matches(|c: char| c.is_alphanumeric() || c == '_')
        .trim();
    let unspaced: String = before_word.split_whitespace().collect();
    if unspaced == "#stats:" {
        return blocks(script);
    }
    if ends_in_free_text(before_word) {
        return vec![];
    }
    let words: Vec<&str> = before_word.split_whitespace().collect();
    match words[..] {
        [] => commands(),
        [.., "call"] | ["go", "to"] => blocks(script),
        _ if unspaced.ends_with("visits(") => blocks(script),
        _ if unspaced.ends_with('{') => [values(script), keywords(DIRECTIVES)].concat(),
        _ => values(script),
    }
}

/// Whether the end of `line` is in a quoted text, a comment, a note, or prose outside its braces.
fn ends_in_free_text(line: &str) -> bool {
    #[derive(Clone, Copy)]
    enum Within {
        Command,
        Prose,
        Braces,
        Note,
    }
    let mut within = Within::Command;
    let mut chars = line.chars();
    while let Some(c) = chars.next() {
        match (within, c) {
            (Within::Command | Within::Braces, '"' | '“') => {
                let closing = if c == '"' { '"' } else { '”' };
                if !chars.any(|c| c == closing) {
                    return true;
                }
            }
            (Within::Command, '#') => return true,
            (Within::Command, '|') | (Within::Braces | Within::Note, '}') => within = Within::Prose,
            (Within::Prose, '\\') => drop(chars.next()),
            (Within::Prose, '{') => within = Within::Braces,
            (Within::Braces, '#') => within = Within::Note,
            _ => {}
        }
    }
    matches!(within, Within::Prose | Within::Note)
}

fn keywords(spellings: &[&str]) -> Vec<CompletionItem> {
    spellings
        .iter()
        .map(|spelling| item(spelling, CompletionItemKind::Keyword))
        .collect()
}

fn blocks(script: &Script) -> Vec<CompletionItem> {
    defined_names(script, CompletionItemKind::Function)
}

/// The words that may stand inside a command.
fn values(script: &Script) -> Vec<CompletionItem> {
    [
        defined_names(script, CompletionItemKind::Variable),
        inner_words(),
    ]
    .concat()
}

fn item(label: &str, kind: CompletionItemKind) -> CompletionItem {
    CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        ..Default::default()
    }
}

fn commands() -> Vec<CompletionItem> {
    let spellings = Command::ALL.iter().map(|command| command.spelling);
    // A block's `end` is written in capitals.
    spellings
        .chain(["END"])
        .map(|spelling| item(spelling, CompletionItemKind::Keyword))
        .collect()
}

fn inner_words() -> Vec<CompletionItem> {
    let mut items = [keywords(INNER_PHRASES), keywords(&["true", "false"])].concat();
    for function in Function::ALL {
        // `input()` is whole without an argument.
        let brackets = if function.form == Form::Input {
            "()"
        } else {
            ""
        };
        items.push(item(
            &format!("{}{brackets}", function.spelling),
            CompletionItemKind::Keyword,
        ));
    }
    items
}

/// The story's names of one kind of completion, each spelled as where it is first defined.
fn defined_names(script: &Script, wanted: CompletionItemKind) -> Vec<CompletionItem> {
    let index = Index::new(script);
    let mut items = vec![];
    // Many blocks may have a parameter of one name.
    let mut seen = FxHashSet::default();
    for named in index.names() {
        let kind = match named {
            Named::Block(_) => CompletionItemKind::Function,
            Named::Global(_) | Named::Local(..) => CompletionItemKind::Variable,
        };
        if kind == wanted
            && let Some(first) = index.writes(named).next()
            && seen.insert(fold(index.spelling(first)))
        {
            items.push(item(index.spelling(first), kind));
        }
    }
    items
}

#[cfg(test)]
mod tests {
    use super::ends_in_free_text;

    #[test]
    fn nothing_is_offered_inside_the_authors_own_words() {
        for line in [
            "say \"a",
            "say 1 # a",
            "| a",
            "| {a} b",
            "option | a",
            "| {# a",
            "| \\{",
            "say “a",
        ] {
            assert!(ends_in_free_text(line), "{line}");
        }
        for line in [
            "say \"#\" +",
            "| {a} {",
            "",
            "option | \"a {",
            "option \"|\" if",
        ] {
            assert!(!ends_in_free_text(line), "{line}");
        }
    }
}
