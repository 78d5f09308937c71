//! The map for Graphviz and for Mermaid. Nodes are numbered, so that a story's text only ever
//! stands in a quoted label.

use rustc_hash::FxHashMap;

use super::links::{Destination, Link, Map};

struct Graph<'a> {
    /// Each node's name, and whether it is a block.
    nodes: Vec<(String, bool)>,
    edges: Vec<(usize, usize, &'a Link)>,
}

impl Map {
    fn graph(&self) -> Graph<'_> {
        let mut graph = Graph {
            nodes: self.names.iter().map(|name| (name.clone(), true)).collect(),
            edges: vec![],
        };
        let mut others: FxHashMap<&Destination, usize> = FxHashMap::default();
        for (from, links) in self.links.iter().enumerate() {
            for link in links {
                let to = match &link.to {
                    Destination::Block(block) => *block,
                    other @ (Destination::Ending(_) | Destination::Unknown(_)) => {
                        *others.entry(other).or_insert_with(|| {
                            graph.nodes.push((self.name_of(other), false));
                            graph.nodes.len() - 1
                        })
                    }
                };
                graph.edges.push((from, to, link));
            }
        }
        graph
    }

    pub fn to_dot(&self) -> String {
        let quote = |text: &str| {
            format!(
                "\"{}\"",
                text.replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace('&', "&amp;")
            )
        };
        let Graph { nodes, edges } = self.graph();
        let nodes = nodes.iter().enumerate().map(|(at, (name, is_block))| {
            format!(
                "  n{at} [label={}, shape={}];\n",
                quote(name),
                if *is_block { "box" } else { "ellipse" }
            )
        });
        let edges = edges.iter().map(|(from, to, link)| {
            format!(
                "  n{from} -> n{to} [label={}{}];\n",
                quote(&link.label),
                if link.is_call { ", style=dashed" } else { "" }
            )
        });
        format!(
            "digraph story {{\n{}}}\n",
            nodes.chain(edges).collect::<String>()
        )
    }

    /// Says so if Mermaid, as it is usually set up, would refuse to draw this map.
    pub fn mermaid_warning(&self) -> Option<String> {
        const MOST_EDGES: usize = 500;
        const MOST_CHARACTERS: usize = 50_000;
        let edges = self.graph().edges.len();
        let characters = self.to_mermaid().encode_utf16().count();
        (edges > MOST_EDGES || characters > MOST_CHARACTERS).then(|| {
            format!(
                "warning: this map has {edges} links in {characters} characters, and Mermaid draws no \
                 more than {MOST_EDGES} in {MOST_CHARACTERS}; use --from and --depth, or --format dot"
            )
        })
    }

    pub fn to_mermaid(&self) -> String {
        let quote = mermaid_text;
        let Graph { nodes, edges } = self.graph();
        let nodes = nodes.iter().enumerate().map(|(at, (name, is_block))| {
            if *is_block {
                format!("  n{at}[{}]\n", quote(name))
            } else {
                format!("  n{at}([{}])\n", quote(name))
            }
        });
        let edges = edges.iter().map(|(from, to, link)| {
            let label = if link.label.trim().is_empty() {
                String::new()
            } else {
                format!("|{}|", quote(&link.label))
            };
            format!(
                "  n{from} {}{label} n{to}\n",
                if link.is_call { "-.->" } else { "-->" }
            )
        });
        format!("flowchart TD\n{}", nodes.chain(edges).collect::<String>())
    }
}

/// Text as a label. Mermaid looks for `direction TB` and `style…:` even inside quotes, so the colon
/// and the last letter of that word are written as codes too.
fn mermaid_text(text: &str) -> String {
    let mut label = String::new();
    for c in text.chars() {
        if c.is_ascii_punctuation() && !"_,.?!'".contains(c) {
            label += &format!("#{};", u32::from(c));
        } else {
            label.push(c);
        }
    }
    format!("\"{}\"", label.replace("direction", "directio#110;"))
}
