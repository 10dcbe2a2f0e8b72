//! What each action does to the app.

use std::path::Path;
use std::sync::Arc;

use egui::Context;

use super::canvas::Camera;
use super::command::{Action, Command};
use super::examples::EXAMPLES;
use super::files::{Contents, Errand, FileEvent, FileKind};
use super::guard::Departure;
use super::importing::ImportDialog;
use super::notices::Tone;
use super::session::Session;
use super::view::View;
use super::{App, Mode, theme};
use crate::formats::{Document, Source};
use crate::model::Instance;
use crate::scene::Filter;
use crate::solvers::{Job, registry};
use crate::text::counted;
use crate::trace::Setup;

const ZOOM_STEP: f64 = 1.5;

impl App {
    pub(super) fn dispatch(&mut self, action: Action, context: &Context) {
        match action {
            Action::Do(command) => self.obey(command, context),
            Action::GoTo(position) => self.session.go_to(position),
            Action::SetSpeed(speed) => self.session.playback.speed = speed,
            Action::Solve(setup) => self.solve(&setup),
            Action::OpenTrial(chosen) => self.replace_session(self.session.of_trial(chosen, &self.wake)),
            Action::OpenFile(path) => self.files.carry_out(Errand::Open, path),
            Action::OpenExample(index) => {
                self.gallery.is_open = false;
                self.depart(Departure::Example(index), context);
            }
            Action::Paste(text) => self.paste(text),
            Action::SetTheme(chosen) => {
                self.settings.theme = chosen;
                theme::choose(context, chosen);
                self.save_settings();
            }
        }
        context.request_repaint();
    }

    fn obey(&mut self, command: Command, context: &Context) {
        let session = &mut self.session;
        match command {
            Command::Open => self.files.ask(Errand::Open),
            Command::OpenByPath => self.files.prompt(Errand::Open),
            Command::Examples => self.gallery.is_open = true,
            Command::Save(FileKind::JaguaInstance(dialect)) if self.mode == Mode::Edit => {
                let instance = self.conclude_draft("exported");
                instance
                    .into_iter()
                    .for_each(|instance| self.files.ask(Errand::Save(Contents::Jagua(instance, None, dialect))));
            }
            Command::Save(kind) => self.files.ask(Errand::Save(Contents::of(kind, session.run(), session.position()))),
            Command::ExportFigure => self.begin_figure(),
            Command::Continue => self.continue_from_here(),
            Command::New => self.depart(Departure::New, context),
            Command::Quit => self.depart(Departure::Quit, context),
            Command::SaveDraft | Command::SaveDraftAs => self.save_draft(command == Command::SaveDraftAs),
            Command::Show(mode) => {
                session.pause();
                self.mode = mode;
            }
            Command::Edit(command) => self.editor().obey(command, context),
            Command::SolveDraft => self.solve_draft(),
            Command::StepInto => self.view.show_frame(self.view.frame.is_none().then_some(0)),
            Command::Step | Command::Back if self.view.frame.is_some() => {
                self.view.move_frame(if command == Command::Step { 1 } else { -1 })
            }
            Command::Cancel if self.view.frame.is_some() => self.view.show_frame(None),
            Command::Compact => self.compact(),
            Command::First => session.go_to(0),
            Command::Back => session.go_to(session.position().saturating_sub(1)),
            Command::PlayOrPause if session.is_under_way() => session.pause(),
            Command::PlayOrPause => session.play(),
            Command::Step => session.step(),
            Command::RunToEnd => session.go_to(usize::MAX),
            Command::Cancel if session.busy_since().is_some() || session.is_under_way() => session.cancel(),
            Command::Cancel | Command::ClearSelection => {
                (self.view.selected, self.view.filter) = (None, Filter::default())
            }
            Command::SolveAgain => {
                let (instance, setup) = (session.run().instance(), session.run().setup.clone());
                let setup = if Job::new(instance, &setup).is_ok() { setup } else { Session::first_setup(instance) };
                self.solve(&setup);
            }
            Command::NextCandidate => self.view.move_selection(1),
            Command::PreviousCandidate => self.view.move_selection(-1),
            Command::ListAll => session.list_all(),
            Command::Fit if self.mode == Mode::Edit => self.editor().fit(),
            Command::Fit => self.canvas.camera = Camera::default(),
            Command::ZoomIn => _ = self.camera().zoom_by(ZOOM_STEP),
            Command::ZoomOut => _ = self.camera().zoom_by(ZOOM_STEP.recip()),
            Command::Help => self.shows_help = true,
        }
    }

    fn camera(&mut self) -> &mut Camera {
        if self.mode == Mode::Edit { self.editor().camera() } else { &mut self.canvas.camera }
    }

    pub(super) fn open_example(&mut self, index: usize) {
        self.show_document(Document::Instance(EXAMPLES[index].instance()));
        self.solve(&EXAMPLES[index].setup());
    }

    /// The editor's instance. If it has a fault, the editor shows it, and a notice says what it prevents.
    fn conclude_draft(&mut self, prevented: &str) -> Option<Instance> {
        self.notices.clear();
        let concluded = self.editor().conclude().map_err(|fault| {
            self.mode = Mode::Edit;
            self.notices.add(Tone::Warning, format!("It cannot be {prevented} yet. {fault}"));
        });
        concluded.ok()
    }

