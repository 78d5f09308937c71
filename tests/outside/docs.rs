//! The examples in the docs are real.

use std::fs;

use crate::sandbox::{Sandbox, files_below, project};

/// The fenced blocks of a page, each with the word after its opening fence.
fn fenced(page: &str) -> Vec<(&str, &str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
        .collect()
}

/// A `bloks` block is a whole story. A `console` block below it shows a command on that story,
/// saved as `cave.bloks`, and all that the command prints. `echo 1 |` before the command gives it a line
/// of input. A story without such a block must be faultless.
#[test]
fn every_whole_story_in_the_docs_does_what_they_say() {
    let mut stories = 0;
    for path in files_below(&project("docs"))
        .into_iter()
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"))
        .chain([project("README.md")])
    {
        let page = fs::read_to_string(&path).unwrap();
        let blocks = fenced(&page);
        for (at, (_, story)) in blocks
            .iter()
            .enumerate()
            .filter(|(_, (kind, _))| *kind == "bloks")
        {
            let sandbox = Sandbox::with("cave.bloks", story);
            let sessions: Vec<_> = blocks[at + 1..]
                .iter()
                .take_while(|(kind, _)| *kind == "console")
                .collect();
            for (_, session) in &sessions {
                let (typed, printed) = session.split_once('\n').unwrap();
                let (input, command) = match typed.strip_prefix("$ echo ") {
                    Some(pipeline) => pipeline.split_once(" | bloks ").unwrap(),
                    None => ("", typed.strip_prefix("$ bloks ").unwrap()),
                };
                let run = sandbox.run(&command.split(' ').collect::<Vec<_>>(), input);
                assert_eq!(run.out + &run.err, printed, "{}: {command}", path.display());
            }
            let tools = if sessions.is_empty() {
                &["check", "explore"][..]
            } else {
                &[]
            };
            tools
                .iter()
                .for_each(|tool| drop(sandbox.run(&[tool, "cave.bloks"], "").exits(0)));
            sandbox.run(&["fmt", "--check", "cave.bloks"], "").exits(0);
            stories += 1;
        }
    }
    assert!(stories >= 5);
}

#[test]
fn the_settings_in_the_docs_are_accepted() {
    let page = fs::read_to_string(project("docs/playing.md")).unwrap();
    let (_, settings) = *fenced(&page)
        .iter()
        .find(|(kind, _)| *kind == "ron")
        .unwrap();
    assert_eq!(
        Sandbox::with("../home/settings.ron", settings)
            .run(&["list"], "")
            .err,
        ""
    );
}
