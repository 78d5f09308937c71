//! Where a player's files live.

use std::path::PathBuf;

use directories::ProjectDirs;

use crate::finder::Finder;

#[derive(Clone, Debug)]
pub struct Home {
    data: PathBuf,
    config: PathBuf,
}

impl Home {
    /// `$BLOKS_HOME`, or else the platform's folders. `None` where the system knows no home.
    pub fn find() -> Option<Self> {
        match std::env::var_os("BLOKS_HOME").filter(|folder| !folder.is_empty()) {
            Some(folder) => Some(Self::at(folder)),
            None => ProjectDirs::from("", "", "bloks").map(|folders| Self {
                data: folders.data_dir().into(),
                config: folders.config_dir().into(),
            }),
        }
    }

    pub fn at(folder: impl Into<PathBuf>) -> Self {
        let data = folder.into();
        Self {
            config: data.clone(),
            data,
        }
    }

    pub fn stories(&self) -> PathBuf {
        self.data.join("stories")
    }

    pub fn finder(&self) -> Finder {
        Finder::new(self.data.join("saves"))
    }

    pub(crate) fn display(&self) -> PathBuf {
        self.data.join("display.ron")
    }

    pub fn settings(&self) -> PathBuf {
        self.config.join("settings.ron")
    }
}
