//! Answers an editor's questions about one file of a story.

use std::sync::Arc;

use bloks_engine::source::{Source, Span};
use bloks_engine::syntax::{Kind, Script, Tree};
use serde_json::{Value, json};

use super::completion;
use super::positions::{offset, range};
use crate::index::{Index, Named};
use crate::stats_comment::StatsComment;

/// The protocol's number for the kind of symbol that a block is shown as.
const FUNCTION_SYMBOL: u8 = 12;

pub struct Document<'a> {
    pub script: &'a Script,
    pub file: usize,
    /// Turns a source's name into the editor's name for it.
    pub uri_of: &'a dyn Fn(&str) -> String,
}

impl Document<'_> {
    fn source(&self) -> &Arc<Source> {
        &self.script.files[self.file].source
    }

    /// The block that `# stats:` names, and where it does so.
    fn stats_mention(&self) -> Option<(Named, Span)> {
        let comment = StatsComment::of(self.script)?;
        Some((Named::Block(comment.symbol?), comment.span))
    }

    fn named_at(&self, index: &Index, position: &Value) -> Option<Named> {
        let at = offset(self.source(), position)?;
        let mentions = index.mentions.iter();
        let here = mentions.filter(|mention| self.script.blocks[mention.block].file == self.file);
        let stats = self.stats_mention().filter(|_| self.file == 0);
        let mut names = here
            .map(|mention| (mention.named, mention.span))
            .chain(stats);
        let (named, _) = names.find(|(_, span)| (span.start..=span.end).contains(&at))?;
        Some(named)
    }

    fn location(&self, tree: &Tree, span: Span) -> Value {
        json!({"uri": (self.uri_of)(&tree.source.name), "range": range(&tree.source, span)})
    }

    pub fn definition(&self, position: &Value) -> Option<Value> {
        let index = Index::new(self.script);
        let first = index.writes(self.named_at(&index, position)?).next()?;
        Some(self.location(index.tree(first.block), first.span))
    }

    pub fn references(&self, params: &Value) -> Option<Value> {
        let with_declaration = params["context"]["includeDeclaration"] != false;
        let index = Index::new(self.script);
        let named = self.named_at(&index, &params["position"])?;
        let mut found = vec![];
        if let Some((_, span)) = self.stats_mention().filter(|(block, _)| *block == named) {
            found.push(self.location(&self.script.files[0], span));
        }
        for mention in index.mentions_of(named) {
            if with_declaration || !matches!(mention.statement.kind, Kind::Block(..)) {
                found.push(self.location(index.tree(mention.block), mention.span));
            }
        }
        Some(found.into())
    }

    pub fn completion(&self, position: &Value) -> Option<Value> {
        let source = self.source();
        let at = offset(source, position)?;
        let line = source.line_span(source.line_of(at));
        let typed = source.slice(Span { end: at, ..line });
        Some(completion::items(self.script, typed).into())
    }

    pub fn outline(&self) -> Value {
        let tree = &self.script.files[self.file];
        let mut symbols = vec![];
        for block in self
            .script
            .blocks
            .iter()
            .filter(|block| block.file == self.file)
        {
            // A block with no `END` runs to the end of the file.
            let end = tree.statements.get(tree.end_of(block.statement));
            let last = end
                .or(tree.statements.last())
                .map_or(block.name.span, |last| last.span);
            let whole = tree.statements[block.statement].span.to(last);
            symbols.push(json!({
                "name": self.script.block_name(block),
                "kind": FUNCTION_SYMBOL,
                "range": range(&tree.source, whole),
                "selectionRange": range(&tree.source, block.name.span),
            }));
        }
        symbols.into()
    }

    /// Gives nothing for a file whose shape is unclear.
    pub fn formatting(&self) -> Option<Value> {
        let source = self.source();
        let tidy = crate::format::format(Arc::clone(source)).ok()?;
        let edit =
            json!({"range": range(source, Span::new(0, source.text.len())), "newText": tidy});
        Some(if tidy == source.text {
            json!([])
        } else {
            json!([edit])
        })
    }
}
