//! The workers that work out again what a run does not keep.

use std::sync::Arc;

use super::{Wake, Worker};
use crate::geometry::Size;
use crate::model::Layout;
use crate::solvers::{Effort, Job, Stepper};
use crate::trace::{Candidate, Decision, Explanation, Move, Run, Step};

/// A position of a run, with what a solver needs in order to start there.
pub(crate) struct Moment {
    position: usize,
    layout: Layout,
    size: Option<Size>,
    /// The move that was chosen over the rules', and why.
    overruled_by: Option<(Move, String)>,
}

impl Moment {
    pub(crate) fn of(run: &Run, position: usize) -> Self {
        let overruled =
            |step: &Arc<Step>| Some((step.action.clone(), step.decision.overruling.as_ref()?.reason.clone()));
        Self {
            overruled_by: run.timeline.steps().get(position).and_then(overruled),
            position,
            layout: run.timeline.layout_at(position),
            size: run.packed_size(),
        }
    }

    fn start(&self, job: &Job) -> Result<Box<dyn Stepper>, String> {
        job.start(&self.layout, self.size).map_err(|error| error.to_string())
    }
}

/// Lists and scores every candidate of a position. It replies with none if there are none.
pub(crate) type Surveyor = Worker<Moment, (usize, Option<Decision>)>;

pub(crate) fn surveyor(job: Job, wake: &Wake) -> Surveyor {
    Worker::spawn(wake, move |moment: Moment, control, reply| {
        if let Ok(mut decision) = moment.start(&job)?.decide(Effort::Whole, control) {
            if let (Some(decision), Some((action, reason))) = (&mut decision, &moment.overruled_by) {
                decision.overrule(action, reason);
            }
            reply((moment.position, decision));
        }
        Ok(())
    })
}

/// Explains one candidate of a position.
pub(crate) type Explainer = Worker<(Moment, Candidate), (usize, Move, Arc<Explanation>)>;

pub(crate) fn explainer(job: Job, wake: &Wake) -> Explainer {
    // The pointer passes over many candidates of one position, so its stepper is kept.
    let mut kept: Option<(usize, Box<dyn Stepper>)> = None;
    Worker::spawn(wake, move |(moment, candidate): (Moment, Candidate), control, reply| {
        let mut stepper = match kept.take().filter(|(position, _)| *position == moment.position) {
            Some((_, stepper)) => stepper,
            None => moment.start(&job)?,
        };
        if let Ok(explanation) = stepper.explain(&candidate, control) {
            reply((moment.position, candidate.action, Arc::new(explanation)));
        }
        kept = Some((moment.position, stepper));
        Ok(())
    })
}
