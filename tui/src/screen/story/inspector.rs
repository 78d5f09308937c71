//! The author's panel: the current line, what the last turn changed, the calls and the variables.

use bloks_engine::machine::Probe;
use bloks_engine::program::{Address, Program};
use bloks_engine::text::shorten;
use bloks_engine::value::Value;
use bloks_game::session::Session;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, Borders, Padding};

use super::StoryScreen;
use crate::screen::canvas::Canvas;
use crate::screen::dialog::Dialog;
use crate::screen::layout::cut_bottom;
use crate::screen::passage::clipped;

/// Calls can be nested thousands deep, and only the innermost are of interest.
const MOST_CALLS: usize = 20;

/// Where an instruction is in the story, and the text of its line.
fn place(program: &Program, address: Address) -> (String, String) {
    let command = program.command_at(address);
    let source = program.source_of(command);
    let line = source.line_of(command.span.start);
    let file = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let block = &program.blocks[command.block as usize].name;
    (
        format!("line {line}, {block}, {file}"),
        shorten(source.slice(source.line_span(line)).trim(), 200),
    )
}

/// The global variables that differ from what they were at the question before.
fn changes(session: &Session) -> Vec<String> {
    // At a question, the newest turn is that question itself.
    let turns_back = usize::from(session.phase().is_question());
    let earlier = session.turns().rev().nth(turns_back);
    let mut old_globals = earlier.iter().flat_map(|turn| turn.machine.globals());
    let mut lines = vec![];
    for (name, now) in session.machine().globals() {
        let before = old_globals.next().map_or(&Value::Unset, |(_, value)| value);
        if now != before {
            lines.push(format!("{name}: {} → {}", before.brief(), now.brief()));
        }
    }
    lines
}

fn pending_calls(session: &Session) -> Vec<String> {
    let mut lines = vec![];
    for return_address in session.machine().return_addresses() {
        if lines.len() == MOST_CALLS {
            lines.push("and more".to_owned());
            break;
        }
        let (call, _) = place(session.story().program(), return_address.previous());
        lines.push(call);
    }
    lines
}

fn variables(session: &Session) -> Vec<String> {
    let mut lines = vec![];
    for (name, value) in session.machine().locals() {
        lines.push(format!("{name} = {} (local)", value.brief()));
    }
    for (name, value) in session.machine().globals() {
        if *value != Value::Unset {
            lines.push(format!("{name} = {}", value.brief()));
        }
    }
    lines.sort();
    lines
}

fn or_none(lines: Vec<String>) -> Vec<String> {
    if lines.is_empty() {
        vec!["none".to_owned()]
    } else {
        lines
    }
}

impl StoryScreen {
    /// Shows or hides the panel. If it was cut short, hiding it opens a dialog with all of it.
    pub(super) fn toggle_inspector(&mut self) {
        self.shows_inspector = !self.shows_inspector;
        if !self.shows_inspector && self.inspector_overflows {
            self.inspector_overflows = false;
            let sections = self
                .sections()
                .map(|(title, lines)| format!("{title}\n  {}", lines.join("\n  ")));
            self.dialog = Some(Dialog::new("Author's panel", &sections.join("\n")));
        }
    }

    fn sections(&self) -> [(&'static str, Vec<String>); 4] {
        let session = self.game.session();
        let (here, source_line) = place(session.story().program(), session.machine().address());
        [
            ("Current line", vec![here, source_line]),
            ("Changed by the last turn", or_none(changes(session))),
            ("Pending calls", or_none(pending_calls(session))),
            ("Variables", or_none(variables(session))),
        ]
    }

    /// Takes the right side of `area`, or the bottom of a narrow one.
    pub(super) fn draw_inspector(&mut self, canvas: &mut Canvas, area: &mut Rect) {
        let (panel, side) = if area.width >= 72 {
            let width = (area.width * 2 / 5).min(60);
            area.width -= width;
            (
                Rect {
                    x: area.right(),
                    width,
                    ..*area
                },
                Borders::LEFT,
            )
        } else {
            (cut_bottom(area, usize::from(area.height) / 2), Borders::TOP)
        };
        let border = Block::new()
            .borders(side)
            .border_style(self.theme.quiet)
            .padding(Padding::horizontal(1));
        let inner = border.inner(panel);
        canvas.frame.render_widget(border, panel);
        let row = |text: &str, style: Style| Line::styled(clipped(text, inner.width.into()), style);
        let mut lines = vec![];
        for (title, entries) in self.sections() {
            lines.push(row(title, self.theme.heading));
            lines.extend(
                entries
                    .iter()
                    .take(inner.height.into())
                    .map(|entry| row(&format!(" {entry}"), Style::new())),
            );
        }
        self.inspector_overflows = lines.len() > inner.height.into();
        if self.inspector_overflows {
            lines.truncate(usize::from(inner.height).saturating_sub(1));
            lines.push(row("Ctrl+G shows the rest", self.theme.quiet));
        }
        canvas.lines(inner, lines);
    }
}
