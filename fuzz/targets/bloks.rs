#![no_main]

use bloks_authoring::check::check;
use bloks_authoring::format::format;
use bloks_authoring::map::Map;
use bloks_engine::Story;
use bloks_game::session::Session;
use bloks_engine::source::Source;
use bloks_engine::syntax::{NoIncludes, Script};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(tidy) = format(Source::new("story", text)) {
        assert_eq!(
            format(Source::new("story", tidy.as_str())).expect("a tidy story has a shape"),
            tidy
        );
    }
    let script = Script::parse(Source::new("story", text), &mut NoIncludes);
    check(&script, bloks_authoring::check::Language::ReportOnly)
        .iter()
        .take(3)
        .for_each(|finding| drop(finding.to_string()));
    if let Ok(story) = Story::from_script(script) {
        story.script().map(|script| Map::of(script).to_tree());
        bloks_fuzz::play(Session::new(&story, 0));
    }
});
