//! Places: an instruction together with the calls that are pending there (call strings).
//!
//! A block that is called from two lines has two sets of places, and each returns to its own
//! caller. At a recursive or very deep call the older calls are forgotten, and a return into them
//! may go back to any call in the story.

use std::rc::Rc;

use bloks_engine::program::Address;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub address: Address,
    pub base: Base,
    /// Where each pending call goes on, the oldest first.
    pub calls: Rc<[Address]>,
}

/// What lies below the pending calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Main,
    /// A block that `go to` entered.
    OtherBlock,
    ForgottenCalls,
}

impl Place {
    pub fn without_calls(address: Address, base: Base) -> Self {
        Self {
            address,
            base,
            calls: Rc::new([]),
        }
    }

    pub fn depth(&self) -> usize {
        self.calls.len()
    }

    pub fn moved_to(&self, address: Address) -> Self {
        Self {
            address,
            ..self.clone()
        }
    }

    /// Where the call at this place leads.
    pub fn called(&self, address: Address) -> Self {
        let calls = self.calls.iter().copied().chain([self.address.next()]);
        Self {
            address,
            base: self.base,
            calls: calls.collect(),
        }
    }

    /// Where the latest pending call goes on, if one is known.
    pub fn returned(&self) -> Option<Self> {
        let (latest, older) = self.calls.split_last()?;
        Some(Self {
            address: *latest,
            base: self.base,
            calls: older.into(),
        })
    }
}
