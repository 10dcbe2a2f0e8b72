//! Shorthands for tests. Every layout that they return has passed the checker.

use super::{Control, Job, Solved, record};
pub(crate) use crate::geometry::testing::{ELL, polygon, star};
use crate::model::{Instance, Layout, Piece, check_layout, check_unplaced};
use crate::trace::{Candidate, Decision, Run, Setting, Setup};

/// A job from words such as `caving-backtrack revisit-ties=3`.
pub(crate) fn job(instance: &Instance, words: &str) -> Job {
    let mut words = words.split(' ');
    let solver = words.next().unwrap().to_owned();
    let settings = words.filter_map(|word| word.split_once('='));
    let settings = settings.map(|(key, value)| (key.to_owned(), Setting::Choice(value.to_owned())));
    Job::new(instance, &Setup { solver, settings: settings.collect(), seed: 1 }).unwrap()
}

pub(crate) fn solved(job: &Job) -> Layout {
    let Solved { layout, ending, .. } = job.solve(&Control::default()).unwrap();
    assert_eq!(check_layout(&layout), []);
    assert_eq!(check_unplaced(&layout, &ending.unplaced), []);
    layout
}

pub(crate) fn recorded(job: &Job) -> Run {
    let run = record(job, &Control::default()).unwrap();
    assert_eq!(run.timeline.clone().judged().faults().next(), None);
    run
}

/// The candidate's value in the column of that name.
pub(crate) fn value(decision: &Decision, candidate: &Candidate, name: &str) -> f64 {
    candidate.values[decision.scheme.columns.iter().position(|column| column.name == name).unwrap()]
}

pub(crate) fn piece(outline: &[[f64; 2]], count: usize) -> Piece {
    Piece { count, ..Piece::polygon(polygon(outline, &[])) }
}
