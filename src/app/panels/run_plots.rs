//! Utilisation, candidates and the winning score over the run. A click goes to that step.

use egui::{Align2, FontId, Sides, Ui, Vec2};
use egui_plot::{Line, PlotPoint, Points, VLine};

use super::plot;
use super::transport::expected_length;
use crate::app::command::{Action, Actions};
use crate::app::session::Session;
use crate::app::theme::{colour, palette, section, strong};
use crate::app::view::View;
use crate::scene::ScoreScale;
use crate::text::{grouped, percent};
use crate::trace::{Column, Run};

/// A line has at most about this many points, however long the run is.
const MOST_POINTS: usize = 600;

struct Series<'a> {
    title: String,
    /// The value at a position, where there is one.
    value: &'a dyn Fn(usize) -> Option<f64>,
    show: &'a dyn Fn(f64) -> String,
    /// Values that the axis reaches to in any case.
    spans: &'a [f64],
}

pub(crate) fn show(ui: &mut Ui, session: &Session, view: &View, actions: &mut Actions) {
    let run = session.run();
    let decision = |position: usize| {
        run.timeline.steps().get(position).map(|step| &step.decision).filter(|decision| decision.total > 0)
    };
    let scale = |position| ScoreScale::of(decision(position)?, view.display.score);
    let column: Option<&Column> = [session.position(), 0]
        .into_iter()
        .find_map(|position| Some(&decision(position)?.scheme.columns[scale(position)?.column]));
    let all = [
        Series {
            title: "Utilisation".into(),
            value: &|position| Some(utilisation_at(run, position)),
            show: &percent,
            spans: &[0.0, 1.0],
        },
        Series {
            title: "Candidates".into(),
            value: &|position| Some(decision(position)?.total as f64),
            show: &|count| grouped(count as usize),
            spans: &[0.0],
        },
        Series {
            title: format!("Winner's {}", column.map_or("score", |column| &column.name)),
            value: &|position| {
                Some(decision(position)?.candidates.first()?.values[scale(position)?.column])
                    .filter(|value| value.is_finite())
            },
            show: &|value| column.map(|column| column.show(value)).unwrap_or_default(),
            spans: &[],
        },
    ];
    ui.spacing_mut().item_spacing.x = 16.0;
    ui.columns(all.len(), |columns| {
        for (ui, series) in columns.iter_mut().zip(&all) {
            show_series(ui, series, session, actions);
        }
    });
}

/// Of the container that is drawn, so that it rises as the pieces go in.
fn utilisation_at(run: &Run, position: usize) -> f64 {
    let area = run.instance().container().area(run.reach_at(position));
    if area > 0.0 { run.timeline.tally_at(position).area / area } else { 0.0 }
}

fn show_series(ui: &mut Ui, series: &Series, session: &Session, actions: &mut Actions) {
    let (known, position) = (session.run().timeline.len(), session.position());
    let current = (series.value)(position);
    ui.spacing_mut().item_spacing.y = 2.0;
    let title = |ui: &mut Ui| ui.label(section(&series.title));
    Sides::new()
        .shrink_left()
        .truncate()
        .height(16.0)
        .show(ui, title, |ui| ui.label(strong(current.map(series.show).unwrap_or_default())));

    let positions = (0..known).step_by(known / MOST_POINTS + 1).chain([known]);
    let points: Vec<_> = positions.filter_map(|at| Some(PlotPoint::new(at as f64, (series.value)(at)?))).collect();
    let values = || points.iter().map(|point| point.y).chain(series.spans.iter().copied());
    let (low, high) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
    let (accent, faint) = (colour(palette(ui).ghost), ui.visuals().weak_text_color());
    let length = expected_length(session.run()).max(1) as f64;
    let shown = plot::still(ui, &series.title).show(ui, |plot| {
        // The room on the left is for the two ends of the axis.
        let width = f64::from(plot.response().rect.width());
        plot.set_plot_bounds_x(-length * 50.0 / (width - 58.0).max(1.0)..=length * (1.0 + 8.0 / width));
        if low <= high {
            let margin = if high > low { 0.14 * (high - low) } else { 1.0 };
            plot.set_plot_bounds_y(low - margin..=high + margin);
        }
        plot.vline(VLine::new("", position as f64).color(faint.gamma_multiply(0.6)).allow_hover(false));
        plot.line(Line::new("", &points[..]).color(accent).width(1.6).allow_hover(false));
        if let Some(value) = current {
            plot.points(Points::new("", [position as f64, value]).color(accent).radius(3.5).allow_hover(false));
        }
        plot.pointer_coordinate()
    });
    for end in [low, high].into_iter().skip(usize::from(low == high)).filter(|end| end.is_finite()) {
        let place = shown.transform.position_from_point(&PlotPoint::new(0.0, end)) - Vec2::new(6.0, 0.0);
        ui.painter().text(place, Align2::RIGHT_CENTER, (series.show)(end), FontId::proportional(10.0), faint);
    }

    let response = shown.response.accessible_name(format!("{} over the run", series.title));
    let Some(pointer) = shown.inner.filter(|_| response.hovered() || response.dragged()) else { return };
    let pointed = (pointer.x.round() as usize).min(known);
    if response.clicked() || response.dragged() {
        actions.push(Action::GoTo(pointed));
    }
    let place = if session.run().ending_at(pointed).is_some() {
        "End".to_owned()
    } else {
        format!("Step {}", grouped(pointed + 1))
    };
    let value = (series.value)(pointed).map(|value| format!(": {}", (series.show)(value))).unwrap_or_default();
    response.on_hover_text_at_pointer(place + &value);
}
