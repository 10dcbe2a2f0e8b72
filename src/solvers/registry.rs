//! The list of solvers.

use super::{Solver, caving};
use crate::model::Instance;

/// Within a family, the published greedy heuristic comes first.
pub(crate) static SOLVERS: &[&dyn Solver] = &[&caving::GREEDY, &caving::BACKTRACKING];

/// The name that leaves the choice to [`strongest`].
pub(crate) const AUTO: &str = "auto";

/// Above this many pieces, a look-ahead run takes longer than anyone waits without asking for it.
const PIECES_FOR_LOOK_AHEAD: usize = 100;

pub(crate) fn find(name: &str) -> Option<&'static dyn Solver> {
    SOLVERS.iter().copied().find(|solver| solver.name() == name)
}

/// The published greedy heuristic that suits `instance`. If none does, its refusal says why.
pub(crate) fn first_choice(instance: &Instance) -> &'static dyn Solver {
    SOLVERS.iter().copied().find(|solver| solver.applies_to(instance).is_ok()).unwrap_or(SOLVERS[0])
}

/// The solver that should pack `instance` best in the time that there is.
pub(crate) fn strongest(instance: &Instance, has_time_limit: bool) -> &'static dyn Solver {
    let can_look_ahead = has_time_limit || instance.piece_count() <= PIECES_FOR_LOOK_AHEAD;
    if can_look_ahead && caving::BACKTRACKING.applies_to(instance).is_ok() {
        return &caving::BACKTRACKING;
    }
    first_choice(instance)
}
