//! The menu bar.

use egui::{MenuBar, Slider, Ui};
use lucide_icons::Icon;

use crate::app::command::{Action, Actions, Command};
use crate::app::files::FileKind;
use crate::app::theme::icon_text;
use crate::app::view::Display;
use crate::formats::{Settings, Theme};

pub(crate) fn show(ui: &mut Ui, settings: &Settings, display: &mut Display, actions: &mut Actions) {
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 8.0;
        ui.menu_button("File", |ui| {
            items(ui, &[Command::Open, Command::OpenByPath], actions);
            recent_files(ui, settings, actions);
            items(ui, &[Command::Examples], actions);
            ui.separator();
            items(ui, &[FileKind::Run, FileKind::Layout, FileKind::Instance].map(Command::Save), actions);
            ui.separator();
            items(ui, &[Command::Quit], actions);
        });
        ui.menu_button("View", |ui| {
            items(ui, &[Command::Fit, Command::ZoomIn, Command::ZoomOut], actions);
            ui.separator();
            ui.add(Slider::new(&mut display.shape_count, 1..=200).logarithmic(true).text("best drawn as shapes"));
            ui.checkbox(&mut display.shows_cloud, "A dot at each candidate's middle");
            ui.checkbox(&mut display.shows_dead_space, "Hatch dead space");
            ui.checkbox(&mut display.shows_captions, "Name packed pieces");
            ui.separator();
            for (theme, label) in
                [(Theme::System, "The system's theme"), (Theme::Light, "Light theme"), (Theme::Dark, "Dark theme")]
            {
                if ui.radio(settings.theme == theme, label).clicked() {
                    actions.push(Action::SetTheme(theme));
                }
            }
        });
        ui.menu_button("Run", |ui| {
            items(
                ui,
                &[
                    Command::Step,
                    Command::StepInto,
                    Command::Back,
                    Command::PlayOrPause,
                    Command::First,
                    Command::RunToEnd,
                ],
                actions,
            );
            ui.separator();
            items(ui, &[Command::NextCandidate, Command::PreviousCandidate], actions);
            ui.separator();
            items(ui, &[Command::Cancel, Command::SolveAgain, Command::Compact], actions);
        });
        ui.menu_button("Help", |ui| items(ui, &[Command::Help], actions));
    });
}

fn items(ui: &mut Ui, commands: &[Command], actions: &mut Actions) {
    for &command in commands {
        actions.menu_item(ui, command);
    }
}

fn recent_files(ui: &mut Ui, settings: &Settings, actions: &mut Actions) {
    ui.add_enabled_ui(!settings.recent_files.is_empty(), |ui| {
        let menu = ui.menu_button((icon_text(Icon::Clock), "Open recent"), |ui| {
            for path in &settings.recent_files {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
                    actions.push(Action::OpenFile(path.clone()));
                }
            }
        });
        menu.response.accessible_name("Open recent");
    });
}
