//! Interns words, so that each becomes a small number. Spellings that differ only in case get the
//! same number.

use rustc_hash::FxHashMap;

use crate::text::fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

macro_rules! words {
    ($($constant:ident)*) => {
        /// The words that the grammar knows.
        pub mod word {
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Order { $($constant),* }
            $(pub const $constant: super::Symbol = super::Symbol(Order::$constant as u32);)*
        }
        const WORDS: &[&str] = &[$(stringify!($constant)),*];
    };
}

// The words up to `MAIN` are reserved. A new word goes after them, so that stories which use it as
// a name keep working.
words! {
    BLOK END CALL SAY INPUT SET TO IF REPEAT TIMES IS NOT MAIN
    ELSE CHOOSE OPTION ONCE GO RETURN STOP ENDING LOCAL WHILE FOR EACH IN PUT REMOVE FROM WAIT NOW
    HEADING STATUS INCLUDE GREATER LESS THAN AT LEAST MOST CONTAINS AND OR
    LENGTH NUMBER LOWER UPPER TRIM RANDOM
    WITH NEEDS FIRST TIME VISITS MIN MAX CAPITAL TRUE FALSE
}

impl Symbol {
    /// Symbols are numbered from 0 up to [`Names::count`].
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether it is one of the constants in [`word`].
    pub(super) fn is_grammar_word(self) -> bool {
        self.index() < WORDS.len()
    }

    /// Whether no variable may have this name.
    pub(crate) fn is_reserved(self) -> bool {
        self <= word::MAIN
    }
}

/// The words of one story, shared by all its files.
#[derive(Clone, Debug)]
pub struct Names {
    symbols: FxHashMap<Box<str>, Symbol>,
}

impl Default for Names {
    fn default() -> Self {
        let symbols = WORDS
            .iter()
            .zip(0..)
            .map(|(word, at)| (fold(word).into(), Symbol(at)))
            .collect();
        Self { symbols }
    }
}

impl Names {
    pub(crate) fn intern(&mut self, word: &str) -> Symbol {
        if let Some(symbol) = self.symbols.get(word) {
            return *symbol;
        }
        let next = Symbol(self.symbols.len() as u32);
        let symbol = *self.symbols.entry(fold(word).into()).or_insert(next);
        if symbol != next {
            // Remembering the spelling too saves folding it again.
            self.symbols.insert(word.into(), symbol);
        }
        symbol
    }

    pub fn find(&self, word: &str) -> Option<Symbol> {
        self.symbols.get(fold(word).as_str()).copied()
    }

    pub fn count(&self) -> usize {
        self.symbols.len()
    }
}
