//! The buttons that move through the run, the timeline, the speed, and the solver's progress.

use egui::{Align, Button, DragValue, Layout, ProgressBar, Slider, Ui, Vec2};
use lucide_icons::Icon;

use crate::app::command::{Action, Actions, Command};
use crate::app::session::{Session, Status};
use crate::app::theme::{icon_text, strong, weak};
use crate::solvers::Progress;
use crate::text::grouped;
use crate::trace::Run;

/// Work that ends sooner than this, in seconds, is not worth showing.
const PATIENCE: f64 = 0.2;

pub(crate) fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let (run, position) = (session.run(), session.position());
    let can_go_on = !matches!(session.status(), Status::Ended | Status::Failed(_));
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        actions.icon_button(ui, Command::First, position > 0);
        actions.icon_button(ui, Command::Back, position > 0);
        let (icon, label) = if session.is_under_way() { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
        let play = Button::new(icon_text(icon).size(16.0)).min_size(Vec2::new(32.0, 28.0)).selected(true);
        actions.offer(ui.add_enabled(can_go_on || position > 0, play), Command::PlayOrPause, label);
        actions.icon_button(ui, Command::Step, can_go_on);
        actions.icon_button(ui, Command::RunToEnd, can_go_on);
        ui.spacing_mut().item_spacing.x = 8.0;
        actions.icon_button(ui, Command::Cancel, long_work(ui, session).is_some());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let mut speed = session.playback.speed;
            let drag = DragValue::new(&mut speed).range(0.25..=120.0).speed(session.playback.speed / 40.0);
            let drag = ui.add_sized([96.0, 24.0], drag.max_decimals(1).suffix(" steps/s")).accessible_name("Speed");
            if drag.on_hover_text("The speed of playing. Drag it, or click and type.").changed() {
                actions.push(Action::SetSpeed(speed));
            }
            let place = match &run.ending {
                Some(_) if position == run.timeline.len() => "End".to_owned(),
                Some(_) => format!("Step {} of {}", grouped(position + 1), grouped(run.timeline.len())),
                None => format!("Step {}", grouped(position + 1)),
            };
            ui.add_sized([104.0, 24.0], egui::Label::new(strong(place)));
            timeline(ui, session, actions);
        });
    });
}

/// The length of a finished run; until then, one step for each piece.
pub(super) fn expected_length(run: &Run) -> usize {
    let (instance, known) = (run.instance(), run.timeline.len());
    if run.ending.is_some() { known } else { known.max(instance.piece_count() - instance.pinned().len()) }
}

/// Dragging it past the known steps has the solver catch up.
fn timeline(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    ui.spacing_mut().slider_width = ui.available_width().max(40.0);
    let mut position = session.position();
    let slider = Slider::new(&mut position, 0..=expected_length(session.run())).show_value(false).smart_aim(false);
    if ui.add(slider).accessible_name("Timeline").changed() {
        actions.push(Action::GoTo(position));
    }
}

/// The progress of work that has been going on for long enough to notice.
pub(super) fn long_work(ui: &Ui, session: &Session) -> Option<Progress> {
    let has_lasted = session.busy_since().is_some_and(|since| ui.input(|input| input.time) - since >= PATIENCE);
    session.progress().or_else(|| session.survey_progress()).filter(|_| has_lasted)
}

pub(super) fn progress_bar(ui: &mut Ui, progress: &Progress) {
    let share = progress.done as f32 / progress.total.max(1) as f32;
    ui.add(ProgressBar::new(share).desired_height(8.0).animate(progress.total == 0)).accessible_name("Progress");
    let count =
        (progress.total > 0).then(|| format!("completion {} of {}", grouped(progress.done), grouped(progress.total)));
    let parts: Vec<_> =
        Some(progress.activity.clone()).filter(|activity| !activity.is_empty()).into_iter().chain(count).collect();
    ui.label(weak(crate::text::capitalised(&parts.join("; "))));
}
