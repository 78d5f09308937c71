//! Compiles the blocks language in one pass, by recursive descent with backpatching.
//!
//! There is no syntax tree: operations are emitted as the tokens are read, and corrected when a later
//! token changes their meaning. In `x: 1` the `x` is first compiled as a read, and the `:` turns that
//! read into a place to assign to. A forward jump is emitted with the target 0 and patched later.

mod code_blocks;
mod expressions;
mod statements;
mod undefined;

use std::collections::HashMap;

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;

use bloks_engine::source::Span;

use super::code::{Code, Name, Operation, Unit, UnitId};
use super::heap::Kind;
use crate::common::lexer::Kind as TokenKind;
use crate::common::tokens::{Parsed, Tokens};

const TYPES: [(&str, Kind); 5] = [
    ("int", Kind::Int),
    ("float", Kind::Float),
    ("char", Kind::Char),
    ("ptr", Kind::Ptr),
    ("null", Kind::Null),
];
/// The language allows these words for readability, and gives them no meaning.
const IGNORED: &[&str] = &[
    "if",
    "while",
    "do",
    "for",
    "condition",
    "let",
    "var",
    "const",
];
const RESERVED: &[&str] = &[
    "return",
    "dreturn",
    "it",
    "if",
    "while",
    "do",
    "for",
    "condition",
    "let",
    "var",
    "const",
];
/// More warnings than this would only bury the first ones.
const MAX_WARNINGS: usize = 100;

/// What an expression turned out to be, where that matters to what follows it.
#[derive(Clone, Copy)]
enum Shape {
    /// A name, a member or an item, which its last operation reads.
    Place,
    /// An expression that ends by running a block. If the block never returns and has no `*`,
    /// `missing_star` is its first bracket.
    Block {
        has_star: bool,
        missing_star: Option<Span>,
    },
    /// An assignment, or `++`.
    Change,
    Other,
}

/// What a code block does with a `return` from inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnReturn {
    /// The block ends, and the code around it goes on.
    Catch,
    /// The block around it ends too, unless that is the file itself.
    PassOutwards,
}

/// A code block that is being compiled.
#[derive(Default)]
struct OpenBlock {
    unit: UnitId,
    has_return: bool,
    deferred: Option<Span>,
    has_result: bool,
}

struct Compiler<'t, 'a> {
    tokens: &'t mut Tokens<'a>,
    units: Vec<Unit>,
    names: HashMap<&'a str, Name>,
    open: OpenBlock,
    /// The pseudo-static blocks of the innermost dynamic one, if there is one.
    baked: Option<Vec<UnitId>>,
    /// Whether `it` means anything here.
    is_assigning: bool,
}

pub fn compile(tokens: &mut Tokens) -> Parsed<Code> {
    let file = Unit {
        catches_return: true,
        ..Unit::default()
    };
    let mut compiler = Compiler {
        tokens,
        units: vec![file],
        names: HashMap::new(),
        open: OpenBlock::default(),
        baked: None,
        is_assigning: false,
    };
    compiler.statements()?;
    if *compiler.tokens.kind() != TokenKind::End {
        return Err(compiler
            .tokens
            .expected("a statement", "this `}` closes nothing"));
    }
    compiler.emit(Operation::Exit, compiler.tokens.previous());
    let mut names = vec![String::new(); compiler.names.len()];
    for (text, name) in &compiler.names {
        names[*name as usize] = (*text).to_owned();
    }
    compiler.warn_of_undefined_names(&names);
    Ok(Code {
        source: compiler.tokens.source.clone(),
        units: compiler.units,
        names,
    })
}

impl Compiler<'_, '_> {
    fn operations(&mut self) -> &mut Vec<(Operation, Span)> {
        &mut self.units[self.open.unit as usize].operations
    }

    /// Adds an operation to the open block, and gives its position.
    fn emit(&mut self, operation: Operation, span: Span) -> usize {
        self.operations().push((operation, span));
        self.operations().len() - 1
    }

    /// Makes the jump at `at` lead to the next operation.
    fn patch_jump(&mut self, at: usize) {
        let here = self.operations().len() as u32;
        if let (Operation::Jump(target) | Operation::JumpIf(_, target), _) =
            &mut self.operations()[at]
        {
            *target = here;
        }
    }

    fn name(&mut self, reserved: &[&str]) -> Parsed<Name> {
        let text = self.tokens.source.slice(self.tokens.name(reserved)?);
        let next = self.names.len() as Name;
        Ok(*self.names.entry(text).or_insert(next))
    }

    fn warn(&mut self, span: Span, code: &'static str, message: &str, hint: &str) {
        if self.tokens.warnings.len() < MAX_WARNINGS {
            self.tokens.warnings.push(
                Diagnostic::new(Severity::Warning, code, message)
                    .at(self.tokens.source, span)
                    .with_hint(hint),
            );
        }
    }

    /// Skips ignored words and type names. Before a `:` such a word is a name, because the
    /// language's definition has an example with a member called `char`.
    fn skip_ignored_words(&mut self) {
        while !self.tokens.sees_at(1, ":") {
            let is_type = TYPES.iter().any(|(word, _)| self.tokens.sees(word));
            let is_null_itself =
                self.tokens.sees("null") && self.tokens.token(1).kind != TokenKind::Word;
            if is_null_itself || !(is_type || self.tokens.sees_any(IGNORED)) {
                return;
            }
            self.tokens.advance();
        }
    }

    /// Called for each expression whose value is used. A block that returns nothing gives a pointer
    /// to its scope, and without a `*` that is probably a slip.
    fn warn_if_star_is_missing(&mut self, shape: Shape) {
        if let Shape::Block {
            missing_star: Some(span),
            ..
        } = shape
        {
            let hint =
                "write `*{…}` if that is meant; to return a value, leave out the last semicolon";
            self.warn(
                span,
                "unterminated",
                "this block is unterminated, so it gives a pointer to its scope, but it has no `*`",
                hint,
            );
        }
    }
}
