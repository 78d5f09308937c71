//! The author's panel: the current line, what the last turn changed, the calls and the variables.

use bloks_engine::machine::Probe;
use bloks_engine::program::{Address, Program};
use bloks_engine::text::shorten;
use bloks_engine::value::Value;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, Borders, Padding};

use super::StoryScreen;
use crate::screen::canvas::Canvas;
use crate::screen::dialog::Dialog;
use crate::screen::layout::cut_bottom;
use crate::screen::passage::clipped;

const MOST_CALLS: usize = 20;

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

impl StoryScreen {
    /// The panel; then, since it may not have room for everything, the same in a dialog.
    pub(super) fn inspect(&mut self) {
        self.shows_inspector ^= true;
        if !self.shows_inspector && std::mem::take(&mut self.inspector_overflows) {
            let section =
                |(title, lines): (&str, Vec<String>)| format!("{title}\n  {}", lines.join("\n  "));
            self.dialog = Some(Dialog::new(
                "Author's panel",
                &self.sections().map(section).join("\n"),
            ));
        }
    }

    fn sections(&self) -> [(&'static str, Vec<String>); 4] {
        let session = self.game.session();
        let (machine, program) = (session.machine(), session.story().program());
        let (here, source_line) = place(program, machine.address());
        let earlier = session
            .turns()
            .rev()
            .nth(usize::from(session.phase().is_question()));
        let before = earlier
            .iter()
            .flat_map(|turn| turn.machine.globals())
            .map(|(_, value)| value);
        let changes = machine
            .globals()
            .zip(before.chain(std::iter::repeat(&Value::Unset)));
        let changes = changes.filter(|((_, now), before)| now != before);
        let changes = changes
            .map(|((name, now), before)| format!("{name}: {} → {}", before.brief(), now.brief()));
        let mut calls: Vec<String> = machine
            .return_addresses()
            .take(MOST_CALLS + 1)
            .map(|after| place(program, after - 1).0)
            .collect();
        calls
            .iter_mut()
            .skip(MOST_CALLS)
            .for_each(|last| *last = "and more".to_owned());
        let mut variables: Vec<String> = machine
            .locals()
            .map(|(name, value)| format!("{name} = {} (local)", value.brief()))
            .collect();
        let globals = machine
            .globals()
            .filter(|(_, value)| **value != Value::Unset);
        variables.extend(globals.map(|(name, value)| format!("{name} = {}", value.brief())));
        variables.sort();
        let or_none = |lines: Vec<String>| {
            if lines.is_empty() {
                vec!["none".to_owned()]
            } else {
                lines
            }
        };
        [
            ("Current line", vec![here, source_line]),
            ("Changed by the last turn", or_none(changes.collect())),
            ("Pending calls", or_none(calls)),
            ("Variables", or_none(variables)),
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
