//! The look that all the small plots share.

use egui::{Ui, Vec2};
use egui_plot::Plot;

/// A plot that fills the room that is left and stays still: it is read and clicked, not steered.
pub(super) fn still<'a>(ui: &mut Ui, id: &str) -> Plot<'a> {
    // Axis labels take the body style.
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, egui::FontId::proportional(10.5));
    Plot::new(id)
        .height(ui.available_height().max(20.0))
        .min_size(Vec2::splat(20.0))
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .show_crosshair(false)
        .show_x(false)
        .show_y(false)
        .show_grid(false)
        .show_axes(false)
        .set_margin_fraction(Vec2::new(0.02, 0.1))
}
