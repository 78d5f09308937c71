#![no_main]

use std::path::Path;

use bloks_game::session::Session;
use bloks_engine::source::Source;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for dialect in ["p.blk", "p.korn", "p.lexc", "p.bl"]
        .iter()
        .filter_map(|name| bloks_dialects::for_path(Path::new(name)))
    {
        match dialect.compile(&Source::new("program", text)).story {
            Ok(story) => bloks_fuzz::play(Session::new(&story, 0)),
            Err(error) => drop(error.to_string()),
        }
    }
});
