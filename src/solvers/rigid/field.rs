//! What is in the way: the container's walls and the packed pieces.

use std::ops::Range;

use super::border::Corner;
use super::figure::{Extent, Figure, Part};
use super::problem::{Problem, Stance};
use crate::geometry::Vector;

#[derive(Clone)]
pub(super) struct Obstacle {
    pub extent: Extent,
    corners: Range<usize>,
    parts: Range<usize>,
}

#[derive(Clone)]
pub(super) struct Field {
    /// The container, then the pieces in the order of their packing.
    pub obstacles: Vec<Obstacle>,
    corners: Vec<Corner>,
    pub figure: Figure,
}

impl Field {
    pub(super) fn empty(problem: &Problem) -> Self {
        let extent = Extent([Vector::default(), problem.room]);
        let container = Obstacle { extent, corners: 0..problem.walls.len(), parts: 0..problem.outside.parts.len() };
        Self {
            obstacles: vec![container],
            corners: numbered(problem.walls.iter().copied(), 0).collect(),
            figure: problem.outside.clone(),
        }
    }

    /// Becomes equal to `other` without allocating.
    pub(super) fn reset_to(&mut self, other: &Self) {
        self.obstacles.clone_from(&other.obstacles);
        self.corners.clone_from(&other.corners);
        self.figure.reset_to(&other.figure);
    }

    pub(super) fn add(&mut self, stance: &Stance, problem: &Problem) {
        let (body, corners, parts) = (problem.body(stance), self.corners.len(), self.figure.parts.len());
        self.corners
            .extend(numbered(body.corners.iter().map(|corner| corner.moved(stance.turn, stance.centre)), corners));
        let extent = self.figure.add_moved(&body.figure, stance.turn, stance.centre);
        self.obstacles.push(Obstacle {
            extent,
            corners: corners..self.corners.len(),
            parts: parts..self.figure.parts.len(),
        });
    }

    pub(super) fn corners(&self, obstacle: &Obstacle) -> &[Corner] {
        &self.corners[obstacle.corners.clone()]
    }

    pub(super) fn parts(&self, obstacle: &Obstacle) -> &[Part] {
        &self.figure.parts[obstacle.parts.clone()]
    }

    /// The obstacles that come within `gap` of `extent`, with their indices.
    pub(super) fn near(&self, extent: Extent, gap: f64) -> impl Iterator<Item = (usize, &Obstacle)> {
        self.obstacles.iter().enumerate().filter(move |(_, obstacle)| obstacle.extent.is_within(gap, &extent))
    }
}

fn numbered(corners: impl Iterator<Item = Corner>, first: usize) -> impl Iterator<Item = Corner> {
    corners.enumerate().map(move |(offset, corner)| Corner { index: (first + offset) as u32, ..corner })
}
