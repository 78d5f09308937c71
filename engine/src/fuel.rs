//! The allowance of steps that makes a machine hand control back to its host.

/// The steps that a machine may still take. Work is paid for once it is done, so this can fall
/// below zero.
#[derive(Clone, Copy, Debug)]
pub struct Fuel(i64);

impl Fuel {
    /// More than can ever be spent, and far enough from overflow that spending needs no check.
    const MOST: u64 = i64::MAX as u64 / 2;

    /// Enough for this many steps.
    #[inline]
    pub fn new(steps: u64) -> Self {
        Self(steps.min(Self::MOST) as i64)
    }

    /// Pays for this many steps.
    #[inline(always)]
    pub fn spend(&mut self, steps: usize) {
        self.0 -= steps as i64;
    }

    /// Whether the machine must hand control back.
    #[inline(always)]
    pub fn is_spent(self) -> bool {
        self.0 <= 0
    }

    /// The steps that were taken since the fuel stood at `earlier`.
    #[inline]
    pub fn spent_since(self, earlier: Self) -> u64 {
        earlier.0.abs_diff(self.0)
    }
}
