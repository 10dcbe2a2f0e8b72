//! The candidates of a decision. Thousands of translucent shapes turn to mud, so the best few are
//! shapes and the others are dots.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::{Colour, Display, Item, Line, Palette, Scene, ScoreScale, marks};
use crate::geometry::Point;
use crate::model::{Instance, Layout};
use crate::trace::{Candidate, Decision, Explanation, Frame, Mark};

/// Anchors that hold the most candidates are shown, up to this many.
const MOST_ANCHORS: usize = 80;
/// Up to this many dots are large and have a rim, which a projector needs for the pale ones.
const MOST_RIMMED: usize = 150;

/// Which candidates to show.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Filter {
    pub piece: Option<usize>,
    pub anchor: Option<Point>,
    /// A column of labels, and the one label to keep.
    pub label: Option<(usize, f64)>,
}

/// A point that holds candidates in place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor {
    pub point: Point,
    /// The rank of the best candidate there.
    pub best: usize,
    pub count: usize,
}

/// The candidates that pass a [`Filter`], worked out once and drawn in many frames.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shortlist {
    /// Ascending.
    pub ranks: Vec<usize>,
    /// The middle and the colour of each of `ranks`.
    pub dots: Arc<[(Point, Colour)]>,
    /// Best first. The filter's own anchor does not thin them out, so that another can be picked.
    pub anchors: Vec<Anchor>,
    /// The colour of every candidate, by rank.
    pub colours: Vec<Colour>,
    is_of_one_piece: bool,
}

impl Shortlist {
    pub(crate) fn new(
        decision: &Decision,
        instance: &Instance,
        filter: &Filter,
        score: usize,
        palette: &Palette,
    ) -> Self {
        let scale = ScoreScale::of(decision, score);
        let colour = |candidate: &Candidate| {
            scale.map_or(palette.unscored, |scale| scale.colour(candidate.values[scale.column], palette))
        };
        let colours: Vec<_> = decision.candidates.iter().map(colour).collect();
        let (mut ranks, mut dots, mut anchors) = (Vec::new(), Vec::new(), Vec::new());
        let mut known = HashMap::new();
        for (rank, candidate) in decision.candidates.iter().enumerate() {
            let (placed, point) = (candidate.action.placed(), candidate.anchor);
            if filter.piece.is_some_and(|piece| placed.iter().all(|placement| placement.piece != piece))
                || filter.label.is_some_and(|(column, label)| candidate.values.get(column) != Some(&label))
            {
                continue;
            }
            if let Some(point) = point {
                let anchor = *known.entry([point.x, point.y].map(f64::to_bits)).or_insert_with(|| {
                    anchors.push(Anchor { point, best: rank, count: 0 });
                    anchors.len() - 1
                });
                anchors[anchor].count += 1;
            }
            if filter.anchor.is_none() || filter.anchor == point {
                ranks.push(rank);
                dots.push((
                    placed.first().map_or(Point::ORIGIN, |placement| placement.centroid(instance)),
                    colours[rank],
                ));
            }
        }
        if anchors.len() > MOST_ANCHORS {
            anchors.sort_by_key(|anchor| std::cmp::Reverse(anchor.count));
            anchors.truncate(MOST_ANCHORS);
            anchors.sort_by_key(|anchor| anchor.best);
        }
        Self { ranks, dots: dots.into(), anchors, colours, is_of_one_piece: filter.piece.is_some() }
    }
}

pub(crate) struct CandidateLayer<'a> {
    /// Before the move.
    pub layout: &'a Layout,
    /// A stage of the move, which is shown in place of all candidates.
    pub frame: Option<&'a Frame>,
    pub decision: &'a Decision,
    pub shortlist: &'a Shortlist,
    pub display: Display,
    /// The rank that the user points at or has selected.
    pub inspected: Option<usize>,
    /// Of the inspected candidate, or else of the winner.
    pub explanation: Option<&'a Explanation>,
    pub opacity: f32,
    /// Whether only the inspected candidate is drawn, because the user is to find the winner.
    pub is_veiled: bool,
}

