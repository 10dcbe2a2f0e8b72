//! `auto`: runs the solvers that suit an instance one after another. A step is one of them.

mod plan;

use std::sync::Arc;

use self::plan::Stage;
use super::demand::is_at_bound;
use super::{Control, Effort, Job, Parameter, Refusal, Solved, Solver, Start, Stepper, Stopped, registry};
use crate::model::{Instance, Layout, Placement};
use crate::text::percent;
use crate::trace::{Better, Candidate, Column, Decision, Explanation, Format, Move, Scheme, Setup, Term};

pub(super) struct Auto;

impl Solver for Auto {
    fn name(&self) -> &'static str {
        registry::AUTO
    }

    fn title(&self) -> &'static str {
        "Automatic"
    }

    fn description(&self) -> &'static str {
        "Runs the solvers that suit the instance in turn, until one cannot be beaten or the time is up."
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[]
    }

    fn starts_from(&self) -> Start {
        Start::OwnBeginning
    }

    fn uses_chance(&self) -> bool {
        true
    }

    fn applies_to(&self, _: &Instance) -> Result<(), Refusal> {
        Ok(())
    }

    fn size_step(&self, _: &Instance) -> Option<f64> {
        None
    }

    fn start(&self, layout: &Layout, setup: &Setup) -> Result<Box<dyn Stepper>, Refusal> {
        let (start, shown) = (layout.clone(), layout.clone());
        Ok(Box::new(Chain {
            start,
            shown,
            seed: setup.seed,
            stages: None,
            results: Vec::new(),
            has_next: false,
            interrupted: None,
        }))
    }
}

struct Chain {
    start: Layout,
    /// After its moves so far.
    shown: Layout,
    seed: u64,
    /// Those that are left, the next one last.
    stages: Option<Vec<Stage>>,
    /// In the order of running, each with the name of its stage.
    results: Vec<(String, Solved)>,
    /// Whether the last result still waits for its move.
    has_next: bool,
    /// What a stage had come to when the whole was stopped.
    interrupted: Option<(String, Solved)>,
}

impl Chain {
    /// Runs the next stage that applies. False if there is none, or no need.
    fn run_stage(&mut self, control: &Control) -> Result<bool, Stopped> {
        let planned =
            || plan::stages(&self.start.instance, self.seed, control.has_time_limit()).into_iter().rev().collect();
        let mut stages = self.stages.take().unwrap_or_else(planned);
        let mut outcome = Ok(false);
        while outcome == Ok(false)
            && let Some(stage) = stages.last().filter(|_| self.results.is_empty() || !is_at_bound(&self.shown))
        {
            let job = Job::new(&self.start.instance, &stage.setup);
            let from = |job: Job| {
                if job.improves_layouts() { job.going_on_from(&self.shown) } else { job.going_on_from(&self.start) }
            };
            if let Ok((solved, job)) =
                job.and_then(from).and_then(|job| Ok((job.solve(&control.share(stage.share))?, job)))
            {
                let result = (registry::name_of(job.setup()).replace(&format!(" seed={}", self.seed), ""), solved);
                outcome = control.check().map(|()| true);
                if outcome.is_err() {
                    self.interrupted = Some(result);
                    break;
                }
                self.results.push(result);
            }
            stages.pop();
        }
        self.stages = Some(stages);
        outcome
    }

    /// Best first. An elastic container must hold all that it can.
    fn ranked(&self) -> Vec<&(String, Solved)> {
        let merit = |layout: &Layout| {
            (if layout.instance.container().is_elastic() { layout.placements.len() } else { 0 }, layout.utilisation())
        };
        let mut ranked: Vec<_> = self.results.iter().chain(&self.interrupted).collect();
        ranked.sort_by(|(_, first), (_, second)| {
            merit(&second.layout).partial_cmp(&merit(&first.layout)).unwrap_or(std::cmp::Ordering::Equal)
        });
        ranked
    }

    fn scheme(&self) -> Scheme {
        let left = Column::new("pieces left over", "Left", Format::Number, "Copies that the layout leaves out.");
        let left = if self.start.instance.container().is_elastic() {
            left.ranks("the first rule", Better::Lower)
        } else {
            left
        };
        Scheme { ranks_layouts: true, ..Scheme::new(vec![left, Column::utilisation()]) }
    }
}

impl Stepper for Chain {
    fn decide(&mut self, _: Effort, control: &Control) -> Result<Option<Decision>, Stopped> {
        self.interrupted = None;
        self.has_next = self.has_next || self.run_stage(control)?;
        let Some((name, last)) = self.results.last().filter(|_| self.has_next) else { return Ok(None) };
        let candidate = |(_, Solved { layout, .. }): &(String, Solved)| {
            let left_over = layout.instance.piece_count() - layout.placements.len();
            Candidate {
                action: Move::replacing(&self.shown, &layout.placements),
                anchor: None,
                values: [left_over as f64, layout.utilisation()].into(),
            }
        };
        let (ranked, note) = (
            self.ranked(),
            format!(
                "This step ran {name}, which came to {}. Pick that solver to see its reasons.",
                percent(last.layout.utilisation())
            ),
        );
        let view = Some(ranked[0].1.layout.container_bounds().size());
        Ok(Some(Decision {
            view,
            ..Decision::new(Arc::new(self.scheme()), ranked.into_iter().map(candidate).collect(), Some(note))
        }))
    }

    fn explain(&mut self, candidate: &Candidate, effort: Effort, control: &Control) -> Result<Explanation, Stopped> {
        self.decide(effort, control)?;
        let own = self
            .results
            .iter()
            .find(|(_, solved)| Move::replacing(&self.shown, &solved.layout.placements) == candidate.action);
        let terms = own.map(|(name, solved)| {
            Term::new("Solver", name, format!("it ends in {}", solved.layout.container_bounds().size()))
        });
        Ok(Explanation { terms: Vec::from_iter(terms), ..Explanation::default() })
    }

    /// Taking a lesser layout drops those that are better.
    fn commit(&mut self, action: &Move) {
        action.apply(&mut self.shown.placements);
        while self.results.len() > 1 && self.ranked()[0].1.layout != self.shown {
            let best = self.ranked()[0].1.layout.clone();
            self.results.retain(|(_, solved)| solved.layout != best);
        }
        self.has_next = false;
    }

    fn finish(&mut self, control: &Control) -> Result<(), Stopped> {
        while std::mem::take(&mut self.has_next) || self.run_stage(control)? {
            self.shown.placements = self.best();
        }
        Ok(())
    }

    fn best(&self) -> Vec<Placement> {
        self.ranked().first().map_or(&self.start, |(_, solved)| &solved.layout).placements.clone()
    }

    fn reason_left_over(&self, piece: usize) -> String {
        let unplaced =
            self.ranked().into_iter().flat_map(|(_, solved)| &solved.ending.unplaced).find(|left| left.piece == piece);
        unplaced.map_or_else(|| "no solver found a place for it".to_owned(), |left| left.reason.clone())
    }

    fn account(&self) -> Option<String> {
        let told = |(name, solved): &(String, Solved)| format!("{name} ({})", percent(solved.layout.utilisation()));
        let all: Vec<_> = self.results.iter().chain(&self.interrupted).map(told).collect();
        (!all.is_empty()).then(|| format!("It ran {}.", all.join(", then ")))
    }
}
