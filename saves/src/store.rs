//! One story's folder of saves: its slots, the games kept for safety, and the endings found.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use bloks_engine::text::{file_name_for, fold};
use bloks_game::session::Record;

use crate::autosave::Lane;
use crate::files::{self, SaveError};
use crate::format::{Save, Summary, to_ron};
use crate::home::Home;

/// How many games are kept for each reason.
const MOST_KEPT: usize = 5;

/// Why a game was kept without being asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A restart, a load or a rewind was about to replace it.
    Previous,
    /// It was saved before the story changed.
    Backup,
    Finished,
}

impl Reason {
    const ALL: [Self; 3] = [Self::Previous, Self::Backup, Self::Finished];

    /// The name under which the latest such game can be loaded.
    pub fn name(self) -> &'static str {
        match self {
            Self::Previous => "previous",
            Self::Backup => "backup",
            Self::Finished => "finished",
        }
    }
}

#[derive(Debug)]
pub struct Slot {
    pub name: String,
    pub path: PathBuf,
    /// Whether the player made it.
    pub is_named: bool,
    pub summary: Result<Summary, SaveError>,
}

#[derive(Clone, Debug)]
pub struct Store {
    pub(crate) folder: PathBuf,
    title: String,
}

impl Store {
    /// Touches nothing: the folder is made by the first write.
    pub fn new(home: &Home, identity: &str, title: &str) -> Self {
        Self {
            folder: home.saves().join(file_name_for(identity)),
            title: title.to_owned(),
        }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn text_of(&self, record: &Record, name: &str) -> Result<String, SaveError> {
        to_ron(record, &self.title, name)
    }

    pub fn last_played(&self) -> Option<SystemTime> {
        fs::metadata(&self.folder)
            .and_then(|folder| folder.modified())
            .ok()
    }

    pub fn has_game(&self) -> bool {
        let lane = Lane::latest(self);
        lane.current.exists() || lane.previous.exists()
    }

    /// Where the slot of this name is or would be. Case and outer spaces do not matter.
    pub fn slot_path(&self, name: &str) -> PathBuf {
        self.folder
            .join(format!("slot-{}.ron", file_name_for(&fold(name.trim()))))
    }

    /// Writes a slot. A file there that cannot be read is set aside, not overwritten.
    pub fn save(&self, name: &str, record: &Record) -> Result<(), SaveError> {
        let path = self.slot_path(name);
        let file = files::stage(&self.folder, &self.text_of(record, name.trim())?)?;
        if !matches!(Save::read(&path), Ok(_) | Err(SaveError::Missing)) {
            let mut asides =
                (1_u32..).map(|number| path.with_extension(format!("unreadable-{number}.ron")));
            fs::rename(
                &path,
                asides.find(|aside| !aside.exists()).unwrap_or_default(),
            )?;
        }
        file.persist(path).map_err(std::io::Error::from)?;
        Ok(())
    }

    /// The player's own slot of this name, or else a kept game's or an autosave's.
    pub fn find(&self, name: &str) -> Option<PathBuf> {
        let wanted = fold(name.trim());
        let own = Some(self.slot_path(name)).filter(|path| path.exists());
        own.or_else(|| {
            self.automatic()
                .into_iter()
                .find(|(name, _)| *name == wanted)
                .map(|(_, path)| path)
        })
    }

    /// The player's own slots, the latest first, and then the automatic ones.
    pub fn slots(&self) -> Vec<Slot> {
        let summary = |path: &Path| Save::read(path).map(|save| save.summary());
        let own = files::names_in(&self.folder)
            .into_iter()
            .filter_map(|file| {
                let readable = file.strip_prefix("slot-")?.split('_').next()?.to_owned();
                let path = self.folder.join(file);
                let summary = summary(&path);
                let name = summary
                    .as_ref()
                    .map_or(readable, |summary| summary.name.clone());
                Some(Slot {
                    name,
                    path,
                    is_named: true,
                    summary,
                })
            });
        let mut slots: Vec<Slot> = own.collect();
        slots.sort_by_key(|slot| {
            std::cmp::Reverse(
                slot.summary
                    .as_ref()
                    .ok()
                    .and_then(|summary| summary.saved_at),
            )
        });
        let automatic = self.automatic().into_iter();
        slots.extend(automatic.map(|(name, path)| Slot {
            name,
            summary: summary(&path),
            path,
            is_named: false,
        }));
        slots
    }

    fn automatic(&self) -> Vec<(String, PathBuf)> {
        let named = |name: &'static str, paths: Vec<PathBuf>| {
            let label = move |count: usize| {
                if count == 1 {
                    name.to_owned()
                } else {
                    format!("{name} {count}")
                }
            };
            (1..).map(label).zip(paths)
        };
        let autosaves = Lane::all(self)
            .into_iter()
            .map(|lane| lane.current)
            .filter(|path| path.exists())
            .collect();
        let kept = |reason: Reason| {
            named(
                reason.name(),
                self.kept(reason)
                    .into_iter()
                    .map(|(_, path)| path)
                    .collect(),
            )
        };
        named("autosave", autosaves)
            .chain(Reason::ALL.into_iter().flat_map(kept))
            .collect()
    }

