//! The rigid-placement solvers on triangles. `docs/benchmarks.md` has the results.
//!
//! `cargo bench --bench rigid -- speed`, `-- seeds`, `-- sides SECONDS`, or `-- crowd OUT.json`

mod common;

use std::error::Error;
use std::time::Duration;

use common::timed;
use packscope::{Instance, Options, read_instance, solve};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

/// The share of the container that the random triangles would cover; a few are left over.
const DEMAND: f64 = 0.85;

fn main() -> Result<(), Box<dyn Error>> {
    match &common::arguments()[..] {
        [part] if part == "speed" => speed(),
        [part] if part == "seeds" => seeds(),
        [part, seconds] if part == "sides" => sides(Duration::from_secs_f64(seconds.parse()?)),
        [part, path] if part == "crowd" => Ok(std::fs::write(path, crowd().to_string())?),
        _ => {
            println!("Give `speed`, `seeds`, `sides SECONDS` or `crowd OUT.json`.");
            Ok(())
        }
    }
}

fn speed() -> Result<(), Box<dyn Error>> {
    for (count, repeats) in [(20, 5), (50, 1)] {
        let mut times = Vec::new();
        for seed in 1..=10 {
            let (pieces, area) = random_triangles(count, seed);
            let instance = read(&file(square((area / DEMAND).sqrt()), pieces))?;
            let runs = (0..repeats).map(|_| timed(&instance, &Options::new("ldf")).map(|(_, seconds)| seconds));
            times.push(common::median(runs.collect::<Result<_, _>>()?) * 1e3);
        }
        let slowest = times.iter().copied().fold(0.0, f64::max);
        println!(
            "ldf on {count} random triangles: median {:.0} ms, slowest of 10 instances {slowest:.0} ms",
            common::median(times)
        );
    }
    Ok(())
}

fn seeds() -> Result<(), Box<dyn Error>> {
    let instance = read_instance("instances/twenty-six-triangles.json")?.instance;
    for seed in 1..=20 {
        let (solution, seconds) =
            timed(&instance, &Options::new("rigid-search").seed(seed).time_limit(Duration::from_secs(5)))?;
        println!("seed {seed}: {} of 26 in {seconds:.2} s", solution.placements().len());
    }
    Ok(())
}

/// Prints the side of the smallest square that each solver finds for unit triangles.
fn sides(limit: Duration) -> Result<(), Box<dyn Error>> {
    println!("| n | ldf | ldf-backtrack | rigid-search |");
    for count in 1..=27 {
        let triangle = json!({"outline": [[0, 0], [1, 0], [0.5, 3_f64.sqrt() / 2.0]], "count": count});
        let instance = read(&file(json!({"kind": "square"}), vec![triangle]))?;
        print!("| {count} |");
        for solver in ["ldf", "ldf-backtrack", "rigid-search"] {
            let solution = solve(&instance, &Options::new(solver).time_limit(limit))?;
            assert_eq!(solution.placements().len(), count);
            print!(" {:.4} |", solution.size()[0]);
        }
        println!();
    }
    Ok(())
}

/// An instance with over 50,000 candidates from its first step on, for the window's benchmark.
fn crowd() -> Value {
    let (pieces, _) = random_triangles(170, 1);
    let pin = |index: usize| json!({"piece": index, "x": 16 + 25 * (index % 5), "y": 16 + 25 * (index / 5)});
    let mut instance = file(square(140.0), pieces);
    instance["pinned"] = (0..25).map(pin).collect();
    instance
}

/// Triangles with a base of 3 to 10, a height of 2 to 8, and the apex over the base; and their area.
fn random_triangles(count: usize, seed: u64) -> (Vec<Value>, f64) {
    let (mut random, mut area) = (ChaCha8Rng::seed_from_u64(seed), 0.0);
    let triangle = |_| {
        let (base, height): (f64, f64) = (random.random_range(3.0..10.0), random.random_range(2.0..8.0));
        area += base * height / 2.0;
        json!({"outline": [[0, 0], [base, 0], [random.random_range(0.0..base), height]]})
    };
    ((0..count).map(triangle).collect(), area)
}

fn square(side: f64) -> Value {
    json!({"kind": "rectangle", "width": side, "height": side})
}

fn file(container: Value, pieces: Vec<Value>) -> Value {
    json!({"format": "packscope-instance", "version": 1, "container": container, "pieces": pieces})
}

fn read(file: &Value) -> Result<Instance, Box<dyn Error>> {
    let temporary = tempfile::NamedTempFile::new()?;
    std::fs::write(&temporary, file.to_string())?;
    Ok(read_instance(&temporary)?.instance)
}
