//! Which solvers `auto` runs on an instance, in which order, and for how long.

use crate::geometry::{convex_hull, ring};
use crate::model::{Container, Instance, Piece, Rotations};
use crate::solvers::registry;
use crate::trace::{Setting, Setup};

/// Up to these, a solver takes about a second.
const RECTANGLES_FOR_LOOK_AHEAD: usize = 30;
const RECTANGLES_FOR_CAVING: usize = 500;
const PIECES_FOR_GRID: usize = 30;
const VERTICES_FOR_RIGID_SEARCH: usize = 60;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stage {
    pub setup: Setup,
    /// Of the time that is left when it starts, if there is a limit.
    pub share: f64,
}

impl Stage {
    /// The seed is that of the whole, so it is left out.
    pub(super) fn name(&self) -> String {
        registry::name_of(&Setup { seed: Setup::DEFAULT_SEED, ..self.setup.clone() })
    }
}

/// A time limit changes only their settings: the last stage then goes on until it is over.
pub(super) fn stages(instance: &Instance, seed: u64, is_timed: bool) -> Vec<Stage> {
    let stage = |solver: &str, share, settings: &[(&str, usize)]| {
        let settings = settings.iter().map(|&(key, value)| (key.to_owned(), Setting::Number(value as f64))).collect();
        Stage { setup: Setup { solver: solver.to_owned(), settings, seed }, share }
    };
    let applies = |solver| registry::find(solver).is_some_and(|solver| solver.applies_to(instance).is_ok());
    let (pieces, is_fixed) = (instance.piece_count(), !instance.container().is_elastic());
    let free = || instance.used_pieces().filter(|piece| piece.rotations == Rotations::Any);
    let (is_upright, has_free) = (applies("gap-fill"), free().next().is_some());
    let is_rectilinear = instance.used_pieces().all(|piece| piece.shape.is_rectilinear());
    let lanes = if is_timed { rayon::current_num_threads().clamp(2, 1024) } else { 2 };
    let squeeze = |share, angles| {
        stage(
            registry::SQUEEZE,
            share,
            &[("angles", angles), ("lanes", lanes), ("patience", if is_timed { 0 } else { 500 })],
        )
    };
    // One pass is quick, or else the best start that there is. A search for a size has no such end.
    let needs_size = matches!(instance.container(), Container::Square | Container::Open);
    let has_pins = !instance.pinned().is_empty();
    let all = [
        (is_upright, stage("gap-fill", 0.5, &[("rounds", 5)])),
        (is_upright && pieces <= RECTANGLES_FOR_LOOK_AHEAD, stage("caving-backtrack", 0.1, &[])),
        (
            is_upright && has_pins && (RECTANGLES_FOR_LOOK_AHEAD + 1..=RECTANGLES_FOR_CAVING).contains(&pieces),
            stage("caving", 0.1, &[]),
        ),
        (is_upright, stage("gap-fill", if has_free { 0.3 } else { 1.0 }, &[])),
        (!is_upright, stage("bottom-left", if needs_size { 0.15 } else { 0.7 }, &[])),
        (!is_upright && is_rectilinear && pieces <= PIECES_FOR_GRID, stage("grid-greedy", 0.1, &[])),
        // Contacts find the exact fits that a search among overlaps can only come near.
        (
            !is_upright && is_fixed && instance.vertex_count() <= VERTICES_FOR_RIGID_SEARCH,
            stage("rigid-search", 0.15, &[("rounds", 2)]),
        ),
        (free().any(is_concave), squeeze(0.5, 4)),
        (!is_upright || has_free, squeeze(1.0, 0)),
    ];
    all.into_iter().filter_map(|(is_wanted, stage)| is_wanted.then_some(stage)).collect()
}

fn is_concave(piece: &Piece) -> bool {
    piece.shape.area() < 0.999 * ring::signed_area(&convex_hull(piece.shape.outline()))
}
