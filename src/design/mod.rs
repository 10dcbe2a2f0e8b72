//! Making instances: by hand, as a draft and the edits to it, or by a generator. It knows no widgets.

mod cut;
mod draft;
mod edit;
#[cfg(feature = "gui")]
mod expression;
pub(crate) mod generate;
mod history;
mod pinning;
mod review;
mod shelf;
mod sketch;
mod snapping;
mod stroke;
#[cfg(test)]
mod tests;

pub(crate) use draft::{ContainerKind, Draft, DraftContainer, DraftPiece, Target};
pub(crate) use edit::{Edit, EditError, Property};
#[cfg(feature = "gui")]
pub(crate) use expression::evaluate;
pub(crate) use history::{Gesture, History};
pub(crate) use review::{Problem, Review, Subject};
pub(crate) use shelf::spread_out;
pub(crate) use sketch::{Sketch, Vertex};
pub(crate) use snapping::{Snap, Snapping};
pub(crate) use stroke::{Role, Stroke, Trail};
