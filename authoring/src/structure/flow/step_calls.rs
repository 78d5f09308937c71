//! The steps of `call`, `go to` and `return`.

use bloks_engine::program::{Operands, Transfer};
use bloks_engine::value::Value;

use super::model::{Target, Way};
use super::places::{Base, Place};
use super::step::Step;
use super::variables::Variable;
use crate::structure::values::Values;

impl Step<'_> {
    pub fn enter(&mut self, transfer: Transfer, block: usize) {
        let (model, place) = (self.model, self.place);
        let start = model.program.blocks[block].code.start;
        let is_beyond_reach =
            place.depth() >= model.deepest || place.calls.contains(&place.address.next());
        let mut writes = vec![];
        let entered = match transfer {
            Transfer::GoTo if start == model.program.start => {
                Place::without_calls(start, Base::Main)
            }
            Transfer::GoTo => Place::without_calls(start, Base::OtherBlock),
            Transfer::Tail if !self.result_may_be_awaited() => place.moved_to(start),
            Transfer::Call | Transfer::Tail if is_beyond_reach => {
                let caller = Place::without_calls(place.address, Base::ForgottenCalls);
                writes = self.fill_frame(&caller, &Values::Any);
                caller.called(start)
            }
            Transfer::Call | Transfer::Tail => place.called(start),
        };
        writes.extend(self.fill_frame(&entered, &Values::one(Value::Unset)));
        self.add(Way::Jump, Target::At(entered), writes);
    }

    /// Keeping a tail call pending changes nothing but a result, so it is safe when in doubt.
    fn result_may_be_awaited(&self) -> bool {
        let program = self.model.program;
        match self.place.calls.last() {
            Some(latest) => program.takes_result_at(*latest),
            None => self.place.base == Base::ForgottenCalls && program.result.is_some(),
        }
    }

    fn fill_frame(&self, place: &Place, values: &Values) -> Vec<(Variable, Values)> {
        let model = self.model;
        let block = model.block_at(place.address);
        let frame = model.variables.frame(model.program, block, place.depth());
        frame.map(|local| (local, values.clone())).collect()
    }

    pub fn enter_named(&mut self, transfer: Transfer, operands: Operands) {
        let (program, script) = (self.model.program, self.model.script);
        let operands = program.operands(operands);
        let given = program.constant(operands[2]).and_then(Value::as_number);
        let fits = |block: &usize| given == Some(script.parameters(*block).len() as i64);
        let named = |name: &Value| {
            let Value::Text(name) = name else { return None };
            program.block_named(name.trim())
        };
        let mut blocks: Vec<Option<usize>> = match self.operand(operands[0]).listed() {
            Some(names) => names.iter().map(named).collect(),
            None => (0..program.blocks.len()).map(Some).chain([None]).collect(),
        };
        blocks
            .iter_mut()
            .for_each(|block| *block = block.filter(fits));
        blocks.sort_unstable();
        blocks.dedup();
        for block in blocks {
            match block {
                Some(block) => self.enter(transfer, block),
                None => self.fail(),
            }
        }
    }

    pub fn leave(&mut self) {
        if let Some(caller) = self.place.returned() {
            return self.add(Way::Jump, Target::At(caller), vec![]);
        }
        self.add(Way::Next, Target::End, vec![]);
        if self.place.base == Base::ForgottenCalls {
            for address in &self.model.return_points {
                let caller = self.place.moved_to(*address);
                let writes = self.fill_frame(&caller, &Values::Any);
                self.add(Way::Jump, Target::At(caller), writes);
            }
        }
    }
}
