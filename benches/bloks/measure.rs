//! Times whole processes.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

pub const BLOKS: &str = env!("CARGO_BIN_EXE_bloks");
pub const GNU_TIME: &str = "/usr/bin/time";

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

pub fn write(folder: &Path, name: &str, text: &str) {
    std::fs::write(folder.join(name), text).expect("a scratch file");
}

/// The text of the autosave in a data folder that has been used for one story.
pub fn autosave(home: &Path) -> String {
    let mut stories = std::fs::read_dir(home.join("saves")).expect("a folder of saves");
    let text = stories
        .find_map(|story| std::fs::read_to_string(story.ok()?.path().join("autosave.ron")).ok());
    text.expect("an autosave")
}

/// Runs in `folder`, reading its file `input`. Gives the seconds taken and what was printed.
pub fn timed(folder: &Path, words: &[&str]) -> Option<(f64, Vec<u8>)> {
    let input = File::open(folder.join("input")).map_or(Stdio::null(), Stdio::from);
    let mut command = Command::new(words[0]);
    command
        .args(&words[1..])
        .current_dir(folder)
        .env("BLOKS_HOME", folder.join(".home"))
        .stdin(input);
    let start = Instant::now();
    let output = command.output().ok()?;
    Some((start.elapsed().as_secs_f64(), output.stdout))
}

/// The median seconds of `bloks` with these arguments, and its peak MiB where GNU time is there to tell.
pub fn cost(folder: &Path, arguments: &[&str], rounds: usize, prepare: &dyn Fn()) -> (f64, f64) {
    let run = |prefix: &[&str]| {
        prepare();
        timed(folder, &[prefix, &[BLOKS], arguments].concat())
            .map_or(f64::NAN, |(seconds, _)| seconds)
    };
    let measured = run(&[GNU_TIME, "-f", "%M", "-o", ".peak"]);
    let peak = std::fs::read_to_string(folder.join(".peak"))
        .ok()
        .and_then(|text| text.lines().last()?.parse::<f64>().ok());
    let seconds = if rounds == 1 && measured.is_finite() {
        measured
    } else {
        median((0..rounds).map(|_| run(&[])).collect())
    };
    (seconds, peak.map_or(f64::NAN, |kib| kib / 1024.0))
}
