//! Draws the library.

use bloks_game::endings::Endings;
use bloks_game::store::Slot;
use bloks_stories::Facts;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, Borders, Padding};

use super::{Library, ListedStory};
use crate::screen::canvas::Canvas;
use crate::screen::input::Click;
use crate::screen::keys::Action;
use crate::screen::layout::{column, cut_bottom, cut_top, scrolled_to, spread};
use crate::screen::passage::{clipped, wrapped};
use crate::screen::theme::Theme;

/// Room for the list and the details side by side, with lines still short enough to read.
const WIDEST: u16 = 130;
/// The details name only a few saves. The Load dialog has them all.
const MOST_SLOTS: usize = 6;

impl Library {
    pub fn draw(&mut self, canvas: &mut Canvas) {
        let mut area = canvas.frame.area();
        let count = match self.stories.len() {
            _ if self.is_searching_folders => "looking for stories…".to_owned(),
            all if all == self.shown.len() => format!("{all} stories"),
            all => format!("{} of {all} stories", self.shown.len()),
        };
        canvas.title_bar(&mut area, WIDEST, "bloks library", &count);
        let play = if self.marked().is_some_and(|story| story.has_game) {
            "continue"
        } else {
            "play"
        };
        let keys = match &self.dialog {
            Some(dialog) => dialog.keys(),
            None => vec![
                (Action::Accept, play),
                (Action::Help, "help"),
                (Action::Quit, "quit"),
                (Action::NewGame, "new game"),
            ],
        };
        canvas.key_bar(&mut area, &keys);
        let whole = area;
        canvas.notice(&mut area, WIDEST, &self.notice, Style::new().italic());

        let mut area = column(area, WIDEST);
        let spacing = usize::from(area.height >= 16);
        cut_top(&mut area, spacing);
        canvas.prompt(cut_top(&mut area, 1), "Search: ", &self.query);
        cut_top(&mut area, spacing);
        if area.width >= 76 {
            let width = area.width * 9 / 20;
            area.width -= width;
            self.draw_details(
                canvas,
                Rect {
                    x: area.right(),
                    width,
                    ..area
                },
                Borders::LEFT,
            );
            area.width -= 1;
        } else {
            let rows = usize::from(area.height) * 9 / 20;
            self.draw_details(canvas, cut_bottom(&mut area, rows), Borders::TOP);
        }
        self.draw_list(canvas, area);
        if let Some(dialog) = &mut self.dialog {
            dialog.draw(canvas, whole);
        }
    }

    fn draw_list(&mut self, canvas: &mut Canvas, mut area: Rect) {
        let (theme, width) = (canvas.theme, usize::from(area.width));
        let rows_each = match area.height {
            ..8 => 1,
            8..15 => 2,
            _ => 3,
        };
        self.page = usize::from(area.height) / rows_each;
        self.scroll = scrolled_to(
            self.scroll.min(self.shown.len().saturating_sub(self.page)),
            self.mark,
            self.page,
        );
        if self.shown.is_empty() {
            canvas.lines(
                area,
                wrapped(
                    "No story matches. Esc clears the search.",
                    theme.quiet,
                    width,
                ),
            );
        }
        for (position, at) in self
            .shown
            .iter()
            .enumerate()
            .skip(self.scroll)
            .take(self.page)
        {
            let story = &self.stories[*at];
            let (title, about) = row_of(story, &theme, position == self.mark, width);
            let mut place = cut_top(&mut area, rows_each);
            canvas.lines(place, [title, about]);
            canvas.clicks.push((place, Click::Item(position)));
            if position == self.mark {
                canvas.tint(cut_top(&mut place, 1), theme.selected);
            }
        }
    }

