//! Holds the parser and the Vim syntax file to the tables of commands and functions.

use std::collections::BTreeSet;

use bloks_engine::source::Source;
use bloks_engine::syntax::{Command, Function, INNER_PHRASES, Kind, Names, parse};

const VIM: &str = include_str!("../../editors/vim/syntax/bloks.vim");

fn parsed(line: &str) -> Kind {
    let mut tree = parse(Source::new("example", line), &mut Names::default());
    tree.statements.remove(0).kind
}

/// The words that the Vim file's `keyword` and `match` rules give to this group.
fn highlighted(group: &str) -> BTreeSet<String> {
    let mut words = BTreeSet::new();
    for line in VIM.lines() {
        let parts: Vec<&str> = line.split_whitespace().collect();
        let ["syntax", "keyword" | "match", name, rule @ ..] = &parts[..] else {
            continue;
        };
        if *name != group {
            continue;
        }
        for part in rule
            .iter()
            .take_while(|part| !part.starts_with("nextgroup="))
        {
            let mut pattern = part.to_string();
            for escape in [r"\v", r"\s", r"\zs", r"\ze"] {
                pattern = pattern.replace(escape, " ");
            }
            words.extend(
                pattern
                    .split(|c: char| !c.is_alphabetic())
                    .map(str::to_owned),
            );
        }
    }
    words.remove("");
    words
}

#[test]
fn each_command_parses_from_its_example() {
    let names = Names::default();
    for command in Command::ALL {
        assert_eq!(parsed(command.example).command(), Some(command));
        let spelled: Vec<_> = command
            .spelling
            .split(' ')
            .filter_map(|word| names.find(word))
            .collect();
        assert_eq!(spelled, command.words, "{}", command.spelling);
    }
}

#[test]
fn each_function_parses_from_its_example() {
    for function in Function::ALL {
        assert_eq!(
            Names::default().find(function.spelling),
            Some(function.word)
        );
        assert!(function.example.starts_with(function.spelling));
        let kind = parsed(&format!("say {}", function.example));
        assert!(matches!(kind, Kind::Say(_)), "{}", function.example);
    }
}

#[test]
fn vim_highlights_exactly_the_words_of_the_tables() {
    let mut first_words = BTreeSet::new();
    let mut inner_words = BTreeSet::new();
    for command in Command::ALL {
        let mut words = command.spelling.split(' ').map(str::to_lowercase);
        first_words.extend(words.next());
        inner_words.extend(words);
    }
    for phrase in INNER_PHRASES {
        inner_words.extend(phrase.split(' ').map(str::to_owned));
    }
    // The `if` of `else if` is highlighted as a command.
    inner_words.retain(|word| !first_words.contains(word));
    let functions = Function::ALL
        .iter()
        .map(|function| function.spelling.to_owned());

    assert_eq!(highlighted("bloksCommand"), first_words);
    assert_eq!(highlighted("bloksWord"), inner_words);
    assert_eq!(highlighted("bloksFunction"), functions.collect());
}
