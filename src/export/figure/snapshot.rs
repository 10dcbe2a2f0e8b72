//! All that a figure shows of one position of a run.

use std::sync::Arc;

use crate::geometry::{Bounds, Polygon};
use crate::model::Layout;
use crate::scene::{Display, Filter, subject_of};
use crate::solvers::{Control, Moment, Seeker};
use crate::text::{counted, grouped, percent};
use crate::trace::{Decision, Explanation, Run};

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub layout: Layout,
    pub region: Arc<Polygon>,
    pub dead_space: Vec<Arc<Polygon>>,
    /// Empty where no step follows.
    pub decision: Arc<Decision>,
    /// The rank of the candidate that is explained in place of the winner.
    pub inspected: Option<usize>,
    pub explanation: Option<Arc<Explanation>>,
    /// The stage of the move that is shown in place of all candidates.
    pub stage: Option<usize>,
    pub filter: Filter,
    pub display: Display,
    pub title: String,
    pub subtitle: String,
    /// A sentence that stands out above the explanation, or nothing.
    pub remark: String,
}

impl Snapshot {
    /// With what the run keeps of the step at `position`.
    pub(crate) fn of(run: &Run, position: usize) -> Self {
        let (layout, step) = (run.timeline.layout_at(position), run.timeline.steps().get(position));
        let placed =
            format!("{} of {}", grouped(layout.placements.len()), counted(layout.instance.piece_count(), "piece"));
        Self {
            region: run.region_at(position),
            dead_space: run.dead_space_at(position),
            decision: step.map(|step| Arc::clone(&step.decision)).unwrap_or_default(),
            inspected: None,
            explanation: step.and_then(|step| step.explanations.first().cloned()),
            stage: None,
            filter: Filter::default(),
            display: Display::default(),
            title: match step {
                Some(_) => format!("Step {}", grouped(position + 1)),
                None => format!("{placed}, {}", percent(layout.utilisation())),
            },
            subtitle: [layout.instance.name(), &run.setup_at(position).solver]
                .into_iter()
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join(", "),
            remark: String::new(),
            layout,
        }
    }

    /// With every candidate, if the run's solver is here to work them out again.
    pub(crate) fn whole(run: &Run, position: usize, control: &Control) -> Self {
        let kept = Self::of(run, position);
        let listed = || {
            let step = run.timeline.steps().get(position).filter(|step| !step.decision.is_whole())?;
            Seeker::default().survey(&Moment::of(run, position), step, control).ok()??.map(Arc::new)
        };
        Self { decision: listed().unwrap_or(kept.decision), ..kept }
    }

    /// What the picture must hold.
    pub(super) fn subject(&self) -> Bounds {
        let pieces = self.layout.placements.iter().map(|placement| placement.bounds(&self.layout.instance));
        pieces.fold(subject_of(&self.region, &self.decision, &self.layout.instance), Bounds::union)
    }
}
