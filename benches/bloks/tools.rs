//! A large library.

use std::path::Path;

use crate::measure::{cost, write};
use crate::stories::novel;

pub fn run(folder: &Path) {
    println!("| work | time | memory |\n|---|---|---|");
    let report = |name: &str, (seconds, peak): (f64, f64)| {
        println!("| {name} | {seconds:.2} s | {peak:.0} MiB |")
    };
    let story = novel(20).0;
    (0..1_000).for_each(|at| {
        write(
            folder,
            &format!("story{at}.bloks"),
            &story.replace("id: novel", &format!("id: novel{at}")),
        )
    });
    report(
        "`list`, 1,000 stories of 2,000 words",
        cost(folder, &["list"], 3, &|| ()),
    );
}
