//! What each choice of a run cost: the best few alternatives are completed too.

use rayon::prelude::*;

use super::{Control, Effort, Job, JobError, Moment, Seeker, Start, Stepper, registry};
use crate::geometry::{Size, tolerance};
use crate::model::Layout;
use crate::trace::{Move, Outcome, Run, Setup, brought_inside};

/// How the moves of one step end, if the solver goes on from each.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Regret {
    pub chosen: Outcome,
    /// The alternative that ends best, if it ends better.
    pub better: Option<(Move, Outcome)>,
}

impl Regret {
    /// The utilisation that the choice gave away.
    pub(crate) fn cost(&self) -> f64 {
        self.better.as_ref().map_or(0.0, |(_, outcome)| outcome.utilisation - self.chosen.utilisation)
    }

    /// Of the step at `position`, against its best `alternatives`. None if `control` stopped it.
    pub(crate) fn of(
        run: &Run,
        position: usize,
        alternatives: usize,
        control: &Control,
    ) -> Result<Option<Self>, JobError> {
        let (step, layout) = (&run.timeline.steps()[position], run.timeline.layout_at(position));
        let (moment, job) = (Moment::of(run, position), Job::new(run.instance(), &completing_setup(run, position))?);
        let others = step.decision.candidates.iter().skip(1).take(alternatives).map(|candidate| &candidate.action);
        let moves: Vec<_> = std::iter::once(step.chosen()).chain(others).collect();
        let complete = |&action: &&Move| {
            let action = brought_inside(action, &layout);
            let mut after = layout.clone();
            action.apply(&mut after.placements);
            if job.setup().solver != moment.setup.solver {
                return complete_outsider(&job, &after, control);
            }
            let stepper = match job.starts_from() {
                Start::OwnBeginning => replayed(&moment, &action, control)?,
                _ => Some(job.start(&after, moment.size)?),
            };
            Ok(stepper.and_then(|mut stepper| {
                stepper.finish(control).ok().map(|()| outcome_of(&job.best_of(stepper.as_ref()), moment.size))
            }))
        };
        let outcomes: Option<Vec<_>> = moves.par_iter().map(complete).collect::<Result<_, _>>()?;
        Ok(outcomes.map(|outcomes| {
            let gains = |best: usize, index: usize| {
                outcomes[index].utilisation > outcomes[best].utilisation + tolerance::LENGTH
            };
            let best = (1..outcomes.len()).fold(0, |best, index| if gains(best, index) { index } else { best });
            Self { chosen: outcomes[0], better: (best > 0).then(|| (moves[best].clone(), outcomes[best])) }
        }))
    }
}

/// The solver that made the step at `position`, or one of ours if that is an outsider.
pub(crate) fn completing_setup(run: &Run, position: usize) -> Setup {
    let setup = run.setup_at(position).clone();
    if registry::find(&setup.solver).is_some() {
        setup
    } else {
        Setup::of(registry::first_choice(run.instance()).name())
    }
}

fn replayed(moment: &Moment, action: &Move, control: &Control) -> Result<Option<Box<dyn Stepper>>, JobError> {
    let mut seeker = Seeker::default();
    let Some(stepper) = seeker.seek(moment, control)? else { return Ok(None) };
    let is_ready = stepper.decide(Effort::AsNeeded, control).map(|_| stepper.commit(action)).is_ok();
    Ok(seeker.take().filter(|_| is_ready))
}

/// An outsider's move may be illegal, and then it comes to nothing.
fn complete_outsider(job: &Job, after: &Layout, control: &Control) -> Result<Option<Outcome>, JobError> {
    let Ok(job) = job.clone().going_on_from(after) else {
        return Ok(Some(Outcome { utilisation: 0.0, ..outcome_of(after, None) }));
    };
    let solved = job.solve(control)?;
    Ok((!solved.ending.stopped).then(|| outcome_of(&solved.layout, None)))
}

fn outcome_of(layout: &Layout, packed: Option<Size>) -> Outcome {
    Outcome::new(&layout.instance, layout.placements.len(), layout.tally(), packed)
}
