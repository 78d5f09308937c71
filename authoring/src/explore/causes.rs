//! Traces the lines that play has missed back to the few lines that keep it out.
//!
//! ```text
//! if has_key is 2      reached: the cause, a condition that is never true
//!   go to vault        missed: behind it
//! end
//! BLOK vault           missed: behind it too, since a missed line leads here
//! ```
//!
//! Each block is read from the top. A missed line looks at the line that play would come from. If
//! that was missed too, they share a cause; otherwise that line is the cause.

use bloks_engine::syntax::{ExprKind, Jump, Kind, Role, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

use super::coverage::{Coverage, Status};
use crate::index::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    NeverTrue,
    NeverFalse,
    NeverOffered,
    /// A `repeat` makes no turn.
    NoTurn,
    /// Play does not go on to the line below.
    NotPassed,
    /// No other obstacle stands before this block.
    NotEntered,
}

/// A line that keeps play away from others.
#[derive(Clone, Debug)]
pub struct Cause {
    pub obstacle: Obstacle,
    pub file: String,
    pub line: usize,
    pub block: String,
    /// The text of that line.
    pub source: String,
    /// How many missed lines lie behind it, here and in `blocks_behind`.
    pub lines_behind: usize,
    pub blocks_behind: Vec<String>,
    /// The variables that the line reads.
    pub(super) variables: Vec<String>,
}

/// Missed lines of one block that share a cause.
struct Stretch<'a> {
    obstacle: Obstacle,
    block: usize,
    cause: &'a Statement,
    status: Status,
    lines: usize,
    /// The blocks that its lines name.
    leads_to: Vec<usize>,
    /// Whether play would go on below its last line.
    falls_through: bool,
}

/// The causes of the lines with this status, those with the most behind them first.
pub(super) fn causes(coverage: &Coverage, status: Status) -> Vec<Cause> {
    let index = &coverage.index;
    let mut stretches: Vec<Stretch> = (0..index.script.blocks.len())
        .flat_map(|block| stretches_in(coverage, block))
        .filter(|stretch| stretch.status == status)
        .collect();
    let named: FxHashSet<usize> = stretches
        .iter()
        .flat_map(|stretch| stretch.leads_to.clone())
        .collect();
    // A whole block is a cause only if no other cause leads to it, so blocks come last.
    let is_whole_block = |stretch: &Stretch| stretch.obstacle == Obstacle::NotEntered;
    stretches.sort_by_key(|one| is_whole_block(one).then(|| named.contains(&one.block)));
    let whole_blocks: FxHashMap<usize, &Stretch> = stretches
        .iter()
        .filter(|stretch| is_whole_block(stretch))
        .map(|stretch| (stretch.block, stretch))
        .collect();
    let mut explained = FxHashSet::default();
    let mut causes = vec![];
    for stretch in &stretches {
        if !(is_whole_block(stretch) && explained.contains(&stretch.block)) {
            let behind = blocks_behind(stretch, &whole_blocks);
            explained.extend(behind.iter().map(|other| other.block));
            causes.push(describe(index, stretch, &behind));
        }
    }
    causes
        .sort_by(|a, b| (b.lines_behind, &a.file, a.line).cmp(&(a.lines_behind, &b.file, b.line)));
    causes
}

fn blocks_behind<'s, 'a>(
    stretch: &Stretch,
    whole_blocks: &FxHashMap<usize, &'s Stretch<'a>>,
) -> Vec<&'s Stretch<'a>> {
    let mut seen = FxHashSet::from_iter([stretch.block]);
    let mut queue = std::collections::VecDeque::from(stretch.leads_to.clone());
    let mut behind = vec![];
    while let Some(block) = queue.pop_front() {
        if let Some(next) = whole_blocks.get(&block)
            && seen.insert(block)
        {
            behind.push(*next);
            queue.extend(&next.leads_to);
        }
    }
    behind
}

