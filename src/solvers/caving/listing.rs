//! Lists the corner-occupying actions of a board.

use super::action::{Action, EdgeDegree};
use super::block::{AXES, Block, CORNERS, ENDS, Units, fits_in};
use super::board::Board;
use super::obstacles::{Flank, third_gap};
use super::stock::Shape;
use crate::solvers::{Control, Stopped};

/// A space with what lies along its sides, from which the contacts of a piece in any of its
/// corners follow at once.
pub(super) struct Surroundings {
    block: Block,
    room: [Units; 2],
    /// By axis and end.
    flanks: [[Flank; 2]; 2],
}

impl Surroundings {
    pub(super) fn of(block: Block, board: &Board) -> Self {
        let flanks = AXES.map(|axis| ENDS.map(|end| board.obstacles.flank(&block, axis, end)));
        Self { block, room: block.size(), flanks }
    }

    /// The smallest size that touches both a vertical and a horizontal edge in `corner`.
    pub(super) fn least_size(&self, corner: [usize; 2]) -> [Units; 2] {
        AXES.map(|along| self.flanks[1 - along][corner[1 - along]].touch[corner[along]].saturating_add(1))
    }

    /// Whether a piece of `size` that occupies `corner` has no gap to a third obstacle.
    pub(super) fn is_cave(&self, corner: [usize; 2], size: [Units; 2]) -> bool {
        AXES.into_iter().any(|axis| {
            let (near, far) = (&self.flanks[axis][corner[axis]], &self.flanks[axis][1 - corner[axis]]);
            let (from, length) = (corner[1 - axis], size[1 - axis]);
            near.second[from] <= length || (size[axis] == self.room[axis] && far.first[from] <= length)
        })
    }

    /// The action that puts `shape` in the corner with that index, given its d_min.
    pub(super) fn action(&self, board: &Board, shape: &Shape, corner_index: usize, gap: Units) -> Action {
        let corner = CORNERS[corner_index];
        let block = self.block.in_corner(corner, shape.size);
        let contacts_across = |axis: usize| match board.edge_degree {
            EdgeDegree::Edges => {
                ENDS.map(|end| board.obstacles.touching(&block, axis, end).count() as u32).iter().sum()
            }
            EdgeDegree::Sides => {
                let touch = self.flanks[axis][1 - corner[axis]].touch[corner[1 - axis]];
                1 + u32::from(shape.size[axis] == self.room[axis] && touch < shape.size[1 - axis])
            }
        };
        let (kind, edge_degree) = (shape.kind, contacts_across(0) + contacts_across(1));
        Action { block, gap, edge_degree, kind, piece: board.stock.next_piece(kind), corner: corner_index as u32 }
    }
}

/// Every action once, in the order of the selecting rule.
pub(super) fn all_actions(board: &Board, control: &Control) -> Result<Vec<Action>, Stopped> {
    let (mut actions, mut shapes, mut near) = (Vec::new(), Vec::<&Shape>::new(), Vec::new());
    for space in &board.spaces {
        control.check()?;
        let surroundings = Surroundings::of(space.block, board);
        shapes.clear();
        shapes.extend(board.stock.fitting(space.block.size()));
        let largest = AXES.map(|axis| shapes.iter().map(|shape| shape.size[axis]).max().unwrap_or(0));
        for (corner_index, corner) in CORNERS.into_iter().enumerate() {
            let least = surroundings.least_size(corner);
            near.clear();
            for shape in shapes.iter().filter(|shape| fits_in(least, shape.size)) {
                let gap = if surroundings.is_cave(corner, shape.size) {
                    0
                } else {
                    if near.is_empty() {
                        // A larger piece in the same corner has no larger gap, which bounds what matters.
                        let widest_gap = third_gap(&space.block.in_corner(corner, least), board.obstacles.blocks());
                        let reach = space.block.in_corner(corner, largest);
                        near.extend(board.obstacles.blocks().iter().filter(|other| reach.gap(other) <= widest_gap));
                    }
                    third_gap(&space.block.in_corner(corner, shape.size), &near)
                };
                actions.push(surroundings.action(board, shape, corner_index, gap));
            }
        }
    }
    control.check()?;
    actions.sort_unstable_by(|first, second| first.precedence(second).then(first.corner.cmp(&second.corner)));
    actions.dedup_by_key(|action| (action.block, action.kind));
    Ok(actions)
}