impl<'a> CandidateLayer<'a> {
    /// The packed pieces to draw under it: those that the move in focus leaves, or a whole layout's.
    pub(crate) fn packed(&self) -> Cow<'a, Layout> {
        let (is_whole, focus) =
            (self.decision.scheme.ranks_layouts, self.decision.candidates.get(self.inspected.unwrap_or(0)));
        let focus = focus.filter(|_| !self.is_veiled || self.inspected.is_some());
        let Some(candidate) = focus.filter(|candidate| is_whole || !candidate.action.lifted().is_empty()) else {
            return Cow::Borrowed(self.layout);
        };
        let mut layout = self.layout.clone();
        candidate.action.apply(&mut layout.placements);
        if !is_whole || self.frame.is_some() {
            layout.placements.truncate(layout.placements.len() - candidate.action.placed().len());
        }
        Cow::Owned(layout)
    }

    /// Of the inspected candidate, or else of the winner.
    pub(super) fn marks(&self) -> &'a [Mark] {
        self.explanation.map_or(&[], |explanation| &explanation.marks)
    }

    /// Whether the inspected candidate shows what would follow it.
    pub(super) fn shows_ghosts(&self) -> bool {
        let has_ghosts = || self.marks().iter().any(|mark| matches!(mark, Mark::Ghost(_)));
        self.inspected.is_some() && self.display.score == 0 && has_ghosts()
    }

    /// Whether it shows what it destroys.
    pub(super) fn shows_losses(&self) -> bool {
        let has_losses = || self.marks().iter().any(|mark| matches!(mark, Mark::Blocked(_) | Mark::Spent(_)));
        self.inspected.is_some() && !self.shows_ghosts() && has_losses()
    }

    /// Whether a loser is inspected, and the winner is outlined to hold it against.
    pub(super) fn shows_rival(&self) -> bool {
        let is_busy =
            self.is_veiled || self.decision.scheme.ranks_layouts || self.shows_ghosts() || self.shows_losses();
        self.inspected.is_some_and(|rank| rank > 0) && self.frame.is_none() && !is_busy
    }

    pub(super) fn winner_outline(palette: &Palette) -> Line {
        Line::new(2.0, palette.ghost)
    }

    /// Behind a veil, the dots of a piece that has been picked show where it can go.
    fn shows_cloud(&self) -> bool {
        if self.is_veiled { self.shortlist.is_of_one_piece } else { self.display.shows_cloud }
    }

    /// The ranks that are drawn as shapes, best first.
    pub(crate) fn shaped(&self) -> &[usize] {
        let count = if self.decision.scheme.ranks_layouts || self.frame.is_some() || self.is_veiled {
            0
        } else {
            self.display.shape_count
        };
        // To leave out only a few would look like a mistake.
        let ranks = &self.shortlist.ranks;
        if 2 * ranks.len() <= 3 * count { ranks } else { &ranks[..count] }
    }

    pub(crate) fn add_to(&self, scene: &mut Scene, palette: &Palette) {
        let (marks, instance) = (self.marks(), &self.layout.instance);
        if let Some(frame) = self.frame {
            return marks::add_lines(scene, &frame.marks, instance, palette);
        }
        marks::add_lines(scene, &self.decision.marks, instance, palette);
        if self.decision.scheme.ranks_layouts {
            return marks::add_lines(scene, marks, instance, palette);
        } else if !self.decision.marks.is_empty() {
            // Lines between cells would drown the seams between pieces.
            for placement in &self.layout.placements {
                scene.add_piece(instance, placement, Colour::CLEAR, Line::new(1.5, palette.wall));
            }
        }
        // While one candidate is inspected, the others step back.
        let opacity = self.opacity * if self.inspected.is_some() { 0.3 } else { 1.0 };
        let (shows_ghosts, shows_losses) = (self.shows_ghosts(), self.shows_losses());
        for &rank in self.shaped().iter().rev().filter(|_| !shows_ghosts && !shows_losses) {
            let colour = self.shortlist.colours[rank].faded(opacity);
            let outline = colour.towards(palette.ink.faded(opacity), 0.25);
            self.add_shape(scene, rank, colour.faded(0.07), Line::new(1.5, outline));
        }
        if self.shows_cloud() {
            self.add_dots(scene, if self.is_veiled { self.opacity } else { opacity }, palette);
        }
        if shows_ghosts {
            marks::add_ghosts(scene, marks, instance, palette);
        }
        let featured =
            self.inspected.or(self.shortlist.ranks.first().copied().filter(|&rank| rank == 0 && !self.is_veiled));
        if let Some(rank) = featured {
            for &lifted in self.decision.candidates[rank].action.lifted() {
                scene.add_piece(
                    instance,
                    &self.layout.placements[lifted],
                    palette.wall.faded(0.08),
                    Line::new(1.0, palette.wall.faded(0.6)),
                );
            }
            let fill = self.shortlist.colours[rank].faded(0.88 * self.opacity);
            self.add_shape(scene, rank, fill, Line::new(2.0, palette.ink.faded(self.opacity)));
            if shows_losses {
                marks::add_losses(scene, marks, self.decision.candidates[rank].action.placed(), instance, palette);
            }
        }
        if self.shows_rival() {
            self.add_shape(scene, 0, Colour::CLEAR, Self::winner_outline(palette));
        }
        if !self.is_veiled {
            self.add_anchors(scene, opacity, palette);
        }
        if featured.is_some() && self.opacity == 1.0 {
            marks::add_lines(scene, marks, instance, palette);
        }
    }

    fn add_shape(&self, scene: &mut Scene, rank: usize, fill: Colour, outline: Line) {
        for placement in self.decision.candidates[rank].action.placed() {
            scene.add_piece(&self.layout.instance, placement, fill, outline);
        }
    }

    fn add_dots(&self, scene: &mut Scene, opacity: f32, palette: &Palette) {
        let dots = &self.shortlist.dots;
        if dots.len() > MOST_RIMMED {
            let radius = if self.is_veiled { 3.5 } else { 2.2 };
            return scene.items.push(Item::Cloud { dots: Arc::clone(dots), radius, opacity });
        }
        // They stay easy to point at while another is inspected.
        let opacity = opacity.max(0.7 * self.opacity);
        let (radius, outline) =
            (if self.is_veiled { 3.5 } else { 2.8 }, Line::new(0.8, palette.ink.faded(0.55 * opacity)));
        let dot = |&(centre, fill): &(Point, Colour)| Item::Dot { centre, radius, fill: fill.faded(opacity), outline };
        scene.items.extend(dots.iter().rev().map(dot));
    }

    fn add_anchors(&self, scene: &mut Scene, opacity: f32, palette: &Palette) {
        let Shortlist { anchors, colours, .. } = self.shortlist;
        let outline = Line::new(1.2, palette.ink.faded(0.85 * opacity));
        scene.items.extend(anchors.iter().rev().map(|anchor| Item::Dot {
            centre: anchor.point,
            radius: 5.0,
            fill: colours[anchor.best].faded(opacity),
            outline,
        }));
    }
}
