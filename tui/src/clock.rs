//! What the engine leaves to its host: the time, and a seed.

use std::hash::{BuildHasher, RandomState};

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

/// Seconds since local midnight.
pub fn time_of_day() -> u32 {
    let now = ZonedDateTime::now().time();
    (i32::from(now.hour()) * 3600 + i32::from(now.minute()) * 60 + i32::from(now.second()))
        .unsigned_abs()
}

pub fn local_time(moment: Timestamp) -> String {
    moment
        .to_zoned_datetime(TimeZone::system())
        .strftime("%Y-%m-%d %H:%M")
        .to_string()
}

pub fn fresh_seed() -> u64 {
    RandomState::new().hash_one(0)
}
