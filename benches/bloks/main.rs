//! `cargo bench` prints the tables of docs/performance.md. `cargo bench -- peers` prints one.

mod explorer;
mod loading;
mod measure;
mod peers;
mod scaling;
mod screen;
mod stories;
mod tools;

use std::path::Path;

type Section = fn(&Path);

fn main() {
    let sections: [(&str, Section); 7] = [
        ("peers", peers::run),
        ("turns", screen::long_games),
        ("loading", loading::run),
        ("screen", screen::responsiveness),
        ("scaling", scaling::run),
        ("explorer", explorer::run),
        ("tools", tools::run),
    ];
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    for (name, section) in sections
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n## {name}\n");
        section(tempfile::tempdir().expect("a scratch folder").path());
    }
}
