//! Tells which commands of an edited block are which. The surest evidence is used first, and a
//! command that two others fit equally well is left without a partner.

use std::collections::BTreeMap;

use super::options::{Menu, pair_all, pair_by_content};
use super::pairing::{MOST_PAIRS, Pairs, Thresholds, clear_winners, overlap, unique_pairs};
use super::side::{Side, texts};

const MOST_ROUNDS: usize = 64;

pub(super) struct Alignment {
    pub old: Side,
    pub new: Side,
    forward: Vec<Option<usize>>,
    backward: Vec<Option<usize>>,
    was_reworded: bool,
}

impl Alignment {
    /// `is_one_of_a_kind` tells whether a question's shape occurs nowhere else in the story.
    pub fn new(old: Side, new: Side, is_one_of_a_kind: impl Fn(&str) -> bool) -> Self {
        let (forward, backward) = (vec![None; old.len()], vec![None; new.len()]);
        let was_reworded = overlap(&texts(&old.steps), &texts(&new.steps)) < 0.25;
        let mut this = Self {
            old,
            new,
            forward,
            backward,
            was_reworded,
        };
        this.join_landmarks();
        this.join(this.similar_texts());
        let passes: [&dyn Fn(&Self) -> Pairs; 7] = [
            &Self::menus,
            &Self::skeletons,
            &Self::siblings,
            &Self::loops,
            &Self::by_surroundings,
            &Self::by_order,
            &|this| this.lone_questions(&is_one_of_a_kind),
        ];
        for _ in 0..MOST_ROUNDS {
            if !passes.iter().any(|pass| this.join(pass(&this))) {
                break;
            }
        }
        this
    }

    pub fn partner(&self, old: usize) -> Option<usize> {
        self.forward[old]
    }

    /// Whether a command of this one's kind is still without a partner, and so might be it.
    pub fn has_candidates(&self, old: usize) -> bool {
        (0..self.new.len())
            .any(|new| self.backward[new].is_none() && self.new.shape(new) == self.old.shape(old))
    }

    fn join(&mut self, pairs: Pairs) -> bool {
        let mut joined = false;
        for (old, new) in pairs {
            if self.forward[old].is_none() && self.backward[new].is_none() {
                (self.forward[old], self.backward[new]) = (Some(new), Some(old));
                joined = true;
                if self.old.shape(old) == "choose" {
                    self.join(pair_all(
                        &Menu::at(&self.old, old),
                        &Menu::at(&self.new, new),
                        self.was_reworded,
                    ));
                } else if self.old.shape(old) == "option"
                    && self.old.tree[old] == self.new.tree[new]
                {
                    self.join_descendants(old, new);
                }
            }
        }
        joined
    }

    fn join_descendants(&mut self, old: usize, new: usize) {
        for (old, new) in self.old.descendants(old).zip(self.new.descendants(new)) {
            if self.forward[old].is_none() && self.backward[new].is_none() {
                (self.forward[old], self.backward[new]) = (Some(new), Some(old));
            }
        }
    }

    /// Commands that are unchanged and like no other. A question without a text of its own is no
    /// landmark, and an option is known only within its menu.
    fn join_landmarks(&mut self) {
        let keyed = |side: &Side, key: fn(&Side, usize) -> Option<u64>| -> Vec<(usize, u64)> {
            let telling = (0..side.len()).filter(|at| side.shape(*at) != "option");
            telling
                .filter_map(|at| Some((at, key(side, at)?)))
                .collect()
        };
        let whole =
            |side: &Side, at: usize| (!side.descendants(at).is_empty()).then(|| side.tree[at]);
        for (old, new) in unique_pairs(keyed(&self.old, whole), keyed(&self.new, whole)) {
            if self.forward[old].is_none() && self.backward[new].is_none() {
                self.join_descendants(old, new);
                self.join(vec![(old, new)]);
            }
        }
        let line = |side: &Side, at: usize| {
            (!side.is_question(at) || side.steps[at].text != 0).then(|| side.line(at))
        };
        self.join(unique_pairs(keyed(&self.old, line), keyed(&self.new, line)));
    }

