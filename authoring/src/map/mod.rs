//! `bloks map`: the blocks, and the choices that link them.

mod graphs;
mod tree;

use bloks_engine::syntax::{Expr, ExprKind, Kind, Role, Script, Statement, Tree, word};
use bloks_engine::text::{printable_line, shorten};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::index::{Access, Callees, Index};

const LABEL_CHARS: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Destination {
    Block(usize),
    /// With its name, if it is not a `stop`.
    Ending(Option<String>),
    /// A block that is not there, or that is only known during play.
    Unknown(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Link {
    /// The option or condition that leads here; empty if none does.
    label: String,
    to: Destination,
    is_call: bool,
}

pub struct Map {
    names: Vec<String>,
    links: Vec<Vec<Link>>,
    main: usize,
}

impl Map {
    pub fn of(script: &Script) -> Self {
        let index = Index::new(script);
        // `call next` is drawn from the line that puts a block's name in `next`.
        let (mut stored, mut explained) = (FxHashMap::default(), FxHashSet::default());
        for (variable, callees) in index.called_variables() {
            if let Callees::Known(callees) = callees
                && !callees.is_empty()
            {
                let place = |block: usize, statement: &Statement| (block, statement.number);
                stored.extend(callees.iter().map(|(callee, at)| {
                    (
                        place(index.mentions[*at].block, index.mentions[*at].statement),
                        *callee,
                    )
                }));
                let calls = index
                    .mentions_of(variable)
                    .filter(|mention| mention.access == Access::Call);
                explained.extend(calls.map(|call| place(call.block, call.statement)));
            }
        }
        let links_of = |block: usize| {
            let tree = index.tree(block);
            let destination = |statement: &Statement| match &statement.kind {
                Kind::Call(_) | Kind::GoTo(_) if explained.contains(&(block, statement.number)) => {
                    None
                }
                Kind::Call(name) | Kind::GoTo(name) => Some(script.block(name.symbol).map_or_else(
                    || Destination::Unknown(tree.source.slice(name.span).to_owned()),
                    Destination::Block,
                )),
                Kind::Ending(name) => Some(Destination::Ending(Some(words(tree, name)))),
                Kind::Stop => Some(Destination::Ending(None)),
                Kind::Set(..) | Kind::Local(..) => stored
                    .get(&(block, statement.number))
                    .copied()
                    .map(Destination::Block),
                _ => None,
            };
            links(
                tree,
                index.body(block).map(|(_, statement)| statement),
                destination,
            )
        };
        Self {
            names: (0..script.blocks.len())
                .map(|block| index.block_name(block).to_owned())
                .collect(),
            links: (0..script.blocks.len()).map(links_of).collect(),
            main: script.block(word::MAIN).unwrap_or_default(),
        }
    }

    fn name_of(&self, destination: &Destination) -> String {
        match destination {
            Destination::Block(block) => self.names[*block].clone(),
            Destination::Ending(Some(name)) => format!("ending: {name}"),
            Destination::Ending(None) => "stop".to_owned(),
            Destination::Unknown(name) => format!("whichever block `{name}` names"),
        }
    }
}

/// A text's own words, or else the expression as it is written.
fn words(tree: &Tree, expression: &Expr) -> String {
    let text = if matches!(expression.kind, ExprKind::Text) {
        tree.text(expression.span)
    } else {
        tree.source.slice(expression.span).into()
    };
    printable_line(&shorten(&text, LABEL_CHARS))
}

fn links<'a>(
    tree: &Tree,
    body: impl Iterator<Item = &'a Statement>,
    destination: impl Fn(&Statement) -> Option<Destination>,
) -> Vec<Link> {
    // For each open thing, the innermost option and the innermost condition inside that.
    let mut open: Vec<[String; 2]> = vec![];
    let mut links = vec![];
    let mut seen = FxHashSet::default();
    for statement in body {
        let role = statement.kind.role();
        if role == Role::End || role.is_arm() {
            open.pop();
        }
        if role.opens() || role.is_arm() {
            let [option, condition] = open.last().cloned().unwrap_or_default();
            open.push(match &statement.kind {
                Kind::Option { label, .. } => [words(tree, label), String::new()],
                Kind::If(test) | Kind::ElseIf(test) => {
                    [option, format!("if {}", words(tree, test))]
                }
                Kind::Else => [option, "otherwise".to_owned()],
                _ => [option, condition],
            });
        } else if let Some(to) = destination(statement) {
            let parts = open
                .last()
                .into_iter()
                .flatten()
                .filter(|part| !part.is_empty());
            let label = parts.map(String::as_str).collect::<Vec<_>>().join(", ");
            let link = Link {
                label,
                to,
                is_call: !matches!(statement.kind, Kind::GoTo(_) | Kind::Ending(_) | Kind::Stop),
            };
            links.extend(seen.insert(link.clone()).then_some(link));
        }
    }
    links
}
