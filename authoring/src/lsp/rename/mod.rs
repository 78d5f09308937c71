//! Renames a block or a variable throughout its story, or says why that would change the story.
//!
//! Every error here is a sentence for the author.

mod called_texts;
mod refusals;

use std::collections::HashMap;
use std::path::Path;

use bloks_engine::source::{Source, Span};
use bloks_engine::syntax::{Script, word};
use gen_lsp_types::{Range, TextEdit, Uri, WorkspaceEdit};

use super::document::{Document, Place, named_places};
use super::positions::range;
use crate::index::{Index, Named};

/// A rename that has been asked for.
struct Plan<'a> {
    document: &'a Document,
    index: &'a Index<'a>,
    named: Named,
    old: &'a str,
    new: &'a str,
    /// Where the new name is to be written, in order.
    places: Vec<Place>,
}

/// The name under the cursor, for the editor to ask about.
pub fn prepare(document: &Document, at: u32) -> Result<Range, String> {
    let (_, span) = target(document, &Index::new(document.script()), at)?;
    Ok(range(document.source(), span))
}

pub fn rename(document: &Document, at: u32, new: &str) -> Result<WorkspaceEdit, String> {
    let index = Index::new(document.script());
    let (named, span) = target(document, &index, at)?;
    let old = document.source().slice(span);
    refusals::require_a_name(new)?;
    let mut places: Vec<Place> = named_places(&index)
        .filter(|(other, _)| *other == named)
        .map(|(_, place)| place)
        .collect();
    if let Named::Block(symbol) = named {
        places.extend(called_texts::naming(&index, symbol)?);
    }
    places.sort();
    let plan = Plan {
        document,
        index: &index,
        named,
        old,
        new,
        places,
    };
    plan.require_no_harm()?;

    let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
    for place in plan.places {
        let location = document.location(place);
        let edit = TextEdit::new(location.range, new.to_owned());
        changes.entry(location.uri).or_default().push(edit);
    }
    Ok(WorkspaceEdit {
        changes: Some(changes),
        ..Default::default()
    })
}

fn target(document: &Document, index: &Index, at: u32) -> Result<(Named, Span), String> {
    match document.named_at(index, at) {
        None => Err("Only a block or a variable can be renamed, on a line with no mistake.".into()),
        Some((Named::Block(word::MAIN), _)) => {
            Err("`main` cannot be renamed, since the story begins there.".into())
        }
        Some((Named::Global(symbol), span)) if index.script.is_built_in(symbol) => {
            let word = document.source().slice(span);
            Err(format!(
                "`{word}` is one of BLOKS's own words, so it cannot be renamed."
            ))
        }
        Some(found) => Ok(found),
    }
}

fn file_name(source: &Source) -> String {
    let name = Path::new(&source.name).file_name().unwrap_or_default();
    name.display().to_string()
}

/// Such as "line 3 of cave.bloks".
fn line_of(source: &Source, span: Span) -> String {
    let line = source.line_of(span.start);
    format!("line {line} of {}", file_name(source))
}

fn line_at(script: &Script, place: Place) -> String {
    line_of(&script.files[place.file].source, place.span)
}