    /// The steps without a partner that pass the test: for each shape, the old ones and the new.
    fn unpaired(
        &self,
        test: impl Fn(&Side, usize) -> bool,
    ) -> impl Iterator<Item = [Vec<usize>; 2]> {
        let mut groups: BTreeMap<&str, [Vec<usize>; 2]> = BTreeMap::new();
        for (which, (side, partners)) in [(&self.old, &self.forward), (&self.new, &self.backward)]
            .into_iter()
            .enumerate()
        {
            for at in (0..side.len()).filter(|at| partners[*at].is_none() && test(side, *at)) {
                groups.entry(side.shape(at)).or_default()[which].push(at);
            }
        }
        groups.into_values()
    }

    fn similar_texts(&self) -> Pairs {
        let score = |old: usize, new: usize| {
            overlap(&self.old.steps[old].words, &self.new.steps[new].words)
        };
        self.unpaired(Side::is_text)
            .flat_map(|[old, new]| {
                clear_winners(
                    &old,
                    &new,
                    Thresholds {
                        least: 0.6,
                        margin: 0.15,
                    },
                    score,
                )
            })
            .collect()
    }

    /// The share of the shorter menu's options that the other has too.
    fn shared_options(&self, old: usize, new: usize) -> f32 {
        let (old, new) = (Menu::at(&self.old, old), Menu::at(&self.new, new));
        pair_by_content(&old, &new, self.was_reworded).len() as f32
            / old.options.len().min(new.options.len()).max(1) as f32
    }

    fn menus(&self) -> Pairs {
        const MOST_MENUS: usize = 60;
        let groups = self.unpaired(|side, at| side.shape(at) == "choose");
        let groups = groups.filter(|[old, new]| old.len() * new.len() <= MOST_MENUS * MOST_MENUS);
        groups
            .flat_map(|[old, new]| {
                clear_winners(
                    &old,
                    &new,
                    Thresholds {
                        least: 0.6,
                        margin: 0.3,
                    },
                    |a, b| self.shared_options(a, b),
                )
            })
            .collect()
    }

    /// A menu, an `if` or a loop that does something, and does it like no other, has only been reworded.
    fn skeletons(&self) -> Pairs {
        let keyed = |side: &Side| -> Vec<(usize, u64)> {
            let acts = |at: &usize| {
                side.descendants(*at)
                    .take(32)
                    .any(|inner| !side.is_text(inner) && side.shape(inner) != "option")
            };
            (0..side.len())
                .filter(|at| side.shape(*at) != "option")
                .filter(acts)
                .map(|at| (at, side.skeleton[at]))
                .collect()
        };
        unique_pairs(keyed(&self.old), keyed(&self.new))
    }

    /// The children of each pair of commands, and of the block itself.
    fn families(&self) -> impl Iterator<Item = (Vec<usize>, Vec<usize>)> {
        let pairs = self
            .forward
            .iter()
            .enumerate()
            .filter_map(|(old, new)| Some((old, (*new)?)));
        let parents = pairs.filter(|(old, _)| !self.old.descendants(*old).is_empty());
        let children = parents.map(|(old, new)| {
            (
                self.old.children(old).collect(),
                self.new.children(new).collect(),
            )
        });
        std::iter::once((self.old.roots().collect(), self.new.roots().collect())).chain(children)
    }

    /// Commands that are like no other among the children of one parent.
    fn siblings(&self) -> Pairs {
        let keyed = |side: &Side, children: Vec<usize>| -> Vec<(usize, u64)> {
            let telling = children
                .into_iter()
                .filter(|at| side.shape(*at) != "option" && !side.is_question(*at));
            telling.map(|at| (at, side.line(at))).collect()
        };
        self.families()
            .flat_map(|(old, new)| unique_pairs(keyed(&self.old, old), keyed(&self.new, new)))
            .collect()
    }

