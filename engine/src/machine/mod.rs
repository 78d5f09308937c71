//! The resumable machine. Its state is plain data, and it touches nothing outside itself.

mod calls;
mod dice;
mod event;
mod fast;
mod guest;
mod probe;
mod problem;
mod restore;
mod snapshot;
mod step;
mod talk;

use std::fmt;
use std::sync::Arc;

pub use dice::Dice;
pub use event::{Ending, Event, Line, Misuse};
pub use guest::Guest;
pub use probe::Probe;
pub use problem::{Problem, Repeats, describe_fault, unknown_block};
pub use snapshot::{Frame, LoopState, Place, Progress, Snapshot};

use crate::diagnostic::Diagnostic;
use crate::limits::{self, Limit};
use crate::program::{Address, Instruction, Program};
use crate::story::Story;
use crate::text::fold;
use crate::value::{Fault, Text, Value};
use calls::Calls;

/// How many bytes an instruction may read or copy for one unit of fuel.
const BYTES_PER_FUEL: usize = 256;

/// One playthrough of a [`Story`]. Cloning it is cheap, and the clone plays on independently:
/// keep one to undo a turn.
#[derive(Clone)]
pub struct Machine {
    program: Arc<Program>,
    state: State,
}

#[derive(Clone, Default)]
struct State {
    address: Address,
    slots: Vec<Value>,
    calls: Calls,
    /// The `once` options that were picked, in order of index.
    used: Arc<Vec<u32>>,
    dice: Dice,
    pause: Pause,
    question: Question,
    /// Seconds since midnight.
    clock: u32,
    steps: u64,
    /// Bytes copied since the values were last weighed, and how many would make it worth doing again.
    copied: usize,
    headroom: usize,
    guest: Option<Box<dyn Guest>>,
    probe: Option<Box<probe::Probing>>,
}

#[derive(Clone, Default)]
enum Pause {
    #[default]
    Running,
    Asking,
    Choosing,
    Ended(Box<Ending>),
}

/// The latest command that could ask something: enough to run it again up to the same point.
#[derive(Clone, Default)]
struct Question {
    begun_at: Address,
    dice: Dice,
    /// The answers and times of day that it has been given so far.
    given: Vec<Value>,
    offers: Vec<Offer>,
    /// While a save is being loaded, what is still to be given again, the next one last.
    replay: Option<Vec<Value>>,
}

#[derive(Clone)]
struct Offer {
    option: u32,
    /// `None` where it is the option's fixed one, which saves sharing it out to every copy.
    label: Option<Text>,
    target: Address,
}

impl Offer {
    fn label<'a>(&'a self, program: &'a Program) -> &'a str {
        self.label
            .as_deref()
            .or(program.options[self.option as usize].label.as_deref())
            .unwrap_or_default()
    }
}

impl Machine {
    /// A machine at the start of the story. The same seed gives the same dice in every release.
    pub fn new(story: &Story, seed: u64) -> Self {
        Self::of(Arc::clone(story.program()), seed)
    }

    pub(crate) fn of(program: Arc<Program>, seed: u64) -> Self {
        let state = State {
            address: program.start,
            slots: vec![Value::Unset; program.slot_count],
            dice: Dice(seed),
            headroom: limits::VALUE_BYTES,
            guest: program.guest.as_ref().map(|guest| guest.start(seed)),
            ..State::default()
        };
        Self { program, state }
    }

    /// Runs until there is something to tell, or until about `fuel` steps are spent.
    ///
    /// A step is a turn of a loop, a call or an event; work on large values costs more. A million
    /// steps take some milliseconds.
    pub fn resume(&mut self, fuel: u64) -> Event {
        if let Some(event) = self.state.standing_event(&self.program) {
            return event;
        }
        let granted = fuel.min(i64::MAX as u64 / 2) as i64;
        let mut left = granted;
        let event = match &mut self.state.guest {
            Some(guest) => guest.resume(&mut left),
            None => self.run(&mut left),
        };
        self.state.steps = self.state.steps.saturating_add(granted.abs_diff(left));
        if let Event::Ended(ending) = &event {
            self.state.pause = Pause::Ended(Box::new(ending.clone()));
        }
        event
    }

