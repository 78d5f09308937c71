//! Finite automata that read an answer letter by letter, and remember all that some tests need.
//!
//! The reader for `contains "nan"` remembers "n", "na", that it has found the word, or nothing.
//! No reader decides a test: it only says which texts need not be told apart.

use std::collections::BTreeSet;

use bloks_engine::answers::{Form, Relation, Test};
use bloks_engine::limits::TEXT_BYTES;
use bloks_engine::text::fold;
use bloks_engine::value::{Unary, Value};

use super::{distinct, text_of};

pub(super) struct Reader {
    /// The functions that the answer passes through first.
    pub steps: Vec<Unary>,
    watch: Watch,
}

/// What a reader looks out for.
enum Watch {
    /// Whether the text is one of `words`, or a stretch of one of `texts`.
    Whole {
        words: BTreeSet<String>,
        texts: Vec<String>,
    },
    /// Whether this is in the text.
    Part(String),
    /// The length, up to one more than this.
    Length(usize),
    /// The number. These are the sizes of the bounds, and whatever their first digits spell.
    Number(BTreeSet<u64>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Memory {
    /// Nothing that follows can change the outcome.
    Settled,
    /// All of the text so far, or its longest end that begins a part.
    Text(String),
    Length(usize),
    Number {
        stage: Stage,
        is_negative: bool,
        size: u64,
    },
    /// `trim` or `capital` has not met its first letter, and the steps after it have read nothing.
    Unbegun,
    /// The memory of the steps after `capital`.
    Capitalised(Box<Memory>),
    /// That of the steps after `trim`: without the spaces at the end, and with them.
    Trimmed(Box<[Memory; 2]>),
}

/// What part of a number was read last.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    Before,
    Sign,
    Digit,
    After,
}

/// The readers for these tests, none of which is of a mixed form.
pub(super) fn readers(tests: &[&Test]) -> Vec<Reader> {
    let mut readers = vec![];
    let (numeric, others): (Vec<&Test>, Vec<&Test>) =
        tests.iter().partition(|test| reads_number(test));
    if !numeric.is_empty() {
        // No step changes the number that a text reads as.
        readers.push(Reader {
            steps: vec![],
            watch: number_watch(numeric.iter().filter_map(|test| test.value.as_number())),
        });
    }
    for steps in distinct(others.iter().map(|test| steps_of(test))) {
        let (mut watches, mut words, mut texts) = (vec![], BTreeSet::new(), vec![]);
        let mut longest = None;
        for test in others.iter().filter(|test| steps_of(test) == steps) {
            match test.relation {
                Relation::Equals => words.extend([text_of(test)]),
                Relation::Calls => words.extend([fold(&text_of(test))]),
                Relation::Within => texts.push(text_of(test)),
                Relation::Contains => watches.push(Watch::Part(text_of(test))),
                Relation::Order => longest = longest.max(length_bound(test)),
            }
        }
        if !words.is_empty() || !texts.is_empty() {
            watches.push(Watch::Whole { words, texts });
        }
        watches.extend(longest.map(Watch::Length));
        readers.extend(watches.into_iter().map(|watch| Reader {
            steps: steps.clone(),
            watch,
        }));
    }
    readers
}

/// The bound of a test of length, unless all texts are on one side of it.
pub(super) fn length_bound(test: &Test) -> Option<usize> {
    let bound = usize::try_from(test.value.as_number()?).ok()?;
    (test.form == Form::Length && bound <= TEXT_BYTES).then_some(bound)
}

pub(super) fn reads_number(test: &Test) -> bool {
    test.form != Form::Length
        && matches!(test.relation, Relation::Equals | Relation::Order)
        && matches!(test.value, Value::Number(_))
}

fn steps_of(test: &Test) -> Vec<Unary> {
    let mut steps: Vec<Unary> = test.steps.iter().collect();
    if test.relation == Relation::Calls {
        steps.extend([Unary::Trim, Unary::Upper, Unary::Lower]);
    }
    steps
}

/// Whether a test may treat a letter according to the letters around it, which no reader does.
///
/// - `lower` makes "Σ" one letter at the end of a word and another inside it. That does no harm if
///   no text has those two, or if every test of text sees only lower case: then the answer that has
///   them typed in its place has the same outcome.
/// - The name of a block matches with an accent that is typed apart from its letter. That does no
///   harm if the names are ASCII, or if nothing else is tested.
pub(super) fn depends_on_neighbours(tests: &[&Test]) -> bool {
    let (calls, others): (Vec<&Test>, Vec<&Test>) = tests
        .iter()
        .partition(|test| test.relation == Relation::Calls);
    let is_only_called = others.is_empty() && calls.iter().all(|test| test.steps == calls[0].steps);
    if !is_only_called && calls.iter().any(|test| !text_of(test).is_ascii()) {
        return true;
    }
    let is_lowered = |test: &&Test| test.steps.iter().any(|step| step == Unary::Lower);
    let is_raised = |test: &&Test| {
        let mut steps = test.steps.iter();
        steps.any(|step| matches!(step, Unary::Upper | Unary::Capital))
    };
    let mut of_text = others
        .iter()
        .filter(|test| test.form == Form::Text && !reads_number(test));
    of_text
        .clone()
        .any(|test| is_lowered(test) && text_of(test).contains(['σ', 'ς']))
        && of_text.any(|test| !is_lowered(test) || is_raised(test))
}

fn number_watch(bounds: impl Iterator<Item = i64>) -> Watch {
    // Past the least and the greatest number, digits are no number at all.
    let sizes = bounds.chain([i64::MIN, i64::MAX]).map(i64::unsigned_abs);
    let beginnings =
        |size| std::iter::successors(Some(size), |size| (*size > 0).then(|| size / 10));
    Watch::Number(sizes.flat_map(beginnings).collect())
}

impl Reader {
    /// The characters that it compares with what the steps give it.
    pub fn letters(&self) -> Vec<char> {
        match &self.watch {
            Watch::Whole { words, texts } => words
                .iter()
                .chain(texts)
                .flat_map(|text| text.chars())
                .collect(),
            Watch::Part(part) => part.chars().collect(),
            Watch::Length(_) => vec![],
            Watch::Number(_) => "0123456789-+".chars().collect(),
        }
    }

