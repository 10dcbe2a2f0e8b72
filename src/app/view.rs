//! What the canvas, the table, the tray and the plots share: one hover, one selection, one filter,
//! and all that follows from them for the position on show.

use std::sync::Arc;

use super::session::Session;
use crate::geometry::Polygon;
use crate::model::{Instance, Layout};
use crate::scene::{CandidateLayer, Filter, Palette, Shortlist};
use crate::solvers::{Refusal, Solver, registry};
use crate::trace::{Decision, Explanation};

/// What the user has asked to see. It outlives a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Display {
    /// Which of the decision's scores gives the colours; 0 is the main one.
    pub score: usize,
    /// How many of the best candidates are drawn as shapes.
    pub shape_count: usize,
    pub shows_cloud: bool,
    pub shows_dead_space: bool,
    pub shows_captions: bool,
}

impl Default for Display {
    fn default() -> Self {
        Self { score: 0, shape_count: 6, shows_cloud: true, shows_dead_space: true, shows_captions: true }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Sort {
    /// A column of the scheme; none sorts by rank.
    pub column: Option<usize>,
    pub descending: bool,
}

/// What the pointer is over.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Hover {
    pub rank: Option<usize>,
    pub piece: Option<usize>,
}

pub(super) struct View {
    pub display: Display,
    pub filter: Filter,
    pub sort: Sort,
    pub selected: Option<usize>,
    /// Set when the table should scroll to the selection.
    pub reveals_selection: bool,
    /// From the last frame, so that every panel of this one agrees on it.
    pub hover: Hover,
    /// Where panels report what the pointer is over in this frame.
    pub next_hover: Hover,

    /// For each solver of the registry, whether it applies to the instance.
    pub applicability: Vec<(&'static dyn Solver, Result<(), Refusal>)>,
    pub layout: Layout,
    pub copies_left: Vec<usize>,
    pub dead_space: Vec<Arc<Polygon>>,
    /// Empty where no step follows.
    pub decision: Arc<Decision>,
    pub shortlist: Shortlist,
    /// The shortlist's ranks in the table's order.
    pub rows: Vec<usize>,
    /// By piece: how many of the decision's candidates place it.
    pub candidate_counts: Vec<usize>,
    /// A rank and its explanation. It lags the focus until the new one is ready, so nothing flickers.
    pub explained: Option<(usize, Arc<Explanation>)>,

    /// The position, and whether its step or the ending was known.
    moment: Option<(usize, bool)>,
    /// What the shortlist and the rows were made with.
    listed_for: Option<(Filter, Sort, usize, bool)>,
}

impl View {
    pub(super) fn new(instance: &Instance, display: Display) -> Self {
        Self {
            display,
            filter: Filter::default(),
            sort: Sort::default(),
            selected: None,
            reveals_selection: false,
            hover: Hover::default(),
            next_hover: Hover::default(),
            applicability: registry::SOLVERS.iter().map(|&solver| (solver, solver.applies_to(instance))).collect(),
            layout: Layout::start(instance),
            copies_left: Vec::new(),
            dead_space: Vec::new(),
            decision: Arc::default(),
            shortlist: Shortlist::default(),
            rows: Vec::new(),
            candidate_counts: vec![0; instance.pieces().len()],
            explained: None,
            moment: None,
            listed_for: None,
        }
    }

    /// Brings everything up to date with `session`, at the start of a frame.
    pub(super) fn refresh(&mut self, session: &mut Session, is_dark: bool) {
        self.hover = std::mem::take(&mut self.next_hover);
        self.follow_position(session);
        match session.decision() {
            Some(decision) if !Arc::ptr_eq(decision, &self.decision) => self.adopt(Arc::clone(decision)),
            None if !self.decision.candidates.is_empty() => self.adopt(Arc::default()),
            _ => {}
        }
        let wanted = Some((self.filter.clone(), self.sort, self.display.score, is_dark));
        if self.listed_for != wanted {
            self.listed_for = wanted;
            self.list(Palette::of(is_dark));
        }
        let rank = self.inspected().unwrap_or(0);
        if let Some(explanation) =
            self.decision.candidates.get(rank).and_then(|candidate| session.explanation(candidate))
        {
            self.explained = Some((rank, explanation));
        }
    }