    /// A loop is the one that holds the same commands.
    fn loops(&self) -> Pairs {
        let score = |old: usize, new: usize| {
            let (ours, theirs) = (self.old.descendants(old), self.new.descendants(new));
            let known = ours.clone().filter_map(|at| self.forward[at]).count()
                + theirs.clone().filter_map(|at| self.backward[at]).count();
            let shared = ours
                .filter_map(|at| self.forward[at])
                .filter(|at| theirs.contains(at))
                .count();
            2.0 * shared as f32 / known.max(1) as f32
        };
        let groups = self
            .unpaired(Side::is_loop)
            .filter(|[old, new]| old.len() * new.len() <= 400);
        groups
            .flat_map(|[old, new]| {
                clear_winners(
                    &old,
                    &new,
                    Thresholds {
                        least: 0.6,
                        margin: 0.1,
                    },
                    score,
                )
            })
            .collect()
    }

    /// A question or a call is the one among the same commands. What leads up to it counts twice.
    fn by_surroundings(&self) -> Pairs {
        let is_anchor =
            |side: &Side, at: usize| side.is_question(at) || side.steps[at].callee().is_some();
        let groups = self.unpaired(is_anchor);
        let score = |old: usize, new: usize, has_rivals: bool| {
            let (lost_prompt, new_prompt) = (
                follows_unknown_text(&self.old, &self.forward, old),
                self.has_new_prompt(new),
            );
            let keeps_prompt = old > 0
                && self.old.is_text(old - 1)
                && self.forward[old - 1].is_some_and(|prompt| prompt + 1 == new);
            let before =
                self.shared_surroundings(old, new, -1)
                    .max(if keeps_prompt { 0.9 } else { 0.0 });
            let is_possible =
                self.could_be_same(old, new) && (keeps_prompt || self.are_in_same_option(old, new));
            if (lost_prompt && new_prompt) || (before == 0.0 && has_rivals) || !is_possible {
                return 0.0;
            }
            before * if new_prompt { 1.0 } else { 2.0 } + self.shared_surroundings(old, new, 1)
        };
        let winners = |[old, new]: [Vec<usize>; 2]| {
            clear_winners(
                &old,
                &new,
                Thresholds {
                    least: 0.75,
                    margin: 0.75,
                },
                |a, b| score(a, b, old.len() > 1),
            )
        };
        groups.flat_map(winners).collect()
    }

    fn has_new_prompt(&self, new: usize) -> bool {
        follows_unknown_text(&self.new, &self.backward, new)
    }

    /// How much of what stood on one side of `old` stands on that side of `new`, from 0 to 1.
    /// Nearer commands count for more.
    fn shared_surroundings(&self, old: usize, new: usize, direction: isize) -> f32 {
        fn section(side: &Side, from: usize, direction: isize) -> impl Iterator<Item = usize> {
            let start = if direction > 0 {
                side.descendants(from).end - 1
            } else {
                from
            };
            let next = move |at: &usize| {
                at.checked_add_signed(direction)
                    .filter(|at| *at < side.len())
            };
            let is_twin = move |at: &usize| side.shape(*at) == side.shape(from);
            std::iter::successors(next(&start), next)
                .take(32)
                .skip_while(is_twin)
                .take_while(move |at| !is_twin(at))
        }
        let (mut shared, mut total, mut weight) = (0.0, 0.0, 1.0);
        for neighbour in section(&self.old, old, direction).take(6) {
            if self.forward[neighbour]
                .is_some_and(|partner| section(&self.new, new, direction).any(|at| at == partner))
            {
                shared += weight;
            }
            total += weight;
            weight *= 0.6;
        }
        if total > 0.0 { shared / total } else { 0.0 }
    }

    /// Between the same two known commands, the pairs that every best line-up of shapes agrees on.
    fn by_order(&self) -> Pairs {
        let mut pairs: Pairs = self
            .families()
            .flat_map(|(old, new)| self.line_up(old, new))
            .collect();
        if pairs.is_empty() {
            // Depth is ignored, for a command that was wrapped in an `if`.
            pairs = self.line_up((0..self.old.len()).collect(), (0..self.new.len()).collect());
        }
        pairs
    }

