//! The strip under the canvas that says what its colours and marks mean.

use std::sync::Arc;

use egui::{FontId, Mesh, Sense, Ui, Vec2};

use super::{Camera, paint};
use crate::app::theme::{colour, palette, strong, truncated, weak};
use crate::app::view::View;
use crate::geometry::Bounds;
use crate::scene::{KEY_SIZE, Scene, ScoreScale};
use crate::text::capitalised;

const SWATCH: Vec2 = Vec2::new(KEY_SIZE.width as f32, KEY_SIZE.height as f32);

pub(super) fn show(ui: &mut Ui, view: &mut View) {
    ui.spacing_mut().item_spacing = Vec2::new(6.0, 2.0);
    ui.horizontal(|ui| scale(ui, view));
    ui.horizontal(|ui| keys(ui, view));
}

fn scale(ui: &mut Ui, view: &mut View) {
    let decision = Arc::clone(&view.decision);
    let Some(scale) = ScoreScale::of(&decision, view.display.score).filter(|_| decision.total > 0) else { return };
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

/// They are drawn by the canvas's own painter.
fn keys(ui: &mut Ui, view: &View) {
    let (room, has_dead_space) =
        (Bounds::at_origin(KEY_SIZE), view.display.shows_dead_space && !view.dead_space.is_empty());
    let keys = view.candidate_layer(1.0).keys(has_dead_space, palette(ui));
    let width_of = |(meaning, _): &(String, _)| {
        truncated(ui, meaning, FontId::proportional(12.0), f32::INFINITY).size().x + SWATCH.x + 16.0
    };
    // The first keys stand at every step, so they give way where the row is full.
    let fits = |&first: &usize| keys[first..].iter().map(width_of).sum::<f32>() <= ui.available_width() + 10.0;
    let first = (0..keys.len()).find(fits).unwrap_or(0);
    for (meaning, item) in keys.into_iter().skip(first) {
        let (rect, _) = ui.allocate_exact_size(SWATCH, Sense::hover());
        paint(ui.painter(), &Scene { items: vec![item] }, Camera::default().projection(room, rect));
        ui.label(weak(meaning));
        ui.add_space(4.0);
    }
}
