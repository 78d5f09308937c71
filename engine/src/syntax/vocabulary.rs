//! The table of commands and the table of functions.
//!
//! The parser, its hints, the formatter, `check --strict` and completion all read these tables.
//! `engine/tests/vocabulary.rs` parses each row's example, and holds the Vim syntax file to them.

use super::names::{Symbol, word};
use super::role::Role;
use crate::value::{Binary, Unary};

/// Makes a constant of each row, such as `Command::SAY`, and lists the rows in `ALL`.
macro_rules! table {
    ($row:ident: $($name:ident { $($fields:tt)* })*) => {
        impl $row {
            $(pub const $name: Self = Self { $($fields)* };)*
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

#[derive(Debug, PartialEq, Eq)]
pub struct Command {
    /// The words that it starts with.
    pub words: &'static [Symbol],
    pub spelling: &'static str,
    pub role: Role,
    /// Whether the BLOKS 1.0 report has it. `check --strict` warns of the others.
    pub in_report: bool,
    /// One line that uses it. Messages about a malformed command quote this.
    pub example: &'static str,
    pub meaning: &'static str,
}

// When a mistyped word is equally near to two commands, the hint names the earlier one.
table! { Command:
    SAY {
        words: &[word::SAY], spelling: "say", role: Role::Plain, in_report: true,
        example: "say \"Hello\"",
        meaning: "Shows a value as a line of the story.",
    }
    SET {
        words: &[word::SET], spelling: "set", role: Role::Plain, in_report: true,
        example: "set gold to 5",
        meaning: "Gives a variable, or an item of a list, a value.",
    }
    IF {
        words: &[word::IF], spelling: "if", role: Role::If, in_report: true,
        example: "if gold > 3",
        meaning: "Runs the commands below it when the condition is true.",
    }
    END {
        words: &[word::END], spelling: "end", role: Role::End, in_report: true,
        example: "end",
        meaning: "Closes a block, an `if`, a `repeat` or a `choose`.",
    }
    CALL {
        words: &[word::CALL], spelling: "call", role: Role::Plain, in_report: true,
        example: "call cellar",
        meaning: "Runs a block, then comes back.",
    }
    REPEAT {
        words: &[word::REPEAT], spelling: "repeat", role: Role::Repeat, in_report: true,
        example: "repeat 3 times",
        meaning: "Runs the commands below it a number of times.",
    }
    REPEAT_WHILE {
        words: &[word::REPEAT, word::WHILE], spelling: "repeat while", role: Role::Repeat, in_report: false,
        example: "repeat while gold > 0",
        meaning: "Runs the commands below it for as long as the condition is true.",
    }
    REPEAT_FOR_EACH {
        words: &[word::REPEAT, word::FOR, word::EACH], spelling: "repeat for each", role: Role::Repeat, in_report: false,
        example: "repeat for each thing in pocket",
        meaning: "Runs the commands below it once for each item of a list.",
    }
    BLOK {
        words: &[word::BLOK], spelling: "BLOK", role: Role::Block, in_report: true,
        example: "BLOK cellar",
        meaning: "Starts a block. The story begins at `BLOK main`.",
    }
    ELSE {
        words: &[word::ELSE], spelling: "else", role: Role::Else, in_report: false,
        example: "else",
        meaning: "Runs the commands below it when no condition above was true.",
    }
    ELSE_IF {
        words: &[word::ELSE, word::IF], spelling: "else if", role: Role::ElseIf, in_report: false,
        example: "else if gold > 1",
        meaning: "Tries another condition when none above was true.",
    }
    CHOOSE {
        words: &[word::CHOOSE], spelling: "choose", role: Role::Choose, in_report: false,
        example: "choose",
        meaning: "Offers the player the options below it.",
    }
    OPTION {
        words: &[word::OPTION], spelling: "option", role: Role::Option, in_report: false,
        example: "option \"Text\" once if condition",
        meaning: "Starts one choice of a `choose`.",
    }
    GO_TO {
        words: &[word::GO, word::TO], spelling: "go to", role: Role::Plain, in_report: false,
        example: "go to cellar",
        meaning: "Moves on to a block, and does not come back.",
    }
    RETURN {
        words: &[word::RETURN], spelling: "return", role: Role::Plain, in_report: false,
        example: "return",
        meaning: "Leaves this block. A value after it is the block's result.",
    }
    STOP {
        words: &[word::STOP], spelling: "stop", role: Role::Plain, in_report: false,
        example: "stop",
        meaning: "Ends the story.",
    }
    ENDING {
        words: &[word::ENDING], spelling: "ending", role: Role::Plain, in_report: false,
        example: "ending \"Home again\"",
        meaning: "Ends the story with a named ending.",
    }
    LOCAL {
        words: &[word::LOCAL], spelling: "local", role: Role::Plain, in_report: false,
        example: "local count to 0",
        meaning: "Makes a variable that belongs to this call of the block.",
    }
    PUT {
        words: &[word::PUT], spelling: "put", role: Role::Plain, in_report: false,
        example: "put \"key\" in pocket",
        meaning: "Adds an item to the end of a list.",
    }
    REMOVE {
        words: &[word::REMOVE], spelling: "remove", role: Role::Plain, in_report: false,
        example: "remove \"key\" from pocket",
        meaning: "Takes an item out of a list.",
    }
    WAIT {
        words: &[word::WAIT], spelling: "wait", role: Role::Plain, in_report: false,
        example: "wait 1.5",
        meaning: "Pauses for a number of seconds.",
    }
    HEADING {
        words: &[word::HEADING], spelling: "heading", role: Role::Plain, in_report: false,
        example: "heading \"The Cellar\"",
        meaning: "Shows a heading.",
    }
    STATUS {
        words: &[word::STATUS], spelling: "status", role: Role::Plain, in_report: false,
        example: "status \"Gold: \" + gold",
        meaning: "Sets the status line.",
    }
    INCLUDE {
        words: &[word::INCLUDE], spelling: "include", role: Role::Include, in_report: false,
        example: "include \"cellar.bloks\"",
        meaning: "Adds the blocks of another file to the story.",
    }
}

impl Command {
    /// The commands that start with this word. A shorter one comes before its longer forms.
    pub(super) fn starting_with(first: Symbol) -> impl Iterator<Item = &'static Self> {
        let candidates = if first.is_grammar_word() {
            Self::ALL
        } else {
            &[]
        };
        candidates
            .iter()
            .filter(move |command| command.words[0] == first)
    }

    /// The spellings that "did you mean" chooses from. A longer form such as `else if` is found
    /// through its first word, and `include` is left out because no block may hold it.
    pub(super) fn suggestions() -> impl Iterator<Item = &'static str> {
        Self::ALL
            .iter()
            .filter(|command| Self::starting_with(command.words[0]).next() == Some(command))
            .filter(|command| command.role != Role::Include)
            .map(|command| command.spelling)
    }
}

#[derive(Debug)]
pub struct Function {
    pub word: Symbol,
    pub spelling: &'static str,
    pub form: Form,
    pub example: &'static str,
    pub meaning: &'static str,
}

/// Which arguments a function takes, and which node of the tree it becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// It takes a prompt, or nothing.
    Input,
    /// It takes two bounds.
    Random,
    /// It takes one value, and may also follow that value after a dot: `name.length()`.
    Unary(Unary),
    /// It takes two values.
    Pair(Binary),
    /// It takes the name of a block.
    Visits,
}

