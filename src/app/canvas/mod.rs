//! The canvas: the scene of the position on show, with zoom, pan and a legend.

mod camera;
mod crowd;
mod hand;
mod legend;
mod paint;
mod pointer;

use std::borrow::Cow;

use egui::{Align, Align2, FontId, Layout, Rect, Role, Sense, Ui, UiBuilder, Vec2, WidgetInfo};

pub(super) use self::camera::{Camera, Projection};
pub(super) use self::crowd::paint_packing;
pub(super) use self::paint::paint;
use super::command::{Actions, Command};
use super::session::Session;
use super::theme::{colour, palette, weak};
use super::view::View;
use crate::geometry::{Bounds, Polygon};
use crate::model::{self, Instance, Placement};
use crate::scene::{Colour, Item, Line, PackingLayer, Palette, Scene, subject_of};
use crate::text::number;

const LEGEND_HEIGHT: f32 = 56.0;

/// Room around the container for its measures and the zoom buttons.
const MARGIN: Vec2 = Vec2::new(52.0, 30.0);

#[derive(Default)]
pub(super) struct Canvas {
    pub camera: Camera,
    /// As of the last frame.
    pub projection: Option<Projection>,
}

impl Canvas {
    pub(super) fn show(&mut self, ui: &mut Ui, session: &Session, view: &mut View, actions: &mut Actions) {
        let whole = ui.available_rect_before_wrap();
        ui.painter().rect_filled(whole, 0.0, colour(palette(ui).backdrop));
        let (area, under) = whole.split_top_bottom_at_y((whole.bottom() - LEGEND_HEIGHT).max(whole.top()));
        let response = ui.allocate_rect(area, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Packing"));

        let preview = session.progress().and_then(|progress| progress.best).filter(|_| session.is_preparing());
        let region = preview
            .as_ref()
            .map_or_else(|| session.run().region_at(session.position()), |best| PackingLayer::plain(best).region);
        let subject = subject_of(&region, &view.decision, &view.layout.instance);
        self.camera.steer(&response, response.drag_delta(), subject, area.shrink2(MARGIN));
        let projection = *self.projection.insert(self.camera.projection(subject, area.shrink2(MARGIN)));
        if view.is_veiled {
            hand::interact(&response, projection, view, actions);
        } else if view.frame.is_none() && !view.decision.scheme.ranks_layouts {
            pointer::interact(&response, projection, view);
        }

        // Until a size has been found, an elastic container has nothing to show.
        if region.area() > 0.0 {
            let arrival = session.playback.arrival(ui.input(|input| input.time));
            let last_step = session.run().timeline.steps()[..session.position()].last();
            let shown_layout = view.candidate_layer(1.0).packed();
            // Only pieces that were added stay last in the layout on show.
            let last_step = last_step.filter(|_| matches!(shown_layout, Cow::Borrowed(_)));
            let painter = ui.painter_at(area);
            measures(ui, &painter, &region, projection);
            let packing = PackingLayer {
                layout: preview.as_deref().unwrap_or(&shown_layout),
                region,
                dead_space: if view.display.shows_dead_space { &view.dead_space } else { &[] },
                arriving: last_step.map(|step| step.action.placed().len()).zip(arrival),
                highlighted_piece: view.hover.piece,
                shows_captions: view.display.shows_captions,
                only: None,
            };
            let mut scene = Scene::default();
            view.candidate_layer(arrival.map_or(1.0, |progress| progress * progress)).add_to(&mut scene, palette(ui));
            let step = session.run().timeline.steps().get(session.position());
            if view.is_veiled {
                hand::add_tag(&mut scene, view, ui);
            } else if let Some(step) = step.filter(|step| {
                view.inspected().unwrap_or(0) == 0 && (step.decision.total == 0 || !step.faults.is_empty())
            }) {
                scene.add_step(step, &view.layout, palette(ui).ghost, palette(ui));
            }
            paint_packing(&painter, response.id, packing, projection, palette(ui));
            paint(&painter, &scene, projection);
        }

        let corner = UiBuilder::new().max_rect(area.shrink(8.0)).layout(Layout::top_down(Align::Max));
        ui.scope_builder(corner, |ui| zoom_buttons(ui, actions));
        if !view.is_veiled || view.explained.is_some() {
            legend::show(&mut ui.new_child(UiBuilder::new().max_rect(under.shrink2(Vec2::new(14.0, 2.0)))), view);
        }
    }
}

pub(super) fn zoom_buttons(ui: &mut Ui, actions: &mut Actions) {
    ui.spacing_mut().item_spacing.y = 4.0;
    for command in [Command::ZoomIn, Command::ZoomOut, Command::Fit] {
        actions.icon_button(ui, command, true);
    }
}

/// The container's width above it and its height beside it.
fn measures(ui: &Ui, painter: &egui::Painter, region: &Polygon, projection: Projection) {
    let (size, ink) = (region.bounds().size(), ui.visuals().weak_text_color());
    let on_screen = projection.rect(region.bounds());
    // Without these lines, a measure would seem to be that of the nearest side.
    if !region.is_upright_rectangle() {
        let stroke = (1.0, ink.gamma_multiply(0.6));
        painter.hline(on_screen.x_range(), on_screen.top() - 6.0, stroke);
        painter.vline(on_screen.left() - 6.0, on_screen.y_range(), stroke);
        for end in [0.0, 1.0].map(|share| on_screen.lerp_inside([share, share])) {
            painter.vline(end.x, on_screen.top() - 9.0..=on_screen.top() - 3.0, stroke);
            painter.hline(on_screen.left() - 9.0..=on_screen.left() - 3.0, end.y, stroke);
        }
    }
    let font = || FontId::proportional(12.0);
    painter.text(on_screen.center_top() - Vec2::new(0.0, 9.0), Align2::CENTER_BOTTOM, number(size.width), font(), ink);
    painter.text(
        on_screen.left_center() - Vec2::new(10.0, 0.0),
        Align2::RIGHT_CENTER,
        number(size.height),
        font(),
        ink,
    );
}

/// Paints `scene` as large as fits `rect`, for thumbnails.
pub(super) fn paint_fitted(ui: &Ui, scene: &Scene, subject: Bounds, rect: Rect) {
    paint(ui.painter(), scene, Camera::default().projection(subject, rect));
}

/// Larger pieces look larger, but on a square-root scale up to the `largest` side, so that small ones stay visible.
pub(super) fn piece_picture(
    painter: &egui::Painter,
    instance: &Instance,
    piece: usize,
    largest: f64,
    fill: Colour,
    room: Rect,
) {
    let bounds = instance.pieces()[piece].shape.bounds();
    let share = (bounds.size().longer_side() / largest).sqrt().max(0.15) as f32;
    let (mut scene, wall) = (Scene::default(), Palette::of(painter.ctx().theme() == egui::Theme::Dark).wall);
    scene.add_piece(instance, &Placement::new(piece, false, 0.0, [0.0; 2]), fill, Line::new(1.0, wall.faded(0.6)));
    let room = Rect::from_center_size(room.center(), Vec2::splat(room.size().min_elem() * share));
    paint(painter, &scene, Camera::default().projection(bounds, room));
}

/// A small picture of `layout`, as wide as there is room, over a caption.
pub(super) fn layout_card(ui: &mut Ui, layout: &model::Layout, height: f32, caption: &str) {
    /// More would be specks, and cost more than a thumbnail may.
    const MOST_DRAWN: usize = 3_000;
    /// With more vertices than this, the outlines would be all that is seen.
    const MOST_OUTLINED: usize = 2_500;
    let (rect, _) = ui.allocate_exact_size(Vec2::new(ui.available_width(), height), Sense::hover());
    ui.painter().rect_filled(rect, 6.0, colour(palette(ui).backdrop));
    let drawn = Vec::from_iter(0..layout.placements.len().min(MOST_DRAWN));
    let (mut scene, layer) = (Scene::default(), PackingLayer { only: Some(&drawn), ..PackingLayer::plain(layout) });
    if layer.region.area() > 0.0 {
        layer.add_to(&mut scene, palette(ui));
        let vertices = |placed: &model::Placement| layout.instance.pieces()[placed.piece].shape.outline().len();
        if layout.placements.iter().take(MOST_DRAWN).map(vertices).sum::<usize>() > MOST_OUTLINED {
            for item in &mut scene.items[1..=drawn.len()] {
                if let Item::Shape { outline, .. } = item {
                    *outline = Line::NONE;
                }
            }
        }
        paint_fitted(ui, &scene, layer.region.bounds(), rect.shrink(7.0));
    }
    ui.with_layout(Layout::top_down(Align::Min), |ui| ui.label(weak(caption)));
}
