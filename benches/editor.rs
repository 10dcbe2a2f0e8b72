//! How quickly the editor follows a drag, measured without a display. `docs/benchmarks.md` has the results.
//!
//! `cargo bench --features benchmarks --bench editor`

fn main() -> Result<(), Box<dyn std::error::Error>> {
    packscope::benchmark_editor()
}
