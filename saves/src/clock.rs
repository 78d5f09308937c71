//! The machine's own clock and time zone.

use std::hash::{BuildHasher, RandomState};

use bloks_game::host::Clock;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

pub struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> String {
        format!("{:.0}", Timestamp::now())
    }

    fn local_time(&self, moment: &str) -> Option<String> {
        let moment: Timestamp = moment.parse().ok()?;
        let local = moment.to_zoned_datetime(TimeZone::system());
        Some(local.strftime("%Y-%m-%d %H:%M").to_string())
    }

    fn time_of_day(&self) -> u32 {
        let now = ZonedDateTime::now().time();
        let minutes = i32::from(now.hour()) * 60 + i32::from(now.minute());
        (minutes * 60 + i32::from(now.second())).unsigned_abs()
    }

    fn fresh_seed(&self) -> u64 {
        // The standard library seeds its hashers from the system's source of randomness.
        RandomState::new().hash_one(0)
    }
}
