//! Holds the manual to the tables of keys and commands.

use bloks_game::commands::COMMANDS;

use crate::screen::keys::{BINDINGS, Scope};

#[test]
fn the_docs_list_every_key_and_command() {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/playing.md"))
        .unwrap();
    for scope in [Scope::Story, Scope::Library, Scope::Everywhere] {
        let bindings = BINDINGS.iter().filter(|binding| binding.scope == scope);
        let table: String = bindings
            .map(|binding| format!("| {} | {} |\n", binding.names(), binding.help))
            .collect();
        assert!(
            page.contains(&format!("|---|---|\n{table}\n")),
            "docs/playing.md should have:\n{table}"
        );
    }
    let table: String = COMMANDS
        .map(|(usage, help)| format!("| `{usage}` | {help} |\n"))
        .concat();
    assert!(
        page.contains(&table),
        "docs/playing.md should have:\n{table}"
    );
}
