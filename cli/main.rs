//! The `bloks` program: arguments and wiring.

mod arguments;
mod manual;
mod playing;
mod writing;

use std::io::{self, Write};
use std::process::ExitCode;

use bloks_engine::text::printable;
use bloks_tui::note;
use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};

/// The exit status, or the message for a command that could not start.
type Outcome = Result<u8, String>;

const COULD_NOT_START: u8 = 2;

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
        Command::List { folder, json } => playing::list(folder, json),
        Command::Add { file } => playing::add(file),
        Command::New { name } => writing::new(&name),
        Command::Check {
            files,
            json,
            strict,
        } => writing::check(&files, json, strict),
        Command::Explore(explore) => writing::explore(explore),
        Command::Map { file, format } => writing::map(file, format),
        Command::Test { file, update } => writing::test(&file, update),
        Command::Fmt { files, check } => writing::format(&files, check),
        Command::Lsp { .. } => writing::serve_editor(),
        Command::Completions { shell } => print_generated(|out| {
            clap_complete::generate(shell, &mut Arguments::command(), "bloks", out);
            Ok(())
        }),
        Command::Man => print_generated(|out| manual::write(Arguments::command(), out)),
    }
}

fn print_generated(generate: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Outcome {
    let mut text = vec![];
    generate(&mut text).map_err(|error| format!("error: {error}"))?;
    print(&String::from_utf8_lossy(&text)).map(|()| 0)
}

/// Writes to standard output. A reader that has had enough is no error.
fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out
        .write_all(printable(text).as_bytes())
        .and_then(|()| out.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

/// JSON may hold some characters that a terminal would obey, so those are escaped too.
fn print_json(value: &serde_json::Value) -> Result<(), String> {
    let escape = |c: char| {
        if bloks_engine::text::is_command(c) {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    print(
        &format!("{value:#}\n")
            .chars()
            .map(escape)
            .collect::<String>(),
    )
}
