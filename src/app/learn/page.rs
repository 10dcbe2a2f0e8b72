//! The panel with a lesson's text, its question and its answer.

use egui::{Button, FontId, Frame, Label, Panel, ProgressBar, RichText, Sides, Ui};
use lucide_icons::Icon;

use super::Sitting;
use super::options::letter;
use crate::app::command::{Action, Actions, Command};
use crate::app::panels::callouts::callout;
use crate::app::panels::{transport, why};
use crate::app::session::Status;
use crate::app::theme::{bold, formula, prose_area, section, weak};
use crate::lesson::{Facts, Lesson, Template};
use crate::text::{counted, grouped};

impl Sitting {
    pub(super) fn show_page(&mut self, ui: &mut Ui, next: Option<&Lesson>, actions: &mut Actions) {
        let (pages, title) = (self.lesson.pages.len(), RichText::new(&self.lesson.title).font(bold(18.0)));
        let place = if self.page < pages { format!("{} of {pages}", self.page + 1) } else { "Done".to_owned() };
        Sides::new().shrink_left().truncate().height(28.0).show(
            ui,
            |ui| ui.label(title),
            |ui| {
                actions.icon_button(ui, Command::Present, true);
                ui.label(weak(place));
            },
        );
        ui.scope(|ui| {
            ui.visuals_mut().extreme_bg_color = ui.visuals().window_stroke.color;
            let bar = ProgressBar::new(self.page as f32 / pages as f32).fill(ui.visuals().hyperlink_color);
            ui.add(bar.desired_height(4.0)).accessible_name("Progress of the lesson");
        });
        ui.add_space(4.0);
        Panel::bottom("turning")
            .resizable(false)
            .frame(Frame::NONE)
            .show(ui, |ui| self.buttons(ui, next.is_some(), actions));
        prose_area(ui).id_salt(self.page).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 9.0;
            if self.page == pages {
                self.summary(ui, next);
            } else if self.is_ready() {
                self.content(ui);
            } else if let Some(progress) = transport::long_work(ui, &self.session) {
                ui.label("The solver is on its way to this step.");
                transport::progress_bar(ui, &progress);
            }
        });
    }

    fn buttons(&mut self, ui: &mut Ui, has_next: bool, actions: &mut Actions) {
        ui.add_space(8.0);
        let (pages, is_asking, page) = (self.lesson.pages.len(), self.is_asking(), self.page);
        let leave = |ui: &mut Ui| {
            actions.offer(ui.button("All lessons"), Command::LeaveLesson, "All lessons");
            actions.offer(ui.button("Explore"), Command::Explore, "Explore");
        };
        let turn = |ui: &mut Ui| {
            let label = match (page < pages, is_asking) {
                (true, true) => "Skip",
                (true, false) => "Next",
                (false, _) if has_next => "Next lesson",
                (false, _) => "Finish",
            };
            let next = ui.add(Button::new(label).selected(!is_asking).min_size([72.0, 26.0].into())).clicked();
            let previous = ui.add_enabled(page > 0, Button::new("Previous")).clicked();
            (next || previous).then(|| if next { page + 1 } else { page - 1 })
        };
        match Sides::new().height(26.0).show(ui, leave, turn).1 {
            Some(page) if page <= pages => self.turn_to(page),
            Some(_) if has_next => actions.push(Action::BeginLesson(self.index + 1)),
            Some(_) => actions.push(Action::Do(Command::LeaveLesson)),
            None => return,
        }
        ui.ctx().request_repaint();
    }

    fn content(&mut self, ui: &mut Ui) {
        let (page, steps) = (self.page().clone(), self.session.run().timeline.len());
        match self.session.status() {
            Status::Failed(reason) => return mistake(ui, reason),
            Status::Ended if page.position != usize::MAX => {
                return mistake(
                    ui,
                    &format!(
                        "it shows step {}, but the run has {}",
                        grouped(page.position + 1),
                        counted(steps, "step")
                    ),
                );
            }
            _ => self.paragraph(ui, &page.text),
        }
        if let Some(question) = &page.question {
            let ranks = question.options(&self.view.decision, self.page);
            self.show_options(ui, &ranks);
            let Some(predicted) = self.predictions[self.page] else { return };
            let letter_of = |wanted| letter(ranks.iter().position(|&rank| rank == wanted).unwrap_or(0));
            match predicted {
                0 => callout(
                    ui,
                    Icon::Check,
                    ui.visuals().hyperlink_color,
                    &format!("Right: the solver plays {}.", letter_of(0)),
                ),
                _ => {
                    // A verdict starts with "Loses" or "Tied", and wants its subject.
                    let verdict = self.view.decision.verdict(predicted);
                    let (verb, rest) = verdict.split_once(' ').unwrap_or_default();
                    let (winner, own, verb) = (letter_of(0), letter_of(predicted), verb.to_lowercase());
                    let why_not = format!("The solver plays {winner}. Your {own} {verb} {rest}");
                    callout(ui, Icon::X, ui.visuals().error_fg_color, &why_not)
                }
            };
            self.paragraph(ui, &question.answer);
        }
        if self.view.explained.is_some() {
            ui.separator();
            ui.spacing_mut().item_spacing.y = 6.0;
            ui.label(section("The solver's reasons"));
            why::name(ui, &self.view);
            why::reasons(ui, &mut self.view);
        }
    }

    fn paragraph(&self, ui: &mut Ui, template: &Template) {
        let (run, position) = (self.session.run(), self.session.position());
        let explanation =
            run.timeline.steps().get(position).and_then(|step| step.explanations.first()).map(|kept| &**kept);
        let inspected = self.page().inspected.unwrap_or(0);
        match template.fill(&Facts { run, position, decision: &self.view.decision, inspected, explanation }) {
            Ok(text) => {
                // A line must not break between a number and its unit.
                for part in text.replace(" %", "\u{a0}%").split("\n\n") {
                    let mut job = formula(part, FontId::proportional(14.5), ui.visuals().text_color());
                    job.sections
                        .iter_mut()
                        .for_each(|section| section.format.line_height = Some(section.format.font_id.size * 1.4));
                    ui.add(Label::new(job).wrap());
                }
            }
            Err(cause) => mistake(ui, &cause),
        }
    }

    fn summary(&mut self, ui: &mut Ui, next: Option<&Lesson>) {
        let asked = self.lesson.pages.iter().filter(|page| page.question.is_some()).count();
        let (answered, right) = (self.predictions.iter().flatten().count(), self.bookmark().right());
        ui.label(RichText::new(format!("That is the end of this lesson. {}", self.lesson.summary)).size(14.5));
        if answered > 0 {
            ui.label(
                RichText::new(format!("You predicted {right} of {}.", counted(answered, "move"))).font(bold(22.0)),
            );
        }
        if answered < asked {
            ui.label(format!("You skipped {}.", counted(asked - answered, "question")));
        }
        if right < asked && ui.button("Try again").clicked() {
            self.predictions.fill(None);
            self.turn_to(0);
        }
        ui.label("Explore opens this run, where you can step through it, branch off, or play it by hand.");
        next.into_iter().for_each(|next| _ = ui.label(format!("The next lesson is “{}”.", next.title)));
    }
}

/// For the lesson's author.
fn mistake(ui: &mut Ui, cause: &str) {
    callout(ui, Icon::CircleAlert, ui.visuals().error_fg_color, &format!("This page has a mistake: {cause}."));
}
