//! The look that all the small plots share.

use egui::{Align2, FontId, Ui, Vec2};
use egui_plot::{Plot, PlotPoint, PlotResponse, PlotUi};

/// Room on the left for the ends of the range, and on the right for a dot.
const MARGINS: [f64; 2] = [50.0, 8.0];

/// A plot that fills the room that is left and stays still: it is read and clicked, not steered.
pub(super) fn still<'a>(ui: &Ui, id: &str) -> Plot<'a> {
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
}

/// The least and the most of `values`, if there are any.
pub(super) fn range_of(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values.map(|value| [value; 2]).reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
}

/// A still plot from 0 to `length` across and over `range` upwards, whose two ends are labelled.
pub(super) fn with_labelled_range<'a>(
    ui: &mut Ui,
    id: &str,
    length: f64,
    range: Option<[f64; 2]>,
    label: &dyn Fn(f64) -> String,
    draw: impl FnOnce(&mut PlotUi<'a>) + 'a,
) -> PlotResponse<()> {
    let per_point = length.max(1.0) / (f64::from(ui.available_width()) - MARGINS[0] - MARGINS[1]).max(1.0);
    let shown = still(ui, id).show(ui, move |plot| {
        plot.set_plot_bounds_x(-MARGINS[0] * per_point..=length.max(1.0) + MARGINS[1] * per_point);
        if let Some([low, high]) = range {
            let margin = if high > low { 0.2 * (high - low) } else { 1.0 };
            plot.set_plot_bounds_y(low - margin..=high + margin);
        }
        draw(plot);
    });
    for end in range.into_iter().flat_map(|[low, high]| [low, high].into_iter().skip(usize::from(low == high))) {
        let place = shown.transform.position_from_point(&PlotPoint::new(0.0, end)) - Vec2::new(7.0, 0.0);
        ui.painter().text(
            place,
            Align2::RIGHT_CENTER,
            label(end),
            FontId::proportional(10.0),
            ui.visuals().weak_text_color(),
        );
    }
    shown
}
