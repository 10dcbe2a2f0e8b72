//! The keys of the legend.

use std::sync::Arc;

use super::{CandidateLayer, Colour, Item, Line, Palette};
use crate::geometry::{Bounds, Point, Polygon, Pose, Size};
use crate::trace::{Drawing, Drawn, Mark};

/// Each key is drawn in a box of this size at the origin.
pub(crate) const KEY_SIZE: Size = Size::new(18.0, 12.0);

impl CandidateLayer<'_> {
    /// A meaning and a sample for each kind of thing that is in the picture now.
    pub(crate) fn keys(&self, has_dead_space: bool, palette: &Palette) -> Vec<(String, Item)> {
        let room = Bounds::at_origin(KEY_SIZE);
        let polygon = Arc::new(Polygon::rectangle(room));
        let points = vec![Point::new(3.0, room.centre().y), Point::new(room.max.x - 3.0, room.centre().y)];
        let bar = |colour| Item::Path { points: points.clone(), line: Line::new(4.0, colour) };
        let typical =
            self.shortlist.colours.get(self.shortlist.colours.len() / 2).map_or(palette.unscored, |&fill| fill);
        let dot = |radius, outline| Item::Dot { centre: room.centre(), radius, fill: typical, outline };
        let patch = |fill, outline| Item::Shape { polygon: Arc::clone(&polygon), pose: Pose::default(), fill, outline };
        let (marks, backdrop) =
            self.frame.map_or((self.marks(), &self.decision.marks[..]), |frame| (&frame.marks, &[]));
        let has = |is_kind: fn(&Mark) -> bool| marks.iter().any(is_kind);
        let has_candidates = self.shortlist.ranks.len() > 1 && !self.decision.scheme.ranks_layouts;
        let (shows_ghosts, shows_losses) = (self.frame.is_none() && self.shows_ghosts(), self.shows_losses());
        let shows_all = self.frame.is_none() && !shows_ghosts && !shows_losses && !self.is_veiled;
        let small_dot = |fill| Item::Dot { centre: room.centre(), radius: 2.8, fill, outline: Line::NONE };
        let keys = [
            (
                !self.shortlist.anchors.is_empty() && shows_all,
                "best at a corner",
                dot(4.5, Line::new(1.2, palette.ink)),
            ),
            (
                has_candidates && shows_all && self.display.shows_cloud,
                "a candidate",
                dot(2.8, Line::new(0.8, palette.ink.faded(0.55))),
            ),
            (self.shows_rival(), "the winner", patch(Colour::CLEAR, Self::winner_outline(palette))),
            (has(|mark| matches!(mark, Mark::Support(_))), "holds it", bar(palette.support)),
            (has(|mark| matches!(mark, Mark::Contact(_))), "also touches", bar(palette.contact)),
            (shows_ghosts, "what would follow", patch(palette.ghost.faded(0.16), Line::new(1.0, palette.ghost))),
            (
                shows_losses && has(|mark| matches!(mark, Mark::Blocked(_))),
                "destroyed",
                patch(palette.dead_space.faded(0.07), Line::new(1.5, palette.dead_space)),
            ),
            (shows_losses && has(|mark| matches!(mark, Mark::Spent(_))), "same piece", small_dot(palette.ink)),
            (
                has_dead_space,
                "dead space",
                Item::Hatching { polygon: Arc::clone(&polygon), colour: palette.dead_space },
            ),
        ];
        let own_key = |drawn: &Drawn| match (&drawn.drawing, palette.tone(drawn.tone)) {
            (Drawing::Dots(_), colour) => {
                Item::Dot { centre: room.centre(), radius: 3.8, fill: colour, outline: Line::NONE }
            }
            (Drawing::Arrow(_), colour) => Item::Arrow { points: points.clone(), line: Line::new(2.0, colour) },
            (Drawing::Line(_), colour) => Item::Path { points: points.clone(), line: Line::new(2.0, colour) },
            (_, colour) => patch(colour.faded(0.3), Line::new(1.0, colour)),
        };
        let mut named = std::collections::HashSet::from([""]);
        let own_keys =
            backdrop.iter().chain(marks).filter_map(Mark::as_drawn).filter(|drawn| named.insert(&drawn.meaning));
        let own_keys = own_keys.map(|drawn| (true, drawn.meaning.as_str(), own_key(drawn)));
        keys.into_iter()
            .chain(own_keys)
            .filter(|(is_shown, ..)| *is_shown)
            .map(|(_, meaning, item)| (meaning.to_owned(), item))
            .collect()
    }
}
