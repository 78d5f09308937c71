//! What ten times the story, the loop or the list costs.

use std::path::Path;

use crate::measure::{BLOKS, cost, timed, write};
use crate::stories::novel;

pub fn run(folder: &Path) {
    println!("| work | small | ten times that | time | memory |\n|---|---|---|---|---|");
    let compare = |name: &str, measure: &dyn Fn(usize) -> (f64, f64)| {
        let ((small, small_peak), (large, large_peak)) = (measure(1), measure(10));
        let growth = format!("{:.1}× | {:.1}×", large / small, large_peak / small_peak);
        println!(
            "| {name} | {small:.3} s, {small_peak:.0} MiB | {large:.3} s, {large_peak:.0} MiB | {growth} |"
        );
    };
    let of = |text: &str, arguments: &[&str]| {
        write(folder, "story.bloks", text);
        cost(folder, &[arguments, &["story.bloks"]].concat(), 5, &|| ())
    };
    for arguments in [&["run"][..], &["check"], &["fmt", "--check"], &["map"]] {
        compare(
            &format!("`{}`, 100,000 words in 1,000 blocks", arguments[0]),
            &|scale| of(&novel(1_000 * scale).0, arguments),
        );
    }
    let repeated = |count: usize, body: &str, after: &str| {
        of(
            &format!("BLOK main\nrepeat {count} times\nset n to n + 1\n{body}\nend\n{after}\nEND"),
            &["run"],
        )
    };
    compare("`run`, a text added to 100,000 times", &|scale| {
        repeated(
            100_000 * scale,
            "set log to log + n + \";\"\nset size to length(log)",
            "",
        )
    });
    let empty = "repeat for each item in list\nremove item from list\nend";
    compare("`run`, a list of 100,000 filled and emptied", &|scale| {
        repeated(100_000 * scale, "put n in list", empty)
    });

    let after_edit = |story: &str| {
        let prepare = || {
            let _ = std::fs::remove_dir_all(folder.join(".home"));
            write(folder, "story.bloks", story);
            write(folder, "input", &"more\n".repeat(150));
            timed(folder, &[BLOKS, "story.bloks"]);
            write(
                folder,
                "story.bloks",
                &story
                    .replace("  set reply", "  say \"New.\"\n  set reply")
                    .replace("ferry", "barge"),
            );
            write(folder, "input", "");
        };
        cost(folder, &["story.bloks"], 3, &prepare)
    };
    compare("loading after an edit, 1,000 blocks", &|scale| {
        after_edit(&novel(1_000 * scale).0)
    });
    let one_block = |questions: usize| {
        (0..questions)
            .map(|at| format!("  say \"The ferry, {at}.\"\n  set reply to input()\n"))
            .collect::<String>()
    };
    compare(
        "loading after an edit, one block of 2,000 questions",
        &|scale| after_edit(&format!("BLOK main\n{}END", one_block(2_000 * scale))),
    );
}
