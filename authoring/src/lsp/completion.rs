//! The words that an editor offers at the cursor.

use bloks_engine::syntax::{Command, Form, Function, INNER_PHRASES, Script};
use bloks_engine::text::fold;
use serde_json::{Value, json};

use crate::index::{Index, Named};

// The protocol's numbers for kinds of completion.
const FUNCTION: u8 = 3;
const VARIABLE: u8 = 6;
const KEYWORD: u8 = 14;

/// `typed` is the line up to the cursor. It is read as text, since it seldom parses yet.
pub fn items(script: &Script, typed: &str) -> Vec<Value> {
    let typed = fold(typed);
    let before_word = typed
        .trim_end_matches(|c: char| c.is_alphanumeric() || c == '_')
        .trim();
    if ends_in_free_text(before_word) {
        return vec![];
    }
    let words: Vec<&str> = before_word.split_whitespace().collect();
    match words[..] {
        [] => commands(),
        ["call"] | ["go", "to"] => defined_names(script, FUNCTION),
        _ => [defined_names(script, VARIABLE), inner_words()].concat(),
    }
}

/// Whether the end of `line` is in a quoted text, a comment, or prose outside its braces.
fn ends_in_free_text(line: &str) -> bool {
    if let Some(prose) = line.strip_prefix('|') {
        let is_in_fill = prose.rfind('{') > prose.rfind('}');
        return !is_in_fill;
    }
    let is_in_quotes = line.matches('"').count() % 2 == 1;
    let mut outside_quotes = line.split('"').step_by(2);
    is_in_quotes || outside_quotes.any(|code| code.contains('#'))
}

fn item(label: &str, kind: u8) -> Value {
    json!({"label": label, "kind": kind})
}

fn commands() -> Vec<Value> {
    let spellings = Command::ALL.iter().map(|command| command.spelling);
    // A block's `end` is written in capitals.
    spellings
        .chain(["END"])
        .map(|spelling| item(spelling, KEYWORD))
        .collect()
}

fn inner_words() -> Vec<Value> {
    let mut items: Vec<Value> = INNER_PHRASES
        .iter()
        .map(|phrase| item(phrase, KEYWORD))
        .collect();
    for function in Function::ALL {
        // `input()` is whole without an argument.
        let brackets = if function.form == Form::Input {
            "()"
        } else {
            ""
        };
        items.push(item(&format!("{}{brackets}", function.spelling), KEYWORD));
    }
    items
}

/// The story's names of one kind of completion, each spelled as where it is first defined.
fn defined_names(script: &Script, wanted: u8) -> Vec<Value> {
    let index = Index::new(script);
    let mut items = vec![];
    for named in index.names() {
        let kind = match named {
            Named::Block(_) => FUNCTION,
            Named::Global(_) | Named::Local(..) => VARIABLE,
        };
        if kind == wanted
            && let Some(first) = index.writes(named).next()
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
        for line in ["say \"a", "say 1 # a", "| a", "| {a} b"] {
            assert!(ends_in_free_text(line), "{line}");
        }
        for line in ["say \"#\" +", "| {a} {", ""] {
            assert!(!ends_in_free_text(line), "{line}");
        }
    }
}
