//! The list of solvers.

use super::{Solver, caving, rigid};
use crate::model::Instance;

/// Within a family, the published greedy heuristic comes first.
pub(crate) static SOLVERS: &[&dyn Solver] =
    &[&caving::GREEDY, &caving::BACKTRACKING, &rigid::BASIC, &rigid::BACKTRACKING, &rigid::SEARCH];

/// The name that leaves the choice to [`strongest`].
pub(crate) const AUTO: &str = "auto";

/// Above these, a look-ahead run takes longer than anyone waits without asking for it.
const RECTANGLES_FOR_LOOK_AHEAD: usize = 100;
const VERTICES_FOR_LOOK_AHEAD: usize = 24;

pub(crate) fn find(name: &str) -> Option<&'static dyn Solver> {
    SOLVERS.iter().copied().find(|solver| solver.name() == name)
}

/// The published greedy heuristic that suits `instance`. If none does, it is the most general one,
/// whose refusal says why.
pub(crate) fn first_choice(instance: &Instance) -> &'static dyn Solver {
    SOLVERS.iter().copied().find(|solver| solver.applies_to(instance).is_ok()).unwrap_or(&rigid::BASIC)
}

/// The solver that should pack `instance` best in the time that there is.
pub(crate) fn strongest(instance: &Instance, has_time_limit: bool) -> &'static dyn Solver {
    let vertices: usize = instance.pieces().iter().map(|piece| piece.count * piece.shape.sides().count()).sum();
    let affordable: [(&'static dyn Solver, bool); 4] = [
        (&caving::BACKTRACKING, has_time_limit || instance.piece_count() <= RECTANGLES_FOR_LOOK_AHEAD),
        (&caving::GREEDY, true),
        (&rigid::SEARCH, has_time_limit),
        (&rigid::BACKTRACKING, vertices <= VERTICES_FOR_LOOK_AHEAD),
    ];
    let best =
        affordable.into_iter().find(|(solver, is_affordable)| *is_affordable && solver.applies_to(instance).is_ok());
    best.map_or_else(|| first_choice(instance), |(solver, _)| solver)
}
