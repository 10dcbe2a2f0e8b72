//! Gets a stepper to any position of a run.

use std::sync::Arc;

use super::{Control, Effort, Job, JobError, Refusal, Start, Stepper};
use crate::geometry::Size;
use crate::model::Layout;
use crate::trace::{Run, Step};

/// A position of a run, with what a solver needs in order to be there.
pub(crate) struct Moment {
    pub position: usize,
    pub layout: Layout,
    pub size: Option<Size>,
    /// The steps before it, for a solver that must make them again.
    history: Vec<Arc<Step>>,
}

impl Moment {
    pub(crate) fn of(run: &Run, position: usize, job: &Job) -> Self {
        let history = &run.timeline.steps()[..if job.starts_from() == Start::OwnBeginning { position } else { 0 }];
        Self { position, layout: run.timeline.layout_at(position), size: run.packed_size(), history: history.to_vec() }
    }
}

/// Keeps the last stepper, as the next request is often for the same position or the one after.
pub(crate) struct Seeker {
    job: Job,
    kept: Option<(usize, Box<dyn Stepper>)>,
}

impl Seeker {
    pub(crate) fn new(job: Job) -> Self {
        Self { job, kept: None }
    }

    /// None if `control` stopped it on the way.
    pub(crate) fn seek(&mut self, moment: &Moment, control: &Control) -> Result<Option<&mut dyn Stepper>, JobError> {
        let replays = self.job.starts_from() == Start::OwnBeginning;
        let is_usable =
            |(position, _): &(usize, _)| *position == moment.position || (replays && *position < moment.position);
        let (position, stepper) = match self.kept.take().filter(is_usable) {
            Some(kept) => self.kept.insert(kept),
            None if replays => self.kept.insert((0, self.job.start(&Layout::start(self.job.instance()), moment.size)?)),
            None => self.kept.insert((moment.position, self.job.start(&moment.layout, moment.size)?)),
        };
        while let Some(step) = moment.history.get(*position) {
            let Ok(decision) = stepper.decide(Effort::AsNeeded, control) else { return Ok(None) };
            if decision.is_none_or(|decision| decision.candidates[0].action != step.action) {
                return Err(self
                    .job
                    .refused(Refusal(format!("step {} of the run is not one that it makes", *position + 1))));
            }
            stepper.commit(&step.action);
            *position += 1;
        }
        Ok(Some(stepper.as_mut()))
    }

    /// The stepper of the last [`Seeker::seek`].
    pub(super) fn take(&mut self) -> Option<Box<dyn Stepper>> {
        self.kept.take().map(|(_, stepper)| stepper)
    }
}
