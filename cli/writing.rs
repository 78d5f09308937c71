//! The commands for authors. Each exits with 0 if nothing is wrong, 1 for findings, and 2 if it
//! could not start.

use std::path::{Path, PathBuf};

use bloks_authoring::explore::Budget;
use bloks_authoring::{check, explore, format, lsp, map, new, require_bloks, test};
use bloks_stories::Origin;
use bloks_tui::note;

use crate::arguments::{Check, Explore, Fmt, Map, MapFormat, Test};
use crate::output::{COULD_NOT_START, Outcome, print, print_json};
use crate::playing::{find_story, startable};

pub fn new(name: &Path) -> Outcome {
    let path = new::create(name)?.display().to_string();
    let word = if path.contains(' ') {
        format!("\"{path}\"")
    } else {
        path
    };
    print(&format!(
        "Made {word}. Open it in a text editor, and play it as you write with:\n  bloks play {word} --watch\n"
    ))?;
    Ok(0)
}

pub fn check(arguments: Check) -> Outcome {
    let language = if arguments.strict {
        check::Language::ReportOnly
    } else {
        check::Language::Whole
    };
    let report = check::check_files(&arguments.files, language);
    if arguments.json {
        print_json(&report.to_json())?;
    } else {
        print(&report.to_text())?;
    }
    Ok(if report.is_partial {
        COULD_NOT_START
    } else {
        u8::from(!report.findings.is_empty())
    })
}

pub fn explore(arguments: Explore) -> Outcome {
    let file = arguments.file;
    require_bloks(&file, "explore")?;
    let opened = Origin::File(file.clone()).open();
    let story = startable(&opened)?;
    let mut report = explore::explore(
        story,
        Budget {
            states: arguments.max_states,
            time: arguments.seconds,
            seed: arguments.seed,
        },
    )
    .ok_or("error: this is not BLOKS")?;
    // The report is printed even if the ways cannot be written, since it may have taken long.
    let written = arguments
        .write_ways
        .map(|folder| report.write_ways(&file, &folder));
    if arguments.json {
        print_json(&report.to_json())?;
    } else {
        print(&report.to_text())?;
    }
    if let Some(written) = written {
        note(written?);
    }
    if arguments.write_walkthroughs {
        note(report.write_walkthroughs(story, &file)?);
    }
    let is_in_doubt = arguments.strict && report.can_get_stuck.is_none();
    Ok((report.has_findings() || is_in_doubt).into())
}

pub fn map(arguments: Map) -> Outcome {
    let file = arguments.file;
    require_bloks(&file, "map")?;
    let opened = Origin::File(file).open();
    let mut map = map::Map::of(
        startable(&opened)?
            .script()
            .ok_or("error: this is not BLOKS")?,
    );
    if arguments.from.is_some() || arguments.depth.is_some() {
        map = map.part(arguments.from.as_deref(), arguments.depth)?;
    }
    let text = match arguments.format {
        MapFormat::Tree => map.to_tree(),
        MapFormat::Dot => map.to_dot(),
        MapFormat::Mermaid => {
            if let Some(warning) = map.mermaid_warning() {
                note(warning);
            }
            map.to_mermaid()
        }
    };
    print(&text)?;
    Ok(0)
}

pub fn test(arguments: Test) -> Outcome {
    let opened = Origin::File(arguments.file.clone()).open();
    let if_different = if arguments.update {
        test::IfDifferent::Update
    } else {
        test::IfDifferent::Fail
    };
    let report = test::test(startable(&opened)?, &arguments.file, if_different)?;
    print(&report.text)?;
    Ok(u8::from(report.failures > 0))
}

pub fn format(arguments: Fmt) -> Outcome {
    let mut status = 0;
    for file in &arguments.files {
        let mode = if arguments.check {
            format::Mode::Check
        } else {
            format::Mode::Rewrite
        };
        match format::format_file(file, mode) {
            Ok(false) => {}
            Ok(true) if arguments.check => {
                print(&format!("Would tidy {}\n", file.display()))?;
                status = status.max(1);
            }
            Ok(true) => print(&format!("Tidied {}\n", file.display()))?,
            Err(message) => {
                note(message);
                status = COULD_NOT_START;
            }
        }
    }
    Ok(status)
}

pub fn export(story: &Path, output: Option<PathBuf>) -> Outcome {
    let origin = find_story(story);
    if let Some(path) = origin.path() {
        require_bloks(path, "export")?;
    }
    let opened = origin.open();
    let title = origin.title(&opened.metadata);
    let page = bloks_web::page(startable(&opened)?, &title).ok_or("error: this is not BLOKS")?;
    let path = output.unwrap_or_else(|| format!("{}.html", origin.stem()).into());
    let shown = path.display();
    bloks_web::write_page(&path, &page)
        .map_err(|why| format!("error: cannot write `{shown}`: {why}"))?;
    let size = page.len().div_ceil(1024);
    print(&format!(
        "Wrote {shown} ({size} KiB). Open it in a browser, send it, or put it on any web host.\n"
    ))?;
    Ok(0)
}

pub fn serve_editor() -> Outcome {
    lsp::serve().map(|was_shut_down| u8::from(!was_shut_down))
}
