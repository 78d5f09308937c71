//! Completion scripts for shells.

use std::io::{self, Write};

use clap::Command;
use clap_complete::{Shell, generate};

pub fn write(shell: Shell, mut command: Command, out: &mut Vec<u8>) -> io::Result<()> {
    if shell != Shell::Zsh {
        generate(shell, &mut command, "bloks", out);
        return Ok(());
    }
    // The script for zsh would take a subcommand for the optional story before it, and complete
    // nothing after that. So the story is left out, and files are offered beside the subcommands.
    let mut without_story = Command::new("bloks")
        .version(env!("CARGO_PKG_VERSION"))
        .args(
            command
                .get_arguments()
                .filter(|argument| !argument.is_positional()),
        )
        .subcommands(command.get_subcommands());
    let mut script = vec![];
    generate(shell, &mut without_story, "bloks", &mut script);
    let script = String::from_utf8_lossy(&script);
    let script = script.replacen(
        ":: :_bloks_commands\"",
        ":: :{_bloks_commands; _files}\"",
        1,
    );
    out.write_all(script.as_bytes())
}
