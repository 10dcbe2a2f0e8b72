//! Gets a stepper to any position of a run.

use std::sync::Arc;

use super::taking::is_offered;
use super::{Control, Effort, Job, JobError, Refusal, Start, Stepper, registry};
use crate::geometry::Size;
use crate::model::Layout;
use crate::trace::{Decision, Run, Setup, Step};

/// A position of a run, with what its solver needs in order to be there.
pub(crate) struct Moment {
    pub position: usize,
    pub(super) setup: Setup,
    pub(super) size: Option<Size>,
    /// The solver starts from this layout, and then makes the steps of the history again.
    start: Layout,
    history: Vec<Arc<Step>>,
    /// The step that the run makes here, unless it has got no further.
    next: Option<Arc<Step>>,
}

impl Moment {
    pub(crate) fn of(run: &Run, position: usize) -> Self {
        let (first, leg) = (run.leg_start(position), run.leg_at(position));
        let replays =
            registry::find(&leg.setup.solver).is_some_and(|solver| solver.starts_from() == Start::OwnBeginning);
        let start = if replays { first } else { position };
        Self {
            position,
            size: leg.search.as_ref().map(|search| search.chosen().size),
            setup: leg.setup,
            start: run.timeline.layout_at(start),
            history: run.timeline.steps()[start..position].to_vec(),
            next: run.timeline.steps().get(position).cloned(),
        }
    }

    fn start_position(&self) -> usize {
        self.position - self.history.len()
    }
}

/// Keeps the last stepper, as the next request is often for the same position or the one after.
/// All its requests must be of one run.
#[derive(Default)]
pub(crate) struct Seeker {
    job: Option<Job>,
    /// The positions where it started and where it is, and the layout there.
    kept: Option<([usize; 2], Layout, Box<dyn Stepper>)>,
}

impl Seeker {
    /// None if `control` stopped it on the way.
    pub(crate) fn seek(&mut self, moment: &Moment, control: &Control) -> Result<Option<&mut dyn Stepper>, JobError> {
        let job = match self.job.take().filter(|job| *job.setup() == moment.setup) {
            Some(job) => self.job.insert(job),
            None => self.job.insert(Job::new(&moment.start.instance, &moment.setup)?),
        };
        let first = moment.start_position();
        let is_usable = |&([start, position], ..): &([usize; 2], _, _)| start == first && position <= moment.position;
        let ([_, position], layout, stepper) = match self.kept.take().filter(is_usable) {
            Some(kept) => self.kept.insert(kept),
            None => self.kept.insert(([first; 2], moment.start.clone(), job.start(&moment.start, moment.size)?)),
        };
        while let Some(step) = moment.history.get(*position - first) {
            stepper.recall(step);
            let Ok(decision) = stepper.decide(Effort::AsNeeded, control) else { return Ok(None) };
            if !decision.is_some_and(|decision| is_offered(step, &decision, &moment.setup, layout)) {
                return Err(foreign_step(job, *position));
            }
            stepper.commit(&step.action);
            step.action.apply(&mut layout.placements);
            *position += 1;
        }
        moment.next.iter().for_each(|step| stepper.recall(step));
        Ok(Some(stepper.as_mut()))
    }

    /// Every candidate of `step`, which was made at `moment`, with the chosen one first. None if
    /// `control` stopped it; within that, none if the solver would not make this step.
    pub(crate) fn survey(
        &mut self,
        moment: &Moment,
        step: &Step,
        control: &Control,
    ) -> Result<Option<Option<Decision>>, JobError> {
        let decided = self.seek(moment, control)?.and_then(|stepper| stepper.decide(Effort::Whole, control).ok());
        let as_made = |mut decision: Decision| {
            step.decision.overruling.iter().for_each(|overruling| decision.overrule(step.chosen(), &overruling.reason));
            Some(decision).filter(|decision| decision.lists(step.chosen()))
        };
        Ok(decided.map(|decision| decision.and_then(as_made)))
    }

    /// The stepper of the last [`Seeker::seek`].
    pub(super) fn take(&mut self) -> Option<Box<dyn Stepper>> {
        self.kept.take().map(|(.., stepper)| stepper)
    }
}

pub(super) fn foreign_step(job: &Job, position: usize) -> JobError {
    job.refused(Refusal(format!("step {} of the run is not one that it makes", position + 1)))
}
