//! How quickly the window answers, measured without a display. `docs/benchmarks.md` has the results.
//!
//! `cargo bench --features benchmarks --bench window -- FILE SOLVER...`

mod common;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    match &common::arguments()[..] {
        [file, solvers @ ..] if !solvers.is_empty() => {
            solvers.iter().try_for_each(|solver| packscope::benchmark_window(file.as_ref(), solver))
        }
        _ => packscope::benchmark_window("instances/mosaic.json".as_ref(), "caving"),
    }
}
