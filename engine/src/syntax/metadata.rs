//! The `# title:` comments above a story's first block.

use super::role::Role;
use super::tree::Tree;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Metadata {
    pub title: Option<String>,
    pub author: Option<String>,
    pub description: Option<String>,
    pub id: Option<String>,
    /// The block that shows the stats page.
    pub stats: Option<String>,
}

impl Metadata {
    pub fn of(tree: &Tree) -> Self {
        let first_block = tree
            .statements
            .iter()
            .find(|statement| statement.kind.role() == Role::Block);
        let end = first_block.map_or(u32::MAX, |block| block.span.start);
        let comments = tree
            .comments
            .iter()
            .take_while(|comment| comment.start < end);
        Self::from_comments(
            comments.map(|comment| tree.source.slice(*comment).trim_start_matches('#')),
        )
    }

    /// Reads `key: value` lines. The first of each key counts; descriptions are joined.
    pub fn from_comments<'a>(comments: impl IntoIterator<Item = &'a str>) -> Self {
        let mut metadata = Self::default();
        for (key, value) in comments
            .into_iter()
            .filter_map(|comment| comment.split_once(':'))
        {
            let key = key.trim().to_ascii_lowercase();
            let field = match key.as_str() {
                "title" => &mut metadata.title,
                "author" => &mut metadata.author,
                "description" => &mut metadata.description,
                "id" => &mut metadata.id,
                "stats" => &mut metadata.stats,
                _ => continue,
            };
            let value = value.split_whitespace().collect::<Vec<_>>().join(" ");
            match field {
                _ if value.is_empty() => {}
                None => *field = Some(value),
                Some(earlier) if key == "description" => earlier.extend([" ", &value]),
                Some(_) => {}
            }
        }
        metadata
    }
}
