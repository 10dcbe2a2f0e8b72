//! What the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses only some of it")]

use std::time::Instant;

use packscope::{Instance, Options, Solution, solve};

/// The words after `--`, without the flag that cargo adds.
pub(crate) fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| argument != "--bench").collect()
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// A solution, and the seconds that it took.
pub(crate) fn timed(instance: &Instance, options: &Options) -> Result<(Solution, f64), packscope::Error> {
    let started = Instant::now();
    Ok((solve(instance, options)?, started.elapsed().as_secs_f64()))
}