    fn run(&mut self, fuel: &mut i64) -> Event {
        let (program, state) = (&*self.program, &mut self.state);
        loop {
            if *fuel <= 0 {
                return Event::OutOfFuel;
            }
            if !fast::run(program, state, fuel) {
                continue;
            }
            let address = state.address;
            let mut work = 0;
            let mut outcome = state.step(program, fuel, &mut work);
            *fuel -= (work / BYTES_PER_FUEL) as i64;
            state.copied += work;
            if state.copied > state.headroom && !state.weigh() {
                outcome = Err(Limit::Values.into());
            }
            match outcome {
                Ok(None) => {}
                Ok(Some(event)) => {
                    *fuel -= 1;
                    return event;
                }
                Err(fault) => {
                    *fuel -= 1;
                    return self.stumble(address, fault);
                }
            }
        }
    }

    #[cold]
    fn stumble(&mut self, address: Address, fault: Fault) -> Event {
        let fatal = self.program.stops_at_problems || matches!(fault, Fault::Limit(_));
        let problem = Problem {
            program: Arc::clone(&self.program),
            address,
            fault: Box::new(fault),
        };
        self.state.address = self.program.command_at(address).skip;
        if fatal {
            Event::Ended(Ending::Failed(problem.diagnostic()))
        } else {
            Event::Problem(problem)
        }
    }

    /// Gives the story the line that it asked for, without its line end.
    pub fn answer(&mut self, line: &str) -> Result<(), Misuse> {
        let state = &mut self.state;
        let (Pause::Asking, Instruction::Ask { to, is_last }) =
            (&state.pause, self.program.code[state.address as usize])
        else {
            return Err(Misuse::NotAsking);
        };
        if line.len() > limits::TEXT_BYTES {
            let failure =
                self.place(Diagnostic::limit(Limit::Text).with_hint("the answer is too long"));
            self.state.pause = Pause::Ended(Box::new(Ending::Failed(failure)));
            return Ok(());
        }
        state.copied += line.len();
        match &mut state.slots[to as usize] {
            Value::Text(earlier) if is_last => earlier.overwrite(line),
            _ => state.receive(to, Value::text(line), is_last),
        }
        state.address += 1;
        state.pause = Pause::Running;
        Ok(())
    }

    /// Picks the option at this position, from 0, of [`Event::Offers`].
    pub fn choose(&mut self, position: usize) -> Result<(), Misuse> {
        let state = &mut self.state;
        let offer = state
            .question
            .offers
            .get(position)
            .filter(|_| matches!(state.pause, Pause::Choosing));
        let &Offer { option, target, .. } = offer.ok_or(Misuse::NoSuchOption)?;
        if self.program.options[option as usize].once
            && let Err(at) = state.used.binary_search(&option)
        {
            Arc::make_mut(&mut state.used).insert(at, option);
        }
        state.question.offers.clear();
        state.address = target;
        state.pause = Pause::Running;
        Ok(())
    }

