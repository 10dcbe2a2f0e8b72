//! packscope
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]
#[cfg(feature = "gui")]
mod app;
mod cli;
mod formats;
mod geometry;
mod model;
#[cfg(feature = "gui")]
mod scene;
mod solvers;
mod text;
mod trace;
#[cfg(feature = "gui")]
mod worker;

pub use cli::run_command_line;
pub use model::{Instance, Placement};
