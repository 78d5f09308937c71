//! Compiles a paragraph, or an option's prose label.
//!
//! A paragraph is said by one instruction, from a fixed row of parts. A part that may not be said
//! starts as a blank, which ordinary branches fill. `a{if x}b{else}c{end}` has the parts `"a"`,
//! `first` and `second`, after `if x: first = "b", else: second = "c"`.

use super::compiler::Compiler;
use crate::emphasis::Emphasis;
use crate::program::{CounterKind, Label, Operand, Output, ProsePart, Spacing, Variable};
use crate::syntax::{Content, Expr, Piece, Variation};
use crate::value::{Binary, Unary, Value};

/// An `{if}` or a variation that waits for its `{end}`.
struct Branching {
    /// Where play goes if the current part is not the one.
    otherwise: Option<Label>,
    end: Label,
    varying: Option<Varying>,
}

#[derive(Clone, Copy)]
struct Varying {
    variation: Variation,
    /// The counter, or the roll.
    selector: Variable,
    parts: i64,
    /// The position of the current part, from 0.
    part: i64,
}

impl Compiler<'_> {
    pub(super) fn prose(&mut self, pieces: &[Piece]) {
        let parts = self.parts(pieces);
        let kinds: Vec<ProsePart> = pieces.iter().filter_map(kind_of).collect();
        let is_plain = |kind: &ProsePart| *kind == ProsePart::Words(Emphasis::default());
        if has_directive(pieces) {
            self.builder.prose(Spacing::Tidied, &parts, &kinds);
        } else if kinds.iter().all(is_plain) {
            self.builder.output(Output::Say, &parts);
        } else {
            self.builder.prose(Spacing::AsWritten, &parts, &kinds);
        }
    }

    /// A label is plain text, so its emphasis is dropped.
    pub(super) fn prose_label(&mut self, pieces: &[Piece]) -> Operand {
        if let Some(words) = fixed_words(pieces) {
            return self.builder.constant(Value::text(words));
        }
        // After a text, `+` only joins.
        let mut parts = vec![self.builder.constant(Value::text(""))];
        parts.extend(self.parts(pieces));
        let text = self.builder.sum(&parts);
        if has_directive(pieces) {
            self.builder.unary(Unary::TidySpaces, text)
        } else {
            text
        }
    }

    /// Works out an operand for each piece that has a [`kind_of`].
    fn parts(&mut self, pieces: &[Piece]) -> Vec<Operand> {
        let mut blanks = self.blanks(pieces).into_iter();
        let mut counts = count_parts(pieces).into_iter();
        let mut open: Vec<Branching> = vec![];
        let mut parts = vec![];
        for piece in pieces {
            let value = match &piece.content {
                Content::Words(words) => Some(self.builder.constant(Value::text(words))),
                Content::Fill(value) => {
                    self.builder.point_at(value.span);
                    Some(self.value(value))
                }
                Content::GoOn => Some(self.number(1)),
                Content::Note => None,
                Content::If(condition) => {
                    let mut branching = self.branching(None);
                    self.test(&mut branching, condition);
                    open.push(branching);
                    None
                }
                Content::Vary(variation) => {
                    let varying = self.varying(*variation, counts.next().unwrap_or(1));
                    let mut branching = self.branching(Some(varying));
                    self.select_part(&mut branching);
                    open.push(branching);
                    None
                }
                Content::ElseIf(_) | Content::Else | Content::Or => {
                    if let Some(branching) = open.last_mut() {
                        self.next_arm(branching, piece.content.expression());
                    }
                    None
                }
                Content::End => {
                    let labels = open.pop().into_iter();
                    for label in
                        labels.flat_map(|open| open.otherwise.into_iter().chain([open.end]))
                    {
                        self.builder.bind(label);
                    }
                    None
                }
            };
            let Some(value) = value else { continue };
            if open.is_empty() {
                parts.push(value);
            } else if let Some(blank) = blanks.next() {
                self.builder.fill(blank, value);
                parts.push(blank);
            }
        }
        parts
    }

    /// A blank for each part that stands inside a branch.
    fn blanks(&mut self, pieces: &[Piece]) -> Vec<Operand> {
        let mut depth = 0;
        let mut blanks = vec![];
        for piece in pieces {
            if matches!(piece.content, Content::If(_) | Content::Vary(_)) {
                depth += 1;
            } else if matches!(piece.content, Content::End) {
                depth -= 1;
            } else if depth > 0 && kind_of(piece).is_some() {
                blanks.push(self.builder.blank());
            }
        }
        blanks
    }

    fn branching(&mut self, varying: Option<Varying>) -> Branching {
        Branching {
            otherwise: None,
            end: self.builder.label(),
            varying,
        }
    }

    fn test(&mut self, branching: &mut Branching, condition: &Expr) {
        let otherwise = self.builder.label();
        self.builder.point_at(condition.span);
        self.jump_if(condition, false, otherwise);
        branching.otherwise = Some(otherwise);
    }

    fn next_arm(&mut self, branching: &mut Branching, condition: Option<&Expr>) {
        self.builder.jump(branching.end);
        if let Some(otherwise) = branching.otherwise.take() {
            self.builder.bind(otherwise);
        }
        if let Some(condition) = condition {
            self.test(branching, condition);
        } else if let Some(varying) = &mut branching.varying {
            varying.part += 1;
            self.select_part(branching);
        }
    }

    fn varying(&mut self, variation: Variation, parts: i64) -> Varying {
        let selector = match variation {
            Variation::InTurn => self.builder.counter(CounterKind::InTurn),
            Variation::InALoop => self.builder.counter(CounterKind::InALoop),
            Variation::AtRandom => {
                let roll = *self.roll.get_or_insert_with(|| self.builder.scratch());
                let (low, high) = (self.number(1), self.number(parts));
                let rolled = self.builder.random(low, high);
                self.builder.assign(roll, rolled);
                roll
            }
        };
        Varying {
            variation,
            selector,
            parts,
            part: 0,
        }
    }

    /// Skips the current part unless it is the one, and moves the counter on. The last part takes
    /// any count that the others leave, such as one from a version of the story that had more.
    fn select_part(&mut self, branching: &mut Branching) {
        let Some(Varying {
            variation,
            selector,
            parts,
            part,
        }) = branching.varying
        else {
            return;
        };
        let is_last = part + 1 == parts;
        if !is_last {
            let wanted = self.number(part + i64::from(variation == Variation::AtRandom));
            let is_wanted = self.builder.binary(Binary::Is, selector.into(), wanted);
            let otherwise = self.builder.label();
            self.builder.jump_if(is_wanted, false, otherwise);
            branching.otherwise = Some(otherwise);
        }
        let next = match variation {
            Variation::AtRandom => return,
            Variation::InTurn if is_last => return,
            Variation::InTurn | Variation::InALoop => self.number((part + 1) % parts),
        };
        self.builder.assign(selector, next);
    }
}