    fn line_up(&self, old: Vec<usize>, new: Vec<usize>) -> Pairs {
        let mut pairs = vec![];
        let mut old_start = 0;
        for old_end in (0..=old.len()).filter(|at| {
            old.get(*at)
                .is_none_or(|step| self.forward[*step].is_some())
        }) {
            let ours = &old[std::mem::replace(&mut old_start, old_end + 1)..old_end];
            let partner_at = |at: usize| {
                self.forward[old[at]].and_then(|partner| new.binary_search(&partner).ok())
            };
            let new_start = (old_end - ours.len())
                .checked_sub(1)
                .map_or(Some(0), |before| partner_at(before).map(|at| at + 1));
            let Some(rest) = new_start
                .filter(|_| !ours.is_empty())
                .map(|start| &new[start..])
            else {
                continue;
            };
            let length = rest
                .iter()
                .take_while(|step| self.backward[**step].is_none())
                .count();
            if rest.get(length).copied() == old.get(old_end).and_then(|after| self.forward[*after])
            {
                let forced = forced_pairs(ours.len(), length, |a, b| {
                    self.could_be_same(ours[a], rest[b])
                });
                pairs.extend(
                    forced
                        .map(|(a, b)| (ours[a], rest[b]))
                        .filter(|(old, new)| {
                            self.old.shape(*old) != "option" && self.are_in_same_option(*old, *new)
                        }),
                );
            }
        }
        pairs
    }

    fn are_in_same_option(&self, old: usize, new: usize) -> bool {
        self.old
            .option_around(old)
            .map(|option| self.forward[option])
            == self.new.option_around(new).map(Some)
    }

    fn could_be_same(&self, old: usize, new: usize) -> bool {
        self.old.shape(old) == self.new.shape(new)
            && (self.old.shape(old) != "choose"
                || self.old.skeleton[old] == self.new.skeleton[new]
                || self.shared_options(old, new) > 0.0)
    }

    /// The block's only question that fills some variable is the same one wherever it has gone,
    /// unless it has new words and the story fills that variable elsewhere too.
    fn lone_questions(&self, is_one_of_a_kind: impl Fn(&str) -> bool) -> Pairs {
        let keyed = |side: &'_ Side| -> Vec<(usize, String)> {
            let asking = (0..side.len()).filter(|at| side.shape(*at).starts_with("ask "));
            asking.map(|at| (at, side.shape(at).to_owned())).collect()
        };
        let mut pairs = unique_pairs(keyed(&self.old), keyed(&self.new));
        let is_reworded = |old: usize, new: usize| {
            self.has_new_prompt(new) || self.old.line(old) != self.new.line(new)
        };
        pairs.retain(|(old, new)| {
            self.forward[*old].is_none()
                && (!is_reworded(*old, *new) || is_one_of_a_kind(self.old.shape(*old)))
        });
        pairs
    }
}

fn follows_unknown_text(side: &Side, partners: &[Option<usize>], at: usize) -> bool {
    at > 0 && side.is_text(at - 1) && partners[at - 1].is_none()
}

/// The pairs that are part of every longest common subsequence.
fn forced_pairs(
    rows: usize,
    columns: usize,
    same: impl Fn(usize, usize) -> bool,
) -> impl Iterator<Item = (usize, usize)> {
    if rows == columns && (0..rows).all(|at| same(at, at)) {
        return (0..rows).map(|at| (at, at)).collect::<Pairs>().into_iter();
    }
    if rows * columns > MOST_PAIRS {
        return vec![].into_iter();
    }
    let equal: Vec<Vec<bool>> = (0..rows)
        .map(|row| (0..columns).map(|column| same(row, column)).collect())
        .collect();
    let lengths = |equal: &dyn Fn(usize, usize) -> bool| {
        let mut table = vec![vec![0; columns + 1]; rows + 1];
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            let diagonal = table[row][column] + usize::from(equal(row, column));
            table[row + 1][column + 1] = diagonal
                .max(table[row][column + 1])
                .max(table[row + 1][column]);
        }
        table
    };
    let before = lengths(&|row, column| equal[row][column]);
    let after = lengths(&|row, column| equal[rows - 1 - row][columns - 1 - column]);
    let mut by_rank: Vec<Pairs> = vec![vec![]; before[rows][columns]];
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let rank = before[row][column];
        if equal[row][column]
            && rank + 1 + after[rows - 1 - row][columns - 1 - column] == by_rank.len()
        {
            by_rank[rank].push((row, column));
        }
    }
    by_rank
        .into_iter()
        .filter(|ways| ways.len() == 1)
        .flatten()
        .collect::<Pairs>()
        .into_iter()
}
