//! `auto`: runs the solvers that suit an instance one after another. A step is one of them.

mod chain;
mod plan;
#[cfg(test)]
mod tests;

use self::chain::Chain;
use super::{Parameter, Refusal, Solver, Start, Stepper, registry};
use crate::model::{Instance, Layout};
use crate::trace::Setup;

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
        Ok(Box::new(Chain::new(layout, setup.seed)))
    }
}
