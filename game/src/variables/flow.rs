//! Reachability in a program's control-flow graph, with every condition taken as unknown.
//!
//! A call leads both into its block and to the next instruction, so a `return` needs no edge. That
//! keeps a helper which every scene calls from joining all the scenes together.

use std::collections::HashSet;

use bloks_engine::Machine;
use bloks_engine::machine::{Place, Probe};
use bloks_engine::program::{Address, Control, Instruction, Program, Slot, Transfer};

pub struct Flow<'a> {
    program: &'a Program,
    /// Where the options start that the player was offered a menu of, and never picked.
    unpicked: HashSet<Address>,
}

impl<'a> Flow<'a> {
    /// `choices` are the menus that the player answered and the options that they picked, if known.
    pub fn new(program: &'a Program, choices: Option<(&HashSet<Place>, &HashSet<Place>)>) -> Self {
        let mut unpicked = HashSet::new();
        let mut is_answered = false;
        if let Some((menus, picks)) = choices {
            for (index, instruction) in program.code.iter().enumerate() {
                let place = || program.place_at(Address::new(index));
                if let Instruction::BeginQuestion = instruction {
                    is_answered = menus.contains(&place());
                } else if let Instruction::Offer { target, .. } = instruction
                    && is_answered
                    && !picks.contains(&place())
                {
                    unpicked.insert(*target);
                }
            }
        }
        Self { program, unpicked }
    }

    /// Whether the command at `place` is among the marked instructions.
    pub fn is_among(&self, place: &Place, marked: &[bool]) -> bool {
        let addresses = self.program.addresses_of(place);
        addresses.iter().any(|address| marked[address.index()])
    }

    /// Marks what this player may have run after the machine's question.
    pub fn after(&self, machine: &Machine) -> Vec<bool> {
        self.spread(roots(machine), |address| self.next_as_played(address))
    }

    /// Marks what this player may have run before the machine's question.
    pub fn before(&self, machine: &Machine) -> Vec<bool> {
        self.on_the_way(vec![self.program.start], vec![], machine)
    }

    /// Marks what this player may have run between the questions of two machines.
    pub fn between(&self, earlier: &Machine, machine: &Machine) -> Vec<bool> {
        // All but the oldest of its running blocks may have returned.
        let mut returning: Vec<Address> = vec![earlier.address()];
        returning.extend(earlier.return_addresses());
        returning.pop();
        self.on_the_way(roots(earlier), returning, machine)
    }

    /// `called` are the addresses in blocks that are running at the start, and may have returned.
    fn on_the_way(
        &self,
        starts: Vec<Address>,
        mut called: Vec<Address>,
        machine: &Machine,
    ) -> Vec<bool> {
        let from_start = self.spread(starts, |address| self.next_as_played(address));
        let played = || {
            (0..from_start.len())
                .filter(|index| from_start[*index])
                .map(Address::new)
        };
        let mut previous: Vec<Vec<Address>> = vec![vec![]; from_start.len()];
        for address in played() {
            for next in self.next_as_played(address) {
                previous[next.index()].push(address);
            }
        }
        let leading = self.spread(vec![machine.address()], |address| {
            previous[address.index()].clone()
        });
        // A block that was called and has returned does not itself lead to the question.
        let returned_to = played().filter(|call| leading.get(call.next().index()) == Some(&true));
        called.extend(returned_to.flat_map(|call| self.callees(call)));
        let in_calls = self.spread(called, |address| match self.control(address) {
            Control::Enter(Transfer::GoTo, _) | Control::EnterNamed(Transfer::GoTo) => vec![],
            _ => self.next_as_played(address),
        });
        leading
            .iter()
            .zip(in_calls)
            .map(|(leads, is_called)| *leads || is_called)
            .collect()
    }

    /// Whether the story may read the slot before it gives it a new value.
    pub fn will_read(&self, machine: &Machine, slot: Slot) -> bool {
        let program = self.program;
        let mut starts = roots(machine);
        // A menu's conditions have been read already, and decided what is on offer.
        starts.extend(program.start_of(&machine.question_place()));
        let reached = self.spread(starts, |address| {
            if program.code[address.index()].result() == Some(slot) {
                return vec![];
            }
            self.next(address)
        });
        let mut instructions = program.code.iter().zip(reached);
        instructions.any(|(instruction, is_reached)| {
            is_reached && program.reads(*instruction).contains(&slot)
        })
    }

    fn control(&self, address: Address) -> Control {
        self.program.code[address.index()].control()
    }

    /// The starts of the blocks that the instruction may enter.
    fn callees(&self, address: Address) -> Vec<Address> {
        match self.control(address) {
            Control::Enter(_, start) => vec![start],
            Control::EnterNamed(_) => self
                .program
                .blocks
                .iter()
                .map(|block| block.code.start)
                .collect(),
            Control::Next
            | Control::Branch(_)
            | Control::Jump(_)
            | Control::Menu
            | Control::Return
            | Control::Nowhere => vec![],
        }
    }

    fn next(&self, address: Address) -> Vec<Address> {
        let mut next = self.program.successors(address);
        next.extend(self.callees(address));
        if self.program.code[address.index()].may_be_a_problem() {
            next.push(self.program.command_at(address).skip);
        }
        next
    }

    fn next_as_played(&self, address: Address) -> Vec<Address> {
        let mut next = self.next(address);
        if self.control(address) == Control::Menu {
            next.retain(|option| !self.unpicked.contains(option));
        }
        next
    }

    fn spread(&self, mut queue: Vec<Address>, next: impl Fn(Address) -> Vec<Address>) -> Vec<bool> {
        let mut marked = vec![false; self.program.code.len()];
        while let Some(address) = queue.pop() {
            if !marked[address.index()] {
                marked[address.index()] = true;
                queue.extend(next(address));
            }
        }
        marked
    }
}

/// Where the machine is, and where each of its pending calls goes on.
fn roots(machine: &Machine) -> Vec<Address> {
    machine
        .return_addresses()
        .chain([machine.address()])
        .collect()
}
