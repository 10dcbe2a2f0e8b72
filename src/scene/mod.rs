//! A run at one position, as plain shapes that any painter can draw.

mod candidates;
mod captions;
mod display;
mod drawings;
mod item;
mod legend;
mod marks;
mod moves;
mod packing;
mod palette;

pub(crate) use candidates::{Anchor, CandidateLayer, Filter, Shortlist};
pub(crate) use captions::caption_room;
pub(crate) use display::Display;
pub(crate) use item::{Item, Line, Scene};
pub(crate) use legend::KEY_SIZE;
pub(crate) use packing::{PackingLayer, describe_move, piece_label, subject_of};
pub(crate) use palette::{Colour, Palette, ScoreScale};

/// The regular and the bold face of all text.
pub(crate) static FONTS: [&[u8]; 2] =
    [include_bytes!("../../assets/fonts/Inter-Regular.otf"), include_bytes!("../../assets/fonts/Inter-SemiBold.otf")];
