//! A story as the analysis sees it: places, and the outcomes that lead from one to the next.

use bloks_engine::program::{Address, Control, Instruction, Program, Transfer};
use bloks_engine::syntax::Script;
use bloks_engine::value::Value;

use super::places::Place;
use super::step::Step;
use super::store::Store;
use super::variables::{Variable, Variables};
use crate::structure::values::Values;

pub struct Model<'a> {
    pub program: &'a Program,
    pub script: &'a Script,
    pub variables: Variables,
    /// How many pending calls a place remembers.
    pub deepest: usize,
    /// Every address that a call may come back to.
    pub return_points: Vec<Address>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    Next,
    Jump,
    /// The command is skipped.
    Problem,
    /// The player picks this option.
    Pick(u32),
    EmptyMenu,
    /// One more turn of a `repeat` that has only so many each time that it is begun.
    Turn {
        begun_at: Address,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target<T> {
    At(T),
    End,
}

pub struct Outcome {
    pub way: Way,
    pub to: Target<Place>,
    /// What variables hold afterwards, where that is new. A later entry overrides an earlier one.
    pub writes: Vec<(Variable, Values)>,
}

impl Outcome {
    /// The same outcome of a question or a roll, with a particular answer or number.
    pub fn giving(&self, values: &Values) -> Self {
        let written = self
            .writes
            .iter()
            .map(|(variable, _)| (*variable, values.clone()));
        Self {
            way: self.way,
            to: self.to.clone(),
            writes: written.collect(),
        }
    }
}

impl<'a> Model<'a> {
    pub fn new(program: &'a Program, script: &'a Script, deepest: usize) -> Self {
        let may_come_back = |address: &Address| {
            let (Control::Enter(transfer, _) | Control::EnterNamed(transfer)) =
                program.code[address.index()].control()
            else {
                return false;
            };
            transfer == Transfer::Call || (transfer == Transfer::Tail && program.result.is_some())
        };
        let addresses = (0..program.code.len()).map(Address::new);
        Self {
            program,
            script,
            variables: Variables::of(program),
            deepest,
            return_points: addresses.filter(may_come_back).map(Address::next).collect(),
        }
    }

    /// What each variable holds as the story starts.
    pub(super) fn first_store(&self) -> Store {
        let count = self.variables.count(self.deepest);
        let mut store = Store::filled(count, &Values::one(Value::Unset));
        for counter in &self.program.counters {
            store.set(self.variables.slot(counter.slot, 0), Values::number(0));
        }
        store
    }

    /// All that may happen at the place, if `read` tells what each variable may hold.
    pub fn outcomes(&self, place: &Place, read: &dyn Fn(Variable) -> Values) -> Vec<Outcome> {
        let mut step = Step {
            model: self,
            place,
            read,
            outcomes: vec![],
        };
        step.take();
        step.outcomes
    }

    pub fn block_at(&self, address: Address) -> usize {
        self.program.command_at(address).block as usize
    }

    /// The instructions that make the menu which waits at `choose`, the last first.
    pub fn menu_code(&self, choose: Address) -> impl Iterator<Item = Address> {
        Address::each_in(Address::default()..choose)
            .rev()
            .take_while(|at| !matches!(self.program.code[at.index()], Instruction::BeginQuestion))
    }

    /// Each option of that menu, and where it leads.
    pub fn offers_before(&self, choose: Address) -> Vec<(u32, Address)> {
        let offer = |at: Address| {
            let Instruction::Offer { option, target, .. } = self.program.code[at.index()] else {
                return None;
            };
            Some((option, target))
        };
        self.menu_code(choose).filter_map(offer).collect()
    }
}
