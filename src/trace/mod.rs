//! The record of a solver's work: what it weighed, what it chose, and why. It is all plain data,
//! so the window and the files need no code for any one solver.

mod explanation;
mod histogram;
mod run;
mod scheme;
mod step;
mod timeline;
mod verdict;

pub(crate) use explanation::{Drawing, Drawn, Explanation, Frame, Mark, Share, Term, Tone};
pub(crate) use histogram::Histogram;
pub(crate) use run::{Ending, Run, Setting, Setup, SizeSearch, Trial};
pub(crate) use scheme::{Better, Column, Format, Scheme};
pub(crate) use step::{Candidate, Decision, Flexibility, Gauge, Move, Overruling, Step};
pub(crate) use timeline::Timeline;
