//! How a screen asks to be left.

use bloks_game::game::Start;
use bloks_stories::Origin;

/// Where a screen sends the player.
pub enum Destination {
    Story(Origin, Start),
    Library,
    Quit,
}