    /// The rank that the user points at, or else has selected.
    pub(super) fn inspected(&self) -> Option<usize> {
        self.hover.rank.or(self.selected)
    }

    /// Selects the row `offset` below the selected one, or else the first.
    pub(super) fn move_selection(&mut self, offset: isize) {
        let row = self.selected.and_then(|selected| self.rows.iter().position(|&rank| rank == selected));
        let row = row.map_or(0, |row| row.saturating_add_signed(offset));
        self.selected = self.rows.get(row).copied().or(self.selected);
        self.reveals_selection = true;
    }

    pub(super) fn candidate_layer(&self, opacity: f32) -> CandidateLayer<'_> {
        let explained = self.explained.as_ref();
        CandidateLayer {
            instance: &self.layout.instance,
            decision: &self.decision,
            shortlist: &self.shortlist,
            shape_count: self.display.shape_count,
            shows_cloud: self.display.shows_cloud,
            inspected: self.inspected().and(explained.map(|(rank, _)| *rank)),
            explanation: explained.map(|(_, explanation)| explanation.as_ref()),
            shows_completion: self.display.score == 0,
            opacity,
        }
    }

    fn follow_position(&mut self, session: &Session) {
        let (run, position) = (session.run(), session.position());
        let moment = Some((position, position < run.timeline.len() || run.ending.is_some()));
        if self.moment == moment {
            return;
        }
        self.moment = moment;
        self.layout = run.timeline.layout_at(position);
        self.copies_left = self.layout.copies_left();
        let at_end = run.ending_at(position).into_iter().flat_map(|ending| &ending.dead_space);
        self.dead_space = run.timeline.dead_space_at(position).chain(at_end).cloned().collect();
        (self.selected, self.hover.rank, self.filter.anchor) = (None, None, None);
        self.filter.piece.take_if(|piece| self.copies_left[*piece] == 0);
    }

    /// A fuller decision may rank differently, so the selection follows its move and not its rank.
    fn adopt(&mut self, decision: Arc<Decision>) {
        let action = self.selected.map(|rank| &self.decision.candidates[rank].action);
        self.selected =
            action.and_then(|action| decision.candidates.iter().position(|candidate| candidate.action == *action));
        (self.hover.rank, self.explained, self.listed_for) = (None, None, None);
        self.candidate_counts.fill(0);
        for placement in decision.candidates.iter().flat_map(|candidate| candidate.action.placed()) {
            self.candidate_counts[placement.piece] += 1;
        }
        self.decision = decision;
    }

    fn list(&mut self, palette: &Palette) {
        self.shortlist =
            Shortlist::new(&self.decision, &self.layout.instance, &self.filter, self.display.score, palette);
        self.rows.clone_from(&self.shortlist.ranks);
        match self.sort.column.filter(|&column| column < self.decision.scheme.columns.len()) {
            Some(column) => {
                // Equal values stay in rank order, and missing ones go last, in either direction.
                let sign = if self.sort.descending { -1.0 } else { 1.0 };
                let key = |rank: usize| {
                    Some(sign * self.decision.candidates[rank].values[column]).filter(|value| !value.is_nan())
                };
                let mut keyed: Vec<_> =
                    self.rows.iter().map(|&rank| (key(rank).unwrap_or(f64::INFINITY), rank)).collect();
                keyed.sort_by(|first, second| first.0.total_cmp(&second.0));
                self.rows = keyed.into_iter().map(|(_, rank)| rank).collect();
            }
            None if self.sort.descending => self.rows.reverse(),
            None => {}
        }
    }
}
