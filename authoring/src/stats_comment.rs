//! Finds the `# stats:` comment, which names a block from outside every block.

use bloks_engine::source::Span;
use bloks_engine::syntax::{Metadata, Script, Symbol};

pub struct StatsComment {
    /// The name as it is written, in the story's first file.
    pub span: Span,
    /// Its symbol, if the story has that name anywhere.
    pub symbol: Option<Symbol>,
}

impl StatsComment {
    pub fn of(script: &Script) -> Option<Self> {
        let tree = &script.files[0];
        let name = Metadata::of(tree).stats?;
        let comment = tree.comments.iter().find(|comment| {
            let words = tree.source.slice(**comment).trim_start_matches('#');
            Metadata::from_comments([words]).stats.is_some()
        })?;
        let (_, value) = tree.source.slice(*comment).split_once(':')?;
        let start = comment.end as usize - value.trim_start().len();
        Some(Self {
            span: Span::new(start, start + value.trim().len()),
            symbol: script.names.find(&name),
        })
    }
}
