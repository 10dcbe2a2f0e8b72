//! A solver, its settings and an instance, checked against each other.

use super::registry::{self, AUTO, SOLVERS};
use super::{Control, Refusal, Solver, Stepper, shrink};
use crate::geometry::Size;
use crate::model::{Container, Instance, Layout};
use crate::trace::{Ending, Setting, Setup};

#[derive(Clone)]
pub(crate) struct Job {
    solver: &'static dyn Solver,
    setup: Setup,
    instance: Instance,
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
    #[error("no solver applies, because {0}")]
    NoSolver(Refusal),
}

fn solver_names() -> String {
    let names: Vec<_> = SOLVERS.iter().map(|solver| solver.name()).chain([AUTO]).collect();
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
        let job = Self { solver, setup: complete, instance: instance.clone() };
        solver.applies_to(instance).map_err(|refusal| job.refused(refusal))?;
        Ok(job)
    }

    /// Like [`Job::new`], but it also takes the solver name `auto`.
    pub(crate) fn choosing(instance: &Instance, setup: &Setup, control: &Control) -> Result<Self, JobError> {
        if setup.solver != AUTO {
            return Self::new(instance, setup);
        }
        let solver = registry::strongest(instance, control.has_time_limit());
        solver.applies_to(instance).map_err(JobError::NoSolver)?;
        Self::new(instance, &Setup { solver: solver.name().to_owned(), ..setup.clone() })
    }

    pub(crate) fn setup(&self) -> &Setup {
        &self.setup
    }

    pub(crate) fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Solves to the end, or until stopped, and records nothing.
    pub(crate) fn solve(&self, control: &Control) -> Result<(Layout, Ending), JobError> {
        match self.search_size(control)? {
            Some(found) => Ok((found.layout, found.ending)),
            None => self.pack(None, control),
        }
    }

    /// Finds the rectangle to pack, if the solver needs one in place of an elastic container.
    pub(super) fn search_size(&self, control: &Control) -> Result<Option<shrink::Found>, JobError> {
        if !self.instance.container().is_elastic() {
            return Ok(None);
        }
        let search = |step| shrink::search(&self.instance, step, control, |size| self.pack(Some(size), control));
        self.solver.size_step(&self.instance).map(search).transpose()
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

    fn pack(&self, size: Option<Size>, control: &Control) -> Result<(Layout, Ending), JobError> {
        let mut stepper = self.start(&Layout::start(&self.instance), size)?;
        let finished = stepper.finish(control).is_ok();
        let layout = self.best_of(stepper.as_ref());
        let ending = if finished { ending_of(stepper.as_ref(), &layout) } else { Ending::stopped_at(&layout) };
        Ok((layout, ending))
    }

    fn refused(&self, refusal: Refusal) -> JobError {
        JobError::Refused { solver: self.solver.name(), refusal }
    }
}

/// The ending of a stepper that is done, without its dead space.
pub(super) fn ending_of(stepper: &dyn Stepper, layout: &Layout) -> Ending {
    Ending { unplaced: layout.unplaced(|piece| stepper.reason_left_over(piece)), ..Ending::default() }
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
