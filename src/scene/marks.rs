//! How an explanation's marks look.

use super::{Item, Line, Palette, Scene};
use crate::geometry::Point;
use crate::model::Instance;
use crate::trace::Mark;

/// The marks that lie under the candidate. Returns whether there are any.
pub(super) fn add_areas(scene: &mut Scene, marks: &[Mark], instance: &Instance, palette: &Palette) -> bool {
    let before = scene.items.len();
    for mark in marks {
        if let Mark::Ghost(placement) = mark {
            scene.add_piece(instance, placement, palette.ghost.faded(0.16), Line::new(1.0, palette.ghost.faded(0.7)));
        }
    }
    scene.items.len() > before
}

/// The marks that lie over the candidate.
pub(super) fn add_lines(scene: &mut Scene, marks: &[Mark], palette: &Palette) {
    for mark in marks {
        match mark {
            Mark::Support(ends) => scene.items.push(touch(*ends, Line::new(5.0, palette.support), palette)),
            Mark::Contact(ends) => scene.items.push(touch(*ends, Line::new(5.0, palette.contact), palette)),
            Mark::Measure { path, label } => {
                let (Some(&start), Some(&end)) = (path.first(), path.last()) else { continue };
                scene.items.push(Item::Path { points: path.clone(), line: Line::new(2.0, palette.contact) });
                let tip = |centre| Item::Dot { centre, radius: 3.5, fill: palette.contact, outline: Line::NONE };
                let tag = Item::Tag {
                    beside: [start, end],
                    text: label.clone(),
                    colour: palette.floor,
                    plate: palette.contact,
                };
                scene.items.extend([tip(start), tip(end), tag]);
            }
            Mark::Ghost(_) => {}
        }
    }
}

fn touch([from, to]: [Point; 2], line: Line, palette: &Palette) -> Item {
    if from == to {
        Item::Dot { centre: from, radius: 5.5, fill: line.colour, outline: Line::new(1.0, palette.floor) }
    } else {
        Item::Path { points: vec![from, to], line }
    }
}
