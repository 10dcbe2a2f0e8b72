//! The `packscope-run` format.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::error::{FileError, Flaw, convert_each};
use super::instance::{InstanceFile, size};
use super::json::{self, Kind};
use super::layout::{UnplacedFile, unplaced, unplaced_files};
use super::placement::{PlacementFile, placement_files, placements, region_files};
use super::step::{Context, RegionFile, StepFile, regions};
use crate::trace::{Ending, Run, Scheme, Setting, Setup, SizeSearch, Step, Trial};

pub(super) const KIND: Kind = Kind { format: "packscope-run", version: 1 };

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RunFile {
    format: String,
    version: usize,
    instance: InstanceFile,
    solver: String,
    settings: BTreeMap<String, Setting>,
    seed: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    size_search: Option<SizeSearchFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plan: Option<Vec<PlacementFile>>,
    schemes: Vec<Arc<Scheme>>,
    steps: Vec<StepFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ending: Option<EndingFile>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a size search")]
struct SizeSearchFile {
    chosen: usize,
    trials: Vec<TrialFile>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a trial")]
struct TrialFile {
    width: f64,
    height: f64,
    left_over: usize,
    #[serde(default, skip_serializing_if = "json::is_default")]
    round: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an ending")]
struct EndingFile {
    stopped: bool,
    unplaced: Vec<UnplacedFile>,
    dead_space: Vec<RegionFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caveat: Option<String>,
}

pub(crate) fn save_run(path: &Path, run: &Run) -> Result<(), FileError> {
    let mut schemes: Vec<Arc<Scheme>> = Vec::new();
    let step_file = |step: &Arc<Step>| {
        let known = schemes.iter().position(|scheme| *scheme == step.decision.scheme);
        let scheme = known.unwrap_or_else(|| {
            schemes.push(Arc::clone(&step.decision.scheme));
            schemes.len() - 1
        });
        StepFile::new(step, scheme)
    };
    let steps = run.timeline.steps().iter().map(step_file).collect();
    let trial_file = |&Trial { size, left_over, round }: &Trial| TrialFile {
        width: size.width,
        height: size.height,
        left_over,
        round,
    };
    let file = RunFile {
        format: KIND.format.to_owned(),
        version: KIND.version,
        instance: run.instance().into(),
        solver: run.setup.solver.clone(),
        settings: run.setup.settings.clone(),
        seed: run.setup.seed,
        size_search: run.search.as_ref().map(|SizeSearch { trials, chosen }| SizeSearchFile {
            chosen: *chosen,
            trials: trials.iter().map(trial_file).collect(),
        }),
        plan: run.plan.as_deref().map(placement_files),
        schemes,
        steps,
        ending: run.ending.as_ref().map(|ending| EndingFile {
            stopped: ending.stopped,
            unplaced: unplaced_files(&ending.unplaced),
            dead_space: region_files(&ending.dead_space),
            caveat: ending.caveat.clone(),
        }),
    };
    json::save(path, &file)
}

impl RunFile {
    pub(super) fn convert(self, name: &str) -> Result<Run, Flaw> {
        let instance = self.instance.convert(name, None).map_err(|flaw| flaw.within("instance"))?;
        let piece_count = instance.pieces().len();
        let mut run = Run::new(&instance, Setup { solver: self.solver, settings: self.settings, seed: self.seed });
        run.search =
            self.size_search.map(SizeSearchFile::convert).transpose().map_err(|flaw| flaw.within("size search"))?;
        run.plan =
            self.plan.map(|files| placements("planned placement", files, piece_count)).transpose()?.map(Arc::from);
        for (index, file) in self.steps.into_iter().enumerate() {
            let placed = run.timeline.last_layout().placements.len();
            let step = file.convert(&Context { schemes: &self.schemes, piece_count, placed });
            run.timeline.push(step.map_err(|flaw| flaw.within(format!("step {}", index + 1)))?);
        }
        let ending = self.ending.map(|file| file.convert(piece_count));
        run.ending = ending.transpose().map_err(|flaw| flaw.within("ending"))?;
        Ok(run)
    }
}

impl SizeSearchFile {
    fn convert(self) -> Result<SizeSearch, Flaw> {
        if self.chosen >= self.trials.len() {
            return Err(Flaw::new(format!("there is no trial {}", self.chosen)));
        }
        let trial = |file: TrialFile| {
            Ok(Trial { size: size(file.width, file.height)?, left_over: file.left_over, round: file.round })
        };
        Ok(SizeSearch { trials: convert_each("trial", self.trials, trial)?, chosen: self.chosen })
    }
}

impl EndingFile {
    fn convert(self, piece_count: usize) -> Result<Ending, Flaw> {
        let Self { stopped, unplaced: left, dead_space, caveat } = self;
        Ok(Ending { stopped, unplaced: unplaced(left, piece_count)?, dead_space: regions(dead_space)?, caveat })
    }
}
