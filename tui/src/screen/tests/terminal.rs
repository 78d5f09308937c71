//! Giving the terminal back.

use crate::messages::Inbox;
use crate::screen::input::Mouse;
use crate::screen::terminal::Screen;

/// Runs itself in a pseudo-terminal, since no key or story can make the program panic.
#[test]
fn a_panic_restores_the_terminal() {
    const MARK: &str = "BLOKS_TEST_PANICS";
    if std::env::var_os(MARK).is_some() {
        let mut screen = Screen::open(&Inbox::new()).unwrap();
        screen
            .draw(Mouse::Captured, |_| panic!("on purpose"))
            .unwrap();
    }
    let pair = portable_pty::native_pty_system()
        .openpty(Default::default())
        .unwrap();
    let modes = || format!("{:?}", pair.master.get_termios());
    let before = modes();
    let mut command = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_restores_the_terminal", "--nocapture"]);
    command.env(MARK, "1");
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut output = vec![];
    let _ = std::io::Read::read_to_end(&mut pair.master.try_clone_reader().unwrap(), &mut output);
    assert!(!child.wait().unwrap().success());
    let output = String::from_utf8_lossy(&output);
    let at = |part: &str| output.rfind(part).unwrap();
    for mode in ["1049", "2004", "1000", "1006"] {
        assert!((at(&format!("?{mode}h"))..at("on purpose")).contains(&at(&format!("?{mode}l"))));
    }
    assert_eq!(modes(), before);
}
