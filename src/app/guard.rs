//! Nothing is lost: the question before unsaved work is discarded, and the offer of recovered work.

use egui::{Button, Context, Id, Modal, Ui, ViewportCommand};

use super::autosave::Abandoned;
use super::editor::Editor;
use super::files::FileEvent;
use super::notices::Tone;
use super::theme::weak;
use super::{App, Mode};
use crate::design::Draft;
use crate::formats::Document;
use crate::text::counted;

/// What would replace the editor's work.
pub(super) enum Departure {
    Open(FileEvent),
    Document(Box<Document>),
    Example(usize),
    New,
    Quit,
}

#[derive(Default)]
pub(super) enum Guard {
    #[default]
    Idle,
    Asking(Departure),
    /// The user chose to save first. It goes on once that has worked.
    Saving(Departure),
    /// The window is closing, and the autosave stays as it is.
    Closing,
}

impl App {
    /// Goes ahead at once if nothing is unsaved.
    pub(super) fn depart(&mut self, departure: Departure, context: &Context) {
        match self.editor.as_ref().and_then(Editor::unsaved) {
            Some(_) => self.guard = Guard::Asking(departure),
            None => self.go_ahead(departure, context),
        }
    }

    fn go_ahead(&mut self, departure: Departure, context: &Context) {
        (self.editor, self.instance_path) = (None, None);
        self.autosave.keep(None);
        match departure {
            Departure::Open(event) => self.take_in(event),
            Departure::Document(document) => self.show_document(*document),
            Departure::Example(index) => self.open_example(index),
            Departure::New => (self.editor, self.mode) = (Some(Editor::new(Draft::blank(), &self.wake)), Mode::Edit),
            Departure::Quit => self.close(context),
        }
    }

    fn close(&mut self, context: &Context) {
        self.guard = Guard::Closing;
        context.send_viewport_cmd(ViewportCommand::Close);
    }

    pub(super) fn is_asking(&self) -> bool {
        matches!(self.guard, Guard::Asking(_)) || !self.autosave.abandoned.is_empty()
    }

    pub(super) fn guard_work(&mut self, context: &Context) {
        if matches!(self.guard, Guard::Closing) {
            return;
        }
        let unsaved = self.editor.as_ref().and_then(Editor::unsaved);
        self.autosave.keep(unsaved);
        let has_unsaved = unsaved.is_some();
        while let Some(error) = self.autosave.failure() {
            self.notices.add(Tone::Warning, format!("Autosave: {error}"));
        }
        if has_unsaved && context.input(|input| input.viewport().close_requested()) {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.guard = Guard::Asking(Departure::Quit);
        }
        match std::mem::take(&mut self.guard) {
            Guard::Asking(departure) => self.ask_before(departure, context),
            Guard::Saving(departure) if !has_unsaved => self.go_ahead(departure, context),
            Guard::Saving(departure) if self.files.is_occupied() => self.guard = Guard::Saving(departure),
            _ => self.offer_recovery(context),
        }
    }

    fn ask_before(&mut self, departure: Departure, context: &Context) {
        let name = self.editor.as_ref().map_or("", |editor| &editor.draft().name);
        let can_keep = matches!(departure, Departure::Quit) && self.autosave.is_on();
        let answers = [
            Some("Save first"),
            can_keep.then_some("Keep for next time"),
            Some("Discard the changes"),
            Some("Go back"),
        ];
        let modal = Modal::new(Id::NULL.with("unsaved")).show(context, |ui| {
            question(ui, "Unsaved changes", &format!("“{name}” has been edited since it was last saved."), answers)
        });
        match modal.inner {
            Some(0) => {
                self.guard = Guard::Saving(departure);
                self.save_draft(false);
            }
            Some(1) => self.close(context),
            Some(2) => self.go_ahead(departure, context),
            None if !modal.should_close() => self.guard = Guard::Asking(departure),
            _ => {}
        }
    }

    /// Work that is neither recovered nor discarded is offered again at the next start.
    fn offer_recovery(&mut self, context: &Context) {
        let Some(found) = self.autosave.abandoned.pop() else { return };
        let answers = ["Recover", "Discard it", "Not now"].map(Some);
        let modal = Modal::new(Id::NULL.with("recovery"))
            .show(context, |ui| question(ui, "Recover unsaved work?", &describe(&found), answers));
        match modal.inner {
            Some(0) => {
                (self.editor, self.mode) =
                    (Some(Editor::recovered(self.autosave.take_over(found), &self.wake)), Mode::Edit);
                self.instance_path = None;
                self.autosave.abandoned.clear();
            }
            Some(1) => found.discard(),
            None if !modal.should_close() => self.autosave.abandoned.push(found),
            _ => {}
        }
    }
}

fn describe(Abandoned { draft, written_at, .. }: &Abandoned) -> String {
    let minutes = written_at.and_then(|time| time.elapsed().ok()).map_or(0, |age| age.as_secs() as usize / 60);
    let age = match minutes {
        0 => "a moment".to_owned(),
        1..120 => counted(minutes, "minute"),
        120..2880 => counted(minutes / 60, "hour"),
        _ => counted(minutes / 1440, "day"),
    };
    let stroke = if draft.stroke.is_some() { " and an unfinished drawing" } else { "" };
    format!(
        "“{}”, with {}{stroke}, was last edited {age} ago and not saved.",
        draft.name,
        counted(draft.pieces.len(), "piece")
    )
}

/// The index of the answer that was clicked. The first is the safe one.
fn question<const COUNT: usize>(ui: &mut Ui, title: &str, text: &str, answers: [Option<&str>; COUNT]) -> Option<usize> {
    ui.set_width(480.0);
    ui.heading(title);
    ui.label(weak(text).size(13.0));
    ui.add_space(6.0);
    let buttons = ui.horizontal(|ui| {
        let is_clicked = |&(index, answer): &(usize, Option<&str>)| {
            answer.is_some_and(|answer| ui.add(Button::new(answer).selected(index == 0)).clicked())
        };
        answers.into_iter().enumerate().filter(is_clicked).last().map(|(index, _)| index)
    });
    buttons.inner
}