    /// The position of the offered option that a player means by `line`: its number from 1, or its
    /// text in any case.
    pub fn find_option(&self, line: &str) -> Option<usize> {
        let offers = &self.state.question.offers;
        let numbered = line
            .trim()
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=offers.len()).contains(number));
        numbered.map(|number| number - 1).or_else(|| {
            let wanted = fold(line.trim());
            offers
                .iter()
                .position(|offer| fold(offer.label(&self.program).trim()) == wanted)
        })
    }

    /// A line that picks the option at this position: its text if that is unmistakable, else its number.
    #[doc(hidden)]
    pub fn line_for(&self, position: usize) -> Option<String> {
        let label = self
            .state
            .question
            .offers
            .get(position)?
            .label(&self.program)
            .trim();
        let is_clear = self.find_option(label) == Some(position)
            && !label.is_empty()
            && !label.contains(char::is_control);
        Some(if is_clear {
            label.to_owned()
        } else {
            (position + 1).to_string()
        })
    }

    /// Sets the local time that `now` shows, as seconds since midnight.
    pub fn set_clock(&mut self, seconds: u32) {
        self.state.clock = seconds;
    }

    /// The global variable of this name as `say` would show it, if the story has one.
    pub fn variable(&self, name: &str) -> Option<String> {
        let text = self.global(name)?.shown().ok()?;
        Some(text.to_string())
    }

    /// The global variable of this name, in any case.
    #[doc(hidden)]
    pub fn global(&self, name: &str) -> Option<&Value> {
        let slot = self.program.global_named(name)?;
        Some(&self.state.slots[slot as usize])
    }

    /// Sets the global variable of this name, in any case. Gives false if the story has none.
    /// The value counts towards the limit on values, which is checked as the story runs on.
    #[doc(hidden)]
    pub fn set_global(&mut self, name: &str, value: Value) -> bool {
        let Some(slot) = self.program.global_named(name) else {
            return false;
        };
        self.state.copied = self.state.copied.saturating_add(value.weight());
        self.state.slots[slot as usize] = value;
        true
    }

    /// The steps spent so far.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// Points a message at the command that the machine has come to.
    #[doc(hidden)]
    pub fn place(&self, diagnostic: Diagnostic) -> Diagnostic {
        if let Some((source, span)) = self.state.guest.as_ref().map(|guest| guest.place()) {
            return diagnostic.at(&source, span);
        }
        let command = self.program.command_at(self.state.address);
        diagnostic.at(self.program.source_of(command), command.span)
    }

    #[doc(hidden)]
    pub fn globals(&self) -> impl Iterator<Item = (&Arc<str>, &Value)> {
        self.program
            .globals
            .iter()
            .map(|(name, slot)| (name, &self.state.slots[*slot as usize]))
    }

    /// Those of the block that is running.
    #[doc(hidden)]
    pub fn locals(&self) -> impl Iterator<Item = (&Arc<str>, &Value)> {
        let block =
            &self.program.blocks[self.program.command_at(self.state.address).block as usize];
        let value =
            |position: u32| &self.state.slots[self.program.frame_slots[position as usize] as usize];
        block
            .locals
            .iter()
            .map(move |(name, position)| (name, value(*position)))
    }
}

impl State {
    /// What a machine that cannot go on by itself keeps saying.
    #[inline]
    fn standing_event(&self, program: &Program) -> Option<Event> {
        match &self.pause {
            Pause::Running => None,
            Pause::Asking => Some(Event::Asks),
            Pause::Choosing if self.is_exploring() => Some(Event::Offers(vec![])),
            Pause::Choosing => Some(Event::Offers(
                self.question
                    .offers
                    .iter()
                    .map(|offer| offer.label(program).to_owned())
                    .collect(),
            )),
            Pause::Ended(ending) => Some(Event::Ended(Ending::clone(ending))),
        }
    }

    /// Tells whether the values are within their limit.
    #[cold]
    fn weigh(&mut self) -> bool {
        let labels = self
            .question
            .offers
            .iter()
            .flat_map(|offer| &offer.label)
            .map(|label| label.len());
        let values = self
            .slots
            .iter()
            .chain(&self.question.given)
            .map(Value::weight);
        let weight = self.calls.weight() + values.chain(labels).sum::<usize>();
        self.copied = 0;
        // A story that stays just under the limit must not be weighed at every step.
        self.headroom = limits::VALUE_BYTES
            .saturating_sub(weight)
            .max(limits::TEXT_BYTES);
        weight <= limits::VALUE_BYTES
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.globals()).finish()
    }
}
