//! Which variables can still change where play goes. Two states that differ only in the others,
//! such as a turn counter that is only ever shown, are one state.

use bloks_engine::program::{
    Address, Control, Instruction, Output, Program, Slot, Transfer, Write,
};
use bloks_engine::value::Binary;

use super::kinds::risky_reads;

/// A story too large for a table of this many words has all its variables counted.
const MOST_WORDS: usize = 16 << 20;

pub(super) struct Relevance {
    /// A set of slots for each instruction, then one for each block's return, then one for the
    /// start of any block.
    sets: Vec<u64>,
    words: usize,
    is_everything: bool,
}

/// How one set feeds another.
#[derive(Clone, Copy)]
enum Feed {
    /// Through the instruction that the other set belongs to.
    Step,
    /// Past it: a problem skips its command.
    Whole,
    Globals,
    Frame,
}

impl Relevance {
    pub fn of(program: &Program) -> Self {
        let words = program.slot_count.div_ceil(64).max(1);
        let count = program.code.len() + program.blocks.len() + 2;
        if count * words > MOST_WORDS {
            let mut sets = vec![0; words];
            (0..program.slot_count as Slot).for_each(|slot| insert(&mut sets, slot));
            return Self {
                sets,
                words,
                is_everything: true,
            };
        }
        let mut this = Self {
            sets: vec![0; count * words],
            words,
            is_everything: false,
        };
        let risky = risky_reads(program);
        let feeds = feeds(program, &risky, count);
        let is_counter = counters(program);
        for (address, instruction) in program.code.iter().enumerate() {
            let deciding = deciding_reads(program, *instruction, &is_counter);
            deciding
                .iter()
                .chain(&risky[address])
                .for_each(|slot| insert(&mut this.sets[address * words..], *slot));
        }
        this.spread(program, &feeds);
        this
    }

    fn spread(&mut self, program: &Program, feeds: &[Vec<(usize, Feed)>]) {
        let mut frame = vec![0; self.words];
        (0..program.slot_count as Slot)
            .filter(|slot| program.is_in_frame(*slot))
            .for_each(|slot| insert(&mut frame, slot));
        let mut queue: Vec<usize> = (0..feeds.len()).collect();
        let mut is_queued = vec![true; feeds.len()];
        while let Some(from) = queue.pop() {
            is_queued[from] = false;
            for &(to, feed) in &feeds[from] {
                let mut set = self.sets[from * self.words..][..self.words].to_vec();
                match feed {
                    Feed::Step => step_back(program, program.code[to], &mut set),
                    Feed::Whole => {}
                    Feed::Globals => set
                        .iter_mut()
                        .zip(&frame)
                        .for_each(|(word, frame)| *word &= !frame),
                    Feed::Frame => set
                        .iter_mut()
                        .zip(&frame)
                        .for_each(|(word, frame)| *word &= frame),
                }
                let mut has_grown = false;
                for (known, word) in self.sets[to * self.words..].iter_mut().zip(set) {
                    has_grown |= word & !*known != 0;
                    *known |= word;
                }
                if has_grown && !is_queued[to] {
                    is_queued[to] = true;
                    queue.push(to);
                }
            }
        }
    }

    fn set_at(&self, address: Address) -> &[u64] {
        &self.sets[if self.is_everything {
            0
        } else {
            address.index() * self.words
        }..][..self.words]
    }

    /// The slots that matter just before the instruction at `address`.
    pub fn slots_at(&self, address: Address) -> impl Iterator<Item = Slot> {
        self.set_at(address)
            .iter()
            .zip((0..).step_by(64))
            .flat_map(|(word, base): (&u64, Slot)| {
                let nonzero = |bits: u64| (bits != 0).then_some(bits);
                std::iter::successors(nonzero(*word), move |bits| nonzero(bits & (bits - 1)))
                    .map(move |bits| base + bits.trailing_zeros())
            })
    }

    /// Whether what the instruction at `address` works out can change where play goes.
    pub fn result_matters(&self, program: &Program, address: Address) -> bool {
        program.code[address.index()]
            .result()
            .is_some_and(|slot| contains(self.set_at(address.next()), slot))
    }
}

fn insert(set: &mut [u64], slot: Slot) {
    set[slot as usize / 64] |= 1 << (slot % 64);
}

fn contains(set: &[u64], slot: Slot) -> bool {
    set[slot as usize / 64] & (1 << (slot % 64)) != 0
}

