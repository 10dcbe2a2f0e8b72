//! Steps in order, with quick access to the layout after any number of them.

use std::sync::Arc;

use super::Step;
use crate::geometry::Polygon;
use crate::model::{Fault, Instance, Layout, Placement, Tally, check_layout};

/// Keyframes are at least this many placements of work apart.
const KEYFRAME_SPACING: usize = 64;

/// Position `k` is the layout after `k` steps, where step `k` is about to be decided.
///
/// Steps are shared, so a clone that goes on differently costs little.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Timeline {
    steps: Vec<Arc<Step>>,
    /// One for each position.
    tallies: Vec<Tally>,
    /// Positions with their placements. The spacing grows with the layout, which keeps both their
    /// memory and the work of a seek linear.
    keyframes: Vec<(usize, Arc<[Placement]>)>,
    work_since_keyframe: usize,
    last: Layout,
}

impl Timeline {
    pub(crate) fn new(instance: &Instance) -> Self {
        let last = Layout::start(instance);
        Self {
            steps: Vec::new(),
            tallies: vec![last.tally()],
            keyframes: vec![(0, instance.pinned().into())],
            work_since_keyframe: 0,
            last,
        }
    }

    pub(crate) fn push(&mut self, step: Step) {
        step.action.apply(&mut self.last.placements);
        if step.action.lifted().is_empty() {
            let add = |tally: Tally, placement| tally.with(placement, &self.last.instance);
            let tally = step.action.placed().iter().fold(self.tallies[self.steps.len()], add);
            self.tallies.push(tally);
        } else {
            self.tallies.push(self.last.tally());
        }
        self.work_since_keyframe += 1 + step.action.placed().len();
        self.steps.push(Arc::new(step));
        if self.work_since_keyframe >= KEYFRAME_SPACING.max(self.last.placements.len()) {
            self.keyframes.push((self.steps.len(), self.last.placements[..].into()));
            self.work_since_keyframe = 0;
        }
    }

    pub(crate) fn steps(&self) -> &[Arc<Step>] {
        &self.steps
    }

    /// The number of steps, which is also the last position.
    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn last_layout(&self) -> &Layout {
        &self.last
    }

    pub(crate) fn layout_at(&self, position: usize) -> Layout {
        let keyframe = self.keyframes.partition_point(|&(at, _)| at <= position) - 1;
        let (start, placements) = &self.keyframes[keyframe];
        let mut placements = placements.to_vec();
        for step in &self.steps[*start..position] {
            step.action.apply(&mut placements);
        }
        Layout { instance: self.last.instance.clone(), placements }
    }

    pub(crate) fn tally_at(&self, position: usize) -> Tally {
        self.tallies[position]
    }

    /// The dead space that the steps up to and including `position` report.
    pub(crate) fn dead_space_at(&self, position: usize) -> impl Iterator<Item = &Arc<Polygon>> {
        // Lifting a piece can bring dead space back to life, so the count starts afresh there.
        let lifts = |step: &Arc<Step>| !step.action.lifted().is_empty();
        let start = self.steps[..position].iter().rposition(lifts).map_or(0, |step| step + 1);
        self.steps[start..self.len().min(position + 1)].iter().flat_map(|step| &step.dead_space)
    }

    /// The faults of the first illegal layout that is found, each with the position where it
    /// first shows.
    pub(crate) fn faults(&self) -> Vec<(usize, Fault)> {
        // A part of a legal layout is legal, so only the fullest ones need checking.
        let is_fullest =
            |&position: &usize| self.steps.get(position).is_none_or(|step| !step.action.lifted().is_empty());
        let faults_at = |position: usize| {
            let layout = self.layout_at(position);
            let dated = |fault: Fault| (self.first_showing(&fault, position, layout.placements.len()), fault);
            Some(check_layout(&layout).into_iter().map(dated).collect::<Vec<_>>()).filter(|faults| !faults.is_empty())
        };
        (0..=self.len()).filter(is_fullest).find_map(faults_at).unwrap_or_default()
    }

    /// Walks back from `position`, where `placed` pieces are in, while the faulty one stays in.
    fn first_showing(&self, fault: &Fault, mut position: usize, mut placed: usize) -> usize {
        while let Some(step) = self.steps[..position].last()
            && step.action.lifted().is_empty()
            && fault.placement().is_some_and(|faulty| faulty + step.action.placed().len() < placed)
        {
            placed -= step.action.placed().len();
            position -= 1;
        }
        position
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::geometry::{Pose, Size, Vector};
    use crate::model::{Container, Piece};
    use crate::trace::Move;

    fn squares() -> Timeline {
        let square = Piece { count: 1000, ..Piece::rectangle(Size::new(1.0, 1.0)) };
        Timeline::new(&Instance::new("squares", Container::Open, [square], &[]).unwrap())
    }

    fn at(x: usize) -> Placement {
        Placement { piece: 0, pose: Pose { shift: Vector::new(x as f64, 0.0), ..Pose::default() } }
    }

    #[test]
    fn seeking_equals_replaying_from_the_start() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut timeline = squares();
        let mut expected = vec![Vec::new()];
        for x in 0..400 {
            let mut placements: Vec<Placement> = expected[x].clone();
            let action = if x > 0 && random.random_bool(0.3) {
                let lifted = random.random_range(0..placements.len());
                placements.remove(lifted);
                Move::Rearrange { lifted: [lifted].into(), placed: [at(x)].into() }
            } else {
                Move::Place(at(x))
            };
            placements.push(at(x));
            expected.push(placements);
            timeline.push(Step::unexplained(action, ""));
        }
        assert!(timeline.keyframes.len() > 3);
        for (position, placements) in expected.iter().enumerate() {
            let layout = timeline.layout_at(position);
            assert_eq!(&layout.placements, placements);
            assert_eq!(timeline.tally_at(position), layout.tally());
        }
    }

    #[test]
    fn a_fault_is_dated_even_if_a_later_move_hides_it() {
        let mut timeline = squares();
        let hide = Move::Rearrange { lifted: [2].into(), placed: [at(7)].into() };
        for action in [0, 1, 1, 2].map(|x| Move::Place(at(x))).into_iter().chain([hide]) {
            timeline.push(Step::unexplained(action, ""));
        }
        assert!(check_layout(timeline.last_layout()).is_empty());
        assert!(matches!(timeline.faults()[..], [(3, Fault::Overlap { placement: 2, earlier: 1, .. })]));
    }
}
