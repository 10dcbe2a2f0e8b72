//! Convex hulls, and the narrowest slot that a shape passes through.

use super::{Point, ring};

/// The distance between the closest two parallel lines that hold all of `points`.
pub(crate) fn least_width(points: &[Point]) -> f64 {
    let hull = convex_hull(points);
    // Rotating calipers: the furthest vertex only ever advances as the side does.
    let mut furthest = 1;
    let widths = ring::sides(&hull).map(|(from, to)| {
        let height = |index: usize| (to - from).cross(hull[index % hull.len()] - from);
        while height(furthest + 1) > height(furthest) {
            furthest += 1;
        }
        height(furthest) / (to - from).length()
    });
    widths.fold(f64::INFINITY, f64::min)
}

/// Andrew's monotone chain, counter-clockwise.
fn convex_hull(points: &[Point]) -> Vec<Point> {
    let mut sorted = points.to_vec();
    // Adding zero makes −0 and 0 sort as one.
    sorted.sort_by(|a, b| (a.x + 0.0).total_cmp(&(b.x + 0.0)).then(a.y.total_cmp(&b.y)));
    let mut hull = Vec::new();
    for _half in 0..2 {
        let start = hull.len();
        for &point in &sorted {
            while matches!(hull[start..], [.., before, last] if ring::turn(before, last, point) <= 0.0) {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        sorted.reverse();
    }
    hull
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_is_narrowest_across_its_longest_side() {
        let dented = [[0., 0.], [4., 0.], [1., 1.], [0., 3.]].map(Point::from);
        assert!((least_width(&dented) - 2.4).abs() < 1e-12);
    }
}
