//! Everything that a user can ask for. One table gives menus, buttons and keys their words.

use std::path::PathBuf;

use egui::{Button, Key, KeyboardShortcut, Modifiers, Response, Ui};
use lucide_icons::Icon;

use super::files::FileKind;
use super::theme::icon_text;
use crate::formats::Theme;
use crate::trace::Setup;

/// A command that needs no further data, and so can have a button and a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Open,
    OpenByPath,
    Examples,
    Save(FileKind),
    Quit,
    First,
    Back,
    PlayOrPause,
    Step,
    RunToEnd,
    Cancel,
    SolveAgain,
    StepInto,
    Compact,
    NextCandidate,
    PreviousCandidate,
    ClearSelection,
    ListAll,
    Fit,
    ZoomIn,
    ZoomOut,
    Help,
}

/// What panels ask of the app. It is done once they have all been drawn.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    Do(Command),
    GoTo(usize),
    SetSpeed(f64),
    Solve(Setup),
    /// Repeats the trial of the size search with this index, step by step.
    OpenTrial(usize),
    OpenFile(PathBuf),
    OpenExample(usize),
    SetTheme(Theme),
}

pub(super) struct Wording {
    pub label: &'static str,
    pub help: &'static str,
    pub icon: Icon,
    pub shortcut: Option<KeyboardShortcut>,
}

impl Command {
    /// Of two shortcuts on one key, the one with more modifiers comes first.
    pub(super) const WITH_KEYS: [Self; 19] = [
        Self::Step,
        Self::Back,
        Self::StepInto,
        Self::PlayOrPause,
        Self::First,
        Self::RunToEnd,
        Self::Cancel,
        Self::NextCandidate,
        Self::PreviousCandidate,
        Self::Fit,
        Self::ZoomIn,
        Self::ZoomOut,
        Self::OpenByPath,
        Self::Open,
        Self::Examples,
        Self::Save(FileKind::Layout),
        Self::Save(FileKind::Run),
        Self::Help,
        Self::Quit,
    ];

    pub(super) fn wording(self) -> Wording {
        let key = |key| Some(KeyboardShortcut::new(Modifiers::NONE, key));
        let control = |key| Some(KeyboardShortcut::new(Modifiers::COMMAND, key));
        let control_shift = |key| Some(KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, key));
        #[rustfmt::skip]
        let (label, icon, shortcut, help) = match self {
            Self::Open => ("Open…", Icon::FolderOpen, control(Key::O), "Open an instance, a layout or a run"),
            Self::OpenByPath => ("Open by path…", Icon::TextCursorInput, control_shift(Key::O), "Type or paste the path of a file"),
            Self::Examples => ("Examples…", Icon::LayoutGrid, control(Key::E), "Pick one of the bundled instances"),
            Self::Save(FileKind::Run) => ("Save run…", Icon::Save, control(Key::S), "Save every step so far, with its reasons"),
            Self::Save(FileKind::Layout) => ("Save layout…", Icon::LayoutDashboard, control_shift(Key::S), "Save the placements on show"),
            Self::Save(FileKind::Instance) => ("Save instance…", Icon::Shapes, None, "Save the container and the pieces"),
            Self::Quit => ("Quit", Icon::LogOut, control(Key::Q), "Close the window"),
            Self::First => ("First", Icon::SkipBack, key(Key::Home), "Go to the first decision"),
            Self::Back => ("Back", Icon::ChevronLeft, key(Key::ArrowLeft), "Go one step back"),
            Self::PlayOrPause => ("Play", Icon::Play, key(Key::Space), "Play or pause"),
            Self::Step => ("Step", Icon::ChevronRight, key(Key::ArrowRight), "Make the winning move"),
            Self::RunToEnd => ("Run to end", Icon::SkipForward, key(Key::End), "Run to the end at full speed"),
            Self::Cancel => ("Cancel", Icon::Square, key(Key::Escape), "Cancel the solver, or else clear the selection"),
            Self::SolveAgain => ("Solve again", Icon::RotateCcw, None, "Start a new run of this instance"),
            Self::StepInto => ("Step into", Icon::ArrowDownToDot, key(Key::I), "Go through the stages of this move, or leave them"),
            Self::Compact => ("Compact this layout", Icon::ArrowDownLeft, None, "Push the pieces on show left and down, on a grid"),
            Self::NextCandidate => ("Next candidate", Icon::ArrowDown, key(Key::ArrowDown), "Select the next row of the table"),
            Self::PreviousCandidate => ("Previous candidate", Icon::ArrowUp, key(Key::ArrowUp), "Select the row above"),
            Self::ClearSelection => ("Show all", Icon::FunnelX, None, "Clear the selection and the filters"),
            Self::ListAll => ("List all", Icon::ListPlus, None, "Have the solver work out every candidate again"),
            Self::Fit => ("Fit", Icon::Scan, key(Key::F), "Fit the container to the canvas"),
            Self::ZoomIn => ("Zoom in", Icon::ZoomIn, key(Key::Plus), "Zoom in; so does the wheel"),
            Self::ZoomOut => ("Zoom out", Icon::ZoomOut, key(Key::Minus), "Zoom out"),
            Self::Help => ("Keys and pointer", Icon::Keyboard, key(Key::F1), "List the keys and pointer gestures"),
        };
        Wording { label, help, icon, shortcut }
    }

    /// The command whose key was just pressed. Plain keys are left to a widget that has the focus.
    pub(super) fn pressed(context: &egui::Context) -> Option<Self> {
        let has_focus = context.egui_wants_keyboard_input() || egui::Popup::is_any_open(context);
        Self::WITH_KEYS.into_iter().find(|command| {
            let shortcut = command.wording().shortcut.filter(|shortcut| !has_focus || shortcut.modifiers.command);
            shortcut.is_some_and(|shortcut| context.input_mut(|input| input.consume_shortcut(&shortcut)))
        })
    }
}

/// The actions of one frame, and the widgets that ask for them.
#[derive(Default)]
pub(super) struct Actions(pub Vec<Action>);

impl Actions {
    pub(super) fn push(&mut self, action: Action) {
        self.0.push(action);
    }

    /// A row of a menu: the icon, the label and the key.
    pub(super) fn menu_item(&mut self, ui: &mut Ui, command: Command) {
        let Wording { label, icon, shortcut, .. } = command.wording();
        let keys = shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
        let response = ui.add(Button::new((icon_text(icon), label)).shortcut_text(keys));
        self.offer(response, command, label);
    }

    /// A button with the icon and the label.
    pub(super) fn button(&mut self, ui: &mut Ui, command: Command) {
        let Wording { label, icon, .. } = command.wording();
        self.offer(ui.add(Button::new((icon_text(icon), label))), command, label);
    }

    /// A button with only the icon.
    pub(super) fn icon_button(&mut self, ui: &mut Ui, command: Command, is_enabled: bool) {
        let Wording { label, icon, .. } = command.wording();
        let button = Button::new(icon_text(icon).size(16.0)).min_size([32.0, 28.0].into());
        self.offer(ui.add_enabled(is_enabled, button), command, label);
    }

    /// Makes any widget stand for `command`, under the name `label` for screen readers.
    pub(super) fn offer(&mut self, response: Response, command: Command, label: &str) {
        let Wording { help, shortcut, .. } = command.wording();
        let keys =
            shortcut.map(|shortcut| format!("  ({})", response.ctx.format_shortcut(&shortcut))).unwrap_or_default();
        if response.accessible_name(label).on_hover_text(format!("{help}{keys}")).clicked() {
            self.push(Action::Do(command));
        }
    }
}
