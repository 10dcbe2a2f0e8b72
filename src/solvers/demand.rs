//! What the pieces demand of a container: bounds for the size search, and for when a search may stop.

use crate::geometry::{Size, least_width, tolerance};
use crate::model::{Container, Layout, Piece, Room, Rotations};

pub(super) struct Demand {
    /// The pieces that can go in at all, pinned ones included. Only a strip rules any out.
    pub pieces: usize,
    pub area: f64,
    /// No smaller rectangle holds every pinned piece and, alone, each other piece.
    pub least: Size,
    /// A side along which all pieces fit in one row, beyond the pinned ones.
    pub ample: f64,
}

impl Demand {
    pub(super) fn of(start: &Layout) -> Self {
        let instance = &start.instance;
        let pinned = start.tally();
        let mut demand = Self {
            pieces: start.placements.len(),
            area: pinned.area,
            least: Size::new(pinned.reach.x, pinned.reach.y),
            ample: pinned.reach.x.max(pinned.reach.y),
        };
        let ceiling = match instance.container() {
            Container::Strip { height } => height * (1.0 + tolerance::LENGTH),
            _ => f64::INFINITY,
        };
        for (piece, copies) in instance.pieces().iter().zip(start.copies_left()) {
            let fitting = least_sizes(piece).into_iter().filter(|size| size.height <= ceiling);
            let least = fitting
                .reduce(|first, second| Size::new(first.width.min(second.width), first.height.min(second.height)));
            let Some(least) = least.filter(|_| copies > 0) else { continue };
            let bounds = piece.shape.bounds();
            demand.pieces += copies;
            demand.area += copies as f64 * piece.shape.area();
            demand.least = Size::new(demand.least.width.max(least.width), demand.least.height.max(least.height));
            demand.ample += copies as f64 * (bounds.max - bounds.min).length();
        }
        demand
    }
}

/// However `piece` is turned, it is at least as wide and as high as one of these.
fn least_sizes(piece: &Piece) -> Vec<Size> {
    match &piece.rotations {
        Rotations::Any => {
            let width = least_width(piece.shape.outline());
            vec![Size::new(width, width)]
        }
        Rotations::Listed(angles) => piece.poses(angles).map(|pose| piece.shape.bounds_at(pose).size()).collect(),
    }
}

/// Whether no layout can be better: it fills the container, or it holds every piece in a container
/// that is fixed, or that one piece or the pins need all of.
pub(super) fn is_at_bound(layout: &Layout) -> bool {
    /// A search among overlaps comes this near to an exact fit.
    const NEAR: f64 = 1.0 - 1e-5;
    let (instance, size) = (&layout.instance, layout.container_bounds().size());
    let (Demand { pieces, least, .. }, placed) = (Demand::of(&Layout::start(instance)), layout.placements.len());
    let is_full = layout.utilisation() >= NEAR;
    match instance.container() {
        Container::Rectangle(_) | Container::Polygon(_) => {
            let (room, mut left) = (Room::of(instance.container()), instance.pieces().iter().zip(layout.copies_left()));
            layout.utilisation() >= 1.0 - tolerance::LENGTH
                || left.all(|(piece, copies)| copies == 0 || room.is_too_small_for(piece))
        }
        Container::Strip { .. } => placed >= pieces && (is_full || NEAR * size.width <= least.width),
        Container::Square => placed >= pieces && (is_full || NEAR * size.width <= least.longer_side()),
        Container::Open => placed >= pieces && (is_full || NEAR * size.area() <= least.area()),
    }
}
