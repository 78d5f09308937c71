//! Answers an editor's questions about one file of a story.

use std::sync::Arc;

use bloks_engine::source::{Source, Span};
use bloks_engine::syntax::{Kind, Script};
use bloks_engine::text::fold;
use serde_json::{Value, json};

use super::positions::{offset, range};
use crate::index::{Access, Index, Mention, Named};

// The protocol's numbers for kinds of completion, and of symbol.
const FUNCTION: u8 = 3;
const VARIABLE: u8 = 6;
const KEYWORD: u8 = 14;
const FUNCTION_SYMBOL: u8 = 12;

const COMMANDS: &str = "say,set,if,else,else if,end,repeat,repeat while,repeat for each,choose,option,call,go to,return,stop,\
ending,local,put,remove,wait,heading,status,include,BLOK,END";
const IN_EXPRESSIONS: &str = "to,times,is,is not,is greater than,is less than,is at least,is at most,contains,and,or,not,once,\
in,from,input(),random,length,number,lower,upper,trim";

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
        Some(
            index
                .mentions_of(index.mentions.iter().find(is_here)?.named)
                .filter(|mention| test(mention))
                .map(location)
                .collect(),
        )
    }

    pub fn definition(&self, position: &Value) -> Option<Value> {
        self.locations(position, |mention| mention.access == Access::Write)?
            .into_iter()
            .next()
    }

    pub fn references(&self, position: &Value, with_declaration: bool) -> Option<Value> {
        let found = self.locations(position, |mention| {
            with_declaration || !matches!(mention.statement.kind, Kind::Block(_))
        })?;
        Some(found.into())
    }

    pub fn completion(&self, position: &Value) -> Option<Value> {
        let source = self.source();
        let at = offset(source, position)?;
        let line = fold(source.slice(Span {
            end: at,
            ..source.line_span(source.line_of(at))
        }));
        let before = line
            .trim_end_matches(|c: char| c.is_alphanumeric() || c == '_')
            .trim();
        let is_in_words = match before.strip_prefix('|') {
            Some(prose) => prose.rfind('{') <= prose.rfind('}'),
            None => {
                before.matches('"').count() % 2 == 1
                    || before.split('"').step_by(2).any(|code| code.contains('#'))
            }
        };
        let index = Index::new(self.script);
        let item = |label: &str, kind: u8| json!({"label": label, "kind": kind});
        let keywords = |list: &'static str| list.split(',').map(move |word| item(word, KEYWORD));
        let defined = |blocks: bool, kind: u8| {
            let firsts = index
                .names()
                .filter(move |named| matches!(named, Named::Block(_)) == blocks)
                .filter_map(|named| index.writes(named).next());
            firsts
                .map(|first| item(index.spelling(first), kind))
                .collect::<Vec<_>>()
        };
        Some(match before.split_whitespace().collect::<Vec<_>>()[..] {
            _ if is_in_words => json!([]),
            [] => keywords(COMMANDS).collect(),
            ["call"] | ["go", "to"] => defined(true, FUNCTION).into(),
            _ => defined(false, VARIABLE)
                .into_iter()
                .chain(keywords(IN_EXPRESSIONS))
                .collect(),
        })
    }

    pub fn outline(&self) -> Value {
        let tree = &self.script.files[self.file];
        let symbols = self
            .script
            .blocks
            .iter()
            .filter(|block| block.file == self.file)
            .map(|block| {
                let last = tree
                    .statements
                    .get(tree.end_of(block.statement))
                    .or(tree.statements.last());
                let whole = tree.statements[block.statement]
                    .span
                    .to(last.map_or(block.name.span, |last| last.span));
                json!({
                    "name": self.script.block_name(block),
                    "kind": FUNCTION_SYMBOL,
                    "range": range(&tree.source, whole),
                    "selectionRange": range(&tree.source, block.name.span),
                })
            });
        symbols.collect()
    }

    /// Nothing for a file whose shape is unclear.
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
