#![no_main]

use std::sync::LazyLock;

use bloks_engine::Story;
use bloks_game::session::Loaded;
use bloks_game::edition::Edition;
use bloks_game::format::Save;

static STORIES: LazyLock<[Story; 2]> = LazyLock::new(|| {
    [
        include_str!("../../tests/fixtures/format-1/story.bloks"),
        include_str!("../../tests/fixtures/format-1/edited.bloks"),
    ]
    .map(|text| Story::compile("story", text).expect("the fixture starts"))
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(save) = Save::parse(text) else { return };
    for story in STORIES.iter() {
        match save.resume(&Edition::new(story)) {
            Ok(Loaded::Resumed(session, _)) => bloks_fuzz::play(*session),
            Ok(Loaded::Lost(lost_place)) => [lost_place.restart_block(), lost_place.restart_story()]
                .into_iter()
                .for_each(bloks_fuzz::play),
            Err(_) => {}
        }
    }
});
