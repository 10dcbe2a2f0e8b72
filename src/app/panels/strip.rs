//! The pieces that are left, only to look at: for lessons and presentations, which have no tray.

use egui::{Frame, Panel, Sense, Ui, Vec2};

use crate::app::canvas::piece_picture;
use crate::app::session::Session;
use crate::app::theme::{palette, section, strong, weak};
use crate::app::view::View;
use crate::text::grouped;

const TILE: f32 = 36.0;

/// Along the bottom of `ui`, as many as there is room for.
pub(crate) fn show(ui: &mut Ui, frame: Frame, session: &Session, view: &View) {
    let (instance, has_ended) = (&view.layout.instance, session.run().ending_at(session.position()).is_some());
    let panel = Panel::bottom("pieces left").frame(frame).resizable(false).show_separator_line(false);
    panel.exact_size(TILE + 8.0).show(ui, |ui| {
        ui.horizontal_centered(|ui| {
            let mut left = view.copies_left.iter().enumerate().filter(|(_, copies)| **copies > 0).peekable();
            ui.label(section(match left.peek() {
                None => "Every piece is in",
                Some(_) if has_ended => "Left over",
                Some(_) => "Pieces left",
            }));
            let largest = instance.largest_side();
            while let Some((piece, &copies)) = left.next_if(|_| ui.available_width() > 4.0 * TILE) {
                let (room, _) = ui.allocate_exact_size(Vec2::splat(TILE), Sense::hover());
                piece_picture(ui.painter(), instance, piece, largest, palette(ui).piece(piece), room);
                if copies > 1 {
                    ui.label(strong(format!("×{}", grouped(copies))));
                }
            }
            if let more @ 1.. = left.map(|(_, copies)| copies).sum() {
                ui.label(weak(format!("and {} more", grouped(more))));
            }
        });
    });
}
