//! `bloks test`: replays a story's walkthroughs.

use std::path::Path;
use std::time::Duration;

use bloks_engine::Story;
use bloks_stories::walkthrough::{Book, Walkthrough};
use similar::TextDiff;

use crate::counted;

/// After this long, the search for the shortest difference settles for a longer one.
const DIFF_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Report {
    pub text: String,
    pub failures: usize,
}

/// What becomes of a walkthrough whose text differs from what the story says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfDifferent {
    Fail,
    /// It is rewritten, unless its answers do not fit the story.
    Update,
}

pub fn test(story: &Story, story_path: &Path, if_different: IfDifferent) -> Result<Report, String> {
    let update = if_different == IfDifferent::Update;
    let path = Book::path_for(story_path);
    let mut book = Book::read(&path).map_err(|mistake| format!("error: {mistake}"))?;
    if book.walkthroughs.is_empty() {
        let advice = "`bloks explore --write-walkthroughs` makes one for each ending, and /walkthrough makes one as you play";
        return Err(format!(
            "error: there are no walkthroughs in `{}`; {advice}",
            path.display()
        ));
    }
    let mut report = Report {
        text: String::new(),
        failures: 0,
    };
    if let Some(warning) = &book.warning {
        report.text += &format!("warning: {warning}\n");
    }
    let mut rewritten = 0;
    for expected in &mut book.walkthroughs {
        let actual = expected.replay(story);
        let is_same = actual.lines == expected.lines;
        let fails = actual.went_wrong() || !(is_same || update);
        let verdict = if fails {
            "FAILED "
        } else if is_same {
            "ok     "
        } else {
            "updated"
        };
        report.text += &format!("{verdict} {}\n", expected.name);
        report.failures += usize::from(fails);
        if !is_same {
            report.text += &difference(expected, &actual);
        } else if fails {
            for problem in actual.lines.iter().filter(|line| line.starts_with('!')) {
                report.text += &format!("{problem}\n");
            }
        }
        if update && !is_same && !fails {
            *expected = actual;
            rewritten += 1;
        }
    }
    if rewritten > 0 {
        book.write(&path)
            .map_err(|cause| format!("error: cannot write `{}`: {cause}", path.display()))?;
    }
    report.text += &format!(
        "{}, {} failed.\n",
        counted(book.walkthroughs.len(), "walkthrough"),
        report.failures
    );
    if report.failures > 0 && !update {
        report.text += "If the new text is right, --update keeps it.\n";
    }
    Ok(report)
}

fn difference(expected: &Walkthrough, actual: &Walkthrough) -> String {
    let expected = expected.lines.join("\n") + "\n";
    let actual = actual.lines.join("\n") + "\n";
    TextDiff::configure()
        .timeout(DIFF_TIMEOUT)
        .diff_lines(&expected, &actual)
        .unified_diff()
        .context_radius(2)
        .header("expected", "now")
        .to_string()
}
