//! A run at one position, as plain shapes that any painter can draw.

mod candidates;
mod drawings;
mod item;
mod marks;
mod packing;
mod palette;

pub(crate) use candidates::{Anchor, CandidateLayer, Filter, Shortlist};
pub(crate) use item::{Item, Line, Scene};
pub(crate) use packing::{PackingLayer, piece_label, whereabouts};
pub(crate) use palette::{Colour, Palette, ScoreScale};
