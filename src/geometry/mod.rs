//! Plane geometry. The y axis points up, and angles are degrees, counter-clockwise.

mod bounds;
mod contact;
mod convex;
mod cutting;
mod envelope;
mod extent;
mod hull;
mod overlap;
mod point;
mod polygon;
mod pose;
mod region;
pub(crate) mod ring;
mod shapes;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod tolerance;

pub(crate) use bounds::{Bounds, Size};
pub(crate) use contact::Surroundings;
pub(crate) use cutting::{outlines_of_cells, slice};
pub(crate) use extent::Extent;
pub(crate) use hull::{convex_hull, diameter, least_width};
pub(crate) use overlap::{area_outside, overlap_area};
pub(crate) use point::{Point, Vector};
pub(crate) use polygon::{Polygon, PolygonError};
pub(crate) use pose::Pose;
pub(crate) use region::Region;
pub(crate) use shapes::{regular_polygon, triangle};
