//! The container, its dead space and the packed pieces.

use std::sync::Arc;

use super::{Colour, Item, Line, Palette, Scene, ScoreScale, caption_room};
use crate::geometry::{Bounds, Point, Polygon, Pose, Size};
use crate::model::{Container, Instance, Layout, Placement};
use crate::text::{capitalised, counted, with_digits};
use crate::trace::{Decision, Move};

/// Above this many pieces, captions could not be read at any zoom that shows the container.
const MOST_CAPTIONS: usize = 1000;

pub(crate) struct PackingLayer<'a> {
    pub layout: &'a Layout,
    pub region: Arc<Polygon>,
    pub dead_space: &'a [Arc<Polygon>],
    /// How many of the last placements are still settling in, and how far they are, from 0 to 1.
    pub arriving: Option<(usize, f32)>,
    /// A piece whose packed copies stand out.
    pub highlighted_piece: Option<usize>,
    pub shows_captions: bool,
    /// The indices of the placements to draw, if not all.
    pub only: Option<&'a [usize]>,
}

impl<'a> PackingLayer<'a> {
    /// Only the container and the pieces.
    pub(crate) fn plain(layout: &'a Layout) -> Self {
        Self::within(layout, layout.instance.container().region(layout.tally().reach))
    }

    pub(crate) fn within(layout: &'a Layout, region: Arc<Polygon>) -> Self {
        Self {
            layout,
            region,
            dead_space: &[],
            arriving: None,
            highlighted_piece: None,
            shows_captions: false,
            only: None,
        }
    }

    pub(crate) fn add_to(&self, scene: &mut Scene, palette: &Palette) {
        let Layout { instance, placements } = self.layout;
        let region =
            |fill, outline| Item::Shape { polygon: Arc::clone(&self.region), pose: Pose::default(), fill, outline };
        scene.items.push(region(palette.floor, Line::NONE));
        let hatching = |polygon| Item::Hatching { polygon: Arc::clone(polygon), colour: palette.dead_space };
        scene.items.extend(self.dead_space.iter().map(hatching));
        let count = self.only.map_or(placements.len(), <[_]>::len);
        for turn in 0..count {
            let index = self.only.map_or(turn, |only| only[turn]);
            let placement = &placements[index];
            let is_pinned = index < instance.pinned().len();
            let mut fill = if is_pinned { palette.pinned } else { palette.piece(placement.piece) };
            if self.highlighted_piece == Some(placement.piece) {
                fill = fill.towards(palette.ghost, 0.45);
            }
            if let Some((_, progress)) = self.arriving.filter(|&(count, _)| index + count >= placements.len()) {
                // The piece starts in the winner's colour and cools down.
                fill = ScoreScale::colour_of_merit(1.0).towards(fill, progress);
            }
            scene.add_piece(instance, placement, fill, Line::new(1.0, palette.seam));
            if self.shows_captions && count <= MOST_CAPTIONS {
                scene.items.extend(caption(instance, placement, is_pinned, palette));
            }
        }
        // An open container has no walls: its box only follows the pieces.
        let is_open = *instance.container() == Container::Open;
        let wall = if is_open { Line::new(1.0, palette.wall.faded(0.35)) } else { Line::new(1.5, palette.wall) };
        scene.items.push(region(Colour::CLEAR, wall));
    }
}

/// A piece's name, or else a rectangle's size, or else its index.
pub(crate) fn piece_label(instance: &Instance, index: usize) -> String {
    let piece = &instance.pieces()[index];
    match &piece.name {
        Some(name) => name.clone(),
        None if piece.shape.is_upright_rectangle() => piece.shape.bounds().size().to_string(),
        None => format!("piece {index}"),
    }
}

/// The size that a rectangle has as it lies, if it goes by its size and that is the other way round.
fn turned_size(instance: &Instance, placement: &Placement) -> Option<Size> {
    let piece = &instance.pieces()[placement.piece];
    let (own, is_turned) = (piece.shape.bounds().size(), (placement.pose.rotation - 90.0).rem_euclid(180.0) == 0.0);
    let goes_by_size = piece.name.is_none() && piece.shape.is_upright_rectangle();
    (is_turned && goes_by_size && own.width != own.height).then(|| Size::new(own.height, own.width))
}

/// A rectangle is known by its bottom left corner, and any other shape by its centroid.
fn whereabouts(placement: &Placement, instance: &Instance) -> String {
    let shape = placement.shape(instance);
    if shape.is_upright_rectangle() {
        return format!("at {}", shape.bounds().min);
    }
    let Point { x, y } = shape.centroid();
    format!("around ({}, {})", with_digits(x, 4), with_digits(y, 4))
}

pub(crate) fn describe_move(action: &Move, instance: &Instance) -> String {
    match action.placed() {
        [placement] => {
            let turned = if turned_size(instance, placement).is_some() { ", turned," } else { "" };
            format!("{}{turned} {}", piece_label(instance, placement.piece), whereabouts(placement, instance))
        }
        [] => format!("{} taken out", counted(action.lifted().len(), "piece")),
        several => capitalised(&counted(several.len(), "piece")),
    }
}

/// What a picture of `region` must hold. Where the container follows the pieces, candidates lie beyond it too.
pub(crate) fn subject_of(region: &Polygon, decision: &Decision, instance: &Instance) -> Bounds {
    let follows = decision.view.is_some() && !decision.scheme.ranks_layouts;
    region.bounds().grown(if follows { 0.5 * instance.largest_side() } else { 0.0 })
}

/// A number alone would only clutter a piece that has no name and is no rectangle.
fn caption(instance: &Instance, placement: &Placement, is_pinned: bool, palette: &Palette) -> Option<Item> {
    let piece = &instance.pieces()[placement.piece];
    if piece.name.is_none() && !piece.shape.is_upright_rectangle() && !is_pinned {
        return None;
    }
    let label = turned_size(instance, placement)
        .map_or_else(|| piece_label(instance, placement.piece), |size| size.to_string());
    let text = label + if is_pinned { "\npinned" } else { "" };
    Some(Item::Caption { room: caption_room(&piece.shape, placement.pose)?, text, colour: palette.caption })
}
