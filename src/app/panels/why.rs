//! Why the candidate in focus won or lost, and how its scores come about.

use egui::{FontId, Frame, Label, ScrollArea, Sides, Ui};

use super::table::{describe_move, swatch};
use crate::app::session::Session;
use crate::app::theme::{bold, formula, strong, weak};
use crate::app::view::View;
use crate::text::grouped;
use crate::trace::Term;

pub(super) fn show(ui: &mut Ui, session: &Session, view: &View) {
    let (rank, terms) = view.explained.as_ref().map_or((0, &[][..]), |(rank, explanation)| (*rank, &explanation.terms));
    let decision = &view.decision;
    let question = if rank == 0 { "why this move?" } else { "why not this one?" };
    ui.heading(format!("Step {}: {question}", grouped(session.position() + 1)));
    let name = |ui: &mut Ui| {
        swatch(ui, view.shortlist.colours[rank]);
        ui.label(strong(describe_move(&decision.candidates[rank].action, &view.layout.instance)));
    };
    let standing = |ui: &mut Ui| ui.label(weak(format!("rank {} of {}", grouped(rank + 1), grouped(decision.total))));
    Sides::new().shrink_left().truncate().show(ui, name, standing);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        Frame::new()
            .fill(ui.visuals().faint_bg_color)
            .corner_radius(6)
            .inner_margin(egui::Margin::symmetric(9, 7))
            .show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.label(decision.verdict(rank));
            });
        for term in terms {
            show_term(ui, term);
        }
        if let Some(note) = &decision.note {
            ui.label(weak(note));
        }
    });
}

fn show_term(ui: &mut Ui, term: &Term) {
    let (ink, faint) = (ui.visuals().text_color(), ui.visuals().weak_text_color());
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.label(formula(&format!("{} = {}", term.name, term.value), bold(13.0), ink));
        ui.add(Label::new(formula(&term.working, FontId::proportional(12.5), faint)).wrap());
    });
}
