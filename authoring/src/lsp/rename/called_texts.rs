//! Finds a block's name in texts that are called: `set next to "cave"`, and later `call next`.

use bloks_engine::source::Span;
use bloks_engine::syntax::{Assignment, Expr, ExprKind, Jump, Statement, Symbol, Tree};

use super::line_at;
use crate::index::{Access, Callees, Index, Named};
use crate::lsp::document::Place;

/// The texts that must change with this block's name, without their quotes.
///
/// A text is changed only if calling it is all that the story does with it. One that may be called,
/// and also shown or compared, is an error: the story would differ whether it was changed or not.
pub fn naming(index: &Index, block: Symbol) -> Result<Vec<Place>, String> {
    let called = index.called_variables();
    let may_call_any = called.values().any(|it| matches!(it, Callees::Any));
    let is_only_called = |variable: Named| {
        let mut mentions = index.mentions_of(variable);
        called.contains_key(&variable) && mentions.all(|it| it.access != Access::Read)
    };
    let mut places = vec![];
    for (at, definition) in index.script.blocks.iter().enumerate() {
        let tree = index.tree(at);
        for (_, statement) in index.body(at).filter(|(_, it)| passes_values_on(it)) {
            let mut texts = vec![];
            statement.kind.walk(&mut |text| {
                if let Some(span) = words_of(tree, text)
                    && index.script.names.find(tree.source.slice(span)) == Some(block)
                {
                    texts.push((text, span));
                }
            });
            for (text, span) in texts {
                let file = definition.file;
                let place = Place { file, span };
                let holder = holder_of(text, statement, index);
                if holder.is_some_and(is_only_called) {
                    places.push(place);
                } else if may_call_any || holder.is_some_and(|it| called.contains_key(&it)) {
                    return Err(format!(
                        "The story may call this block through the text on {}, and may use that text in other ways too.",
                        line_at(index.script, place)
                    ));
                }
            }
        }
    }
    Ok(places)
}

/// Whether a value in this statement can end up in a variable.
fn passes_values_on(statement: &Statement) -> bool {
    match statement.kind.jump() {
        Some(Jump::Call(_) | Jump::GoTo(_) | Jump::Return) => true,
        Some(Jump::Stop | Jump::Ending(_)) => false,
        None => statement.kind.assignment().is_some(),
    }
}

/// What is between a text's quotes, trimmed as `call` trims it.
fn words_of(tree: &Tree, text: &Expr) -> Option<Span> {
    if !matches!(text.kind, ExprKind::Text) {
        return None;
    }
    let mut inside = tree.source.slice(text.span).chars();
    let opening = inside.next()?;
    inside.next_back();
    let inside = inside.as_str();
    let spaces = inside.len() - inside.trim_start().len();
    let start = text.span.start as usize + opening.len_utf8() + spaces;
    Some(Span::new(start, start + inside.trim().len()))
}

/// The variable that is given just this text.
fn holder_of(text: &Expr, statement: &Statement, index: &Index) -> Option<Named> {
    let (name, Assignment::Whole(value)) = statement.kind.assignment()? else {
        return None;
    };
    let mut mentions = index.mentions.iter();
    let mention =
        mentions.find(|it| it.span == name.span && std::ptr::eq(it.statement, statement))?;
    (value.span == text.span).then_some(mention.named)
}
