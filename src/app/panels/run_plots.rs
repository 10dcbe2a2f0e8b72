//! Utilisation, candidates, the winning score and any flexibility over the run. A click goes to that step.

use egui::{Sides, Ui};
use egui_plot::{Line, PlotPoint, Points, VLine};

use super::plot;
use super::transport::expected_length;
use crate::app::command::{Action, Actions};
use crate::app::session::Session;
use crate::app::theme::{colour, palette, section, strong};
use crate::app::view::View;
use crate::model::Tally;
use crate::scene::ScoreScale;
use crate::text::{capitalised, grouped, percent, with_digits};
use crate::trace::{Column, Run};

/// A line has at most about this many points, however long the run is.
const MOST_POINTS: usize = 600;

struct Series<'a> {
    title: String,
    /// The value at a position, where there is one.
    value: &'a dyn Fn(usize) -> Option<f64>,
    /// A second line, on the same axis.
    beside: &'a dyn Fn(usize) -> Option<f64>,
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
    let gauges = decision(0).map_or(&[][..], |decision| &decision.gauges);
    let gauge = |position, index: usize| Some(decision(position)?.gauges.get(index)?.value);
    let all = [
        Series {
            title: "Utilisation".into(),
            value: &|position| Some(utilisation_at(run, position)),
            show: &percent,
            spans: &[0.0, 1.0],
            beside: &|_| None,
        },
        Series {
            title: "Candidates".into(),
            value: &|position| Some(decision(position)?.total as f64),
            show: &|count| grouped(count as usize),
            spans: &[0.0],
            beside: &|_| None,
        },
        Series {
            title: format!("Winner's {}", column.map_or("score", |column| &column.name)),
            value: &|position| {
                Some(decision(position)?.candidates.first()?.values[scale(position)?.column])
                    .filter(|value| value.is_finite())
            },
            show: &|value| column.map(|column| column.show(value)).unwrap_or_default(),
            spans: &[],
            beside: &|_| None,
        },
        Series {
            title: "Total flexibility".into(),
            value: &|position| Some(decision(position)?.flexibility.as_ref()?.total as f64),
            show: &|count| grouped(count as usize),
            spans: &[0.0],
            beside: &|_| None,
        },
        Series {
            title: match gauges {
                [first, second, ..] => format!("{}; {} in orange", capitalised(&first.name), second.name),
                _ => gauges.first().map(|gauge| capitalised(&gauge.name)).unwrap_or_default(),
            },
            value: &|position| gauge(position, 0),
            beside: &|position| gauge(position, 1),
            show: &|value| with_digits(value, 4),
            spans: &[],
        },
    ];
    let has_flexibility = decision(0).is_some_and(|decision| decision.flexibility.is_some());
    let is_shown = [true, true, gauges.is_empty(), has_flexibility, !gauges.is_empty()];
    let all: Vec<_> = all.iter().zip(is_shown).filter(|&(_, is_shown)| is_shown).map(|(series, _)| series).collect();
    ui.spacing_mut().item_spacing.x = 16.0;
    ui.columns(all.len(), |columns| {
        for (ui, series) in columns.iter_mut().zip(all) {
            show_series(ui, series, session, actions);
        }
    });
}

/// Of the size that is being packed, if one was searched for, so that it rises as the pieces go in.
fn utilisation_at(run: &Run, position: usize) -> f64 {
    let tally = run.timeline.tally_at(position);
    let reach = if run.search.is_some() { run.reach_at(position) } else { tally.reach };
    Tally { reach, ..tally }.utilisation(run.instance())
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
    let line = |value: &dyn Fn(usize) -> Option<f64>| {
        positions.clone().filter_map(|at| Some(PlotPoint::new(at as f64, value(at)?))).collect::<Vec<_>>()
    };
    let (points, beside, second_ink) = (line(series.value), line(series.beside), colour(palette(ui).support));
    let range = plot::range_of(points.iter().chain(&beside).map(|point| point.y).chain(series.spans.iter().copied()));
    let (accent, faint) = (colour(palette(ui).ghost), ui.visuals().weak_text_color());
    let length = expected_length(session.run()) as f64;
    let shown = plot::with_labelled_range(ui, &series.title, length, range, series.show, |plot| {
        plot.vline(VLine::new("", position as f64).color(faint.gamma_multiply(0.6)).allow_hover(false));
        plot.line(Line::new("", &beside[..]).color(second_ink).width(1.2).allow_hover(false));
        plot.line(Line::new("", &points[..]).color(accent).width(1.6).allow_hover(false));
        if let Some(value) = current {
            plot.points(Points::new("", [position as f64, value]).color(accent).radius(3.5).allow_hover(false));
        }
    });

    let response = shown.response.accessible_name(format!("{} over the run", series.title));
    let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
    let pointed = (shown.transform.value_from_position(pointer).x.round() as usize).min(known);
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
