//! Finds where each block leads, and under which option or condition.

use bloks_engine::syntax::{
    Expr, ExprKind, Jump, Kind, OptionLabel, Role, Script, Statement, Tree, word,
};
use bloks_engine::text::{printable_line, shorten};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::index::{Access, Callees, Index};

/// A label is cut to this length, so that it fits on one line of the map.
const LABEL_CHARS: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Destination {
    Block(usize),
    /// An `ending` with its name, or a `stop`.
    Ending(Option<String>),
    /// A block that is not there, or that is only known during play.
    Unknown(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Link {
    /// The option or condition that leads here; empty if none does.
    pub(super) label: String,
    pub(super) to: Destination,
    pub(super) is_call: bool,
}

pub struct Map {
    pub(super) names: Vec<String>,
    pub(super) links: Vec<Vec<Link>>,
    /// The block that is drawn first.
    pub(super) root: usize,
    pub(super) stats: Option<usize>,
}

impl Map {
    pub fn of(script: &Script) -> Self {
        let index = Index::new(script);
        let stored = StoredNames::of(&index);
        let blocks = 0..script.blocks.len();
        Self {
            names: blocks
                .clone()
                .map(|block| index.block_name(block).to_owned())
                .collect(),
            links: blocks.map(|block| links(&index, &stored, block)).collect(),
            root: script.block(word::MAIN).unwrap_or_default(),
            stats: script.stats_block(),
        }
    }

    pub(super) fn name_of(&self, destination: &Destination) -> String {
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
    fitted(&text)
}

fn fitted(text: &str) -> String {
    printable_line(&shorten(text, LABEL_CHARS))
}

/// A block's index, and the number of a command in it.
type Place = (usize, u32);

/// When `next` is a variable, `call next` is drawn from the lines that put a block's name in it.
#[derive(Default)]
struct StoredNames {
    /// The block whose name each such line stores.
    block_stored_at: FxHashMap<Place, usize>,
    /// The calls that those lines stand in for.
    replaced_calls: FxHashSet<Place>,
}

impl StoredNames {
    fn of(index: &Index) -> Self {
        let mut stored = Self::default();
        for (variable, callees) in index.called_variables() {
            let Callees::Known(callees) = callees else {
                continue;
            };
            if callees.is_empty() {
                continue;
            }
            for (callee, at) in callees {
                let write = &index.mentions[at];
                stored
                    .block_stored_at
                    .insert((write.block, write.statement.number), callee);
            }
            for mention in index.mentions_of(variable) {
                if mention.access == Access::Call {
                    stored
                        .replaced_calls
                        .insert((mention.block, mention.statement.number));
                }
            }
        }
        stored
    }
}

fn destination(
    index: &Index,
    stored: &StoredNames,
    block: usize,
    statement: &Statement,
) -> Option<Destination> {
    let tree = index.tree(block);
    let place = (block, statement.number);
    match statement.kind.jump() {
        Some(Jump::Call(_) | Jump::GoTo(_)) if stored.replaced_calls.contains(&place) => None,
        Some(Jump::Call(name) | Jump::GoTo(name)) => Some(match index.script.block(name.symbol) {
            Some(callee) => Destination::Block(callee),
            None => Destination::Unknown(tree.source.slice(name.span).to_owned()),
        }),
        Some(Jump::Ending(name)) => Some(Destination::Ending(Some(words(tree, name)))),
        Some(Jump::Stop) => Some(Destination::Ending(None)),
        None if statement.kind.assigned().is_some() => stored
            .block_stored_at
            .get(&place)
            .copied()
            .map(Destination::Block),
        Some(Jump::Return) | None => None,
    }
}

/// The innermost option around a line, and the innermost condition inside that option.
#[derive(Clone, Default)]
struct Context {
    option: String,
    condition: String,
}

impl Context {
    /// The context of the lines under this opener or arm.
    fn inside(mut self, tree: &Tree, kind: &Kind) -> Self {
        if let Kind::Option { label, needs, .. } = kind {
            self.option = match label {
                OptionLabel::Value(label) => words(tree, label),
                OptionLabel::Prose(span, _) => fitted(tree.source.slice(*span)[1..].trim()),
            };
            if let Some(needs) = needs {
                self.option += &format!(" (needs {})", words(tree, needs));
            }
            self.condition.clear();
        } else if let Kind::If(test) | Kind::ElseIf(test) = kind {
            self.condition = format!("if {}", words(tree, test));
        } else if let Kind::Else = kind {
            self.condition = "otherwise".to_owned();
        }
        self
    }

    fn label(&self) -> String {
        let Self { option, condition } = self;
        let separator = if option.is_empty() || condition.is_empty() {
            ""
        } else {
            ", "
        };
        format!("{option}{separator}{condition}")
    }
}

/// The links out of a block, each listed once.
fn links(index: &Index, stored: &StoredNames, block: usize) -> Vec<Link> {
    let mut open: Vec<Context> = vec![];
    let mut links = vec![];
    let mut seen = FxHashSet::default();
    for (_, statement) in index.body(block) {
        let role = statement.kind.role();
        if role == Role::End || role.is_arm() {
            open.pop();
        }
        if role.opens() || role.is_arm() {
            let outer = open.last().cloned().unwrap_or_default();
            open.push(outer.inside(index.tree(block), &statement.kind));
        } else if let Some(to) = destination(index, stored, block, statement) {
            let is_call = match statement.kind.jump() {
                Some(Jump::Call(_)) | None => true,
                Some(Jump::GoTo(_) | Jump::Return | Jump::Stop | Jump::Ending(_)) => false,
            };
            let label = open.last().map(Context::label).unwrap_or_default();
            let link = Link { label, to, is_call };
            if seen.insert(link.clone()) {
                links.push(link);
            }
        }
    }
    links
}
