//! Finds the action that the selecting rule prefers, without listing them all.
//!
//! The rule's order gives three tiers, and each is searched only if those before it are empty:
//! pieces that touch two opposite sides of a space, other caves, and plain corners.

use super::action::{Action, EdgeDegree};
use super::block::{AXES, Block, CORNERS, ENDS, fits_in};
use super::board::Board;
use super::listing::Surroundings;
use super::obstacles::third_gap;
use crate::solvers::{Control, Stopped};

/// Reading the clock at every step would show in the time of a completion.
const STEPS_BETWEEN_CHECKS: usize = 16;

pub(super) fn best_action(board: &mut Board) -> Option<Action> {
    let spanning = match board.edge_degree {
        EdgeDegree::Sides => best_spanning(board),
        EdgeDegree::Edges => None,
    };
    spanning.or_else(|| best_cave(board)).or_else(|| best_corner(board))
}

/// Places the best action; false if there is none.
pub(super) fn step(board: &mut Board, control: &Control) -> Result<bool, Stopped> {
    if board.pieces.len().is_multiple_of(STEPS_BETWEEN_CHECKS) {
        control.check()?;
    }
    Ok(best_action(board).inspect(|action| board.place(action)).is_some())
}

/// Packs greedily until nothing more fits.
pub(super) fn complete(board: &mut Board, control: &Control) -> Result<(), Stopped> {
    while step(board, control)? {}
    Ok(())
}

/// The best action with three or four sides in contact.
fn best_spanning(board: &mut Board) -> Option<Action> {
    let mut best: Option<Action> = None;
    for index in 0..board.spaces.len() {
        let space = &board.spaces[index];
        if space.may_be_spanned {
            board.spaces[index].may_be_spanned = challenge_with_spanning(&space.block, board, &mut best);
        }
    }
    best
}

/// Returns false only if no piece spans `space` with both ends in contact.
fn challenge_with_spanning(space: &Block, board: &Board, best: &mut Option<Action>) -> bool {
    let room = space.size();
    // A space that lies after the best action can only beat it by an exact fit.
    let needs_exact_fit = best.is_some_and(|best| best.edge_degree == 4 || best.block.ends[0] < space.ends[0]);
    let mut may_be_spanned = false;
    for axis in AXES {
        let along = 1 - axis;
        let mut touches = None;
        for shape in board.stock.spanning(room, axis) {
            let is_exact_fit = shape.size[along] == room[along];
            if needs_exact_fit && !is_exact_fit {
                may_be_spanned = true;
                continue;
            }
            let touches = touches.get_or_insert_with(|| {
                let [low, high] = ENDS.map(|end| board.obstacles.flank(space, axis, end).touch);
                ENDS.map(|from| low[from].max(high[from]))
            });
            for end in ENDS.into_iter().filter(|&end| shape.size[along] > touches[end]) {
                may_be_spanned = true;
                let corner = end << along;
                Action {
                    block: space.in_corner(CORNERS[corner], shape.size),
                    gap: 0,
                    edge_degree: 3 + u32::from(is_exact_fit),
                    kind: shape.kind,
                    piece: board.stock.next_piece(shape.kind),
                    corner: corner as u32,
                }
                .challenge(best);
            }
        }
    }
    may_be_spanned
}

/// The best action whose caving degree is 1.
fn best_cave(board: &mut Board) -> Option<Action> {
    // When sides are counted, every cave left has edge degree 2, so the position decides.
    let position_decides = board.edge_degree == EdgeDegree::Sides;
    board.spaces.sort_unstable_by_key(|space| space.block.ends[0]);
    let mut best: Option<Action> = None;
    for space in &board.spaces {
        if position_decides && best.is_some_and(|best| best.block.ends[0] < space.block.ends[0]) {
            break;
        }
        let surroundings = Surroundings::of(space.block, board);
        let least_sizes = CORNERS.map(|corner| surroundings.least_size(corner));
        for shape in board.stock.fitting(space.block.size()) {
            for (index, corner) in CORNERS.into_iter().enumerate() {
                if fits_in(least_sizes[index], shape.size) && surroundings.is_cave(corner, shape.size) {
                    surroundings.action(board, shape, index, 0).challenge(&mut best);
                }
            }
        }
    }
    best
}

/// The best action when there is no cave. A piece that covers another in the same corner has no
/// larger gap and more area, so only the largest need weighing.
fn best_corner(board: &Board) -> Option<Action> {
    let mut best = None;
    for space in &board.spaces {
        let surroundings = Surroundings::of(space.block, board);
        let least_sizes = CORNERS.map(|corner| surroundings.least_size(corner));
        for shape in board.stock.largest_fitting(space.block.size()) {
            for (index, corner) in CORNERS.into_iter().enumerate() {
                if fits_in(least_sizes[index], shape.size) {
                    let gap = third_gap(&space.block.in_corner(corner, shape.size), board.obstacles.blocks());
                    surroundings.action(board, shape, index, gap).challenge(&mut best);
                }
            }
        }
    }
    best
}
