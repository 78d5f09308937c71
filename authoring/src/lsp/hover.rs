//! Says what the word under the cursor means.

use bloks_engine::source::Span;
use bloks_engine::syntax::{
    Command, Expr, ExprKind, Function, Kind, Names, Script, Statement, Token, TokenKind, Tree,
    tokens, word,
};
use gen_lsp_types::{Hover, MarkupContent, MarkupKind};

use super::document::Document;
use super::positions::{range, touches};
use crate::counted;
use crate::index::{Index, Named};

struct Explanation {
    /// The words that it is about.
    span: Span,
    /// One line of BLOKS.
    code: String,
    meaning: String,
}

fn explained(span: Span, code: &str, meaning: &str) -> Explanation {
    Explanation {
        span,
        code: code.to_owned(),
        meaning: meaning.to_owned(),
    }
}

pub fn hover(document: &Document, at: u32, markup: &MarkupKind) -> Option<Hover> {
    let Explanation {
        span,
        code,
        meaning,
    } = of_name(document, at).or_else(|| of_keyword(document.tree(), at))?;
    let value = if *markup == MarkupKind::Markdown {
        format!("```bloks\n{code}\n```\n\n{meaning}")
    } else {
        format!("{code}\n\n{meaning}")
    };
    Some(Hover {
        contents: MarkupContent::new(markup.clone(), value).into(),
        range: Some(range(document.source(), span)),
    })
}

fn of_name(document: &Document, at: u32) -> Option<Explanation> {
    let script = document.script();
    let index = Index::new(script);
    let (named, span) = document.named_at(&index, at)?;
    let spelling = document.source().slice(span);
    let is_parameter = |block, symbol| {
        script
            .parameters(block)
            .iter()
            .any(|it| it.symbol == symbol)
    };
    Some(match named {
        Named::Block(symbol) => {
            let block = script.block(symbol)?;
            let meaning = match script.parameters(block).len() {
                _ if symbol == word::MAIN => "The block where the story begins.".to_owned(),
                0 => "A block that takes no values.".to_owned(),
                count => format!("A block that takes {}.", counted(count, "value")),
            };
            explained(span, &signature(script, block), &meaning)
        }
        Named::Local(block, symbol) if is_parameter(block, symbol) => {
            let meaning = format!("`{spelling}` is a value that this block is called with.");
            explained(span, &signature(script, block), &meaning)
        }
        Named::Local(block, _) => {
            let block = index.block_name(block);
            let meaning = format!("A variable that belongs to this call of `{block}`.");
            explained(span, &format!("local {spelling}"), &meaning)
        }
        Named::Global(symbol) if script.is_built_in(symbol) => match script.constant(symbol) {
            Some(number) => explained(span, spelling, &format!("The number {number}.")),
            None => explained(span, spelling, "The time of day, as HH:MM:SS."),
        },
        Named::Global(_) => {
            // A name that is given no value is a slip, which its diagnostic explains.
            index.writes(named).next()?;
            explained(span, spelling, "A variable that all blocks share.")
        }
    })
}

/// The block's `BLOK` line.
fn signature(script: &Script, block: usize) -> String {
    let definition = &script.blocks[block];
    let source = &script.files[definition.file].source;
    let parameters = script.parameters(block).iter();
    let parameters: Vec<&str> = parameters.map(|name| source.slice(name.span)).collect();
    let name = script.block_name(definition);
    if parameters.is_empty() {
        format!("BLOK {name}")
    } else {
        format!("BLOK {name} with {}", parameters.join(", "))
    }
}

fn of_keyword(tree: &Tree, at: u32) -> Option<Explanation> {
    let statement = tree.statements.iter().find(|it| touches(it.span, at))?;
    // A walk meets the outer expressions first.
    let mut around: Vec<&Expr> = vec![];
    statement.kind.walk(&mut |expression| {
        if touches(expression.span, at) {
            around.push(expression);
        }
    });
    match around.last() {
        Some(inner) if matches!(inner.kind, ExprKind::FirstTime) => Some(explained(
            inner.span,
            "first time",
            "Is true when the story first comes to this very place, and false ever after.",
        )),
        Some(_) => of_function(&tokens_on_line(tree, around[0].span, at), at),
        None => of_command(tree, statement, at),
    }
}

/// The tokens of the part of `span` that is on the cursor's line.
fn tokens_on_line(tree: &Tree, span: Span, at: u32) -> Vec<Token> {
    let line = tree.source.line_span(tree.source.line_of(at));
    let part = Span {
        start: span.start.max(line.start),
        end: span.end.min(line.end),
    };
    tokens(&tree.source.text, part, &mut Names::default()).collect()
}

fn of_function(tokens: &[Token], at: u32) -> Option<Explanation> {
    tokens.windows(2).find_map(|pair| {
        let (TokenKind::Word(name), TokenKind::Mark(b'(')) = (pair[0].kind, pair[1].kind) else {
            return None;
        };
        let function = Function::named(name).filter(|_| touches(pair[0].span, at))?;
        Some(explained(pair[0].span, function.example, function.meaning))
    })
}

/// This goes by the words as they are written, so it helps on a line that does not parse too.
fn of_command(tree: &Tree, statement: &Statement, at: u32) -> Option<Explanation> {
    if tree.source.line_of(at) != tree.source.line_of(statement.span.start) {
        return None;
    }
    let tokens = tokens_on_line(tree, statement.span, at);
    let is_call = |token: &&Token| token.kind == TokenKind::Word(word::CALL);
    // The `call` of `set x to call f` does not start its line.
    if matches!(statement.kind, Kind::Call(_))
        && let Some(call) = tokens.iter().find(is_call)
        && touches(call.span, at)
    {
        return Some(explained(
            call.span,
            Command::CALL.example,
            Command::CALL.meaning,
        ));
    }
    let is_written = |command: &&Command| {
        let written = tokens.iter().take(command.words.len());
        let words = command.words.iter().copied().map(TokenKind::Word);
        written.map(|token| token.kind).eq(words)
    };
    let written = Command::ALL.iter().filter(is_written);
    let longest = written.max_by_key(|command| command.words.len());
    let command = statement.kind.command().filter(is_written).or(longest)?;
    let span = tokens[0].span.to(tokens[command.words.len() - 1].span);
    touches(span, at).then(|| explained(span, command.example, command.meaning))
}
