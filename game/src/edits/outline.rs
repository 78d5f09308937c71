//! What a save remembers of its story, so that it can find its place after an edit.
//!
//! Shapes and hashes are written to saves, so how they are made must not change.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bloks_engine::Story;
use bloks_engine::hash::Fnv;
use bloks_engine::machine::Place;
use bloks_engine::source::{Span, line_end};
use bloks_engine::syntax::{
    Content, ExprKind, Kind, Names, Script, Statement, TokenKind, Tree, tokens,
};
use bloks_engine::text::fold;

use crate::edition::Edition;

/// A longer block is outlined only around the places that matter.
const WHOLE_BLOCK: usize = 2_000;
const SURROUNDINGS: u32 = 100;
const SKETCH_WORDS: usize = 8;

/// One command, without its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// Its position in the block.
    pub number: u32,
    /// 0 for a command directly in the block. Options are one deeper than their `choose`.
    pub depth: u16,
    /// The kind of command, such as `say`, `set gold`, `ask 1 set name` or `call cellar`.
    pub shape: String,
    /// A hash of all its tokens other than texts.
    pub code: u32,
    /// A hash of its texts; 0 if it has none.
    pub text: u32,
    /// The smallest hashes of the words in its texts, in order: a sample to judge rewording by.
    pub words: Vec<u16>,
}

/// Hashes of a block's commands, each blind to more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockDigest {
    pub whole: u32,
    /// Without the names of the blocks that it calls.
    pub content: u32,
    /// Without those or any text.
    pub skeleton: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// A hash of all the source.
    pub source: u64,
    pub blocks: Arc<BTreeMap<Arc<str>, BlockDigest>>,
    /// The commands of the blocks that the save has a place in.
    pub steps: BTreeMap<Arc<str>, Vec<Step>>,
}

impl Outline {
    pub fn of<'a>(story: &Edition, places: impl IntoIterator<Item = &'a Place>) -> Self {
        let mut wanted: BTreeMap<&Arc<str>, BTreeSet<u32>> = BTreeMap::new();
        for place in places {
            wanted
                .entry(&place.block)
                .or_default()
                .insert(place.command);
        }
        let outline = |(name, anchors): (&Arc<str>, BTreeSet<u32>)| {
            let steps = steps_of(
                story.script()?,
                story.program().block_named(name)?,
                &mut Names::default(),
            );
            Some((Arc::clone(name), around(steps, &anchors)))
        };
        let steps = wanted.into_iter().filter_map(outline).collect();
        Self {
            source: story.source_digest(),
            blocks: Arc::clone(story.block_digests()),
            steps,
        }
    }
}

fn around(mut steps: Vec<Step>, anchors: &BTreeSet<u32>) -> Vec<Step> {
    if steps.len() > WHOLE_BLOCK {
        // Backwards, so that whatever encloses a kept step is kept too.
        let mut shallowest = 0;
        steps.reverse();
        steps.retain(|step| {
            let nearby = step.number.saturating_sub(SURROUNDINGS)..=step.number + SURROUNDINGS;
            let keep = anchors.range(nearby).next().is_some() || step.depth < shallowest;
            shallowest = if keep { step.depth } else { shallowest };
            keep
        });
        steps.reverse();
    }
    steps
}

/// Whether these steps may be only a part of their block.
pub(super) fn is_partial(steps: &[Step], digest: Option<&BlockDigest>) -> bool {
    digest.is_none_or(|digest| *digest != digest_of(steps))
}

/// The digests of a BLOKS story's blocks, by name.
pub(crate) fn block_digests(story: &Story) -> BTreeMap<Arc<str>, BlockDigest> {
    let Some(script) = story.script() else {
        return BTreeMap::new();
    };
    let mut names = Names::default();
    let mut digests = BTreeMap::new();
    for (index, block) in story.program().blocks.iter().enumerate() {
        let steps = steps_of(script, index, &mut names);
        digests.insert(Arc::clone(&block.name), digest_of(&steps));
    }
    digests
}

fn digest_of(steps: &[Step]) -> BlockDigest {
    let [mut whole, mut content, mut skeleton] = [Fnv::default(); 3];
    for step in steps {
        let unnamed = step.callee().map_or(&*step.shape, |(verb, _)| verb);
        skeleton = skeleton
            .with(step.depth.to_le_bytes())
            .with(unnamed)
            .with(step.code.to_le_bytes());
        content = content
            .with(skeleton.0.to_le_bytes())
            .with(step.text.to_le_bytes());
        whole = whole.with(content.0.to_le_bytes()).with(&step.shape);
    }
    BlockDigest {
        whole: whole.short(),
        content: content.short(),
        skeleton: skeleton.short(),
    }
}

impl Step {
    pub(super) fn is_text(&self) -> bool {
        matches!(self.shape.as_str(), "say" | "heading" | "status")
    }

    pub(super) fn without_text(&self) -> u64 {
        Fnv::of(&self.shape).with(self.code.to_le_bytes()).0
    }