    fn draw_details(&mut self, canvas: &mut Canvas, area: Rect, side: Borders) {
        let padding = Padding::left(if side == Borders::LEFT { 2 } else { 0 });
        let border = Block::new()
            .borders(side)
            .border_style(canvas.theme.quiet)
            .padding(padding);
        let inner = border.inner(area);
        canvas.frame.render_widget(border, area);
        let Some(story) = self.shown.get(self.mark).map(|at| &self.stories[*at]) else {
            return;
        };
        let (width, mut lines) = (usize::from(inner.width), vec![]);
        if inner.height > 8 {
            lines.extend(wrapped(
                &clipped(&story.listing.title, 200),
                canvas.theme.heading,
                width,
            ));
            if let Some(author) = &story.listing.author {
                let byline = format!("by {}", clipped(author, 200));
                lines.extend(wrapped(&byline, Style::new(), width));
            }
            lines.push(Line::default());
        }
        lines.extend(wrapped(
            self.details.get_or_insert_with(|| details(story)),
            Style::new(),
            width,
        ));
        canvas.lines(inner, lines);
    }
}

/// A story's title with what can be done with it, and a line about it.
fn row_of(
    story: &ListedStory,
    theme: &Theme,
    is_marked: bool,
    width: usize,
) -> (Line<'static>, Line<'static>) {
    let listing = &story.listing;
    let tag = match &listing.facts {
        Err(_) => ("cannot start", theme.trouble),
        Ok(_) if listing.is_stale => ("older, same id", theme.trouble),
        Ok(_) if story.has_game => ("continue", theme.heading),
        Ok(_) => ("", Style::new()),
    };
    let title = format!("{} {}", if is_marked { '›' } else { ' ' }, listing.title);
    let about = format!("  {}", story.progress.get_or_init(|| progress(story)));
    (
        spread((&title, Style::new().bold()), tag, width),
        Line::styled(clipped(&about, width), theme.quiet),
    )
}

fn progress(story: &ListedStory) -> String {
    let facts = match &story.listing.facts {
        Ok(facts) => facts,
        Err(error) => {
            return error
                .diagnostics()
                .first()
                .map_or("", |first| first.message())
                .to_owned();
        }
    };
    if story.last_played.is_none() {
        return format!(
            "Not yet played · about {} words",
            to_two_figures(facts.words)
        );
    }
    let endings = Endings::of(facts.endings.iter().cloned(), story.store.endings());
    let mut parts = vec![];
    if endings.total > 0 {
        parts.push(format!(
            "{} of {} endings",
            endings.found.len(),
            endings.total
        ));
    }
    parts.extend(
        story
            .store
            .latest_save()
            .map(|save| save.summary().progress()),
    );
    parts.join(" · ")
}

fn details(ListedStory { listing, store, .. }: &ListedStory) -> String {
    let Facts { words, endings } = match &listing.facts {
        Ok(facts) => facts,
        Err(error) => return error.to_string(),
    };
    let endings = Endings::of(endings.iter().cloned(), store.endings());
    let mut facts = vec![format!("About {} words", to_two_figures(*words))];
    facts.extend(endings.tally());
    facts.extend(endings.found.iter().map(|name| format!("  • {name}")));
    let mut paragraphs = vec![];
    if let Some(description) = &listing.description {
        paragraphs.push(clipped(description, 2_000));
    }
    paragraphs.push(facts.join("\n"));
    let slots: Vec<String> = store
        .slots()
        .iter()
        .take(MOST_SLOTS)
        .map(slot_line)
        .collect();
    if !slots.is_empty() {
        paragraphs.push(format!("Saves\n{}", slots.join("\n")));
    }
    if let Some(path) = listing.origin.path() {
        paragraphs.push(path.display().to_string());
    }
    paragraphs.join("\n\n")
}

fn slot_line(slot: &Slot) -> String {
    let turn = match &slot.summary {
        Ok(summary) => summary.progress(),
        Err(_) => "unusable".to_owned(),
    };
    format!("  • {} ({turn})", clipped(&slot.name, 40))
}

/// Rounds to two significant figures: 1,234 becomes 1,200.
fn to_two_figures(count: usize) -> usize {
    let unit = 10_usize.pow(count.max(1).ilog10().saturating_sub(1));
    (count + unit / 2) / unit * unit
}
