//! Plane geometry. The y axis points up, and angles are degrees, counter-clockwise.

mod bounds;
mod convex;
mod hull;
mod overlap;
mod point;
mod polygon;
mod pose;
mod region;
mod ring;
pub(crate) mod tolerance;

pub(crate) use bounds::{Bounds, Size};
pub(crate) use hull::{convex_hull, diameter, least_width};
pub(crate) use overlap::{area_outside, overlap_area};
pub(crate) use point::{Point, Vector};
pub(crate) use polygon::Polygon;
pub(crate) use pose::Pose;
pub(crate) use region::Region;
