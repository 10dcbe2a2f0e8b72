//! The regret of each step of one branch, as it comes in.

use crate::solvers::Regret;
use crate::trace::{Branch, Tree};
use crate::worker::{Regretter, Wake, regretter};

pub(crate) struct Regrets {
    branch: String,
    pub alternatives: usize,
    /// By position, as far as they are known.
    pub steps: Vec<Regret>,
    /// Whether the run has yet to end, so that the work can start.
    is_waiting: bool,
    worker: Regretter,
}

impl Regrets {
    pub(crate) const USUAL_ALTERNATIVES: usize = 8;
    /// A step keeps no more.
    pub(crate) const MOST_ALTERNATIVES: usize = 15;

    pub(super) fn new(branch: &Branch, alternatives: usize, wake: &Wake) -> Self {
        Self { branch: branch.name.clone(), alternatives, steps: Vec::new(), is_waiting: true, worker: regretter(wake) }
    }

    pub(super) fn is_of(&self, branch: &Branch) -> bool {
        self.branch == branch.name
    }

    /// Returns why it broke down, if it just did.
    pub(super) fn update(&mut self, tree: &Tree) -> Option<String> {
        let branch = tree.branches().iter().find(|branch| self.is_of(branch))?;
        if self.is_waiting && (branch.run.ending.is_some() || branch.is_by_hand) {
            self.is_waiting = false;
            self.worker.ask((branch.run.clone(), self.alternatives));
        }
        while let Some(reply) = self.worker.poll() {
            match reply {
                Ok(regret) => self.steps.push(regret),
                Err(cause) => return Some(format!("Regret stops at step {}: {cause}", self.steps.len() + 1)),
            }
        }
        None
    }

    pub(super) fn cancel(&mut self) {
        self.is_waiting = false;
        self.worker.cancel();
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }

    pub(crate) fn is_waiting(&self) -> bool {
        self.is_waiting
    }

    /// Whether an earlier choice cost as much as that at `position`.
    pub(crate) fn has_earlier_equal(&self, position: usize) -> bool {
        self.steps[..position].iter().any(|regret| regret.cost() == self.steps[position].cost())
    }

    /// The position whose choice cost most. Of equals it is the last, after which the loss was certain.
    pub(crate) fn worst(&self) -> Option<usize> {
        let costly = self.steps.iter().enumerate().filter(|(_, regret)| regret.better.is_some());
        costly.max_by(|first, second| first.1.cost().total_cmp(&second.1.cost())).map(|(position, _)| position)
    }
}