    pub fn start(&self) -> Memory {
        self.watch.start(&self.steps)
    }

    pub fn read(&self, memory: Memory, letter: char) -> Memory {
        self.watch.read_through(&self.steps, memory, letter)
    }
}

impl Watch {
    fn start(&self, steps: &[Unary]) -> Memory {
        if steps.contains(&Unary::Trim) || steps.contains(&Unary::Capital) {
            return Memory::Unbegun;
        }
        match self {
            Self::Whole { .. } | Self::Part(_) => Memory::Text(String::new()),
            Self::Length(_) => Memory::Length(0),
            Self::Number(_) => Memory::Number {
                stage: Stage::Before,
                is_negative: false,
                size: 0,
            },
        }
    }

    fn read_through(&self, steps: &[Unary], memory: Memory, letter: char) -> Memory {
        let Some((step, rest)) = steps.split_first() else {
            return self.read(memory, letter);
        };
        let pass_on = |memory, letter| self.read_through(rest, memory, letter);
        let trimmed = |kept: Memory, all: Memory| match (&kept, &all) {
            (Memory::Settled, Memory::Settled) => Memory::Settled,
            _ => Memory::Trimmed(Box::new([kept, all])),
        };
        match (step, memory) {
            (_, Memory::Settled) => Memory::Settled,
            (Unary::Trim, Memory::Trimmed(both)) => {
                let [kept, all] = *both;
                let all = pass_on(all, letter);
                trimmed(
                    if letter.is_whitespace() {
                        kept
                    } else {
                        all.clone()
                    },
                    all,
                )
            }
            (Unary::Trim, _) if letter.is_whitespace() => Memory::Unbegun,
            (Unary::Trim, _) => {
                let all = pass_on(self.start(rest), letter);
                trimmed(all.clone(), all)
            }
            (Unary::Capital, Memory::Capitalised(inner)) => {
                Memory::Capitalised(Box::new(pass_on(*inner, letter)))
            }
            (Unary::Capital, _) => Memory::Capitalised(Box::new(
                letter.to_uppercase().fold(self.start(rest), pass_on),
            )),
            (Unary::Upper, memory) => letter.to_uppercase().fold(memory, pass_on),
            (_, memory) => letter.to_lowercase().fold(memory, pass_on),
        }
    }

    fn read(&self, memory: Memory, letter: char) -> Memory {
        let next = match (self, memory) {
            (Self::Whole { words, texts }, Memory::Text(mut text)) => {
                text.push(letter);
                let next_word = words.range::<String, _>(&text..).next();
                let may_match = next_word.is_some_and(|word| word.starts_with(&text))
                    || texts.iter().any(|whole| whole.contains(&text));
                may_match.then_some(Memory::Text(text))
            }
            (Self::Part(part), Memory::Text(mut end)) => {
                end.push(letter);
                while !part.starts_with(&end) {
                    end.remove(0);
                }
                (end != *part).then_some(Memory::Text(end))
            }
            (Self::Length(longest), Memory::Length(length)) => {
                (length < *longest).then_some(Memory::Length(length + 1))
            }
            (Self::Number(marks), memory) => read_number(marks, &memory, letter),
            _ => None,
        };
        next.unwrap_or(Memory::Settled)
    }
}

/// `None` once the text cannot be a number.
fn read_number(marks: &BTreeSet<u64>, memory: &Memory, letter: char) -> Option<Memory> {
    let &Memory::Number {
        stage,
        mut is_negative,
        mut size,
    } = memory
    else {
        return None;
    };
    let stage = match (stage, letter) {
        (Stage::Before, _) if letter.is_whitespace() => Stage::Before,
        (Stage::Digit | Stage::After, _) if letter.is_whitespace() => Stage::After,
        (Stage::Before, '-' | '+') => {
            is_negative = letter == '-';
            Stage::Sign
        }
        (Stage::Before | Stage::Sign | Stage::Digit, _) => {
            let exact = size
                .checked_mul(10)?
                .checked_add(letter.to_digit(10)?.into())?;
            // The least size between two marks stands for all between them. More digits cannot
            // put a mark between two of those, since its first digits would be a mark too.
            let mark = *marks.range(..=exact).next_back()?;
            marks.range(exact..).next()?;
            size = exact.min(mark + 1);
            Stage::Digit
        }
        (Stage::After, _) => return None,
    };
    Some(Memory::Number {
        stage,
        is_negative,
        size,
    })
}
