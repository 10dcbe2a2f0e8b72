//! What the right-hand side shows where there are no candidates. Each state says what to do next.

use egui::{Grid, RichText, Ui};

use super::transport::{long_work, progress_bar};
use crate::app::canvas::layout_card;
use crate::app::command::{Action, Actions, Command};
use crate::app::files::FileKind;
use crate::app::session::{Session, Status};
use crate::app::theme::{bold, section, strong, weak};
use crate::app::view::View;
use crate::scene::describe_move;
use crate::text::{capitalised, counted, grouped, percent};
use crate::trace::{Run, Setup};

pub(super) fn show(ui: &mut Ui, session: &Session, view: &View, actions: &mut Actions) {
    let (run, step) = (session.run(), grouped(session.position() + 1));
    match session.status() {
        Status::Decided => {
            let made = &run.timeline.steps()[session.position()];
            ui.heading(format!("Step {step}"));
            ui.label(strong(describe_move(&made.action, run.instance())));
            ui.label(made.decision.note.as_deref().unwrap_or("This step has no candidates."));
            ui.horizontal(|ui| [Command::SolveAgain, Command::Continue].map(|command| actions.button(ui, command)));
        }
        Status::Working(_) => {
            let (title, advice, stop) = match session.is_preparing() {
                true => (
                    "Searching…".to_owned(),
                    "The canvas shows the best layout so far.",
                    "Stop, and step through the best",
                ),
                false => (
                    format!("Step {step}: weighing the moves…"),
                    "Cancelling keeps the steps so far.",
                    "Cancel the solver",
                ),
            };
            ui.heading(title);
            if let Some(progress) = long_work(ui, session) {
                ui.label(advice);
                actions.offer(ui.button(stop), Command::Cancel, stop);
                progress_bar(ui, &progress);
            }
        }
        Status::Held => {
            ui.heading(format!("Cancelled before step {step}"));
            ui.label("The solver can go on from here.");
            actions.offer(ui.button("Go on"), Command::Step, "Go on");
        }
        Status::Failed(reason) => {
            ui.heading("The solver cannot go on");
            ui.label(format!("{reason}."));
            ui.label(weak("Pick another solver on the left, or open another instance."));
        }
        Status::Ended => ended(ui, run, view, actions),
    }
}

fn ended(ui: &mut Ui, run: &Run, view: &View, actions: &mut Actions) {
    let (layout, instance) = (&view.layout, run.instance());
    let left = instance.piece_count().saturating_sub(layout.placements.len());
    let has_reasons =
        run.timeline.steps().first().is_none_or(|first| first.decision.total > 0 || first.action.placed().len() > 1);
    ui.heading(match &run.ending {
        Some(ending) if ending.stopped => "Stopped early".to_owned(),
        _ if !has_reasons => "A saved layout".to_owned(),
        _ if left == 0 => "Finished: every piece is in".to_owned(),
        _ => format!("Finished: {} left over", counted(left, "piece")),
    });
    ui.add_space(6.0);
    ui.label(RichText::new(percent(layout.utilisation())).font(bold(34.0)));
    ui.label(weak("of the container is covered"));
    ui.add_space(6.0);
    Grid::new("result").min_row_height(16.0).spacing([18.0, 4.0]).show(ui, |ui| {
        let weighed: usize = run.timeline.steps().iter().fold(0, |sum, step| sum.saturating_add(step.decision.total));
        let facts = [
            (
                "pieces placed",
                Some(format!("{} of {}", grouped(layout.placements.len()), grouped(instance.piece_count()))),
            ),
            ("container", Some(layout.container_bounds().size().to_string())),
            ("size that was packed", run.packed_size().map(|size| size.to_string())),
            ("sizes tried", run.search.as_ref().map(|search| grouped(search.trials.len()))),
            ("candidates weighed", (weighed > 0).then(|| grouped(weighed))),
        ];
        for (name, value) in facts.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            ui.label(weak(capitalised(name)));
            ui.label(value);
            ui.end_row();
        }
    });
    if let Some(caveat) = run.ending.as_ref().and_then(|ending| ending.caveat.as_ref()) {
        ui.label(weak(caveat));
    }
    if let Some(solution) = instance.solution() {
        ui.columns(2, |columns| {
            layout_card(&mut columns[0], layout, 110.0, &format!("This run: {}", percent(layout.utilisation())));
            layout_card(
                &mut columns[1],
                &solution,
                110.0,
                &format!("Known solution: {}", percent(solution.utilisation())),
            );
        });
    }
    ui.add_space(6.0);
    ui.separator();
    ui.label(section("What next"));
    ui.label(match has_reasons {
        true => "Step back or drag the timeline to see why each move was made.",
        false => "A layout holds no reasons. Solve it again to see them.",
    });
    ui.horizontal_wrapped(|ui| {
        actions.button(ui, Command::SolveAgain);
        actions.button(ui, Command::Save(FileKind::Run));
        actions.button(ui, Command::Save(FileKind::Layout));
        actions.button(ui, Command::ExportFigure);
    });
    let others =
        view.applicability.iter().filter(|(solver, applies)| applies.is_ok() && solver.name() != run.setup.solver);
    ui.label(section("Or try another solver"));
    ui.horizontal_wrapped(|ui| {
        for (solver, _) in others {
            if ui.button(solver.title()).on_hover_text(solver.description()).clicked() {
                actions.push(Action::Solve(Setup::of(solver.name())));
            }
        }
    });
}
