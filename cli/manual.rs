//! The manual page: one page that covers every subcommand.

use std::io::{self, Write};

use clap::Command;
use clap_mangen::Man;

pub fn write(command: Command, out: &mut Vec<u8>) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let page = Man::new(command.clone());
    for section in [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_options_section,
    ] {
        section(&page, out)?;
    }
    for subcommand in command.get_subcommands() {
        let page = Man::new(subcommand.clone());
        let mut text = vec![];
        for section in [
            Man::render_description_section,
            Man::render_synopsis_section,
            Man::render_options_section,
        ] {
            section(&page, &mut text)?;
        }
        writeln!(
            out,
            ".SH \"BLOKS {}\"",
            subcommand.get_name().to_uppercase()
        )?;
        // A subcommand is one section of the page, so its own sections become paragraphs.
        for line in String::from_utf8_lossy(&text)
            .lines()
            .filter(|line| *line != ".SH DESCRIPTION")
        {
            writeln!(
                out,
                "{}",
                if line.starts_with(".SH") { ".PP" } else { line }
            )?;
        }
    }
    writeln!(
        out,
        ".SH NOTES\n.nf\n{}\n.fi",
        command
            .get_after_help()
            .map(ToString::to_string)
            .unwrap_or_default()
    )
}
