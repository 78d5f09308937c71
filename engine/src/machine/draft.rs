//! A paragraph that is being put together.

use std::ops::Range;

use crate::emphasis::Emphasis;
use crate::event::Line;
use crate::limits::{self, Limit};

#[derive(Clone, Default)]
pub(super) struct Draft {
    text: String,
    stretches: Vec<(Range<usize>, Emphasis)>,
}

impl Draft {
    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn add(&mut self, words: &str, emphasis: Emphasis) -> Result<(), Limit> {
        let start = self.text.len();
        if start + words.len() > limits::TEXT_BYTES {
            return Err(Limit::Text);
        }
        self.text.push_str(words);
        if emphasis != Emphasis::default() && !words.is_empty() {
            self.stretches.push((start..self.text.len(), emphasis));
        }
        Ok(())
    }

    /// Adds the words, but no space at the start of the paragraph or after another space.
    pub fn add_tidily(&mut self, words: &str, emphasis: Emphasis) -> Result<(), Limit> {
        let mut after_space = self.text.is_empty() || self.text.ends_with(' ');
        let mut kept = String::with_capacity(words.len());
        for c in words.chars() {
            if c != ' ' || !after_space {
                kept.push(c);
            }
            after_space = c == ' ';
        }
        self.add(&kept, emphasis)
    }

    /// Takes off the spaces at the end, but leaves the first `kept` bytes as they are.
    pub fn trim_end(&mut self, kept: usize) {
        let length = self.text.trim_end_matches(' ').len().max(kept);
        self.text.truncate(length);
        self.stretches.pop_if(|(range, _)| range.start >= length);
        if let Some((range, _)) = self.stretches.last_mut() {
            range.end = range.end.min(length);
        }
    }

    pub fn into_line(self) -> Line {
        Line::said(self.text.into()).with_emphasis(self.stretches)
    }
}