    /// With their numbers, the latest first.
    fn kept(&self, reason: Reason) -> Vec<(u32, PathBuf)> {
        let numbered = |file: String| {
            let number = file
                .strip_prefix(reason.name())?
                .strip_prefix('-')?
                .strip_suffix(".ron")?
                .parse()
                .ok()?;
            Some((number, self.folder.join(file)))
        };
        let mut kept: Vec<_> = files::names_in(&self.folder)
            .into_iter()
            .filter_map(numbered)
            .collect();
        kept.sort_by(|a, b| b.cmp(a));
        kept
    }

    pub fn keep(&self, reason: Reason, record: &Record) -> Result<(), SaveError> {
        self.keep_text(reason, &self.text_of(record, reason.name())?)
    }

    /// Keeps a copy of a save file as it is.
    pub fn keep_file(&self, reason: Reason, path: &Path) -> Result<(), SaveError> {
        self.keep_text(reason, &files::read_text(path)?)
    }

    fn keep_text(&self, reason: Reason, text: &str) -> Result<(), SaveError> {
        let kept = self.kept(reason);
        let mut file = files::stage(&self.folder, text)?;
        let next = kept.first().map_or(1, |(latest, _)| u64::from(*latest) + 1);
        for number in next.. {
            match file
                .persist_noclobber(self.folder.join(format!("{}-{number}.ron", reason.name())))
            {
                Ok(_) => break,
                // Another player took this number.
                Err(failed) if failed.error.kind() == std::io::ErrorKind::AlreadyExists => {
                    file = failed.file
                }
                Err(failed) => return Err(failed.error.into()),
            }
        }
        for (_, old) in kept
            .iter()
            .skip(MOST_KEPT - 1)
            .filter(|(_, old)| Save::read(old).is_ok())
        {
            let _ = fs::remove_file(old);
        }
        Ok(())
    }

    /// Each ending has a file of its own, so that two players cannot undo each other's finds.
    pub fn record_ending(&self, name: &str) -> Result<(), SaveError> {
        let text = ron::to_string(name).map_err(std::io::Error::other)?;
        Ok(files::write(
            &self
                .folder
                .join("endings")
                .join(format!("{}.ron", file_name_for(name))),
            &text,
        )?)
    }

    pub fn endings(&self) -> BTreeSet<String> {
        let folder = self.folder.join("endings");
        let name = |file: String| files::parse(&files::read_text(&folder.join(file)).ok()?).ok();
        files::names_in(&folder)
            .into_iter()
            .filter_map(name)
            .collect()
    }
}
