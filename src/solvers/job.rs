//! A solver, its settings and an instance, checked against each other.

use std::ops::Range;

use super::registry;
use super::{Control, Refusal, Solver, Start, Stepper, Stopped, shrink};
use crate::geometry::Size;
use crate::model::{Container, Instance, Layout, check_layout};
use crate::text::percent;
use crate::trace::{Ending, Move, Run, Setting, Setup, SizeSearch, Step};

/// What a job came to.
pub(crate) struct Solved {
    pub layout: Layout,
    pub ending: Ending,
    /// Absent if no size was needed, or the job was stopped before any was tried to the end.
    pub search: Option<SizeSearch>,
}

#[derive(Clone)]
pub(crate) struct Job {
    solver: &'static dyn Solver,
    setup: Setup,
    instance: Instance,
    /// The layout that it goes on from, if that holds more than the pins.
    given: Option<Layout>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum JobError {
    #[error("there is no solver named {0:?}; the solvers are {names}", names = solver_names())]
    UnknownSolver(String),
    #[error("{solver} has no parameter {key:?}; it has {known}")]
    UnknownParameter { solver: &'static str, key: String, known: String },
    #[error("{key} must be {expected}, not {given:?}")]
    BadValue { key: String, expected: String, given: String },
    #[error("{solver} does not apply, because {refusal}")]
    Refused { solver: &'static str, refusal: Refusal },
}

fn solver_names() -> String {
    let names: Vec<_> = registry::all().into_iter().map(|solver| solver.name()).collect();
    names.join(", ")
}

impl Job {
    /// Settings may be given as words; the job's own [`Setup`] has every parameter, typed.
    pub(crate) fn new(instance: &Instance, setup: &Setup) -> Result<Self, JobError> {
        let solver = registry::find(&setup.solver).ok_or_else(|| JobError::UnknownSolver(setup.solver.clone()))?;
        let defaults = solver.parameters().iter().map(|parameter| (parameter.key.to_owned(), parameter.default()));
        let mut complete = Setup { settings: defaults.collect(), ..setup.clone() };
        for (key, given) in &setup.settings {
            complete.settings.insert(key.clone(), typed_setting(solver, key, &given.to_string())?);
        }
        let job = Self { solver, setup: complete, instance: instance.clone(), given: None };
        solver.applies_to(instance).map_err(|refusal| job.refused(refusal))?;
        Ok(job)
    }

    /// Offers the layout that a file holds, if it holds one. Only a solver that improves layouts takes it.
    pub(crate) fn given(self, layout: Option<&Layout>) -> Result<Self, JobError> {
        match layout {
            _ if !self.improves_layouts() => Ok(self),
            None if self.starts_from() != Start::GivenLayout => Ok(self),
            None => Err(self.refused(Refusal("it improves a layout, and there is none yet".into()))),
            Some(layout) => self.going_on_from(layout),
        }
    }

    pub(super) fn going_on_from(self, layout: &Layout) -> Result<Self, JobError> {
        match check_layout(layout).first() {
            Some(fault) => Err(self.refused(Refusal(fault.to_string()))),
            None => Ok(Self { given: Some(layout.clone()), ..self }),
        }
    }

    /// The job of the solver that makes the last steps of `run`.
    pub(crate) fn of_run(run: &Run) -> Result<Self, JobError> {
        let job = Self::new(run.instance(), &run.setup)?;
        match run.handover() {
            0 if run.timeline.len() == 0 => job.given(None),
            0 => Ok(job),
            position => job.going_on_from(&run.timeline.layout_at(position)),
        }
    }

    fn beginning(&self) -> Layout {
        self.given.clone().unwrap_or_else(|| Layout::start(&self.instance))
    }

    pub(crate) fn starts_from(&self) -> Start {
        self.solver.starts_from()
    }

    pub(crate) fn improves_layouts(&self) -> bool {
        self.solver.improves_layouts()
    }

    /// A run that holds nothing but a given layout, as its first step.
    pub(crate) fn new_run(&self) -> Run {
        let mut run = Run::new(&self.instance, self.setup.clone());
        if let Some(given) = &self.given {
            let action = Move::replacing(run.timeline.last_layout(), &given.placements);
            run.timeline.push(Step::unexplained(action, "This is the layout that the solver was given."));
        }
        run
    }

    pub(crate) fn setup(&self) -> &Setup {
        &self.setup
    }

    #[cfg(test)]
    pub(super) fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Whether the solver searches first, and then steps towards what it found.
    pub(crate) fn plans_ahead(&self) -> bool {
        self.solver.rounds(&self.setup, false) > 0
    }

    /// Whether its search has no end of its own.
    #[cfg(feature = "gui")]
    pub(crate) fn searches_endlessly(&self) -> bool {
        self.solver.rounds(&self.setup, false) == u32::MAX
    }

    /// Whether a rectangle must be found to stand in for an elastic container.
    pub(super) fn needs_size(&self) -> bool {
        self.size_step().is_some()
    }

    /// Whether a search for a size or for a plan must come before the steps of `run`.
    pub(crate) fn needs_preparing(&self, run: &Run) -> bool {
        (run.search.is_none() && self.needs_size())
            || (run.plan.is_none() && run.timeline.len() == run.handover() && self.plans_ahead())
    }

    /// Solves to the end, or until stopped, and records nothing.
    pub(crate) fn solve(&self, control: &Control) -> Result<Solved, JobError> {
        let rounds = self.solver.rounds(&self.setup, control.has_time_limit());
        match self.size_step() {
            Some(step) => shrink::search(self.beginning(), step, rounds, control, |size, round| {
                self.try_size(size, round, control)
            }),
            None => self.pack(None, 0..rounds, control),
        }
    }

    /// One trial of the size search.
    pub(super) fn try_size(&self, size: Size, round: u32, control: &Control) -> Result<Solved, JobError> {
        self.pack(Some(size), round..round.saturating_add(self.plans_ahead().into()), control)
    }

    fn size_step(&self) -> Option<f64> {
        self.instance.container().is_elastic().then(|| self.solver.size_step(&self.instance)).flatten()
    }

    /// A stepper that goes on from `layout`, in a rectangle of `size` if one is given.
    pub(crate) fn start(&self, layout: &Layout, size: Option<Size>) -> Result<Box<dyn Stepper>, JobError> {
        let instance = match size {
            None => Ok(self.instance.clone()),
            Some(size) => self.instance.with_container(Container::Rectangle(size)),
        };
        let instance = instance.map_err(|fault| self.refused(Refusal(fault.to_string())))?;
        let layout = Layout { instance, placements: layout.placements.clone() };
        self.solver.start(&layout, &self.setup).map_err(|refusal| self.refused(refusal))
    }

    /// The best layout that `stepper` knows, in this job's own container.
    pub(super) fn best_of(&self, stepper: &dyn Stepper) -> Layout {
        Layout { instance: self.instance.clone(), placements: stepper.best() }
    }

    /// Runs the solver's `rounds`, or if there are none, its steps.
    fn pack(&self, size: Option<Size>, rounds: Range<u32>, control: &Control) -> Result<Solved, JobError> {
        let mut stepper = self.start(&self.beginning(), size)?;
        let mut outcome = if rounds.is_empty() { stepper.finish(control).map(|()| false) } else { Ok(true) };
        for round in rounds {
            outcome = stepper.improve(round, control);
            if outcome != Ok(true) {
                break;
            } else if size.is_none() {
                let best = self.best_of(stepper.as_ref());
                control.report_activity(format!("round {}, best {}", round + 2, percent(best.utilisation())));
                control.report_placed(best.placements.len());
                control.report_best(&best);
            }
        }
        let layout = self.best_of(stepper.as_ref());
        let ending = match outcome {
            Ok(_) => ending_of(stepper.as_ref(), &layout),
            Err(Stopped) => stopped_ending_of(stepper.as_ref(), &layout),
        };
        Ok(Solved { layout, ending, search: None })
    }

    pub(super) fn refused(&self, refusal: Refusal) -> JobError {
        JobError::Refused { solver: self.solver.name(), refusal }
    }
}

/// The ending of a stepper that is done, without its dead space.
pub(super) fn ending_of(stepper: &dyn Stepper, layout: &Layout) -> Ending {
    Ending {
        unplaced: layout.unplaced(|piece| stepper.reason_left_over(piece)),
        caveat: stepper.caveat(),
        account: stepper.account(),
        ..Ending::default()
    }
}

pub(super) fn stopped_ending_of(stepper: &dyn Stepper, layout: &Layout) -> Ending {
    Ending { caveat: stepper.caveat(), account: stepper.account(), ..Ending::stopped_at(layout) }
}

fn typed_setting(solver: &dyn Solver, key: &str, given: &str) -> Result<Setting, JobError> {
    let Some(parameter) = solver.parameters().iter().find(|parameter| parameter.key == key) else {
        let known: Vec<_> = solver.parameters().iter().map(|parameter| parameter.key).collect();
        let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
        return Err(JobError::UnknownParameter { solver: solver.name(), key: key.to_owned(), known });
    };
    parameter.parse(given).ok_or_else(|| JobError::BadValue {
        key: key.to_owned(),
        expected: parameter.kind.to_string(),
        given: given.to_owned(),
    })
}
