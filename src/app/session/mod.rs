//! One run as the window sees it: the record so far, the workers that extend it, and the playback.

mod details;
mod playback;

use std::sync::Arc;

use self::details::Details;
pub(super) use self::details::discard;
pub(super) use self::playback::Playback;
use crate::model::{Instance, Layout};
use crate::solvers::{Job, JobError, Progress, Record, Start, registry};
use crate::trace::{Candidate, Decision, Explanation, Run, Setup, SizeSearch};
use crate::worker::{Runner, Wake, runner};

/// Records taken in a frame, so that a fast solver cannot hold the window up.
const RECORDS_PER_FRAME: usize = 64;

/// What the session is doing at the position on show.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Status<'a> {
    /// The step at this position is known.
    Decided,
    Working(Progress),
    /// The solver was cancelled here, or a saved run stops here.
    Held,
    Ended,
    /// No solver can go on, for this reason.
    Failed(&'a str),
}

struct Solving {
    job: Job,
    runner: Runner,
    details: Details,
}

pub(super) struct Session {
    pub playback: Playback,
    run: Run,
    solving: Result<Solving, String>,
    /// Whether the solver stays idle until it is told to go on.
    is_held: bool,
    /// Whether all candidates of the step on show are worked out. A saved run waits to be asked.
    lists_all: bool,
    /// When the workers last went from idle to busy, in seconds.
    busy_since: Option<f64>,
}

impl Session {
    /// A fresh run, paused at its first decision. A solver that improves a layout takes `given`.
    pub(super) fn solve(instance: &Instance, setup: &Setup, given: Option<&Layout>, wake: &Wake) -> Self {
        let job = Job::new(instance, setup).and_then(|job| job.given(given));
        let run = job.as_ref().map_or_else(|_| Run::new(instance, setup.clone()), Job::new_run);
        let mut session = Self::new(run, job, wake);
        session.go_to(session.run.timeline.len());
        session
    }

    /// The layout that a solver which improves layouts should take now: the one on show, or the one
    /// that this run was given.
    pub(super) fn layout_to_improve(&self) -> Option<Layout> {
        let was_given = self.solving.as_ref().is_ok_and(|solving| solving.job.starts_from() == Start::GivenLayout);
        let layout =
            self.run.timeline.layout_at(if was_given { self.run.timeline.len().min(1) } else { self.position() });
        (layout.placements.len() > layout.instance.pinned().len()).then_some(layout)
    }

    /// A fresh run in another of the sizes that this one's search tried.
    pub(super) fn of_trial(&self, chosen: usize, wake: &Wake) -> Self {
        let Run { setup, search, .. } = &self.run;
        let search = search.clone().map(|search| SizeSearch { chosen, ..search });
        Self::new(
            Run { search, ..Run::new(self.run.instance(), setup.clone()) },
            Job::new(self.run.instance(), setup),
            wake,
        )
    }

    /// Shows a saved run without solving it again.
    pub(super) fn replay(run: Run, wake: &Wake) -> Self {
        let job = Job::new(run.instance(), &run.setup);
        Self { is_held: true, lists_all: false, ..Self::new(run, job, wake) }
    }

    /// The setup that a newly opened instance starts with.
    pub(super) fn first_setup(instance: &Instance) -> Setup {
        Setup::of(registry::first_choice(instance).name())
    }

    fn new(run: Run, job: Result<Job, JobError>, wake: &Wake) -> Self {
        let start =
            |job: Job| Solving { details: Details::new(&job, wake), runner: runner(job.clone(), &run, wake), job };
        let solving = job.map(start).map_err(|error| error.to_string());
        Self { playback: Playback::default(), run, solving, is_held: false, lists_all: true, busy_since: None }
    }

    pub(super) fn run(&self) -> &Run {
        &self.run
    }

    pub(super) fn position(&self) -> usize {
        self.playback.position()
    }

    /// Takes in what the workers have done, moves on to time `now`, and gives them what is due.
    /// Returns why the solver broke down, if it just did.
    pub(super) fn update(&mut self, now: f64) -> Option<String> {
        let breakdown = self.receive().err().map(|cause| format!("{} stopped, because {cause}", self.run.setup.solver));
        if let Some(breakdown) = &breakdown {
            self.solving = Err(breakdown.clone());
        }
        let known = self.run.timeline.len();
        self.playback.advance(now, known, self.run.ending.is_some() || self.solving.is_err());
        let (position, goal) = (self.position(), self.playback.goal());
        let wants_survey = self.lists_all && goal == position && self.can_list_more();
        if let Ok(Solving { runner, details, .. }) = &mut self.solving {
            // One step ahead, so that the next decision is there when the user steps to it.
            let wanted = goal.saturating_add(2);
            if !self.is_held && self.run.ending.is_none() && known < wanted {
                runner.ask(wanted);
            }
            details.survey(&self.run, wants_survey.then_some(position));
        }
        let is_working = self.progress().is_some() || self.survey_progress().is_some();
        self.busy_since = is_working.then(|| self.busy_since.unwrap_or(now));
        breakdown
    }

    pub(super) fn busy_since(&self) -> Option<f64> {
        self.busy_since
    }

