//! The instance's facts, and the solver picker with its parameters, generated from the registry.

use egui::{Button, ComboBox, DragValue, Label, Sides, Ui};

use crate::app::command::{Action, Actions, Command};
use crate::app::session::Session;
use crate::app::theme::{section, weak};
use crate::app::view::View;
use crate::solvers::{Parameter, ParameterKind, registry};
use crate::text::counted;
use crate::trace::{Setting, Setup};

pub(crate) fn show(ui: &mut Ui, session: &Session, view: &View, actions: &mut Actions) {
    let (instance, setup) = (session.run().instance(), &session.run().setup);
    ui.add(Label::new(egui::RichText::new(instance.name()).heading()).truncate());
    ui.label(weak(format!("{} into {}", counted(instance.piece_count(), "piece"), instance.container())));
    ui.horizontal(|ui| {
        actions.button(ui, Command::Examples);
        actions.button(ui, Command::Open);
    });
    ui.separator();
    let title = ui.label(section("Solver"));
    let solver = registry::find(&setup.solver);
    let picker = ComboBox::from_id_salt("solver").width(ui.available_width()).height(400.0).truncate();
    let picker = picker.selected_text(solver.map_or(setup.solver.as_str(), |solver| solver.title()));
    picker.show_ui(ui, |ui| choices(ui, view, setup, actions)).response.labelled_by(title.id);
    let Some(solver) = solver else { return };
    ui.label(weak(solver.description()));
    for parameter in solver.parameters() {
        let name = |ui: &mut Ui| ui.label(parameter.label).on_hover_text(parameter.help);
        let (_, edited) =
            Sides::new().shrink_left().truncate().show(ui, name, |ui| edit(ui, parameter, &parameter.value(setup)));
        if let Some(setting) = edited {
            let mut setup = setup.clone();
            setup.settings.insert(parameter.key.to_owned(), setting);
            actions.push(Action::Solve(setup));
        }
    }
}

fn choices(ui: &mut Ui, view: &View, setup: &Setup, actions: &mut Actions) {
    for (solver, applies) in &view.applicability {
        let refusal = applies.as_ref().err();
        let choice =
            ui.add_enabled(refusal.is_none(), Button::selectable(solver.name() == setup.solver, solver.title()));
        let choice = match refusal {
            Some(refusal) => choice.on_disabled_hover_text(format!("It does not apply, because {refusal}.")),
            None => choice.on_hover_text(solver.description()),
        };
        if choice.clicked() && solver.name() != setup.solver {
            let mut next = Setup { solver: solver.name().to_owned(), ..setup.clone() };
            next.settings.retain(|key, _| solver.parameters().iter().any(|parameter| parameter.key == key));
            actions.push(Action::Solve(next));
        }
    }
}

/// The new setting, if the user has just settled on one.
fn edit(ui: &mut Ui, parameter: &Parameter, current: &Setting) -> Option<Setting> {
    let mut edited = current.clone();
    let response = match (&parameter.kind, &mut edited) {
        (ParameterKind::Integer { least, most, .. }, Setting::Integer(value)) => {
            ui.add(DragValue::new(value).range(*least..=*most).speed(0.1).update_while_editing(false))
        }
        (ParameterKind::Choice(words), Setting::Choice(chosen)) => {
            let picker = ComboBox::from_id_salt(parameter.key).width(70.0).selected_text(chosen.as_str());
            let offer = |ui: &mut Ui| {
                for &word in *words {
                    ui.selectable_value(chosen, word.to_owned(), word);
                }
            };
            picker.show_ui(ui, offer).response
        }
        _ => ui.label(current.to_string()),
    };
    response.accessible_name(parameter.label).on_hover_text(parameter.help);
    (edited != *current).then_some(edited)
}
