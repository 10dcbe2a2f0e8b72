//! The strip under the canvas that says what its colours and marks mean.

use std::sync::Arc;

use egui::{Mesh, Sense, Ui, Vec2};

use super::{Camera, paint};
use crate::app::theme::{colour, palette, strong, weak};
use crate::app::view::View;
use crate::geometry::{Bounds, Point, Polygon, Pose, Size};
use crate::scene::{Item, Line, Scene, ScoreScale};
use crate::text::capitalised;
use crate::trace::{Drawing, Drawn, Mark};

const SWATCH: Vec2 = Vec2::new(18.0, 12.0);

pub(super) fn show(ui: &mut Ui, view: &mut View) {
    ui.spacing_mut().item_spacing = Vec2::new(6.0, 2.0);
    ui.horizontal(|ui| scale(ui, view));
    ui.horizontal(|ui| keys(ui, view));
}

fn scale(ui: &mut Ui, view: &mut View) {
    let decision = Arc::clone(&view.decision);
    let Some(scale) = ScoreScale::of(&decision, view.display.score) else { return };
    let column = &decision.scheme.columns[scale.column];
    if decision.histograms.len() > 1 {
        for (score, index) in decision.scheme.scores().enumerate() {
            let column = &decision.scheme.columns[index];
            let choice = ui.selectable_label(index == scale.column, capitalised(&column.name));
            if choice.on_hover_text(format!("Colour by this. {}", column.help)).clicked() {
                view.display.score = score;
            }
        }
    } else {
        ui.label(strong(capitalised(&column.name))).on_hover_text(&column.help);
    }
    let [worst, best] = scale.ends();
    let [worst_shown, best_shown] = column.show_apart(worst, best);
    ui.add_space(6.0);
    if worst == best {
        gradient(ui, 1.0, SWATCH.x);
        ui.label(weak(best_shown));
    } else {
        ui.label(weak(format!("worst {worst_shown}")));
        gradient(ui, 0.0, (ui.available_width() - 110.0).clamp(30.0, 180.0));
        ui.label(weak(format!("{best_shown} best")));
    }
}

/// The score scale from `least_merit` up to the best.
fn gradient(ui: &mut Ui, least_merit: f64, width: f32) {
    const STOPS: u32 = 24;
    let (rect, _) = ui.allocate_exact_size(Vec2::new(width, SWATCH.y), Sense::hover());
    let mut mesh = Mesh::default();
    for stop in 0..=STOPS {
        let share = stop as f32 / STOPS as f32;
        let ink = colour(ScoreScale::colour_of_merit(least_merit.max(share.into())));
        mesh.colored_vertex(rect.lerp_inside([share, 0.0]), ink);
        mesh.colored_vertex(rect.lerp_inside([share, 1.0]), ink);
    }
    mesh.indices = (0..2 * STOPS).flat_map(|first| [first, first + 1, first + 2]).collect();
    ui.painter().add(mesh);
}

/// One key for each thing that is on the canvas now, drawn by the canvas's own painter.
fn keys(ui: &mut Ui, view: &View) {
    let palette = palette(ui);
    let room = Bounds::at_origin(Size::new(SWATCH.x.into(), SWATCH.y.into()));
    let polygon = Arc::new(Polygon::rectangle(room));
    let points = vec![Point::new(3.0, room.centre().y), Point::new(room.max.x - 3.0, room.centre().y)];
    let bar = |colour| Item::Path { points: points.clone(), line: Line::new(4.0, colour) };
    let dot =
        |radius, outline| Item::Dot { centre: room.centre(), radius, fill: ScoreScale::colour_of_merit(0.55), outline };
    let patch = |fill, outline| Item::Shape { polygon: Arc::clone(&polygon), pose: Pose::default(), fill, outline };
    let explained = view.explained.as_ref().map_or(&[][..], |(_, explanation)| &explanation.marks);
    let (marks, backdrop) =
        view.shown_frame().map_or((explained, &view.decision.marks[..]), |frame| (&frame.marks, &[]));
    let has = |is_kind: fn(&Mark) -> bool| marks.iter().any(is_kind);
    let has_candidates = view.shortlist.ranks.len() > 1 && !view.decision.scheme.ranks_layouts;
    let is_inspecting = view.inspected().is_some();
    let shows_ghosts = is_inspecting && view.display.score == 0 && has(|mark| matches!(mark, Mark::Ghost(_)));
    let shows_losses = is_inspecting && !shows_ghosts;
    let small_dot = |fill| Item::Dot { centre: room.centre(), radius: 2.8, fill, outline: Line::NONE };
    let keys = [
        (
            !view.shortlist.anchors.is_empty() && !is_inspecting,
            "best at a corner",
            dot(4.5, Line::new(1.2, palette.ink)),
        ),
        (has_candidates && !is_inspecting && view.display.shows_cloud, "a candidate", dot(2.2, Line::NONE)),
        (has(|mark| matches!(mark, Mark::Support(_))), "fixes it", bar(palette.support)),
        (has(|mark| matches!(mark, Mark::Contact(_))), "also touches", bar(palette.contact)),
        (shows_ghosts, "what would follow", patch(palette.ghost.faded(0.16), Line::new(1.0, palette.ghost))),
        (
            shows_losses && has(|mark| matches!(mark, Mark::Blocked(_))),
            "destroyed: overlaps",
            small_dot(palette.dead_space),
        ),
        (shows_losses && has(|mark| matches!(mark, Mark::Spent(_))), "same piece", small_dot(palette.ink)),
        (
            view.display.shows_dead_space && !view.dead_space.is_empty(),
            "dead space",
            Item::Hatching { polygon: Arc::clone(&polygon), colour: palette.dead_space },
        ),
    ];
    let own_key = |drawn: &Drawn| match (&drawn.drawing, palette.tone(drawn.tone)) {
        (Drawing::Dots(_), colour) => {
            Item::Dot { centre: room.centre(), radius: 3.8, fill: colour, outline: Line::NONE }
        }
        (Drawing::Arrow(_), colour) => Item::Arrow { points: points.clone(), line: Line::new(2.0, colour) },
        (_, colour) => patch(colour.faded(0.3), Line::new(1.0, colour)),
    };
    let mut named = std::collections::HashSet::from([""]);
    let own_keys = backdrop.iter().chain(marks).filter_map(Mark::as_drawn).filter(|drawn| named.insert(&drawn.meaning));
    let own_keys = own_keys.map(|drawn| (true, drawn.meaning.as_str(), own_key(drawn)));
    for (_, meaning, item) in keys.into_iter().chain(own_keys).filter(|(is_shown, ..)| *is_shown) {
        let (rect, _) = ui.allocate_exact_size(SWATCH, Sense::hover());
        paint(ui.painter(), &Scene { items: vec![item] }, Camera::default().projection(room, rect));
        ui.label(weak(meaning));
        ui.add_space(4.0);
    }
}
