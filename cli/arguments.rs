//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  bloks                           Open the library
  bloks ~/stories                 Open it with that folder's stories too
  bloks cave.bloks                Play a story, or continue it
  bloks play toll-bridge --plain  Play line by line
  bloks new cave                  Start writing cave.bloks
  bloks play cave.bloks --watch   See each edit as you save it
  bloks explore cave.bloks        Find every ending and dead end
  bloks export cave.bloks         Make cave.html, to play in a browser

Saves and settings live in your data folder, or under $BLOKS_HOME.";

/// Play, write and test interactive fiction in the BLOKS language
#[derive(Debug, Parser)]
#[command(name = "bloks", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A story to play, or a folder of stories to add to the library
    #[arg(value_name = "FILE|FOLDER")]
    pub target: Option<PathBuf>,
    #[command(flatten)]
    pub play: Play,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Play a story, continuing from its autosave
    Play {
        /// A path, or an id from `bloks list`
        story: PathBuf,
        #[command(flatten)]
        play: Play,
    },
    /// Run a story on standard input and output, with no saves
    Run(Run),
    /// List the stories in the library
    List(List),
    /// Copy a story, with the files that it includes, into the library
    Add { file: PathBuf },
    /// Start a new story from a small example
    New {
        /// The story's name; the file is NAME.bloks
        name: PathBuf,
    },
    /// Find mistakes without playing
    Check(Check),
    /// Try every answer, and report endings, problems, dead ends and lines never reached
    Explore(Explore),
    /// Show the blocks and the choices that link them
    Map(Map),
    /// Replay the walkthroughs stored beside a story
    Test(Test),
    /// Tidy indentation, keyword case and spacing
    Fmt(Fmt),
    /// Write a story as one web page, which plays in any browser
    Export {
        /// A path, or an id from `bloks list`
        story: PathBuf,
        /// Where to write it; by default NAME.html in the current folder
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Serve an editor over the Language Server Protocol
    Lsp {
        /// Accepted because many editors pass it; there is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

#[derive(Debug, Args)]
#[group(skip)]
pub struct Play {
    /// Start a new game; the one in progress is kept as "previous"
    #[arg(long, conflicts_with = "load")]
    pub new: bool,
    /// Start from a named save
    #[arg(long, value_name = "SLOT")]
    pub load: Option<String>,
    /// Start from a save file, such as one downloaded from the story's web page
    #[arg(long, value_name = "FILE", conflicts_with_all = ["new", "load"])]
    pub load_file: Option<PathBuf>,
    /// Seed the dice of a new game
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = seed)]
    pub seed: Option<u64>,
    /// Play line by line, for screen readers and scripts
    #[arg(long)]
    pub plain: bool,
    /// Reload the story whenever one of its files is saved
    #[arg(long)]
    pub watch: bool,
    /// Skip the pauses that `wait` asks for
    #[arg(long)]
    pub no_wait: bool,
}

#[derive(Debug, Args)]
#[command(
    after_help = "Exit status: 0 finished; 1 a problem or a limit; 2 could not start; 3 input ran out."
)]
pub struct Run {
    pub file: PathBuf,
    /// Seed the dice
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = seed)]
    pub seed: Option<u64>,
    /// Make the first rolls of the dice give these numbers, as `bloks explore` reports them
    #[arg(
        long,
        value_name = "N,N,…",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub rolls: Vec<i64>,
    /// Skip the pauses that `wait` asks for
    #[arg(long)]
    pub no_wait: bool,
    /// End the run after this many steps: turns of loops, calls, and lines said or read
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
}

#[derive(Debug, Args)]
pub struct Explore {
    pub file: PathBuf,
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
    /// Stop the search after this many states
    #[arg(long, value_name = "N", default_value_t = 2_000_000)]
    pub max_states: usize,
    /// Stop after about this long
    #[arg(long, value_name = "N", default_value = "30", value_parser = seconds)]
    pub seconds: std::time::Duration,
    /// Seed the hunt that follows a search that was cut short
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true, value_parser = seed)]
    pub seed: u64,
    /// Add a walkthrough, for `bloks test`, of each ending that has none
    #[arg(long)]
    pub write_walkthroughs: bool,
    /// Write the way to each finding and ending into this folder, as answers for `bloks run`
    #[arg(long, value_name = "FOLDER")]
    pub write_ways: Option<PathBuf>,
    /// Also exit with 1 if it is not known whether a player can get stuck
    #[arg(long)]
    pub strict: bool,
}

#[derive(Debug, Args)]
pub struct List {
    /// Another folder to look in
    pub folder: Option<PathBuf>,
    /// Print an array of objects with id, title, author and path
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct Check {
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print an array of objects with severity, code, file, line, column and message
    #[arg(long)]
    pub json: bool,
    /// Also flag everything that the BLOKS 1.0 report lacks
    #[arg(long)]
    pub strict: bool,
}

#[derive(Debug, Args)]
pub struct Test {
    pub file: PathBuf,
    /// Rewrite their text to what the story says now
    #[arg(long)]
    pub update: bool,
}

#[derive(Debug, Args)]
pub struct Fmt {
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Change nothing; list the files that would change
    #[arg(long)]
    pub check: bool,
}

#[derive(Debug, Args)]
pub struct Map {
    pub file: PathBuf,
    #[arg(long, value_enum, default_value_t = MapFormat::Tree)]
    pub format: MapFormat,
    /// Show only this block and what it leads to
    #[arg(long, value_name = "BLOCK")]
    pub from: Option<String>,
    /// Follow at most this many links from the first block
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum MapFormat {
    Tree,
    Dot,
    Mermaid,
}

fn seed(text: &str) -> Result<u64, &'static str> {
    if let Ok(seed) = text.parse::<u64>() {
        return Ok(seed);
    }
    match text.parse::<i64>() {
        Ok(negative) => Ok(negative.cast_unsigned()),
        Err(_) => Err("a seed is a whole number of up to 64 bits"),
    }
}

fn seconds(text: &str) -> Result<std::time::Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| std::time::Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, such as 30 or 0.5")
}
