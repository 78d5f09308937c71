//! The commands for authors. Each exits with 0 if nothing is wrong, 1 for findings, and 2 if it
//! could not start.

use std::path::{Path, PathBuf};

use bloks_authoring::explore::Budget;
use bloks_authoring::map::Map;
use bloks_authoring::{check, explore, format, lsp, new, require_bloks, test};
use bloks_stories::Origin;
use bloks_tui::note;

use crate::arguments::{Explore, MapFormat};
use crate::playing::startable;
use crate::{COULD_NOT_START, Outcome, print, print_json};

pub fn new(name: &Path) -> Outcome {
    let path = new::create(name)?.display().to_string();
    let word = if path.contains(' ') {
        format!("\"{path}\"")
    } else {
        path
    };
    print(&format!(
        "Made {word}. Open it in a text editor, and play it as you write with:\n  bloks play {word} --watch\n"
    ))
    .map(|()| 0)
}

pub fn check(files: &[PathBuf], as_json: bool, strict: bool) -> Outcome {
    let report = check::check_files(files, strict);
    if as_json {
        print_json(&report.to_json())
    } else {
        print(&report.to_text())
    }?;
    Ok(if report.is_partial {
        COULD_NOT_START
    } else {
        u8::from(!report.findings.is_empty())
    })
}

pub fn explore(
    Explore {
        file,
        json,
        max_states,
        seconds,
        seed,
        write_walkthroughs,
    }: Explore,
) -> Outcome {
    require_bloks(&file, "explore")?;
    let opened = Origin::File(file.clone()).open();
    let story = startable(&opened)?;
    let report = explore::explore(
        story,
        Budget {
            states: max_states,
            time: seconds,
            seed,
        },
    )
    .ok_or("error: this is not BLOKS")?;
    if json {
        print_json(&report.to_json())
    } else {
        print(&report.to_text())
    }?;
    if write_walkthroughs {
        note(report.write_walkthroughs(story, &file)?);
    }
    Ok(report.has_findings().into())
}

pub fn map(file: PathBuf, format: MapFormat) -> Outcome {
    require_bloks(&file, "map")?;
    let opened = Origin::File(file).open();
    let map = Map::of(
        startable(&opened)?
            .script()
            .ok_or("error: this is not BLOKS")?,
    );
    let text = match format {
        MapFormat::Tree => map.to_tree(),
        MapFormat::Dot => map.to_dot(),
        MapFormat::Mermaid => map.to_mermaid(),
    };
    print(&text).map(|()| 0)
}

pub fn test(file: &Path, update: bool) -> Outcome {
    let opened = Origin::File(file.to_owned()).open();
    let report = test::test(startable(&opened)?, file, update)?;
    print(&report.text).map(|()| (report.failures > 0).into())
}

pub fn format(files: &[PathBuf], only_check: bool) -> Outcome {
    let mut status = 0;
    for file in files {
        match format::format_file(file, !only_check) {
            Ok(false) => {}
            Ok(true) => {
                print(&format!(
                    "{} {}\n",
                    if only_check { "Would tidy" } else { "Tidied" },
                    file.display()
                ))?;
                status = status.max(only_check.into());
            }
            Err(message) => {
                note(message);
                status = COULD_NOT_START;
            }
        }
    }
    Ok(status)
}

pub fn serve_editor() -> Outcome {
    lsp::serve().map(|was_shut_down| u8::from(!was_shut_down))
}
