//! Mistakes that play reaches and goes on from.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use crate::address::Address;
use crate::diagnostic::Diagnostic;
use crate::value::Fault;

/// Puts a fault into words. A program does this, and only when someone reads the message.
pub(crate) trait Explain: Send + Sync {
    fn explain(&self, fault: &Fault, address: Address) -> Diagnostic;
}

/// A mistake that play reached. It displays as its [`Diagnostic`].
#[derive(Clone)]
pub struct Problem {
    pub(crate) program: Arc<dyn Explain>,
    pub(crate) address: Address,
    pub(crate) fault: Box<Fault>,
}

impl Problem {
    /// The message, with its file and line.
    pub fn diagnostic(&self) -> Diagnostic {
        self.program.explain(&self.fault, self.address)
    }

    /// The same for problems that arise at the same point of one program.
    #[doc(hidden)]
    pub fn point(&self) -> Address {
        self.address
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic().fmt(f)
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Problem").field(&self.fault).finish()
    }
}

/// Keeps a problem that repeats in a loop from being shown again and again.
#[derive(Debug, Default)]
pub struct Repeats {
    /// For each point: how often it arose, and the messages shown.
    seen: HashMap<Address, (u64, Vec<String>)>,
    hidden: u64,
}

impl Repeats {
    /// How many times a point's message is worked out, to see whether it has changed.
    const EXAMINED: u64 = 3;

    /// The message, unless it is a repeat.
    pub fn message_if_new(&mut self, problem: &Problem) -> Option<Diagnostic> {
        let (count, shown) = self.seen.entry(problem.address).or_default();
        *count += 1;
        if *count <= Self::EXAMINED {
            let diagnostic = problem.diagnostic();
            if !shown.iter().any(|message| message == diagnostic.message()) {
                shown.push(diagnostic.message().to_owned());
                return Some(diagnostic);
            }
        }
        self.hidden += 1;
        None
    }

    /// Lets each message be shown once more.
    pub fn show_again(&mut self) {
        self.seen.values_mut().for_each(|seen| *seen = (0, vec![]));
    }

    /// Whether any problem has arisen.
    pub fn any(&self) -> bool {
        !self.seen.is_empty()
    }

    /// How many were not shown.
    pub fn hidden(&self) -> u64 {
        self.hidden
    }
}
