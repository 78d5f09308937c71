//! Answers an editor's questions about one file of a story.

use std::sync::Arc;

use bloks_engine::source::{Source, Span};
use bloks_engine::syntax::{Kind, Script};
use serde_json::{Value, json};

use super::completion;
use super::positions::{offset, range};
use crate::index::{Access, Index, Mention};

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

    /// The mentions of what is named at `position` that pass the test.
    fn locations(&self, position: &Value, test: impl Fn(&Mention) -> bool) -> Option<Vec<Value>> {
        let (index, at) = (Index::new(self.script), offset(self.source(), position)?);
        let is_here = |mention: &&Mention| {
            self.script.blocks[mention.block].file == self.file
                && (mention.span.start..=mention.span.end).contains(&at)
        };
        let location = |mention: &Mention| {
            let source = &index.tree(mention.block).source;
            json!({"uri": (self.uri_of)(&source.name), "range": range(source, mention.span)})
        };
        let named = index.mentions.iter().find(is_here)?.named;
        let mentions = index.mentions_of(named).filter(|mention| test(mention));
        Some(mentions.map(location).collect())
    }

    pub fn definition(&self, position: &Value) -> Option<Value> {
        self.locations(position, |mention| mention.access == Access::Write)?
            .into_iter()
            .next()
    }

    pub fn references(&self, params: &Value) -> Option<Value> {
        let with_declaration = params["context"]["includeDeclaration"] != false;
        let found = self.locations(&params["position"], |mention| {
            with_declaration || !matches!(mention.statement.kind, Kind::Block(..))
        })?;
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
