//! The heuristics: one folder for each family, and what they all share.

mod caving;
mod control;
mod in_order;
mod job;
mod parameter;
mod recorder;
pub(crate) mod registry;
mod rigid;
mod shrink;
mod solver;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use control::{Control, Progress, Stopped};
pub(crate) use job::{Job, JobError, Solved};
pub(crate) use parameter::{Parameter, ParameterKind};
pub(crate) use recorder::{Record, Recorder, record};
pub(crate) use solver::{Effort, Refusal, Solver, Stepper};