fn describe(index: &Index, stretch: &Stretch, behind: &[&Stretch]) -> Cause {
    let source = &index.tree(stretch.block).source;
    let text = source.slice(stretch.cause.span);
    let mut variables = vec![];
    stretch.cause.kind.walk(&mut |expression| {
        if let ExprKind::Variable(_) = expression.kind {
            variables.push(source.slice(expression.span).to_owned());
        }
    });
    Cause {
        variables,
        obstacle: stretch.obstacle,
        file: source.name.clone(),
        line: source.line_of(stretch.cause.span.start),
        block: index.block_name(stretch.block).to_owned(),
        source: text.lines().next().unwrap_or_default().to_owned(),
        lines_behind: stretch.lines + behind.iter().map(|other| other.lines).sum::<usize>(),
        blocks_behind: behind
            .iter()
            .map(|other| index.block_name(other.block).to_owned())
            .collect(),
    }
}

/// A line that has been read, with the index of its stretch if it was missed.
#[derive(Clone, Copy)]
struct Earlier<'a> {
    statement: &'a Statement,
    stretch: Option<usize>,
}

fn stretches_in<'a>(coverage: &Coverage<'a>, block: usize) -> Vec<Stretch<'a>> {
    let index = &coverage.index;
    let mut stretches: Vec<Stretch> = vec![];
    let mut above = Earlier {
        statement: &index.tree(block).statements[index.script.blocks[block].statement],
        stretch: None,
    };
    // By depth: the latest command, and the latest command or arm.
    let mut commands: FxHashMap<u16, Earlier> = FxHashMap::default();
    let mut arms: FxHashMap<u16, Earlier> = FxHashMap::default();
    for (at, statement) in index.body(block) {
        let (role, depth) = (statement.kind.role(), statement.depth);
        if matches!(role, Role::End | Role::Include) {
            continue;
        }
        let from = if matches!(role, Role::ElseIf | Role::Else) {
            arms.get(&depth).unwrap_or(&above)
        } else if above.statement.depth < depth {
            &above
        } else {
            commands.get(&depth).unwrap_or(&above)
        };
        let status = coverage.status(block, at);
        let stretch = (status != Status::Reached).then(|| {
            let (obstacle, cause) = obstacle_between(from.statement, statement);
            let shared = from
                .stretch
                .or_else(|| way_through(&stretches, obstacle, cause))
                .filter(|shared| stretches[*shared].status == status);
            shared.unwrap_or_else(|| {
                stretches.push(Stretch {
                    obstacle,
                    block,
                    cause,
                    status,
                    lines: 0,
                    leads_to: vec![],
                    falls_through: true,
                });
                stretches.len() - 1
            })
        });
        if let Some(stretch) = stretch {
            stretches[stretch].add(index, statement);
        }
        above = Earlier { statement, stretch };
        arms.insert(depth, above);
        if !role.is_arm() {
            commands.insert(depth, above);
        }
    }
    stretches
}

/// What keeps play from `missed`, given that it would come there from the line `from`.
fn obstacle_between<'a>(from: &'a Statement, missed: &'a Statement) -> (Obstacle, &'a Statement) {
    let is_inside = from.depth < missed.depth;
    match (from.kind.role(), missed.kind.role()) {
        (Role::Block, _) => (Obstacle::NotEntered, from),
        (_, Role::Option) => (Obstacle::NeverOffered, missed),
        (_, Role::ElseIf | Role::Else) => (Obstacle::NeverFalse, from),
        (Role::If | Role::ElseIf, _) if is_inside => (Obstacle::NeverTrue, from),
        (Role::Repeat, _) if is_inside => (Obstacle::NoTurn, from),
        _ => (Obstacle::NotPassed, from),
    }
}

/// An `if` or a menu may not be passed only because the branch that goes on below it is missed.
/// This gives the stretch of that branch.
fn way_through(stretches: &[Stretch], obstacle: Obstacle, cause: &Statement) -> Option<usize> {
    let has_branches = matches!(cause.kind, Kind::If(_) | Kind::Choose);
    if obstacle != Obstacle::NotPassed || !has_branches {
        return None;
    }
    stretches
        .iter()
        .rposition(|inner| inner.cause.span.start >= cause.span.start && inner.falls_through)
}

impl Stretch<'_> {
    fn add(&mut self, index: &Index, statement: &Statement) {
        let jump = statement.kind.jump();
        self.lines += 1;
        self.falls_through = matches!(jump, None | Some(Jump::Call(_)));
        if let Some(Jump::Call(name) | Jump::GoTo(name)) = jump {
            self.leads_to.extend(index.script.block(name.symbol));
        }
    }
}