fn has_directive(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| piece.content.is_directive())
}

/// What the piece is to the instruction that says it. Most directives are nothing to it.
fn kind_of(piece: &Piece) -> Option<ProsePart> {
    if matches!(piece.content, Content::GoOn) {
        return Some(ProsePart::GoOn);
    }
    (!piece.content.is_directive()).then_some(ProsePart::Words(piece.emphasis))
}

/// The text of pieces that are all words.
fn fixed_words(pieces: &[Piece]) -> Option<String> {
    let mut text = String::new();
    for piece in pieces {
        let Content::Words(words) = &piece.content else {
            return None;
        };
        text.push_str(words);
    }
    Some(text)
}

/// How many parts each variation has, in the order in which they start.
fn count_parts(pieces: &[Piece]) -> Vec<i64> {
    let mut counts = vec![];
    // For each open variation, its position in `counts`.
    let mut open: Vec<Option<usize>> = vec![];
    for Piece { content, .. } in pieces {
        if let Content::Vary(_) = content {
            open.push(Some(counts.len()));
            counts.push(1);
        } else if let Content::If(_) = content {
            open.push(None);
        } else if let Content::End = content {
            open.pop();
        } else if let (Content::Or, Some(Some(at))) = (content, open.last()) {
            counts[*at] += 1;
        }
    }
    counts
}
