//! One move of a solver, with the alternatives that it weighed.

use std::sync::Arc;

use super::{Explanation, Histogram, Scheme};
use crate::geometry::{Point, Polygon};
use crate::model::Placement;

/// A change to a layout.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Move {
    Place(Placement),
    /// Takes out the placements at the indices `lifted`, which ascend, then appends `placed`.
    Rearrange {
        lifted: Box<[usize]>,
        placed: Box<[Placement]>,
    },
}

impl Move {
    /// The fewest appended moves that turn `from` into `to`: one a piece if `to` only adds pieces.
    pub(crate) fn between(from: &[Placement], to: &[Placement]) -> Vec<Self> {
        let shared = from.iter().zip(to).take_while(|(old, new)| old == new).count();
        if shared == from.len() {
            return to[shared..].iter().copied().map(Self::Place).collect();
        }
        vec![Self::Rearrange { lifted: (shared..from.len()).collect(), placed: to[shared..].into() }]
    }

    pub(crate) fn placed(&self) -> &[Placement] {
        match self {
            Self::Place(placement) => std::slice::from_ref(placement),
            Self::Rearrange { placed, .. } => placed,
        }
    }

    pub(crate) fn lifted(&self) -> &[usize] {
        match self {
            Self::Place(_) => &[],
            Self::Rearrange { lifted, .. } => lifted,
        }
    }

    pub(crate) fn apply(&self, placements: &mut Vec<Placement>) {
        if !self.lifted().is_empty() {
            let mut indices = 0..;
            placements.retain(|_| indices.next().is_some_and(|index| self.lifted().binary_search(&index).is_err()));
        }
        placements.extend(self.placed());
    }
}

/// A move that a solver could make.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub action: Move,
    /// The point that holds it in place, such as the corner that it occupies.
    pub anchor: Point,
    /// One value for each column of the [`Scheme`]; NaN where the solver did not work it out.
    pub values: Box<[f64]>,
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        let bits = |value: &f64| value.to_bits();
        (&self.action, self.anchor) == (&other.action, other.anchor)
            && self.values.iter().map(bits).eq(other.values.iter().map(bits))
    }
}

/// The candidates of one step, best first. The first is the solver's choice.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Decision {
    pub scheme: Arc<Scheme>,
    /// All candidates, or only the best once [`Decision::shortened`].
    pub candidates: Vec<Candidate>,
    /// How many candidates there were.
    pub total: usize,
    /// The spread over all candidates of each of [`Scheme::scores`].
    pub histograms: Vec<Histogram>,
    /// Anything else that a reader of this step should know.
    pub note: Option<String>,
}

impl Decision {
    pub(crate) fn new(scheme: Arc<Scheme>, candidates: Vec<Candidate>, note: Option<String>) -> Self {
        let spread = |column: usize| Histogram::of(candidates.iter().map(move |candidate| candidate.values[column]));
        let histograms = scheme.scores().map(spread).collect();
        Self { scheme, total: candidates.len(), candidates, histograms, note }
    }

    /// A copy with only the best `count` candidates, and the counts of them all.
    pub(crate) fn shortened(&self, count: usize) -> Self {
        Self {
            scheme: Arc::clone(&self.scheme),
            candidates: self.candidates.iter().take(count).cloned().collect(),
            total: self.total,
            histograms: self.histograms.clone(),
            note: self.note.clone(),
        }
    }

    /// Whether every candidate is here, with its main score.
    pub(crate) fn is_whole(&self) -> bool {
        let scored = |histogram: &Histogram| histogram.counts.iter().sum::<usize>() == self.total;
        self.candidates.len() == self.total && self.histograms.first().is_none_or(scored)
    }
}

/// A move as a run keeps it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    /// The move made. It need not be the first candidate's, so a choice can be overridden.
    pub action: Move,
    pub decision: Arc<Decision>,
    /// For the first few candidates, in their order.
    pub explanations: Vec<Arc<Explanation>>,
    /// Space that no remaining piece can use before this move, and that no earlier step lists.
    pub dead_space: Vec<Arc<Polygon>>,
}

impl Step {
    /// A move that came with no candidates.
    pub(crate) fn unexplained(action: Move, note: &str) -> Self {
        let decision = Decision { note: Some(note.to_owned()), ..Decision::default() };
        Self { action, decision: Arc::new(decision), explanations: Vec::new(), dead_space: Vec::new() }
    }
}
