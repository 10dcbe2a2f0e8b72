//! Files for other programs to read.

mod dxf;
mod jagua;
mod tables;

pub(crate) use dxf::save_dxf;
pub(crate) use jagua::{JaguaDialect, save_jagua};
pub(crate) use tables::{save_candidates, save_steps};
