//! Chooses the side of a cell, and refuses one that would need too much memory.

use super::raster::cells_across;
use crate::geometry::Point;
use crate::model::{Container, Layout};
use crate::solvers::Refusal;
use crate::solvers::lattice::Lattice;
use crate::text::{grouped, number, with_digits};

/// The most cells that a grid may need. Compaction keeps four bytes for each.
const MOST_CELLS: f64 = 4e6;

/// Exact cells are chosen only if the mean piece has at most this many.
const MOST_EXACT_CELLS: f64 = 400.0;

/// Otherwise the mean piece gets about this many.
const USUAL_CELLS: f64 = 60.0;

/// `wanted`, or if that is 0, a side that gives exact cells where the pieces allow it.
pub(super) fn cell_side(layout: &Layout, wanted: f64) -> Result<f64, Refusal> {
    if matches!(layout.instance.container(), Container::Polygon(_)) {
        return Err(Refusal("the container is a polygon".into()));
    }
    let pieces = layout.instance.pieces();
    let mean_area = pieces.iter().map(|piece| piece.count as f64 * piece.shape.area()).sum::<f64>()
        / layout.instance.piece_count() as f64;
    let exact = exact_side(layout).filter(|side| mean_area / (side * side) <= MOST_EXACT_CELLS);
    let side = if wanted > 0.0 { wanted } else { exact.unwrap_or_else(|| round_up((mean_area / USUAL_CELLS).sqrt())) };
    if cells_needed(layout, side) <= MOST_CELLS {
        return Ok(side);
    }
    let coarser = std::iter::successors(Some(side), |side| Some(round_up(side * 1.1)));
    let workable = coarser.take(1000).find(|&side| cells_needed(layout, side) <= MOST_CELLS);
    match workable {
        Some(workable) if wanted == 0.0 => Ok(workable),
        Some(workable) => {
            let (side, most, workable) = (number(side), grouped(MOST_CELLS as usize), number(workable));
            Err(Refusal(format!("a cell size of {side} needs more than {most} cells; cell-size={workable} would work")))
        }
        None => Err(Refusal("there are too many pieces for a grid".into())),
    }
}

/// Up to two significant digits.
fn round_up(value: f64) -> f64 {
    let step = 10_f64.powf(value.log10().floor() - 1.0);
    with_digits((value / step).ceil() * step, 3).parse().unwrap_or(value)
}

/// The largest side that all vertices lie on multiples of, if all sides are parallel to the axes.
fn exact_side(layout: &Layout) -> Option<f64> {
    let mut lengths = Vec::new();
    let mut shortest = f64::INFINITY;
    for shape in layout.instance.pieces().iter().map(|piece| &piece.shape) {
        let offsets = shape.sides().map(|(vertex, _)| vertex - shape.bounds().min);
        lengths.extend(shape.is_rectilinear().then_some(offsets)?.flat_map(|offset| [offset.x, offset.y]));
        shortest = shortest.min(shape.bounds().size().shorter_side());
    }
    let own = Lattice::fitting(&lengths, shortest).exact_unit();
    // A finer grid that the placements lie on too is better, if it is not much finer.
    let corners = layout.placements.iter().map(|placement| placement.bounds(&layout.instance).min - Point::ORIGIN);
    lengths.extend(corners.flat_map(|corner| [corner.x, corner.y]));
    let shared = Lattice::fitting(&lengths, shortest).exact_unit();
    shared.filter(|shared| own.is_some_and(|own| own / shared < 4.5)).or(own)
}

/// A loose layout's cells: twice those of the pieces' squares, or what the placements span.
fn cells_needed(layout: &Layout, side: f64) -> f64 {
    let square = |length: f64| cells_across(length, side).powi(2);
    let pieces = layout.instance.pieces().iter();
    let loose: f64 =
        pieces.map(|piece| 2.0 * piece.count.max(1) as f64 * square(piece.shape.bounds().size().longer_side())).sum();
    let reach = layout.tally().reach;
    loose.max(cells_across(reach.x, side) * cells_across(reach.y, side))
}