table! { Function:
    INPUT {
        word: word::INPUT, spelling: "input", form: Form::Input,
        example: "input(\"Your name?\")",
        meaning: "Asks the player, and gives the answer as text.",
    }
    RANDOM {
        word: word::RANDOM, spelling: "random", form: Form::Random,
        example: "random(1, 6)",
        meaning: "Gives a whole number from the first value to the second.",
    }
    LENGTH {
        word: word::LENGTH, spelling: "length", form: Form::Unary(Unary::Length),
        example: "length(name)",
        meaning: "Counts the characters of a text or the items of a list.",
    }
    NUMBER {
        word: word::NUMBER, spelling: "number", form: Form::Unary(Unary::Number),
        example: "number(answer)",
        meaning: "Reads a text as a number.",
    }
    LOWER {
        word: word::LOWER, spelling: "lower", form: Form::Unary(Unary::Lower),
        example: "lower(answer)",
        meaning: "Gives the text in lower case.",
    }
    UPPER {
        word: word::UPPER, spelling: "upper", form: Form::Unary(Unary::Upper),
        example: "upper(name)",
        meaning: "Gives the text in upper case.",
    }
    TRIM {
        word: word::TRIM, spelling: "trim", form: Form::Unary(Unary::Trim),
        example: "trim(answer)",
        meaning: "Gives the text without spaces at either end.",
    }
    CAPITAL {
        word: word::CAPITAL, spelling: "capital", form: Form::Unary(Unary::Capital),
        example: "capital(name)",
        meaning: "Gives the text with its first character in upper case.",
    }
    MIN {
        word: word::MIN, spelling: "min", form: Form::Pair(Binary::Min),
        example: "min(health, 10)",
        meaning: "Gives the smaller of two numbers.",
    }
    MAX {
        word: word::MAX, spelling: "max", form: Form::Pair(Binary::Max),
        example: "max(gold, 0)",
        meaning: "Gives the larger of two numbers.",
    }
    VISITS {
        word: word::VISITS, spelling: "visits", form: Form::Visits,
        example: "visits(main)",
        meaning: "Counts how often a block has been entered, this time included.",
    }
}

impl Function {
    pub fn named(word: Symbol) -> Option<&'static Self> {
        if !word.is_grammar_word() {
            return None;
        }
        Self::ALL.iter().find(|function| function.word == word)
    }

    /// What it does after a dot, if it may stand there.
    pub(super) fn after_dot(&self) -> Option<Unary> {
        match self.form {
            Form::Unary(operation) => Some(operation),
            Form::Input | Form::Random | Form::Pair(_) | Form::Visits => None,
        }
    }
}

/// The other words of the language, which stand inside a command.
pub const INNER_PHRASES: &[&str] = &[
    "to",
    "times",
    "is",
    "is not",
    "is greater than",
    "is less than",
    "is at least",
    "is at most",
    "contains",
    "and",
    "or",
    "not",
    "once",
    "in",
    "from",
    "with",
    "needs",
    "first time",
];
