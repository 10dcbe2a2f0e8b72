//! Options that several commands share.

use std::path::Path;

use super::Failure;
use crate::formats::{self, Document};
use crate::model::Container;
use crate::trace::{Setting, Setup};

#[derive(clap::Args)]
pub(super) struct InputOptions {
    /// Replace the file's container: 20x15, strip:40, square or open
    #[arg(long, value_name = "SPEC", requires = "file")]
    pub container: Option<Container>,
}

impl InputOptions {
    pub(super) fn open(&self, path: &Path) -> Result<Document, Failure> {
        open(path, self.container.as_ref())
    }
}

/// Opens a file and prints its warnings.
pub(super) fn open(path: &Path, container: Option<&Container>) -> Result<Document, Failure> {
    let opened = formats::open(path, container)?;
    for warning in &opened.warnings {
        eprintln!("warning: {warning}");
    }
    Ok(opened.document)
}

#[derive(clap::Args)]
pub(super) struct SolverOptions {
    /// The solver; `packscope solvers` lists them
    #[arg(long, value_name = "NAME")]
    pub solver: Option<String>,
    /// Set a parameter of the solver; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub settings: Vec<(String, String)>,
    /// The seed for solvers that use chance
    #[arg(long, value_name = "N", default_value_t = Setup::DEFAULT_SEED)]
    pub seed: u64,
}

impl SolverOptions {
    pub(super) fn is_given(&self) -> bool {
        self.solver.is_some() || !self.settings.is_empty() || self.seed != Setup::DEFAULT_SEED
    }

    pub(super) fn setup(&self, default_solver: &str) -> Setup {
        Setup {
            solver: self.solver.as_deref().unwrap_or(default_solver).to_owned(),
            settings: self.settings.iter().map(|(key, value)| (key.clone(), Setting::Choice(value.clone()))).collect(),
            seed: self.seed,
        }
    }
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as edge-degree=sides")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}