    /// For a `call` or a `go to`: that word, and the folded name after it.
    pub(super) fn callee(&self) -> Option<(&str, &str)> {
        self.shape
            .split_once(' ')
            .filter(|(verb, _)| matches!(*verb, "call" | "go"))
    }
}

pub(super) fn steps_of(script: &Script, block: usize, names: &mut Names) -> Vec<Step> {
    let definition = script.blocks[block];
    let tree = &script.files[definition.file];
    let base = tree.statements[definition.statement].depth + 1;
    // The depths of the enclosing `choose` commands.
    let mut menus: Vec<u16> = vec![];
    let mut steps = vec![];
    for (_, statement) in tree.body(definition.statement) {
        if matches!(statement.kind, Kind::End) {
            menus.pop_if(|depth| *depth == statement.depth);
            continue;
        }
        let depth = statement.depth - base + menus.len() as u16;
        if statement.kind.role() == bloks_engine::syntax::Role::Choose {
            menus.push(statement.depth);
        }
        steps.push(step_of(tree, statement, depth, names));
    }
    steps
}

fn step_of(tree: &Tree, statement: &Statement, depth: u16, names: &mut Names) -> Step {
    let mut texts: Vec<std::borrow::Cow<str>> = vec![];
    if let Kind::Prose(pieces) = &statement.kind {
        texts.extend(pieces.iter().filter_map(|piece| match &piece.content {
            Content::Words(words) => Some(words.into()),
            Content::Fill(_) => None,
        }));
    }
    statement.kind.walk(&mut |expression| {
        if matches!(expression.kind, ExprKind::Text) {
            texts.push(tree.text(expression.span));
        }
    });
    let mut text = Fnv::default();
    let mut words = vec![];
    for word in texts
        .iter()
        .flat_map(|text| text.split(|c: char| !c.is_alphanumeric()))
        .filter(|word| !word.is_empty())
    {
        let hash = if word.is_ascii() {
            Fnv::default().with_lowercase(word)
        } else {
            Fnv::default().with_lowercase(&fold(word))
        };
        text = text.with(hash.0.to_le_bytes());
        words.push(hash.short() as u16);
    }
    if words.is_empty() {
        text = texts
            .iter()
            .fold(text, |hash, marks| hash.with(marks.trim()));
    }
    words.sort_unstable();
    words.dedup();
    words.truncate(SKETCH_WORDS);
    let has_code = !matches!(
        statement.kind,
        Kind::Say(_) | Kind::Prose(_) | Kind::Call(_) | Kind::GoTo(_)
    );
    Step {
        number: statement.number,
        depth,
        shape: shape_of(tree, statement),
        code: if has_code {
            code_of(tree, statement.span, names)
        } else {
            0
        },
        text: if texts.iter().all(|text| text.is_empty()) {
            0
        } else {
            text.short()
        },
        words,
    }
}

pub(super) fn shape_of(tree: &Tree, statement: &Statement) -> String {
    let (verb, name) = match &statement.kind {
        Kind::Say(_) | Kind::Prose(_) => ("say", None),
        Kind::Heading(_) => ("heading", None),
        Kind::Status(_) => ("status", None),
        Kind::Ending(_) => ("ending", None),
        Kind::Wait(_) => ("wait", None),
        Kind::Set(target, _) => ("set", Some(target.name)),
        Kind::Local(name, _) => ("set", Some(*name)),
        Kind::Put(target, _) => ("put", Some(target.name)),
        Kind::Remove(target, _) => ("remove", Some(target.name)),
        Kind::If(_) | Kind::ElseIf(_) => ("if", None),
        Kind::Else => ("else", None),
        Kind::Repeat(_) => ("repeat", None),
        Kind::ForEach(name, _) => ("repeat", Some(*name)),
        Kind::While(_) => ("while", None),
        Kind::Choose => ("choose", None),
        Kind::Option { .. } => return "option".to_owned(),
        Kind::Call(name) => ("call", Some(*name)),
        Kind::GoTo(name) => ("go", Some(*name)),
        Kind::Return => ("return", None),
        Kind::Stop => ("stop", None),
        Kind::Block(_) | Kind::End | Kind::Include(_) | Kind::Broken(..) => ("broken", None),
    };
    let name = name
        .map(|name| format!(" {}", fold(tree.source.slice(name.span))))
        .unwrap_or_default();
    let mut questions = 0;
    statement.kind.walk(&mut |expression| {
        questions += usize::from(matches!(expression.kind, ExprKind::Input(_)))
    });
    match questions {
        0 => format!("{verb}{name}"),
        count => format!("ask {count} {verb}{name}"),
    }
}

fn code_of(tree: &Tree, span: Span, names: &mut Names) -> u32 {
    let text = &tree.source.text[..span.end as usize];
    let mut hash = Fnv::default();
    let mut at = span.start as usize;
    while at < text.len() {
        let (end, next) = line_end(text, at);
        for token in tokens(text, Span::new(at, end), names) {
            if !matches!(token.kind, TokenKind::Text | TokenKind::Comment) {
                hash = hash.with(fold(tree.source.slice(token.span)));
            }
        }
        at = next;
    }
    hash.short()
}
