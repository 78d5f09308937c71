//! The random generator: SplitMix64, written out because its numbers must never change.

/// Each draw adds this to the state.
const STEP: u64 = 0x9e37_79b9_7f4a_7c15;
/// `STEP` times this is 1, counting modulo 2⁶⁴.
const STEP_INVERSE: u64 = 0xf1de_83e1_9937_733d;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dice(pub u64);

impl Dice {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(STEP);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// A number from `low` to `high`, each as likely as the others. `low` is at most `high`.
    pub fn roll(&mut self, low: i64, high: i64) -> i64 {
        let Some(count) = high.abs_diff(low).checked_add(1) else {
            return self.next() as i64;
        };
        // Draws past the last whole multiple of `count` would favour small numbers.
        let fair = u64::MAX - u64::MAX % count;
        loop {
            let draw = self.next();
            if draw < fair {
                return low.wrapping_add_unsigned(draw % count);
            }
        }
    }

    /// The dice as they will be after this many draws. A roll nearly always takes one.
    pub fn after_draws(self, draws: u64) -> Self {
        Self(self.0.wrapping_add(STEP.wrapping_mul(draws)))
    }

    /// How many draws lead from these dice to `later`.
    pub fn draws_until(self, later: Self) -> u64 {
        later.0.wrapping_sub(self.0).wrapping_mul(STEP_INVERSE)
    }

    /// A position among `count` things, of which there is at least one.
    pub fn pick(&mut self, count: usize) -> usize {
        self.roll(0, count as i64 - 1) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::Dice;

    #[test]
    fn it_gives_the_published_numbers_of_splitmix64() {
        let mut dice = Dice(0);
        assert_eq!(
            [dice.next(), dice.next()],
            [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]
        );
    }

    #[test]
    fn draws_can_be_counted_and_skipped() {
        let mut dice = Dice(99);
        for _ in 0..3 {
            dice.next();
        }
        assert_eq!(Dice(99).draws_until(dice), 3);
        assert_eq!(Dice(99).after_draws(3), dice);
    }

    #[test]
    fn the_widest_and_narrowest_ranges_work() {
        assert_eq!(
            Dice(0).roll(i64::MIN, i64::MAX),
            0xe220_a839_7b1d_cdaf_u64 as i64
        );
        assert_eq!(Dice(0).roll(i64::MAX, i64::MAX), i64::MAX);
    }
}
