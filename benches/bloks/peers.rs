//! The same work in BLOKS, Lua 5.4 and LuaJIT's interpreter.

use std::path::Path;

use crate::measure::{BLOKS, median, timed, write};
use crate::stories::novel;

macro_rules! workload {
    ($name:literal) => {
        (
            $name,
            (
                include_str!(concat!("../workloads/", $name, ".bloks")).to_owned(),
                include_str!(concat!("../workloads/", $name, ".lua")).to_owned(),
            ),
        )
    };
}

pub fn run(folder: &Path) {
    let commands: [&[&str]; 3] = [
        &[BLOKS, "run", "work.bloks"],
        &["lua5.4", "work.lua"],
        &["luajit", "-joff", "work.lua"],
    ];
    println!(
        "| workload | bloks | Lua 5.4 | LuaJIT `-joff` | ÷ Lua 5.4 | ÷ LuaJIT |\n|---|---|---|---|---|---|"
    );
    for (name, (bloks, lua)) in [
        workload!("arithmetic"),
        workload!("calls"),
        workload!("text"),
        workload!("turns"),
        ("novel", novel(10_000)),
    ] {
        write(folder, "work.bloks", &bloks);
        write(folder, "work.lua", &lua);
        write(
            folder,
            "input",
            &if name == "turns" {
                "reel\nwait\n".repeat(500_000) + "home\n"
            } else {
                "1\n".to_owned()
            },
        );
        let mut samples: [Vec<f64>; 3] = Default::default();
        for _ in 0..7 {
            let Some(runs) = commands
                .iter()
                .map(|command| timed(folder, command))
                .collect::<Option<Vec<_>>>()
            else {
                return println!("This needs lua5.4 and luajit.");
            };
            assert!(
                runs.iter().all(|(_, printed)| *printed == runs[0].1),
                "{name}: the outputs differ"
            );
            samples
                .iter_mut()
                .zip(runs)
                .for_each(|(samples, (seconds, _))| samples.push(seconds));
        }
        let [ours, lua, jit] = samples.map(median);
        println!(
            "| {name} | {ours:.3} s | {lua:.3} s | {jit:.3} s | {:.2} | {:.2} |",
            ours / lua,
            ours / jit
        );
    }
}
