//! The moves that a question offers, as pictures that give no score away.

use egui::{Align2, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo};
use lucide_icons::Icon;

use super::Sitting;
use crate::app::canvas::{paint, paint_fitted};
use crate::app::theme::{bold, colour, palette};
use crate::geometry::Bounds;
use crate::scene::{PackingLayer, Scene};

const GAP: f32 = 8.0;

pub(super) fn letter(index: usize) -> char {
    char::from(b'A' + index as u8)
}

impl Sitting {
    /// `ranks` are those on offer. Once one is chosen they shrink to a row, and the winner is marked.
    pub(super) fn show_options(&mut self, ui: &mut Ui, ranks: &[usize]) {
        let prediction = self.predictions[self.page];
        let columns = if prediction.is_some() { 4 } else { 2 };
        let score_room = if prediction.is_some() { 15.0 } else { 0.0 };
        let width = (ui.available_width() + GAP) / columns as f32 - GAP - 0.1;
        let height =
            (0.72 * width).min((ui.clip_rect().bottom() - ui.cursor().top()) / 2.0 - GAP).max(64.0) + score_room;
        let mut is_resting = prediction.is_none();
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = Vec2::splat(GAP);
            for (index, &rank) in ranks.iter().enumerate() {
                let (rect, response) = ui.allocate_exact_size(Vec2::new(width, height), Sense::click());
                response.widget_info(|| {
                    WidgetInfo::selected(
                        Role::Button,
                        true,
                        prediction == Some(rank),
                        format!("Move {}", letter(index)),
                    )
                });
                let outline = match prediction {
                    Some(_) if rank == 0 => Stroke::new(2.5, ui.visuals().hyperlink_color),
                    Some(chosen) if chosen == rank => Stroke::new(2.0, ui.visuals().error_fg_color),
                    _ if response.hovered() || response.has_focus() => ui.visuals().selection.stroke,
                    _ => ui.visuals().window_stroke,
                };
                ui.painter().rect(rect, 6.0, colour(palette(ui).backdrop), outline, StrokeKind::Inside);
                self.picture(
                    ui,
                    rank,
                    Rect { min: rect.min + Vec2::new(14.0, 0.0), max: rect.max - Vec2::new(0.0, score_room) }
                        .shrink(7.0),
                );
                if prediction.is_some() {
                    self.score(ui, rank, rect);
                }
                ui.painter().text(
                    rect.min + Vec2::new(6.0, 4.0),
                    Align2::LEFT_TOP,
                    letter(index),
                    bold(13.0),
                    ui.visuals().text_color(),
                );
                match prediction {
                    None if response.clicked() => self.predict(rank),
                    None if response.hovered() || response.has_focus() => self.previewed = Some(rank),
                    None => {}
                    Some(_) if self.has_just_answered && !response.clicked() => {
                        is_resting |= response.contains_pointer()
                    }
                    Some(_) => self.view.point_at(rank, &response),
                }
            }
        });
        self.has_just_answered &= is_resting;
    }

    fn score(&self, ui: &Ui, rank: usize, card: Rect) {
        let decision = &self.view.decision;
        let Some(column) = decision.scheme.scores().next() else { return };
        let score = decision.scheme.columns[column].show(decision.candidates[rank].values[column]);
        let (text, ink) = match rank {
            0 => (format!("{} {score}", char::from(Icon::Check)), ui.visuals().hyperlink_color),
            _ => (score, ui.visuals().text_color()),
        };
        ui.painter().text(card.center_bottom() - Vec2::new(0.0, 4.0), Align2::CENTER_BOTTOM, text, bold(12.0), ink);
    }

    fn picture(&self, ui: &Ui, rank: usize, room: Rect) {
        let (action, mut scene, mut layout) =
            (&self.view.decision.candidates[rank].action, Scene::default(), self.view.layout.clone());
        let is_whole = self.view.decision.scheme.ranks_layouts;
        if is_whole {
            action.apply(&mut layout.placements);
        }
        let region = self.session.run().region_at(self.session.position());
        let packing = if is_whole { PackingLayer::plain(&layout) } else { PackingLayer::within(&layout, region) };
        packing.add_to(&mut scene, palette(ui));
        if !is_whole {
            scene.add_move(action, &layout, palette(ui).ghost, palette(ui));
        }
        let placed = action.placed().iter().map(|placement| placement.bounds(&layout.instance));
        paint_fitted(ui, &scene, placed.fold(packing.region.bounds(), Bounds::union), room);
    }

    /// Shows the option that the pointer is over on the canvas.
    pub(super) fn preview(&mut self, ui: &Ui) {
        let candidate = self.previewed.take().and_then(|rank| self.view.decision.candidates.get(rank));
        if let Some((candidate, projection)) = candidate.zip(self.canvas.projection) {
            let mut scene = Scene::default();
            scene.add_move(&candidate.action, &self.view.layout, palette(ui).ghost, palette(ui));
            paint(ui.painter(), &scene, projection);
        }
    }
}
