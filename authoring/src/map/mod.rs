//! `bloks map`: the blocks, and the choices that link them.

mod graphs;
mod links;
mod part;
mod tree;

pub use links::Map;
