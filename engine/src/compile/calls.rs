//! Compiles what names a block: `call`, `go to` and `visits`.

use super::compiler::{Compiler, Mode};
use crate::diagnostic::{unknown_block, wrong_count};
use crate::program::{Operand, Transfer};
use crate::syntax::{Call, Name, word};

impl Compiler<'_> {
    /// A name that is no block is a variable that holds a name.
    pub(super) fn enter(&mut self, transfer: Transfer, call: &Call) {
        let spelling = self.tree.source.slice(call.block.span);
        let given = call.values.len();
        let block = self.script.block(call.block.symbol);
        if let Some(wanted) = block.map(|block| self.script.parameters(block).len())
            && wanted != given
        {
            return self.builder.fail(wrong_count(spelling, wanted, given));
        }
        for value in &call.values {
            let value = self.value(value);
            self.builder.argument(value);
        }
        if let Some(block) = block {
            self.builder.enter(transfer, self.blocks[block]);
        } else {
            self.builder.point_at(call.block.span);
            let variable = self.variable(call.block);
            self.builder
                .enter_named(transfer, variable.into(), spelling, given);
        }
        if let Some(result) = call.result {
            let variable = self.variable(result);
            self.builder.take_result(variable);
        }
    }

    pub(super) fn visits(&mut self, name: Name) -> Operand {
        match self.script.block(name.symbol) {
            // The opening is compiled alone, and only `main` has been entered by then.
            Some(_) if self.mode == Mode::Opening => {
                self.number((name.symbol == word::MAIN).into())
            }
            Some(block) => self.builder.visits(self.blocks[block]).into(),
            None => {
                let (script, source) = (self.script, &self.tree.source);
                let blocks = script.blocks.iter().map(|block| script.block_name(block));
                let mistake = unknown_block(source.slice(name.span), blocks);
                self.builder.fail(mistake.at(source, name.span));
                self.number(0)
            }
        }
    }
}
