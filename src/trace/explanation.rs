//! Why a candidate has its score: terms to read, and marks to draw in place.

use serde::{Deserialize, Serialize};

use crate::geometry::Point;
use crate::model::Placement;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Explanation {
    pub terms: Vec<Term>,
    pub marks: Vec<Mark>,
}

/// A named quantity and how it comes about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Term {
    pub name: String,
    pub value: String,
    /// A formula with its numbers, or a few words. `d_min` is set with a subscript.
    pub working: String,
}

impl Term {
    pub(crate) fn new(name: &str, value: impl Into<String>, working: impl Into<String>) -> Self {
        Self { name: name.into(), value: value.into(), working: working.into() }
    }
}

/// Something to draw. A mark says what it means; the scene chooses how it looks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mark {
    /// An edge that holds the candidate in place.
    Support([Point; 2]),
    /// A further stretch where the candidate touches something, or a point if the ends are equal.
    Contact([Point; 2]),
    /// A distance, measured along `path`.
    Measure { path: Vec<Point>, label: String },
    /// A piece that would be placed later.
    Ghost(Placement),
}
