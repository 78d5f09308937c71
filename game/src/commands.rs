//! The commands that can be typed at any question.

use bloks_engine::text::{fold, nearest, shorten};

use crate::answer_help::normalised;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Save(String),
    Load(String),
    Delete(String),
    SaveFile(String),
    LoadFile(String),
    Undo(usize),
    Redo(usize),
    Restart,
    Stats,
    Status,
    Transcript(String),
    Walkthrough(String),
    Help,
    Quit,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Typed<'a> {
    Answer(&'a str),
    Command(Command),
    /// What to tell a player whose command was not understood.
    Mistake(String),
}

pub const COMMANDS: [(&str, &str); 15] = [
    ("/save NAME", "Save the game under a name"),
    ("/load NAME", "Load a save; without a name, list them"),
    ("/delete NAME", "Delete a save"),
    (
        "/undo",
        "Take back the last answer; `/undo 3` takes back three",
    ),
    (
        "/redo",
        "Give an answer that you took back again; `/redo 3` gives three",
    ),
    ("/restart", "Start the story again"),
    ("/stats", "Show the story's stats page"),
    (
        "/status",
        "Show the status line, the turn and the endings found",
    ),
    (
        "/savefile FILE",
        "Write the game to a file, to play it elsewhere",
    ),
    ("/loadfile FILE", "Load the game in such a file"),
    ("/transcript FILE", "Write the text so far to a file"),
    (
        "/walkthrough NAME",
        "Add this game to the story's walkthroughs",
    ),
    ("/help", "Show the help"),
    ("/quit", "Leave; the game is saved"),
    ("//", "Give the story an answer that starts with a slash"),
];

pub fn interpret(line: &str) -> Typed<'_> {
    let Some(rest) = line.strip_prefix('/') else {
        return Typed::Answer(line);
    };
    if rest.starts_with('/') {
        return Typed::Answer(rest);
    }
    let (word, argument) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
    let argument = argument.trim().to_owned();
    Typed::Command(match fold(word).as_str() {
        "save" => Command::Save(argument),
        "load" => Command::Load(argument),
        "delete" => Command::Delete(argument),
        "savefile" => Command::SaveFile(argument),
        "loadfile" => Command::LoadFile(argument),
        "undo" => return counted("undo", &argument, Command::Undo),
        "redo" => return counted("redo", &argument, Command::Redo),
        "restart" => Command::Restart,
        "stats" => Command::Stats,
        "status" => Command::Status,
        "transcript" => Command::Transcript(argument),
        "walkthrough" => Command::Walkthrough(argument),
        "help" | "?" => Command::Help,
        "quit" | "exit" => Command::Quit,
        _ => return Typed::Mistake(unknown(word)),
    })
}

/// What to tell a player who has typed a command without its slash.
pub(crate) fn command_meant_by(line: &str) -> Option<&'static str> {
    Some(match normalised(line).trim_end_matches(['.', '!']) {
        "save" => "To save the game, type /save.",
        "undo" => "To take back your last answer, type /undo.",
        "help" | "?" => "For help, type /help.",
        "quit" => "To leave, type /quit; the game is saved.",
        _ => return None,
    })
}

/// A command that takes a number of turns, which is 1 if it is left out.
fn counted(name: &str, argument: &str, command: fn(usize) -> Command) -> Typed<'static> {
    match normalised(argument).parse() {
        _ if argument.is_empty() => Typed::Command(command(1)),
        Ok(turns @ 1..) => Typed::Command(command(turns)),
        _ => Typed::Mistake(format!(
            "/{name} takes a number of turns, such as /{name} 3."
        )),
    }
}

fn unknown(word: &str) -> String {
    let names = COMMANDS
        .iter()
        .filter_map(|(usage, _)| usage[1..].split(' ').next());
    let advice = match nearest(word, names).filter(|name| *name != "/") {
        Some(name) => format!("Did you mean /{name}?"),
        None => "/help lists the commands, and // gives the story a slash.".to_owned(),
    };
    format!("There is no command /{}. {advice}", shorten(word, 30))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_listed_command_is_understood() {
        for (usage, _) in COMMANDS {
            assert!(!matches!(interpret(usage), Typed::Mistake(_)), "{usage}");
        }
    }

    #[test]
    fn a_slip_is_told_what_it_may_have_meant() {
        let advice = "There is no command /svae. Did you mean /save?".to_owned();
        assert_eq!(interpret("/svae mine"), Typed::Mistake(advice));
        assert_eq!(interpret("//svae"), Typed::Answer("/svae"));
    }
}
