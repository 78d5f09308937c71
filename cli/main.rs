//! The `bloks` program: arguments and wiring.

mod arguments;
mod completions;
mod manual;
mod output;
mod picking;
mod playing;
mod writing;

use std::process::ExitCode;

use bloks_tui::note;
use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use output::{COULD_NOT_START, Outcome, print, print_generated};

fn main() -> ExitCode {
    let outcome = match Arguments::try_parse() {
        Ok(arguments) => dispatch(arguments),
        // Printed here, since clap's messages quote arguments, and a file's name may hold anything.
        Err(mistake) if mistake.use_stderr() => Err(mistake.to_string().trim_end().to_owned()),
        Err(help) => print(&help.to_string()).map(|()| 0),
    };
    ExitCode::from(outcome.unwrap_or_else(|message| {
        note(message);
        COULD_NOT_START
    }))
}

fn dispatch(arguments: Arguments) -> Outcome {
    let Some(command) = arguments.command else {
        return match arguments.target {
            Some(story) if !story.is_dir() => playing::play(&story, arguments.play),
            folder => playing::library(folder, arguments.play),
        };
    };
    match command {
        Command::Play { story, play } => playing::play(&story, play),
        Command::Run(run) => playing::run(run),
        Command::List(list) => playing::list(list),
        Command::Add { file } => playing::add(file),
        Command::New { name } => writing::new(&name),
        Command::Check(check) => writing::check(check),
        Command::Explore(explore) => writing::explore(explore),
        Command::Map(map) => writing::map(map),
        Command::Test(test) => writing::test(test),
        Command::Fmt(fmt) => writing::format(fmt),
        Command::Export { story, output } => writing::export(&story, output),
        Command::Lsp { .. } => writing::serve_editor(),
        Command::Completions { shell } => {
            print_generated(|out| completions::write(shell, Arguments::command(), out))
        }
        Command::Man => print_generated(|out| manual::write(Arguments::command(), out)),
    }
}
