//! What a save remembers of its story, so that it can find its place after an edit.
//!
//! Shapes and hashes are written to saves, so how they are made must not change.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use crate::machine::Place;
use crate::source::{Span, line_end};
use crate::story::Story;
use crate::syntax::{Content, ExprKind, Kind, Names, Script, Statement, TokenKind, Tree, tokens};
use crate::text::fold;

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

/// Worked out once for each story, when first needed.
#[derive(Default)]
pub(crate) struct Digests {
    source: OnceLock<u64>,
    blocks: OnceLock<Arc<BTreeMap<Arc<str>, BlockDigest>>>,
}

impl Outline {
    pub fn of<'a>(story: &Story, places: impl IntoIterator<Item = &'a Place>) -> Self {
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
            source: source_digest(story),
            blocks: Arc::clone(block_digests(story)),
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

pub(super) fn source_digest(story: &Story) -> u64 {
    let sources = &story.program().sources;
    *story.digests().source.get_or_init(|| {
        sources
            .iter()
            .fold(Fnv::new(), |hash, source| hash.add(&source.text))
            .0
    })
}

pub(super) fn block_digests(story: &Story) -> &Arc<BTreeMap<Arc<str>, BlockDigest>> {
    story.digests().blocks.get_or_init(|| {
        let mut names = Names::default();
        let blocks = story
            .program()
            .blocks
            .iter()
            .enumerate()
            .filter_map(|(at, block)| {
                Some((
                    Arc::clone(&block.name),
                    digest_of(&steps_of(story.script()?, at, &mut names)),
                ))
            });
        Arc::new(blocks.collect())
    })
}

fn digest_of(steps: &[Step]) -> BlockDigest {
    let [mut whole, mut content, mut skeleton] = [Fnv::new(); 3];
    for step in steps {
        let unnamed = step.callee().map_or(&*step.shape, |(verb, _)| verb);
        skeleton = skeleton
            .add(step.depth.to_le_bytes())
            .add(unnamed)
            .add(step.code.to_le_bytes());
        content = content
            .add(skeleton.0.to_le_bytes())
            .add(step.text.to_le_bytes());
        whole = whole.add(content.0.to_le_bytes()).add(&step.shape);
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
        Fnv::of(&self.shape).add(self.code.to_le_bytes()).0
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
        if statement.kind.role() == crate::syntax::Role::Choose {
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
    let mut text = Fnv::new();
    let mut words = vec![];
    for word in texts
        .iter()
        .flat_map(|text| text.split(|c: char| !c.is_alphanumeric()))
        .filter(|word| !word.is_empty())
    {
        let hash = if word.is_ascii() {
            Fnv::new().add_lowercase(word)
        } else {
            Fnv::new().add_lowercase(&fold(word))
        };
        text = text.add(hash.0.to_le_bytes());
        words.push(hash.short() as u16);
    }
    if words.is_empty() {
        text = texts
            .iter()
            .fold(text, |hash, marks| hash.add(marks.trim()));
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
    let mut hash = Fnv::new();
    let mut at = span.start as usize;
    while at < text.len() {
        let (end, next) = line_end(text, at);
        for token in tokens(text, Span::new(at, end), names) {
            if !matches!(token.kind, TokenKind::Text | TokenKind::Comment) {
                hash = hash.add(fold(tree.source.slice(token.span)));
            }
        }
        at = next;
    }
    hash.short()
}

/// The FNV-1a hash, which unlike the standard library's is the same in every release.
#[derive(Clone, Copy)]
pub struct Fnv(pub u64);

impl Fnv {
    pub(super) fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        Self::new().add(bytes)
    }

    fn add_each(self, bytes: impl Iterator<Item = u8>) -> Self {
        // The extra byte keeps "ab", "c" apart from "a", "bc".
        Self(bytes.chain([0xff]).fold(self.0, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        }))
    }

    pub(super) fn add(self, bytes: impl AsRef<[u8]>) -> Self {
        self.add_each(bytes.as_ref().iter().copied())
    }

    fn add_lowercase(self, word: &str) -> Self {
        self.add_each(word.bytes().map(|byte| byte.to_ascii_lowercase()))
    }

    fn short(self) -> u32 {
        (self.0 ^ (self.0 >> 32)) as u32
    }
}
