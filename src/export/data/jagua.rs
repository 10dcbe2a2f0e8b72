//! Instances and layouts as the JSON of jagua-rs. sparrow packs only strips, so every file has a
//! `strip_height`; a fixed container is also there as a bin.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use crate::export::Exported;
use crate::formats::save_json;
use crate::geometry::{Point, Polygon, Pose};
use crate::model::{Container, Instance, Layout, Rotations};
use crate::text::number;

/// With a layout, the file holds it as its solution.
pub(crate) fn save_jagua(path: &Path, instance: &Instance, layout: Option<&Layout>) -> Exported {
    // jagua-rs does not mirror, so the mirrored copies of a layout are items of their own.
    let mut demands: BTreeMap<_, _> =
        instance.pieces().iter().enumerate().map(|(index, piece)| ((index, false), piece.count)).collect();
    for placement in layout.iter().flat_map(|layout| &layout.placements).filter(|placement| placement.pose.mirrored) {
        *demands.entry((placement.piece, true)).or_default() += 1;
        demands.entry((placement.piece, false)).and_modify(|demand| *demand = demand.saturating_sub(1));
    }
    demands.retain(|_, demand| *demand > 0);
    let ids: BTreeMap<_, _> = demands.keys().copied().zip(0_usize..).collect();
    let item = |(&(index, mirrored), demand): (&(usize, bool), &usize)| {
        let piece = &instance.pieces()[index];
        let mut item = json!({"id": ids[&(index, mirrored)], "demand": demand, "shape": shape(&piece.shape.moved(Pose::turned(mirrored, 0.0)))});
        if let Rotations::Listed(angles) = &piece.rotations {
            item["allowed_orientations"] = json!(angles);
        }
        item
    };

    let height = strip_height(instance, layout);
    let mut file =
        json!({"name": instance.name(), "items": demands.iter().map(item).collect::<Value>(), "strip_height": height});
    if !instance.container().is_elastic() {
        file["bins"] =
            json!([{"id": 0, "stock": 1, "cost": 1, "shape": shape(&instance.container().region(Point::ORIGIN))}]);
    }
    if let Some(layout) = layout {
        let placed = layout.placements.iter().map(|placement| {
            let transformation = json!({"rotation": placement.pose.rotation, "translation": placement.position()});
            json!({"item_id": ids[&(placement.piece, placement.pose.mirrored)], "transformation": transformation})
        });
        let density = layout.utilisation();
        let placed = json!({"container_id": 0, "placed_items": placed.collect::<Value>(), "density": density});
        file["solution"] = json!({"strip_width": layout.container_bounds().max.x, "layout": placed, "density": density, "run_time_sec": 0});
    }
    save_json(path, &file)?;

    let losses = [
        (
            !matches!(instance.container(), Container::Strip { .. }),
            format!("sparrow packs only strips, and will take one of height {}", number(height)),
        ),
        (!instance.pinned().is_empty(), "jagua-rs has no pins, so pinned pieces are free to move".to_owned()),
        (instance.used_pieces().any(|piece| piece.mirror), "jagua-rs does not mirror pieces".to_owned()),
        (
            instance.used_pieces().any(|piece| !piece.shape.holes().is_empty()),
            "the holes of pieces are written, but sparrow does not use them".to_owned(),
        ),
    ];
    Ok(losses.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect())
}

/// Where the container leaves it open, that of a square which the pieces would fill loosely.
fn strip_height(instance: &Instance, layout: Option<&Layout>) -> f64 {
    let own = layout.map_or_else(|| instance.container().bounds(Point::ORIGIN), Layout::container_bounds).size().height;
    let area: f64 = instance.pieces().iter().map(|piece| piece.count as f64 * piece.shape.area()).sum();
    if own > 0.0 { own } else { (1.25 * area).sqrt().max(1.01 * instance.largest_side()) }
}

fn shape(polygon: &Polygon) -> Value {
    let ring = |ring: &[Point]| ring.iter().map(|vertex| json!([vertex.x, vertex.y])).collect::<Value>();
    match polygon.holes() {
        [] => json!({"type": "simple_polygon", "data": ring(polygon.outline())}),
        holes => {
            json!({"type": "polygon", "data": {"outer": ring(polygon.outline()), "inner": holes.iter().map(|hole| ring(hole)).collect::<Value>()}})
        }
    }
}
