//! The steps of `repeat N times` and `repeat for each`.

use bloks_engine::program::{Address, Operand, Slot};
use bloks_engine::value::{List, Value};

use super::model::Way;
use super::step::Step;
use crate::structure::values::{Numbers, Values};

impl Step<'_> {
    pub fn begin_count(&mut self, counter: Slot, times: Operand, exit: Address) {
        let times = self.operand(times);
        if let Some(Numbers { low, high, .. }) = times.read_as_numbers() {
            if high >= 1 {
                let turns = Numbers::between(low.max(1), high);
                self.go_on(vec![(self.variable(counter), turns.into())]);
            }
            if low < 1 {
                self.go(Way::Jump, exit, vec![]);
            }
        }
        if !times.all_read_as_numbers() {
            self.fail();
        }
    }

    pub fn count_down(&mut self, counter: Slot, top: Address) {
        let left = self.slot(counter).read_as_numbers();
        let Numbers { low, high, .. } = left.unwrap_or(Numbers::between(0, 0));
        if low < 2 {
            self.go_on(vec![]);
        }
        if high >= 2 {
            let left = Numbers::between(low.max(2) - 1, high - 1);
            let way = Way::Turn {
                begun_at: top.previous(),
            };
            self.go(way, top, vec![(self.variable(counter), left.into())]);
        }
    }

    pub fn begin_walk(&mut self, list: Slot, cursor: Slot, from: Operand) {
        let mut items = self.operand(from);
        if items.only() == Some(&Value::Unset) {
            items = Values::one(Value::List(List::default()));
        }
        if !matches!(items.only(), Some(Value::List(_))) {
            items = Values::Any;
            self.fail();
        }
        let before_first = (self.variable(cursor), Values::number(-1));
        self.go_on(vec![(self.variable(list), items), before_first]);
    }

    pub fn next_item(&mut self, list: Slot, cursor: Slot, exit: Address) {
        let (items, latest) = (self.slot(list), self.slot(cursor));
        let length = if let Some(Value::List(items)) = items.only() {
            Numbers::between(items.len() as i64, items.len() as i64)
        } else {
            Numbers::between(0, i64::MAX)
        };
        let latest = latest
            .read_as_numbers()
            .unwrap_or(Numbers::between(-1, i64::MAX));
        let (low, high) = (latest.low.saturating_add(1), latest.high.saturating_add(1));
        if high >= length.low {
            self.go(Way::Jump, exit, vec![]);
        }
        if low < length.high {
            let next = Numbers::between(low, high.min(length.high - 1));
            let way = Way::Turn {
                begun_at: self.place.address.previous(),
            };
            let writes = vec![(self.variable(cursor), next.into())];
            self.go(way, self.place.address.next(), writes);
        }
    }
}
