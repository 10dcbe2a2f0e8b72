//! Convex hulls, and how narrow and how wide a shape is.

use super::{Point, ring};

/// The distance between the closest two parallel lines that hold all of `points`.
pub(crate) fn least_width(points: &[Point]) -> f64 {
    let width = |[from, to, furthest]: [Point; 3]| (to - from).unit().cross(furthest - from);
    calipers(&convex_hull(points)).map(width).fold(f64::INFINITY, f64::min)
}

/// The greatest distance between two of `points`.
pub(crate) fn diameter(points: &[Point]) -> f64 {
    let hull = convex_hull(points);
    let longest_from =
        |(index, &from): (usize, &Point)| hull[index..].iter().map(|&to| (to - from).length()).fold(0.0, f64::max);
    hull.iter().enumerate().map(longest_from).fold(0.0, f64::max)
}

/// Each side of a convex ring with the vertex furthest from it, which only ever advances.
fn calipers(hull: &[Point]) -> impl Iterator<Item = [Point; 3]> + '_ {
    let mut furthest = 1;
    ring::sides(hull).map(move |(from, to)| {
        let height = |index: usize| (to - from).cross(hull[index % hull.len()] - from);
        while height(furthest + 1) > height(furthest) {
            furthest += 1;
        }
        [from, to, hull[furthest % hull.len()]]
    })
}

/// Andrew's monotone chain, counter-clockwise.
pub(crate) fn convex_hull(points: &[Point]) -> Vec<Point> {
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
        assert_eq!(diameter(&dented), 5.0);
    }
}
