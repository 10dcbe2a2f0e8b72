//! Runs a job one step at a time, and keeps of each step what a run needs.

use std::sync::Arc;

use super::job::ending_of;
use super::{Control, Effort, Job, JobError, Stepper, Stopped};
use crate::geometry::Size;
use crate::model::Layout;
use crate::trace::{Decision, Ending, Explanation, Run, SizeSearch, Step};

/// The candidates that a step keeps. The rest can be worked out again.
const KEPT_CANDIDATES: usize = 16;

/// After this many marks, a step keeps no further explanations. Ghosts are what add up.
const KEPT_MARKS: usize = 250;

/// The next part of a run.
pub(crate) enum Record {
    Sized(SizeSearch),
    /// A step, and its decision with all candidates.
    Step(Step, Arc<Decision>),
    End(Ending),
}

impl Record {
    pub(crate) fn add_to(self, run: &mut Run) {
        match self {
            Self::Sized(search) => run.search = Some(search),
            Self::Step(step, _) => run.timeline.push(step),
            Self::End(ending) => run.ending = Some(ending),
        }
    }
}

pub(crate) struct Recorder {
    job: Job,
    layout: Layout,
    size: Option<Size>,
    /// The layout that the size search found, which the steps will arrive at.
    foreseen: Option<Layout>,
    stepper: Option<Box<dyn Stepper>>,
}

impl Recorder {
    /// A recorder that goes on where `run` has got to.
    pub(crate) fn new(job: Job, run: &Run) -> Self {
        let size = run.search.as_ref().map(|search| search.chosen);
        Self { job, layout: run.timeline.last_layout().clone(), size, foreseen: None, stepper: None }
    }

    /// The next part of the run; none if `control` stopped it, and then it can be asked again.
    /// A size search that is stopped settles for the best size so far.
    pub(crate) fn next(&mut self, control: &Control) -> Result<Option<Record>, JobError> {
        let stepper = match &mut self.stepper {
            Some(stepper) => stepper,
            unstarted => {
                if self.size.is_none()
                    && let Some(found) = self.job.search_size(control)?
                {
                    self.foreseen = Some(found.layout);
                    self.size = found.search.as_ref().map(|search| search.chosen);
                    return Ok(found.search.map(Record::Sized));
                }
                unstarted.insert(self.job.start(&self.layout, self.size)?)
            }
        };
        control.report_placed(self.layout.placements.len());
        Ok(advance(stepper.as_mut(), &mut self.layout, control).ok())
    }

    /// The best legal layout that is known, which may be ahead of the steps.
    fn best(&self) -> Layout {
        match (&self.foreseen, &self.stepper) {
            (Some(foreseen), _) => foreseen.clone(),
            (None, Some(stepper)) => self.job.best_of(stepper.as_ref()),
            (None, None) => self.layout.clone(),
        }
    }
}

/// Records `job` to its end. If it is stopped, the run goes on to the best layout so far.
pub(crate) fn record(job: &Job, control: &Control) -> Result<Run, JobError> {
    let mut run = Run::new(job.instance(), job.setup().clone());
    let mut recorder = Recorder::new(job.clone(), &run);
    while run.ending.is_none() {
        if let Some(record) = recorder.next(control)? {
            record.add_to(&mut run);
        } else {
            let best = recorder.best();
            run.extend_to(&best, "The solver was stopped. This move is from the best layout it had found.");
            run.ending = Some(Ending::stopped_at(&best));
        }
    }
    Ok(run)
}

fn advance(stepper: &mut dyn Stepper, layout: &mut Layout, control: &Control) -> Result<Record, Stopped> {
    let take_dead_space = |stepper: &mut dyn Stepper| stepper.take_dead_space().into_iter().map(Arc::new).collect();
    control.check()?;
    let Some(decision) = stepper.decide(Effort::AsNeeded, control)? else {
        let ending = ending_of(stepper, layout);
        // With nothing left to place, free space is spare and not wasted.
        let dead_space = if ending.unplaced.is_empty() { Vec::new() } else { take_dead_space(stepper) };
        return Ok(Record::End(Ending { dead_space, ..ending }));
    };
    let kept = decision.shortened(KEPT_CANDIDATES);
    let step = Step {
        action: decision.candidates[0].action.clone(),
        explanations: explain_best(stepper, &kept, control)?,
        dead_space: take_dead_space(stepper),
        decision: Arc::new(kept),
    };
    stepper.commit(&step.action);
    step.action.apply(&mut layout.placements);
    Ok(Record::Step(step, Arc::new(decision)))
}

fn explain_best(stepper: &dyn Stepper, kept: &Decision, control: &Control) -> Result<Vec<Arc<Explanation>>, Stopped> {
    let (mut explanations, mut marks) = (Vec::new(), 0);
    for candidate in &kept.candidates {
        let explanation = stepper.explain(candidate, control)?;
        marks += explanation.marks.len();
        explanations.push(Arc::new(explanation));
        if marks >= KEPT_MARKS {
            break;
        }
    }
    Ok(explanations)
}
