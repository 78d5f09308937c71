//! Finds a shortest text for each memory that the readers can have together: a breadth-first
//! search of their product automaton.

use bloks_engine::answers::{Relation, Test};
use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet;
use super::readers::{Memory, Reader, readers};

/// An answer can hold any choice of the words that are looked for in it, so each word doubles the
/// answers to try. More than these would swamp the search of the story.
const MOST_PARTS: usize = 10;
/// These keep one search to a fraction of a second: letters tried, and letters in all the texts.
const MOST_MOVES: usize = 4_000_000;
const MOST_BYTES: usize = 16 << 20;

/// A reader with its memories numbered, and the moves between them worked out once.
struct Table<'a> {
    reader: &'a Reader,
    letters: &'a [char],
    memories: Vec<Memory>,
    numbers: FxHashMap<Memory, u32>,
    /// By memory, then by letter. A row is empty until it is needed.
    moves: Vec<Vec<u32>>,
}

impl<'a> Table<'a> {
    /// The memory at the start is number 0.
    fn new(reader: &'a Reader, letters: &'a [char]) -> Self {
        let mut table = Self {
            reader,
            letters,
            memories: vec![],
            numbers: FxHashMap::default(),
            moves: vec![],
        };
        table.number(reader.start());
        table
    }

    fn number(&mut self, memory: Memory) -> u32 {
        *self.numbers.entry(memory).or_insert_with_key(|memory| {
            self.memories.push(memory.clone());
            self.moves.push(vec![]);
            self.memories.len() as u32 - 1
        })
    }

    fn after(&mut self, from: u32, letter: usize) -> u32 {
        let from = from as usize;
        if self.moves[from].is_empty() {
            for letter in self.letters {
                let to = self.number(self.reader.read(self.memories[from].clone(), *letter));
                self.moves[from].push(to);
            }
        }
        self.moves[from][letter]
    }
}

/// Hands over each text, and tells whether that was all of them.
pub(super) fn each_memory(tests: &[&Test], mut found: impl FnMut(&str)) -> bool {
    let parts = tests
        .iter()
        .filter(|test| test.relation == Relation::Contains);
    if parts.count() > MOST_PARTS {
        return false;
    }
    let readers = readers(tests);
    let letters = alphabet::letters(&readers);
    let mut tables: Vec<Table> = readers
        .iter()
        .map(|reader| Table::new(reader, &letters))
        .collect();

    let mut next = vec![0; tables.len()];
    let mut seen = FxHashSet::from_iter([next.clone()]);
    let mut queue = std::collections::VecDeque::from([(next.clone(), String::new())]);
    let mut bytes = 0;
    while let Some((memories, text)) = queue.pop_front() {
        found(&text);
        bytes += text.len();
        if seen.len() * letters.len() > MOST_MOVES || bytes > MOST_BYTES {
            return false;
        }
        for (at, letter) in letters.iter().enumerate() {
            next.clear();
            let pairs = tables.iter_mut().zip(&memories);
            next.extend(pairs.map(|(table, from)| table.after(*from, at)));
            if !seen.contains(&next) {
                seen.insert(next.clone());
                queue.push_back((next.clone(), format!("{text}{letter}")));
            }
        }
    }
    true
}
