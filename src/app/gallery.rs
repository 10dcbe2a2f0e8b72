//! The examples, each with a thumbnail of how its solver packs it.

use std::time::Duration;

use egui::{
    Context, Id, Label, Modal, Rect, Role, ScrollArea, Sense, Sides, StrokeKind, Ui, UiBuilder, Vec2, WidgetInfo,
};

use super::canvas::paint_fitted;
use super::command::{Action, Actions};
use super::examples::EXAMPLES;
use super::theme::{colour, palette, strong, weak};
use crate::model::{Instance, Layout};
use crate::scene::{PackingLayer, Scene};
use crate::solvers::Job;
use crate::trace::Setup;
use crate::worker::{Wake, Worker};

const CARD: Vec2 = Vec2::new(216.0, 216.0);
const PICTURE_HEIGHT: f32 = 128.0;
const GAP: f32 = 10.0;

/// How some instances are packed, worked out in the background once they are first looked at.
pub(super) struct Previews {
    /// In order, as far as they have been solved.
    layouts: Vec<Layout>,
    solver: Worker<Vec<(Instance, Setup)>, Layout>,
}

impl Previews {
    /// A picture is not worth waiting longer for.
    const LIMIT: Duration = Duration::from_secs(2);

    pub(super) fn new(wake: &Wake) -> Self {
        let solver = Worker::spawn(wake, |jobs: Vec<(Instance, Setup)>, control, reply| {
            for (instance, setup) in jobs {
                let solved = Job::new(&instance, &setup).and_then(|job| job.solve(&control.limited_to(Self::LIMIT)));
                reply(solved.map_or_else(|_| Layout::start(&instance), |solved| solved.layout));
            }
            Ok(())
        });
        Self { layouts: Vec::new(), solver }
    }

    pub(super) fn update(&mut self, jobs: impl FnOnce() -> Vec<(Instance, Setup)>) {
        if self.layouts.is_empty() && !self.solver.is_busy() {
            self.solver.ask(jobs());
        }
        self.layouts.extend(std::iter::from_fn(|| self.solver.poll()).flatten());
    }

    pub(super) fn get(&self, index: usize) -> Option<&Layout> {
        self.layouts.get(index)
    }
}

pub(super) struct Gallery {
    pub is_open: bool,
    instances: Vec<Instance>,
    previews: Previews,
}

impl Gallery {
    pub(super) fn new(wake: &Wake) -> Self {
        Self { is_open: false, instances: Vec::new(), previews: Previews::new(wake) }
    }

    pub(super) fn show(&mut self, context: &Context, actions: &mut Actions) {
        if !self.is_open {
            return;
        }
        if self.instances.is_empty() {
            self.instances = EXAMPLES.iter().map(|example| example.instance()).collect();
        }
        let jobs = self.instances.iter().zip(EXAMPLES);
        self.previews.update(|| jobs.map(|(instance, example)| (instance.clone(), example.setup(instance))).collect());
        let room = context.content_rect().size() - Vec2::new(80.0, 140.0);
        let columns = ((room.x / (CARD.x + GAP)) as usize).clamp(1, 5);
        let modal = Modal::new(Id::NULL.with("gallery")).show(context, |ui| {
            ui.set_width(columns as f32 * (CARD.x + GAP) - GAP);
            ui.spacing_mut().item_spacing = Vec2::splat(GAP);
            if Sides::new().show(ui, |ui| ui.heading("Examples"), |ui| ui.button("Close")).1.clicked() {
                ui.close();
            }
            ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y).show(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    for index in 0..EXAMPLES.len() {
                        if self.card(ui, index) {
                            actions.push(Action::OpenExample(index));
                        }
                    }
                });
            });
        });
        self.is_open = !modal.should_close();
    }

    /// Returns whether it was clicked.
    fn card(&self, ui: &mut Ui, index: usize) -> bool {
        let name = self.instances[index].name();
        let (rect, response) = ui.allocate_exact_size(CARD, Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Open {name}")));
        let outline = if response.hovered() || response.has_focus() {
            ui.visuals().selection.stroke
        } else {
            ui.visuals().window_stroke
        };
        ui.painter().rect(rect, 8.0, colour(palette(ui).backdrop), outline, StrokeKind::Inside);
        let (picture, words): (Rect, Rect) = rect.shrink(10.0).split_top_bottom_at_y(rect.top() + PICTURE_HEIGHT);
        if let Some(layout) = self.previews.get(index) {
            let mut scene = Scene::default();
            PackingLayer::plain(layout).add_to(&mut scene, palette(ui));
            paint_fitted(ui, &scene, layout.container_bounds(), picture);
        }
        let mut ui = ui.new_child(UiBuilder::new().max_rect(words).layout(egui::Layout::top_down(egui::Align::Min)));
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.add_space(8.0);
        ui.add(Label::new(strong(name)).truncate());
        ui.add(Label::new(weak(EXAMPLES[index].point)).wrap());
        response.clicked()
    }
}
