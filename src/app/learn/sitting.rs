//! One student's way through one lesson.

use egui::{CentralPanel, Panel, Rect, Ui};

use crate::app::canvas::Canvas;
use crate::app::command::{Actions, Command};
use crate::app::panels::strip;
use crate::app::session::{Session, Status};
use crate::app::theme::{colour, padded, palette};
use crate::app::view::View;
use crate::lesson::{Lesson, Page};
use crate::scene::Display;
use crate::worker::Wake;

/// Right goes through this many stages of a move, and then turns the page. The slider reaches all.
const STAGES_BY_KEY: usize = 8;

/// How far a student has come.
pub(super) struct Bookmark {
    pub page: usize,
    predictions: Vec<Option<usize>>,
}

impl Bookmark {
    pub(super) fn right(&self) -> usize {
        self.predictions.iter().filter(|&&prediction| prediction == Some(0)).count()
    }
}

pub(crate) struct Sitting {
    pub session: Session,
    pub canvas: Canvas,
    pub view: View,
    /// In the list of lessons.
    pub(super) index: usize,
    pub(super) lesson: Lesson,
    /// The number of pages stands for the summary after them.
    pub(super) page: usize,
    /// By page: the rank that the student predicted.
    pub(super) predictions: Vec<Option<usize>>,
    /// The option that the pointer is over.
    pub(super) previewed: Option<usize>,
    /// An answer moves the options, so the one that lands under the pointer is not one that it points at.
    pub(super) has_just_answered: bool,
    /// Whether the page's candidate has yet to be selected, or stepped into.
    is_arriving: bool,
    wake: Wake,
}

impl Sitting {
    pub(super) fn new(index: usize, lesson: Lesson, bookmark: Option<Bookmark>, wake: &Wake) -> Self {
        let Bookmark { page, predictions } =
            bookmark.unwrap_or_else(|| Bookmark { page: 0, predictions: vec![None; lesson.pages.len()] });
        let first = &lesson.pages[page];
        let mut sitting = Self {
            session: Session::solve(&first.instance, &first.setup, None, wake),
            canvas: Canvas::default(),
            view: View::new(&first.instance, Display::default(), wake),
            index,
            page,
            predictions,
            previewed: None,
            has_just_answered: false,
            is_arriving: true,
            lesson,
            wake: wake.clone(),
        };
        sitting.turn_to(page);
        sitting
    }

    pub(super) fn bookmark(&self) -> Bookmark {
        Bookmark { page: self.page, predictions: self.predictions.clone() }
    }

    /// The summary stays at the last page's step.
    pub(crate) fn page(&self) -> &Page {
        &self.lesson.pages[self.page.min(self.lesson.pages.len() - 1)]
    }

    pub(crate) fn title(&self) -> (&str, usize) {
        (&self.lesson.title, self.page + 1)
    }

    pub(super) fn turn_to(&mut self, page: usize) {
        (self.page, self.is_arriving) = (page.min(self.lesson.pages.len()), true);
        let Page { instance, setup, position, .. } = self.page().clone();
        if (self.session.run().instance(), &self.session.run().setup) != (&instance, &setup) {
            self.session = Session::solve(&instance, &setup, None, &self.wake);
            (self.view, self.canvas) = (View::new(&instance, Display::default(), &self.wake), Canvas::default());
        }
        (self.view.selected, self.view.frame) = (None, None);
        self.session.go_to(position);
    }

    /// Whether the student has yet to predict this page's move.
    pub(super) fn is_asking(&self) -> bool {
        self.page().question.is_some() && self.predictions.get(self.page) == Some(&None)
    }

    /// Whether the solver has got as far as it will, and has listed all its candidates.
    pub(super) fn is_ready(&self) -> bool {
        let has_arrived = match self.session.status() {
            Status::Decided => self.session.position() == self.page().position,
            Status::Ended | Status::Failed(_) => true,
            _ => false,
        };
        let is_listed =
            self.session.decision().is_none_or(|decision| std::sync::Arc::ptr_eq(decision, &self.view.decision));
        has_arrived && is_listed && !self.session.can_list_more()
    }

    pub(super) fn predict(&mut self, rank: usize) {
        (self.predictions[self.page], self.is_arriving, self.has_just_answered) = (Some(rank), true, true);
    }

    /// Returns whether the command is one that moves through the lesson.
    pub(crate) fn obey(&mut self, command: Command) -> bool {
        let stages = self.view.stage_count().min(STAGES_BY_KEY);
        match (command, self.view.frame) {
            (Command::Step, Some(stage)) if stage + 1 < stages => self.view.move_frame(1),
            (Command::Back, Some(1..)) => self.view.move_frame(-1),
            (Command::Step, _) if self.is_asking() => {}
            (Command::Step, _) => self.turn_to(self.page + 1),
            (Command::Back, _) => self.turn_to(self.page.saturating_sub(1)),
            (Command::Fit, _) => self.canvas = Canvas::default(),
            _ => return false,
        }
        true
    }

    /// Returns what has just gone wrong.
    pub(crate) fn update(&mut self, now: f64, is_dark: bool) -> Vec<String> {
        let problems = self.session.update(now);
        // On the way to a page, its candidates must not flash by.
        self.view.is_veiled = self.is_asking() || self.session.position() != self.page().position;
        self.view.refresh(&mut self.session, is_dark);
        if self.is_arriving && self.is_ready() && !self.is_asking() {
            let Page { inspected, shows_stages, .. } = *self.page();
            // An answer shows the winner's marks, which the question had to hide.
            let inspected = inspected.or(self.page().question.as_ref().map(|_| 0));
            self.view.selected = inspected.filter(|&rank| rank < self.view.decision.candidates.len());
            self.view.refresh(&mut self.session, is_dark);
            let is_explained =
                self.view.explained.as_ref().is_some_and(|(rank, _)| *rank == self.view.selected.unwrap_or(0));
            if shows_stages && is_explained {
                self.view.show_frame(Some(0));
            }
            self.is_arriving = shows_stages && !is_explained && !self.view.decision.candidates.is_empty();
            (self.wake)();
        }
        problems
    }

    pub(super) fn show(&mut self, ui: &mut Ui, next: Option<&Lesson>, actions: &mut Actions) -> Rect {
        let width = (0.38 * ui.available_width()).clamp(380.0, 520.0);
        let frame = padded(ui).inner_margin(egui::Margin::symmetric(18, 14));
        Panel::right("lesson")
            .frame(frame)
            .resizable(false)
            .exact_size(width)
            .show(ui, |ui| self.show_page(ui, next, actions));
        let floor = frame.inner_margin(egui::Margin::symmetric(14, 3)).fill(colour(palette(ui).backdrop));
        if !self.view.decision.scheme.ranks_layouts {
            strip::show(ui, floor, &self.session, &self.view);
        }
        let canvas = CentralPanel::no_frame().show(ui, |ui| {
            self.canvas.show(ui, &self.session, &mut self.view, actions);
            self.preview(ui);
        });
        canvas.response.rect
    }
}
