//! The order in which places are worked on: each loop is settled before what follows it.

use bloks_engine::program::{Address, Control, Program};

use super::model::Model;
use super::places::Place;
use crate::structure::components::components;

pub struct Order {
    /// By address: the position of its block's set of blocks that lead to each other.
    stage: Vec<u32>,
    /// By address: its position when the blocks are laid out in that order.
    rank: Vec<u32>,
}

impl Order {
    pub fn of(model: &Model) -> Self {
        let program: &Program = model.program;
        let mut links = vec![];
        for (from, block) in program.blocks.iter().enumerate() {
            for address in Address::each_in(block.code.clone()) {
                if let Control::Enter(_, target) = program.code[address.index()].control() {
                    links.push((from, model.block_at(target)));
                }
            }
        }
        let mut order = Self {
            stage: vec![0; program.code.len()],
            rank: vec![0; program.code.len()],
        };
        let mut rank = 0;
        for (blocks, stage) in components(program.blocks.len(), links).iter().zip(0..) {
            for block in blocks {
                for address in Address::each_in(program.blocks[*block].code.clone()) {
                    order.stage[address.index()] = stage;
                    order.rank[address.index()] = rank;
                    rank += 1;
                }
            }
        }
        order
    }

    pub fn stage(&self, place: &Place) -> u32 {
        self.stage[place.calls.first().unwrap_or(&place.address).index()]
    }

    /// Sorts a called block between its call and the line after that.
    pub fn position(&self, place: &Place) -> Vec<u32> {
        let calls = place.calls.iter().map(|back| back.previous());
        let addresses = calls.chain([place.address]);
        addresses.map(|at| self.rank[at.index()]).collect()
    }
}
