//! The switches of the View menu.

/// What the user has asked to see. It outlives a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Display {
    /// Which of the decision's scores gives the colours; 0 is the main one.
    pub score: usize,
    /// How many of the best candidates are drawn as shapes.
    pub shape_count: usize,
    pub shows_cloud: bool,
    pub shows_dead_space: bool,
    pub shows_captions: bool,
}

impl Default for Display {
    fn default() -> Self {
        Self { score: 0, shape_count: 6, shows_cloud: true, shows_dead_space: true, shows_captions: true }
    }
}
