//! The conversion between an instance's lengths and whole units, in which contacts are exact.

use super::block::Units;
use crate::geometry::tolerance;

/// An exact grid has at most this many units across. Beyond it, any number looks whole.
const MOST_EXACT_UNITS: f64 = (1_u64 << 40) as f64;

/// Where no exact grid exists, a grid has about this many units across.
const FINE_UNITS: f64 = (1_u64 << 48) as f64;

/// The most that the container may measure in shortest sides, so that a unit of the fine grid
/// stays within the overlap tolerance.
pub(super) const MOST_SIDES_ACROSS: f64 = 1e7;

/// A unit is `numerator / denominator` long. Dividing last gives 0.3, not 0.30000000000000004.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    numerator: f64,
    denominator: f64,
    is_exact: bool,
}

impl Grid {
    /// The coarsest grid on which all `lengths` are whole, or else a very fine one.
    pub(super) fn fitting(lengths: &[f64], shortest_side: f64) -> Self {
        let extent = lengths.iter().fold(shortest_side, |extent, length| extent.max(length.abs()));
        let powers = || (0..22).map(|exponent| 10_f64.powi(exponent));
        // Decimals first, then thirds, sevenths, ninths, elevenths and thirteenths of them.
        let denominators = powers().chain(powers().map(|power| power * 9009.0));
        let exact =
            denominators.filter(|denominator| denominator * extent <= MOST_EXACT_UNITS).find_map(|denominator| {
                let slack = (tolerance::LENGTH * shortest_side * denominator).min(1e-3);
                let common = lengths.iter().try_fold(0, |common, length| {
                    let scaled = length.abs() * denominator;
                    ((scaled - scaled.round()).abs() <= slack)
                        .then(|| greatest_common_divisor(common, scaled.round() as u128))
                })?;
                Some(Self { numerator: common.max(1) as f64, denominator, is_exact: true })
            });
        exact.unwrap_or(Self {
            numerator: 1.0,
            denominator: (FINE_UNITS / extent).log2().floor().exp2(),
            is_exact: false,
        })
    }

    /// The length of a unit, if the grid is exact.
    pub(super) fn exact_unit(self) -> Option<f64> {
        self.is_exact.then(|| self.length(1))
    }

    pub(super) fn position(self, coordinate: f64) -> Units {
        self.scaled(coordinate).round() as Units
    }

    /// Off the grid, pieces round down and the container up, so an exact fit stays a fit.
    pub(super) fn piece_side(self, length: f64) -> Units {
        if self.is_exact { self.position(length) } else { self.scaled(length).floor() as Units }
    }

    pub(super) fn container_side(self, length: f64) -> Units {
        if self.is_exact { self.position(length) } else { self.scaled(length).ceil() as Units }
    }

    pub(super) fn length(self, units: Units) -> f64 {
        units as f64 * self.numerator / self.denominator
    }

    fn scaled(self, length: f64) -> f64 {
        length * self.denominator / self.numerator
    }
}

pub(super) fn greatest_common_divisor(first: u128, second: u128) -> u128 {
    if second == 0 { first } else { greatest_common_divisor(second, first % second) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_and_thirds_are_whole() {
        let grid = Grid::fitting(&[0.1 + 0.2, 0.15, 4.5], 0.15);
        assert_eq!([0.3, 0.15, 4.5].map(|side| grid.piece_side(side)), [2, 1, 30]);
        assert_eq!(grid.length(2), 0.3);
        assert_eq!(Grid::fitting(&[1.0, 1.0 / 3.0], 1.0 / 3.0).container_side(1.0), 3);
        assert_eq!(Grid::fitting(&[4e-8, 6e-8], 4e-8).piece_side(6e-8), 3);
    }

    #[test]
    fn irrational_sides_still_fit_exactly() {
        let side = std::f64::consts::SQRT_2;
        let grid = Grid::fitting(&[side, 3.0 * side, 1.0], 1.0);
        assert_eq!(grid.exact_unit(), None);
        assert!(3 * grid.piece_side(side) <= grid.container_side(3.0 * side));
    }
}
