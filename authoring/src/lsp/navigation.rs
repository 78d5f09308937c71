//! Definitions, references and the outline.

use gen_lsp_types::{DocumentSymbol, Location, ReferenceContext, SymbolKind};

use super::document::{Document, Place, named_places};
use super::positions::range;
use crate::index::{Index, Named};

/// A block's `BLOK` line, or the first place that gives a variable a value.
fn defining_place(index: &Index, named: Named) -> Option<Place> {
    let first = index.writes(named).next()?;
    Some(Place {
        file: index.script.blocks[first.block].file,
        span: first.span,
    })
}

pub fn definition(document: &Document, at: u32) -> Option<Location> {
    let index = Index::new(document.script());
    let (named, _) = document.named_at(&index, at)?;
    Some(document.location(defining_place(&index, named)?))
}

pub fn references(
    document: &Document,
    at: u32,
    context: ReferenceContext,
) -> Option<Vec<Location>> {
    let index = Index::new(document.script());
    let (named, _) = document.named_at(&index, at)?;
    let left_out = match named {
        _ if context.include_declaration => None,
        Named::Block(_) | Named::Local(..) => defining_place(&index, named),
        // Nothing declares a global.
        Named::Global(_) => None,
    };
    let found = named_places(&index)
        .filter(|(other, place)| *other == named && Some(*place) != left_out)
        .map(|(_, place)| document.location(place));
    Some(found.collect())
}

pub fn outline(document: &Document) -> Vec<DocumentSymbol> {
    let (script, tree) = (document.script(), document.tree());
    let mut symbols = vec![];
    for block in script.blocks.iter().filter(|it| it.file == document.file) {
        // A block with no `END` runs to the end of the file.
        let end = tree.statements.get(tree.end_of(block.statement));
        let last = end
            .or(tree.statements.last())
            .map_or(block.name.span, |last| last.span);
        let whole = tree.statements[block.statement].span.to(last);
        #[expect(deprecated, reason = "the field must be given, even as `None`")]
        symbols.push(DocumentSymbol {
            name: script.block_name(block).to_owned(),
            detail: None,
            kind: SymbolKind::Function,
            tags: None,
            deprecated: None,
            range: range(&tree.source, whole),
            selection_range: range(&tree.source, block.name.span),
            children: None,
        });
    }
    symbols
}
