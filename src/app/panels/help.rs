//! The list of keys and pointer gestures.

use egui::{Context, Grid, Id, Modal, ScrollArea};

use crate::app::command::Command;
use crate::app::theme::{strong, weak};

const GESTURES: [(&str, &str); 6] = [
    ("Point at a candidate", "See its explanation, on the canvas or in the table"),
    ("Click a candidate", "Keep its explanation on show"),
    ("Click a corner or a piece left", "Show only its candidates"),
    ("Click a plot", "Go to that step"),
    ("Drag, wheel", "Pan and zoom the canvas"),
    ("Drop a file", "Open it"),
];

/// Returns whether it stays open.
pub(crate) fn show(context: &Context) -> bool {
    let modal = Modal::new(Id::NULL.with("help")).show(context, |ui| {
        ui.heading("Keys and pointer");
        let keys = Command::WITH_KEYS.map(Command::wording).map(|wording| {
            (wording.shortcut.map(|shortcut| context.format_shortcut(&shortcut)).unwrap_or_default(), wording.help)
        });
        let height = context.content_rect().height() - 140.0;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            Grid::new("keys").striped(true).min_row_height(18.0).spacing([24.0, 4.0]).show(ui, |ui| {
                for (input, effect) in
                    GESTURES.map(|(gesture, effect)| (gesture.to_owned(), effect)).into_iter().chain(keys)
                {
                    ui.label(strong(input));
                    ui.label(effect);
                    ui.end_row();
                }
            });
        });
        ui.horizontal(|ui| {
            if ui.button("Close").clicked() {
                ui.close();
            }
            ui.label(weak(concat!("packscope ", env!("CARGO_PKG_VERSION"))));
        });
    });
    !modal.should_close()
}
