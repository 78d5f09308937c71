//! The full screen in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};

use crate::line_mode::COUNTER;
use crate::sandbox::{BINARY, Sandbox, main_block};

/// Only reached when a test is about to fail.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    master: Box<dyn MasterPty + Send>,
    input: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    child: Box<dyn Child + Send + Sync>,
    parser: vt100::Parser,
    modes_before: String,
}

impl Terminal {
    fn open(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        Self::running(BINARY, sandbox, arguments)
    }

    fn running(program: &str, sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.cwd(sandbox.path(""));
        command.env("BLOKS_HOME", sandbox.home());
        command.env("TERM", "xterm-256color");
        let modes_before = format!("{:?}", pair.master.get_termios());
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while reader
                .read(&mut buffer)
                .is_ok_and(|length| length > 0 && sender.send(buffer[..length].to_vec()).is_ok())
            {
            }
        });
        Self {
            input: pair.master.take_writer().unwrap(),
            master: pair.master,
            output,
            child,
            parser: vt100::Parser::default(),
            modes_before,
        }
    }

    #[track_caller]
    fn wait_until(&mut self, what: &str, mut test: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !test(self) {
            assert!(
                Instant::now() < deadline,
                "no {what}:\n{}",
                self.parser.screen().contents()
            );
            self.output
                .recv_timeout(Duration::from_millis(10))
                .into_iter()
                .for_each(|bytes| self.parser.process(&bytes));
        }
        self
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        self.wait_until(text, |terminal| {
            terminal.parser.screen().contents().contains(text)
        })
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.input.write_all(keys.as_bytes()).unwrap();
        self
    }

    fn words(&self) -> String {
        self.parser
            .screen()
            .contents()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn pid(&self) -> Pid {
        Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap()
    }

    fn signal(&mut self, signal: Signal) -> &mut Self {
        kill_process(self.pid(), signal).unwrap();
        self
    }

    #[track_caller]
    fn is_restored(&mut self) -> &mut Self {
        self.wait_until("restored terminal", |terminal| {
            let screen = terminal.parser.screen();
            let has_mouse = screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
            !(screen.alternate_screen()
                || screen.bracketed_paste()
                || screen.hide_cursor()
                || has_mouse)
                && format!("{:?}", terminal.master.get_termios()) == terminal.modes_before
        })
    }

    #[track_caller]
    fn exits(&mut self, status: u32) {
        self.is_restored();
        assert_eq!(self.child.wait().unwrap().exit_code(), status);
    }
}

fn counting() -> (Sandbox, Terminal) {
    let sandbox = Sandbox::with("story.bloks", COUNTER);
    let mut terminal = Terminal::open(&sandbox, &["story.bloks"]);
    terminal.shows("Total 0").types("7\r").shows("Total 7");
    let screen = terminal.parser.screen();
    assert!(screen.alternate_screen() && screen.bracketed_paste());
    (sandbox, terminal)
}

#[test]
fn pick_play_save_kill_and_resume() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal
        .shows("Lost Property")
        .types("toll\r")
        .shows("fourth Billy Goat")
        .types("Ford\r")
        .shows("You could swim");
    terminal
        .types("\x13")
        .shows("Name this save")
        .types("river\r")
        .shows("Saved as \"river\"");
    terminal.types("back\rbridge\r").shows("try my riddle");
    let is_saved = |path: &std::path::PathBuf| {
        path.ends_with("autosave.ron")
            && std::fs::read_to_string(path).is_ok_and(|text| text.contains("my riddle"))
    };
    terminal.wait_until("autosave", |_| {
        crate::sandbox::files_below(&sandbox.home())
            .iter()
            .any(is_saved)
    });
    let before = terminal.shows("[riddle]").words();
    terminal.signal(Signal::KILL).child.wait().unwrap();

    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal
        .shows("Enter continue")
        .types("\r")
        .wait_until("the same screen", |terminal| terminal.words() == before);
    terminal
        .types("\x0f")
        .shows("river ")
        .types("\r")
        .shows("Loaded \"river\"")
        .shows("[swim]")
        .types("\x11")
        .exits(0);
}

#[test]
fn every_way_out_restores_the_terminal_and_keeps_the_save() {
    type WayOut = fn(&mut Terminal) -> &mut Terminal;
    let ways: [(WayOut, u32); 5] = [
        (|terminal| terminal.types("\x11"), 0),
        (|terminal| terminal.types("\x03"), 0),
        (|terminal| terminal.types("/quit\r"), 0),
        (|terminal| terminal.signal(Signal::TERM), 143),
        (|terminal| terminal.signal(Signal::HUP), 129),
    ];
    for (leave, status) in ways {
        let (sandbox, mut terminal) = counting();
        leave(&mut terminal).exits(status);
        sandbox.play("").prints("Total 7\n");
    }
}