    /// From the Run view, the solver and its settings stay if they still apply.
    fn solve_draft(&mut self) {
        let Some(instance) = self.conclude_draft("solved") else { return };
        let current = Some(self.session.run().setup.clone()).filter(|_| self.mode == Mode::Run);
        let current = current.filter(|setup| Job::new(&instance, setup).and_then(|job| job.given(None)).is_ok());
        let setup = current.unwrap_or_else(|| self.editor().setup_for(&instance));
        self.replace_session(Session::solve(&instance, &setup, None, &self.wake));
        (self.mode, self.canvas.camera) = (Mode::Run, Camera::default());
    }

    pub(super) fn save_draft(&mut self, asks_for_path: bool) {
        let Some(instance) = self.conclude_draft("saved as an instance") else { return };
        let errand = Errand::Save(Contents::Instance(instance, Some(Arc::clone(self.editor().draft()))));
        match self.instance_path.clone().filter(|_| !asks_for_path) {
            Some(path) => self.files.carry_out(errand, path),
            None => self.files.ask(errand),
        }
    }

    /// Starts a new run of the instance on show.
    pub(super) fn solve(&mut self, setup: &Setup) {
        let given = self.session.layout_to_improve();
        self.replace_session(Session::solve(self.session.run().instance(), setup, given.as_ref(), &self.wake));
    }

    /// Starts a run in which the pieces on show are pinned.
    fn continue_from_here(&mut self) {
        let ((instance, freed), setup) = (self.view.layout.pinned(), &self.session.run().setup);
        let applies = Job::new(&instance, setup).and_then(|job| job.given(None)).is_ok();
        let setup = if applies { setup.clone() } else { Session::first_setup(&instance) };
        self.replace_session(Session::solve(&instance, &setup, None, &self.wake));
        // Unless it holds work of its own, the editor follows to what is now another instance.
        if self.editor.as_ref().is_none_or(|editor| editor.unsaved().is_none()) {
            (self.editor, self.instance_path) = (None, None);
        }
        if freed > 0 {
            self.notices.add(
                Tone::Warning,
                format!("The checker faults {}, which will be packed anew.", counted(freed, "placement")),
            );
        }
    }

    /// Starts a run that compacts the layout on show, unless it is no layout of grid pieces.
    fn compact(&mut self) {
        let (setup, layout) = (Setup::of(registry::COMPACTION.name()), &self.view.layout);
        let given = Some(layout).filter(|layout| layout.placements.len() > layout.instance.pinned().len());
        match Job::new(&layout.instance, &setup).and_then(|job| job.given(given)?.start(layout, None)) {
            Ok(_) => self.replace_session(Session::solve(&layout.instance, &setup, given, &self.wake)),
            Err(error) => self.notices.add(Tone::Warning, format!("{error}.")),
        }
    }

    pub(super) fn take_in(&mut self, event: FileEvent) {
        match event {
            FileEvent::ToPreview { path, source, read } => {
                self.files.stay_near(&path);
                self.import = Some(ImportDialog::of_file(path, source, *read, &self.wake));
            }
            FileEvent::Opened { path, opened, faults } => {
                let is_own_instance = opened.source == Source::Own && opened.document.layout().is_none();
                self.show_document(opened.document);
                self.instance_path = Some(path.clone()).filter(|_| is_own_instance);
                self.tell(Tone::News, &path, &opened.notes);
                self.tell(Tone::Warning, &path, &opened.warnings);
                if let Some(first) = faults.first() {
                    let found = counted(faults.len(), "fault");
                    self.notices.add(
                        Tone::Warning,
                        format!("{}: the checker finds {found}, starting with: {first}", path.display()),
                    );
                }
                self.remember(&path);
            }
            FileEvent::Saved { path, warnings, draft, is_own } => {
                if let (Some(editor), Some(draft)) = (&mut self.editor, draft) {
                    editor.note_saved(draft);
                    self.instance_path = Some(path.clone());
                }
                self.notices.add(Tone::News, format!("Saved {}", path.display()));
                self.tell(Tone::Warning, &path, &warnings);
                if is_own { self.remember(&path) } else { self.files.stay_near(&path) }
            }
            FileEvent::Failed(message) => self.notices.add(Tone::Error, message),
        }
    }

    /// All of a file's remarks make one notice, so that none pushes another out.
    fn tell(&mut self, tone: Tone, path: &Path, remarks: &[String]) {
        if !remarks.is_empty() {
            self.notices.add(tone, format!("{}: {}", path.display(), remarks.join("; ")));
        }
    }

    pub(super) fn show_document(&mut self, document: Document) {
        if document.layout().is_some() {
            self.mode = Mode::Run;
        }
        let session = match document {
            Document::Instance(instance) => {
                Session::solve(&instance, &Session::first_setup(&instance), None, &self.wake)
            }
            Document::Run(run) => Session::replay(*run, &self.wake),
            Document::Layout(saved) => {
                let mut session = Session::replay(saved.into_run(), &self.wake);
                session.go_to(usize::MAX);
                session
            }
        };
        self.replace_session(session);
        self.canvas.camera = Camera::default();
        self.gallery.is_open = false;
        self.notices.clear();
    }

    pub(super) fn replace_session(&mut self, mut session: Session) {
        session.playback.speed = self.session.playback.speed;
        self.view = View::new(session.run().instance(), self.view.display, &self.wake);
        self.session = session;
    }

    fn remember(&mut self, path: &Path) {
        self.files.stay_near(path);
        self.settings.remember(path);
        self.save_settings();
    }

    fn save_settings(&mut self) {
        if let Some(Err(error)) = self.settings_path.as_deref().map(|path| self.settings.save(path)) {
            self.settings_path = None;
            self.notices.add(Tone::Warning, format!("Settings will not be kept. {error}"));
        }
    }
}