    /// Whether it is playing or running ahead, and not merely making one step.
    pub(super) fn is_under_way(&self) -> bool {
        self.playback.is_playing() || self.playback.goal() > self.position() + 1
    }

    fn receive(&mut self) -> Result<(), String> {
        let Ok(Solving { runner, details, .. }) = &mut self.solving else { return Ok(()) };
        for record in std::iter::from_fn(|| runner.poll()).take(RECORDS_PER_FRAME) {
            let record = record.map_err(|breakdown| breakdown.to_string())?;
            match &record {
                Record::Step(_, whole) => details.keep(self.run.timeline.len(), Arc::clone(whole)),
                // Stopping a search is how the user asks for its steps.
                Record::Prepared { .. } => self.is_held = false,
                Record::End(_) => {}
            }
            record.add_to(&mut self.run);
        }
        details.receive()
    }

    /// Heads for `goal`; the solver runs if it must.
    pub(super) fn go_to(&mut self, goal: usize) {
        // Stopping a size search would settle its size, so before the first step only a cancel does.
        if goal < self.playback.goal() && (1..self.playback.goal()).contains(&self.run.timeline.len()) {
            self.call_off_runner();
        }
        self.is_held &= goal < self.run.timeline.len();
        self.playback.go_to(goal);
    }

    pub(super) fn step(&mut self) {
        let (position, known) = (self.position(), self.run.timeline.len());
        if self.is_held && position == known {
            // Show the decision that is missing before moving past it.
            self.go_to(position);
        } else {
            self.go_to(self.playback.goal().min(known) + 1);
        }
    }

    /// At the end of a finished run, it plays again from the start.
    pub(super) fn play(&mut self) {
        if self.status() == Status::Ended {
            self.playback.go_to(0);
        }
        self.is_held = false;
        self.playback.play();
    }

    pub(super) fn pause(&mut self) {
        self.go_to(self.position());
    }

    /// Stops all work. The steps so far stay, and the solver can go on from them.
    pub(super) fn cancel(&mut self) {
        self.pause();
        self.call_off_runner();
        self.is_held = true;
        self.lists_all &= self.survey_progress().is_none();
    }

    fn call_off_runner(&self) {
        if let Ok(solving) = &self.solving {
            solving.runner.cancel();
        }
    }

    pub(super) fn status(&self) -> Status<'_> {
        match &self.solving {
            _ if self.position() < self.run.timeline.len() => Status::Decided,
            _ if self.run.ending.is_some() => Status::Ended,
            Err(reason) => Status::Failed(reason),
            Ok(_) if self.is_held => Status::Held,
            Ok(solving) => Status::Working(solving.runner.progress().unwrap_or_default()),
        }
    }

    /// Whether the solver must still search for a size or a plan before its first step.
    pub(super) fn is_preparing(&self) -> bool {
        self.solving.as_ref().is_ok_and(|solving| solving.job.needs_preparing(&self.run))
    }

    /// How far the solver is with the step that it is working on, if it is working.
    pub(super) fn progress(&self) -> Option<Progress> {
        self.solving.as_ref().ok()?.runner.progress()
    }

    pub(super) fn survey_progress(&self) -> Option<Progress> {
        self.solving.as_ref().ok()?.details.survey_progress()
    }

    /// The fullest decision that is known for the position on show.
    pub(super) fn decision(&self) -> Option<&Arc<Decision>> {
        let step = self.run.timeline.steps().get(self.position())?;
        let listed = self.solving.as_ref().ok().and_then(|solving| solving.details.decision(self.position()));
        Some(listed.unwrap_or(&step.decision))
    }

    /// Whether the solver could add candidates or scores to [`Session::decision`].
    pub(super) fn can_list_more(&self) -> bool {
        let is_open = self.solving.as_ref().is_ok_and(|solving| !solving.details.is_final(self.position()));
        is_open && self.decision().is_some_and(|decision| !decision.is_whole())
    }

    pub(super) fn list_all(&mut self) {
        self.lists_all = true;
    }

    /// The explanation of a candidate of the step on show; none while it is being worked out. A
    /// kept one lacks its frames until the solver has made them again.
    pub(super) fn explanation(&mut self, candidate: &Candidate, wants_frames: bool) -> Option<Arc<Explanation>> {
        let position = self.position();
        let step = self.run.timeline.steps().get(position)?;
        let mut kept = step.decision.candidates.iter().zip(&step.explanations);
        match (kept.find(|(kept, _)| kept.action == candidate.action), &mut self.solving) {
            (Some((_, kept)), Ok(solving)) if wants_frames && kept.frame_count > 0 => {
                solving.details.explanation(&self.run, position, candidate).or_else(|| Some(Arc::clone(kept)))
            }
            (Some((_, kept)), _) => Some(Arc::clone(kept)),
            (None, Ok(solving)) => solving.details.explanation(&self.run, position, candidate),
            (None, Err(_)) => Some(Arc::default()),
        }
    }

    #[cfg(any(test, feature = "benchmarks"))]
    pub(super) fn is_busy(&self) -> bool {
        let is_busy = |solving: &Solving| solving.runner.is_busy() || solving.details.is_busy();
        self.playback.is_moving() || self.solving.as_ref().is_ok_and(is_busy)
    }
}