#[test]
fn an_error_leaves_the_terminal_as_it_was() {
    Terminal::open(&Sandbox::with("story.bloks", "BLOK main"), &["story.bloks"])
        .shows("has no `END`")
        .exits(2);
}

#[test]
fn suspending_restores_the_terminal_and_continuing_takes_it_back() {
    for job in ["\"$0\" story.bloks", "(\"$0\" story.bloks; true)"] {
        let sandbox = Sandbox::with("story.bloks", COUNTER);
        let script = format!("set -m; {job}; echo In the shell; read line; fg");
        let mut terminal = Terminal::running("sh", &sandbox, &["-c", &script, BINARY]);
        terminal.shows("Total 0").types("7\r").shows("Total 7");
        terminal.types("\x1a").shows("In the shell").is_restored();
        terminal
            .types("\r")
            .shows("Total 7")
            .types("1\r")
            .shows("Total 8");
        terminal.types("\x11").exits(0);
    }
}

#[test]
fn with_no_shell_to_go_back_to_suspending_does_not_freeze() {
    let (_sandbox, mut terminal) = counting();
    terminal.types("\x1a1");
    terminal
        .shows("> 1")
        .types("\r")
        .shows("Total 8")
        .types("\x11")
        .exits(0);
}

#[test]
fn closing_the_terminal_ends_the_process_with_its_save_whole() {
    let (
        sandbox,
        Terminal {
            master,
            mut input,
            output,
            mut child,
            ..
        },
    ) = counting();
    // The reader lets go of the terminal once it has something to report and nobody to tell.
    drop(output);
    input.write_all(b"\x1bOP").unwrap();
    drop((input, master));
    child.wait().unwrap();
    assert!(sandbox.play("").exits(0).out.starts_with("Total 7"));
}

#[cfg(target_os = "linux")]
#[test]
fn an_idle_player_is_never_woken() {
    let (sandbox, mut terminal) = counting();
    let switches = |pid: Pid| -> Vec<String> {
        let tasks = std::fs::read_dir(format!("/proc/{}/task", pid.as_raw_nonzero())).unwrap();
        let statuses =
            tasks.map(|task| std::fs::read_to_string(task.unwrap().path().join("status")).unwrap());
        statuses
            .flat_map(|status| {
                status
                    .lines()
                    .filter(|line| line.contains("ctxt") || line.starts_with("State"))
                    .map(str::to_owned)
                    .collect::<Vec<_>>()
            })
            .collect()
    };
    terminal.wait_until("second without waking", |terminal| {
        let before = switches(terminal.pid());
        std::thread::sleep(Duration::from_secs(1));
        before == switches(terminal.pid()) && !before.concat().contains("running")
    });
    terminal.types("\x11").exits(0);
    drop(sandbox);
}

#[test]
fn an_endless_loop_can_be_stopped() {
    for inner in ["set n to 1", "say \"again\""] {
        let sandbox = Sandbox::with(
            "story.bloks",
            main_block(&format!("repeat while 1\n{inner}\nend")),
        );
        let mut terminal = Terminal::open(&sandbox, &["story.bloks"]);
        terminal
            .shows("Esc stop")
            .types("\x03")
            .shows("you stopped the story at line")
            .types("\x11")
            .exits(0);
    }
}

#[test]
fn a_paste_answers_nothing() {
    let (sandbox, mut terminal) = counting();
    terminal
        .types("\x1b[200~1\r2\n3\r\x1b[201~")
        .shows("> 1 2 3")
        .types("\x11")
        .exits(0);
    sandbox.play("").prints("Total 7\n");
}

#[test]
fn a_long_run_of_keys_is_read_to_its_end() {
    let (_sandbox, mut terminal) = counting();
    terminal
        .types(&format!("{}END", "x".repeat(3_000)))
        .shows("xxEND");
}

#[test]
fn alt_moves_by_words_however_the_terminal_sends_it() {
    let (_sandbox, mut terminal) = counting();
    terminal.types("one two").shows("> one two");
    terminal.types("\x1bb-").shows("> one -two");
    terminal.types("\x05\x1b\x1b[D+").shows("> one -+two");
}
