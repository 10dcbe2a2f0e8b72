//! How an explanation's marks look.

use super::{Colour, Item, Line, Palette, Scene};
use crate::geometry::Point;
use crate::model::Instance;
use crate::trace::Mark;

/// Beyond this many, outlines only make mud, and dots alone show what is blocked.
const MOST_BLOCKED_OUTLINES: usize = 250;

/// The marks that lie under the candidate: its completion, or the candidates that it destroys.
/// Returns whether there are any.
pub(super) fn add_areas(
    scene: &mut Scene,
    marks: &[Mark],
    shows_completion: bool,
    instance: &Instance,
    palette: &Palette,
) -> bool {
    let before = scene.items.len();
    let shows_completion = shows_completion && marks.iter().any(|mark| matches!(mark, Mark::Ghost(_)));
    let blocked = marks.iter().filter(|mark| matches!(mark, Mark::Blocked(_))).count();
    let blocked_outline = Line::new(1.0, palette.dead_space.faded((2.5 / (blocked as f32).sqrt()).min(0.8)));
    let mut dots = Vec::new();
    for mark in marks {
        match mark {
            Mark::Ghost(placement) if shows_completion => {
                scene.add_piece(
                    instance,
                    placement,
                    palette.ghost.faded(0.16),
                    Line::new(1.0, palette.ghost.faded(0.7)),
                );
            }
            Mark::Blocked(placement) if !shows_completion => {
                dots.push((placement.centroid(instance), palette.dead_space));
                if blocked <= MOST_BLOCKED_OUTLINES {
                    scene.add_piece(instance, placement, Colour::CLEAR, blocked_outline);
                }
            }
            Mark::Spent(placement) if !shows_completion => dots.push((placement.centroid(instance), palette.ink)),
            _ => {}
        }
    }
    if !dots.is_empty() {
        scene.items.push(Item::Cloud { dots: dots.into(), radius: 2.8, opacity: 1.0 });
    }
    scene.items.len() > before
}

/// The marks that lie over the candidate.
pub(super) fn add_lines(scene: &mut Scene, marks: &[Mark], instance: &Instance, palette: &Palette) {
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
            Mark::Drawn(drawn) => scene.add_drawn(drawn, instance, palette),
            Mark::Ghost(_) | Mark::Blocked(_) | Mark::Spent(_) => {}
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
