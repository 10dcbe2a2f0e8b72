//! The strip instances of jagua-rs and sparrow.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::error::{Flaw, convert_each, named};
use super::instance::size;
use super::json::{self, Whole};
use super::placement::{PointFile, point, polygon};
use crate::geometry::{Bounds, Polygon, Vector};
use crate::model::{Container, Instance, Piece, Rotations, limits};

/// Keys that say nothing about the packing, and so need no warning.
const HARMLESS_KEYS: [&str; 2] = ["id", "dxf"];

#[derive(Deserialize)]
#[serde(expecting = "a jagua-rs instance")]
struct JaguaFile {
    name: Option<String>,
    items: Vec<ItemFile>,
    strip_height: Option<f64>,
}

#[derive(Deserialize)]
#[serde(expecting = "an item")]
struct ItemFile {
    demand: Whole,
    /// Absent for any angle, and empty for none.
    allowed_orientations: Option<Vec<f64>>,
    shape: ShapeFile,
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "data", rename_all = "snake_case", deny_unknown_fields)]
enum ShapeFile {
    Rectangle {
        x_min: f64,
        y_min: f64,
        width: f64,
        height: f64,
    },
    SimplePolygon(Vec<PointFile>),
    Polygon {
        outer: Vec<PointFile>,
        #[serde(default)]
        inner: Vec<Vec<PointFile>>,
    },
}

/// The keys of an object, each with whether it holds anything.
type Keys = BTreeMap<String, Option<IgnoredAny>>;

#[derive(Deserialize)]
struct ItemKeys {
    items: Vec<Keys>,
}

/// `container` replaces the file's. What is not read is named in `warnings`.
pub(super) fn parse(
    text: &str,
    name: &str,
    container: Option<&Container>,
    warnings: &mut Vec<String>,
) -> Result<Instance, Flaw> {
    let file: JaguaFile = json::parse(text)?;
    let strip = file.strip_height.map(|height| named("\"strip_height\"", limits::length(height))).transpose()?;
    let container = container.cloned().or(strip.map(|height| Container::Strip { height }));
    let container =
        container.ok_or_else(|| Flaw::new("there is no \"strip_height\", and bins are not read; give --container"))?;
    let pieces = convert_each("item", file.items, ItemFile::convert)?;

    let unread = |keys: Keys, read: [&str; 3]| {
        let given = keys.into_iter().filter(|(_, value)| value.is_some()).map(|(key, _)| key);
        given.filter(|key| !read.contains(&key.as_str()) && !HARMLESS_KEYS.contains(&key.as_str())).collect::<Vec<_>>()
    };
    let mut keys = unread(json::parse(text)?, ["name", "items", "strip_height"]);
    keys.extend(
        json::parse::<ItemKeys>(text)?
            .items
            .into_iter()
            .flat_map(|keys| unread(keys, ["demand", "allowed_orientations", "shape"])),
    );
    keys.sort_unstable();
    keys.dedup();
    warnings.extend(keys.iter().map(|key| format!("the key {key:?} is not read")));
    Instance::new(file.name.as_deref().unwrap_or(name), container, pieces, &[]).map_err(Flaw::new)
}

impl ItemFile {
    fn convert(self) -> Result<Piece, Flaw> {
        let shape = match self.shape {
            ShapeFile::Rectangle { x_min, y_min, width, height } => {
                let (min, size) = (point([x_min, y_min])?, size(width, height)?);
                Polygon::new(&Bounds { min, max: min + Vector::new(size.width, size.height) }.corners(), &[])
                    .map_err(Flaw::new)?
            }
            ShapeFile::SimplePolygon(outline) => polygon(outline, Vec::new())?,
            ShapeFile::Polygon { outer, inner } => polygon(outer, inner)?,
        };
        let rotations = match self.allowed_orientations {
            None => Rotations::Any,
            Some(angles) if angles.is_empty() => Rotations::Listed(vec![0.0]),
            Some(angles) => Rotations::Listed(convert_each("orientation", angles, |angle| {
                named("the angle", limits::coordinate(angle))
            })?),
        };
        Ok(Piece { count: self.demand.0, rotations, ..Piece::polygon(shape) })
    }
}
