//! Makes a turn's pending calls fit the story, after a question or call has moved to another block.
//!
//! If a question of `main` now stands in `porter`, and `main` has `call porter` with more to do
//! after it, then the saved stack lacks that call, and the story would end when `porter` does. The
//! stack is rebuilt from the question outwards, as long as there is only one way into each block.

use bloks_engine::program::{Address, Instruction, Program, Transfer};
use rustc_hash::{FxHashMap, FxHashSet};

use super::versions::Position;

/// How many calls may be added between two saved frames. A scene is seldom extracted more than
/// twice over, and a limit ends the search in blocks that only call each other.
const MOST_ADDED_CALLS: usize = 8;

/// How the blocks of the new story lead into each other.
pub(super) struct CallGraph {
    /// For each block, the calls of it that stay pending.
    callers: Vec<Vec<Position>>,
    /// For each block, the calls of it that are the last thing that their block does.
    tail_callers: Vec<Vec<Position>>,
    /// The calls that take a result.
    awaiting: FxHashSet<Position>,
    /// The blocks that can be entered with no call pending: the first, and those after a `go to`.
    starts: FxHashSet<usize>,
    /// The block that each call names. A call of a variable has no entry.
    callees: FxHashMap<Position, usize>,
    /// Whether some command enters the block that a variable names.
    has_named_entries: bool,
}

/// How a saved frame's block is reached from the frame below it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Route {
    /// The calls that the stack lacks, the newest first.
    pub added_calls: Vec<Position>,
    /// Whether it starts with a `go to`, which forgets the older calls.
    pub forgets_older_calls: bool,
}

/// The ways into one block.
#[derive(Default)]
struct Ways {
    /// The block, and those that lead to it by calls that do not stay pending.
    blocks: FxHashSet<usize>,
    calls: Vec<Position>,
    from_start: bool,
}

impl CallGraph {
    pub fn of(program: &Program) -> Self {
        let blocks = program.blocks.iter().enumerate();
        let block_at: FxHashMap<_, _> = blocks.map(|(at, block)| (block.code.start, at)).collect();
        let mut graph = Self {
            callers: vec![vec![]; program.blocks.len()],
            tail_callers: vec![vec![]; program.blocks.len()],
            awaiting: FxHashSet::default(),
            starts: block_at.get(&program.start).copied().into_iter().collect(),
            callees: FxHashMap::default(),
            has_named_entries: false,
        };
        for (block, definition) in program.blocks.iter().enumerate() {
            for address in Address::each_in(definition.code.clone()) {
                let instruction = program.code[address.index()];
                graph.has_named_entries |= matches!(instruction, Instruction::EnterNamed { .. });
                if let Instruction::Enter {
                    transfer, target, ..
                } = instruction
                    && let Some(&callee) = block_at.get(&target)
                {
                    let number = program.command_at(address).number;
                    graph.add(Position { block, number }, transfer, callee);
                    if program.takes_result_at(address.next()) {
                        graph.awaiting.insert(Position { block, number });
                    }
                }
            }
        }
        graph
    }

    fn add(&mut self, from: Position, transfer: Transfer, callee: usize) {
        self.callees.insert(from, callee);
        match transfer {
            Transfer::Call => self.callers[callee].push(from),
            Transfer::Tail => self.tail_callers[callee].push(from),
            Transfer::GoTo => {
                self.starts.insert(callee);
            }
        }
    }

    /// The one way from the pending call `below`, or from an empty stack, into `block`. `origins`
    /// are the blocks that the frame has moved out of: a call from there is always a likely way.
    pub fn route(&self, below: Option<Position>, block: usize, origins: &[usize]) -> Option<Route> {
        let mut route = Route {
            added_calls: vec![],
            forgets_older_calls: false,
        };
        let mut block = block;
        for _ in 0..=MOST_ADDED_CALLS {
            let ways = self.ways_into(block);
            let is_called_from_origin = ways.calls.iter().any(|call| {
                origins.contains(&call.block) && call.block != block && Some(*call) != below
            });
            let fits = match below {
                Some(call) => self
                    .callees
                    .get(&call)
                    .is_none_or(|to| ways.blocks.contains(to)),
                None => ways.from_start || (ways.calls.is_empty() && self.has_named_entries),
            };
            if fits && !is_called_from_origin {
                if let Some(call) = below {
                    route
                        .added_calls
                        .extend(self.kept_last_calls(call, block, &ways)?);
                }
                return Some(route);
            }
            match ways.calls[..] {
                [] if ways.from_start => {
                    route.forgets_older_calls = true;
                    return Some(route);
                }
                [only] if !ways.from_start => {
                    route
                        .added_calls
                        .extend(self.kept_last_calls(only, block, &ways)?);
                    route.added_calls.push(only);
                    block = only.block;
                }
                _ => return None,
            }
        }
        None
    }

    /// A block whose result is awaited keeps even its last call pending, so that it does not hand on
    /// the result of another. Gives that call, if the way from `call` to `block` has one, and
    /// `None` if there is no telling which it is.
    fn kept_last_calls(&self, call: Position, block: usize, ways: &Ways) -> Option<Vec<Position>> {
        let callee = self.callees.get(&call);
        let Some(callee) = callee.filter(|to| **to != block && self.awaiting.contains(&call))
        else {
            return Some(vec![]);
        };
        let on_the_way = ways.blocks.iter().flat_map(|to| &self.tail_callers[*to]);
        let kept: Vec<Position> = on_the_way
            .filter(|it| it.block == *callee)
            .copied()
            .collect();
        (kept.len() == 1).then_some(kept)
    }

    fn ways_into(&self, block: usize) -> Ways {
        let mut ways = Ways::default();
        let mut waiting = vec![block];
        while let Some(block) = waiting.pop() {
            if ways.blocks.insert(block) {
                ways.calls.extend(&self.callers[block]);
                ways.from_start |= self.starts.contains(&block);
                waiting.extend(self.tail_callers[block].iter().map(|call| call.block));
            }
        }
        ways
    }
}