/// Turns what matters after an instruction into what matters before it.
fn step_back(program: &Program, instruction: Instruction, set: &mut [u64]) {
    let written = match instruction.writes() {
        Write::Result(slot) | Write::ChangedList(slot) => Some(slot),
        // What a walk reads decides where play goes, so it matters whatever comes after.
        Write::WalkedList(_) | Write::Nothing => None,
    };
    if let Some(slot) = written.filter(|slot| contains(set, *slot)) {
        set[slot as usize / 64] &= !(1 << (slot % 64));
        program
            .reads(instruction)
            .into_iter()
            .for_each(|read| insert(set, read));
    }
}

/// For each set, the sets that it feeds.
fn feeds(program: &Program, risky: &[Vec<Slot>], count: usize) -> Vec<Vec<(usize, Feed)>> {
    let return_of = |block: usize| program.code.len() + block;
    let (any_start, any_return) = (count - 2, count - 1);
    let mut feeds = vec![vec![]; count];
    for (block, info) in program.blocks.iter().enumerate() {
        feeds[info.code.start.index()].push((any_start, Feed::Globals));
        feeds[any_return].push((return_of(block), Feed::Globals));
        for address in Address::each_in(info.code.clone()) {
            let at = address.index();
            let (transfer, start, end) = match program.code[at].control() {
                Control::Enter(transfer, target) => (
                    transfer,
                    target.index(),
                    return_of(
                        program
                            .blocks
                            .partition_point(|callee| callee.code.end <= target),
                    ),
                ),
                Control::EnterNamed(transfer) => {
                    feeds[at + 1].push((at, Feed::Whole));
                    (transfer, any_start, any_return)
                }
                Control::Return => {
                    feeds[return_of(block)].push((at, Feed::Whole));
                    continue;
                }
                Control::Next
                | Control::Branch(_)
                | Control::Jump(_)
                | Control::Menu
                | Control::Nowhere => {
                    for next in program.successors(address) {
                        feeds[next.index()].push((at, Feed::Step));
                    }
                    if !risky[at].is_empty() || program.code[at].may_be_a_problem() {
                        feeds[program.command_at(address).skip.index()].push((at, Feed::Whole));
                    }
                    continue;
                }
            };
            feeds[start].push((at, Feed::Globals));
            match transfer {
                Transfer::Call => feeds[at + 1].extend([(at, Feed::Frame), (end, Feed::Globals)]),
                Transfer::Tail => feeds[return_of(block)].push((end, Feed::Globals)),
                Transfer::GoTo => {}
            }
        }
    }
    feeds
}

/// The variables that count up or down by a fixed step.
fn counters(program: &Program) -> Vec<bool> {
    let mut is_counter = vec![false; program.slot_count];
    for instruction in &program.code {
        if let Instruction::BinarySmall {
            operator: Binary::Add | Binary::Subtract,
            to,
            a,
            ..
        } = *instruction
        {
            is_counter[to as usize] |= to == a && !program.is_temporary(to);
        }
    }
    is_counter
}

/// What the instruction reads in order to decide where play goes.
fn deciding_reads(program: &Program, instruction: Instruction, is_counter: &[bool]) -> Vec<Slot> {
    use Instruction as I;
    let mut reads = program.reads(instruction);
    match instruction {
        I::JumpIfSmall { .. }
        | I::JumpIf { .. }
        | I::JumpIfTrue { .. }
        | I::Random { .. }
        | I::EnterNamed { .. } => {}
        I::BeginCount { .. } | I::CountDown { .. } | I::BeginWalk { .. } | I::NextItem { .. } => {}
        // "Home in 7 turns" and "Home in 8 turns" are one ending.
        I::Output {
            output: Output::Ending,
            ..
        } => reads.retain(|slot| !is_counter[*slot as usize]),
        I::BinarySmall { .. }
        | I::Move { .. }
        | I::Unary { .. }
        | I::Binary { .. }
        | I::Sum { .. }
        | I::List { .. }
        | I::Apply { .. }
        | I::Change { .. }
        | I::Clock { .. }
        | I::Jump { .. }
        | I::JumpBack { .. }
        | I::Enter { .. }
        | I::Return { .. }
        | I::Stop
        | I::Output { .. }
        | I::Prose { .. }
        | I::Wait { .. }
        | I::BeginQuestion
        | I::Ask { .. }
        | I::JumpIfUsed { .. }
        | I::Offer { .. }
        | I::ShowLocked { .. }
        | I::Choose
        | I::Fail { .. }
        | I::Visit { .. } => reads.clear(),
    }
    reads
}
