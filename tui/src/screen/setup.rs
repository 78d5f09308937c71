//! What the full screen is started with.

use std::path::PathBuf;

use bloks_saves::{Home, Settings};
use bloks_stories::Origin;

use crate::story_files::Options;

pub struct Setup {
    pub home: Home,
    pub settings: Settings,
    /// Where the library looks.
    pub folders: Vec<PathBuf>,
    /// A story to go straight into.
    pub story: Option<Origin>,
    pub options: Options,
    /// Something to tell the player at the start.
    pub notice: Option<String>,
    pub colour: bool,
}
