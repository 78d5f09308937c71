//! The same breadth-first search by `bloks explore` and by the model checker SPIN.

use std::path::Path;

use crate::measure::{BLOKS, GNU_TIME, median, timed, write};
use crate::stories::switches;

const SWITCHES: usize = 20;
const ROUNDS: usize = 3;

/// The switches in SPIN's language. It has one state more, since the story ends when all are on.
fn model() -> String {
    let names: Vec<String> = (0..SWITCHES).map(|at| format!("s{at}")).collect();
    let flips: String = names
        .iter()
        .map(|name| format!(":: {name} = 1 - {name}\n"))
        .collect();
    format!(
        "bit {};\nactive proctype panel() {{\nend: do\n{flips}od\n}}\n",
        names.join(", ")
    )
}

/// Compiles SPIN's search for the model into `pan`, and tells whether that worked.
fn build_spin(folder: &Path) -> bool {
    write(folder, "panel.pml", &model());
    timed(folder, &["spin", "-a", "panel.pml"]);
    let compile = "cc -O2 -DSAFETY -DBFS -DNOREDUCE -o pan pan.c";
    timed(folder, &compile.split(' ').collect::<Vec<_>>());
    folder.join("pan").exists()
}

/// Seconds, seconds of processor time and peak MiB of a run, which must print `expected`.
fn measure(folder: &Path, command: &[&str], expected: &str) -> Option<[f64; 3]> {
    let prefix = [GNU_TIME, "-f", "%U %S %M", "-o", ".usage"];
    let (seconds, printed) = timed(folder, &[&prefix, command].concat())?;
    assert!(
        String::from_utf8_lossy(&printed).contains(expected),
        "{command:?} did not print {expected}"
    );
    let usage = std::fs::read_to_string(folder.join(".usage")).ok()?;
    let mut figures = usage.lines().last()?.split(' ');
    let mut next = || figures.next()?.parse::<f64>().ok();
    Some([seconds, next()? + next()?, next()? / 1024.0])
}

pub fn run(folder: &Path) {
    write(folder, "panel.bloks", &switches(SWITCHES));
    let states = 1_u32 << SWITCHES;
    let ours = format!("\"states\": {}", states - 1);
    let explore = [BLOKS, "explore", "panel.bloks", "--json", "--seconds=600"];
    let mut rows = vec![("`explore`, every core", explore.to_vec(), ours.clone())];
    if timed(folder, &["taskset", "--version"]).is_some() {
        let command = [&["taskset", "--cpu-list", "0"], &explore[..]].concat();
        rows.push(("`explore`, one core", command, ours));
    }
    if build_spin(folder) {
        rows.push(("SPIN", vec!["./pan"], format!("{states} states, stored")));
    } else {
        println!("SPIN is left out: it needs `spin` and `cc`.\n");
    }
    let mut samples = vec![vec![]; rows.len()];
    for _ in 0..ROUNDS {
        for ((_, command, expected), samples) in rows.iter().zip(&mut samples) {
            let Some(figures) = measure(folder, command, expected) else {
                return println!("This needs GNU time.");
            };
            samples.push(figures);
        }
    }
    println!("| {SWITCHES} switches | time | processor time | memory |\n|---|---|---|---|");
    for ((name, ..), samples) in rows.iter().zip(samples) {
        let [time, processor, peak] =
            [0, 1, 2].map(|at| median(samples.iter().map(|figures| figures[at]).collect()));
        println!("| {name} | {time:.1} s | {processor:.1} s | {peak:.0} MiB |");
    }
}
