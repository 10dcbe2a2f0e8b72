//! The caving-degree solvers on the Hopper–Turton instances. `docs/benchmarks.md` has the results.
//!
//! `cargo bench --bench caving -- FOLDER speed`, or `-- FOLDER table [KEY=VALUE]...`

mod common;

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use common::median;
use packscope::{Instance, Options, read_instance, solve};

const ROUNDS: usize = 15;

fn main() -> Result<(), Box<dyn Error>> {
    match &common::arguments()[..] {
        [folder, part] if part == "speed" => speed(Path::new(folder)),
        [folder, part, settings @ ..] if part == "table" => table(Path::new(folder), settings),
        _ => {
            println!("Give the folder of the Hopper–Turton files, then `speed` or `table`.");
            Ok(())
        }
    }
}

fn speed(folder: &Path) -> Result<(), Box<dyn Error>> {
    let large = read_instance(folder.join("c7p1.txt"))?.instance;
    let greedy = median((0..ROUNDS).map(|_| seconds(&large, "caving", 1)).collect());
    println!("caving on c7p1: {:.1} ms", greedy * 1e3);

    // Two separate runs side by side share nothing, so they show what the machine's two cores can give.
    let medium = read_instance(folder.join("c4p1.txt"))?.instance;
    let backtrack = |threads| seconds(&medium, "caving-backtrack", threads);
    let side_by_side =
        || std::thread::scope(|scope| [(); 2].map(|()| scope.spawn(|| backtrack(1))).map(|run| run.join().unwrap()));
    let rounds: Vec<_> =
        (0..ROUNDS).map(|_| [backtrack(1), backtrack(2), side_by_side().iter().sum::<f64>() / 2.0]).collect();
    let [one, two, pair] = [0, 1, 2].map(|column| median(rounds.iter().map(|round| round[column]).collect()));
    println!("caving-backtrack on c4p1: {one:.3} s on one thread, {two:.3} s on two, {:.2} times as fast", one / two);
    println!("two separate one-thread runs at once: {pair:.3} s each, {:.2} times the work of one", 2.0 * one / pair);
    Ok(())
}

/// Prints, for each instance, the percentage of the container that is left uncovered and the time.
fn table(folder: &Path, settings: &[String]) -> Result<(), Box<dyn Error>> {
    let mut backtracking = Options::new("caving-backtrack").time_limit(Duration::from_secs(60));
    for setting in settings {
        let (key, value) = setting.split_once('=').ok_or("a setting is KEY=VALUE")?;
        backtracking = backtracking.set(key, value);
    }
    println!("| Instance | Greedy, % | Backtracking, % | Seconds |");
    for name in (0..21).map(|index| format!("c{}p{}", index / 3 + 1, index % 3 + 1)) {
        let instance = read_instance(folder.join(&name).with_extension("txt"))?.instance;
        let greedy = solve(&instance, &Options::new("caving"))?;
        let started = Instant::now();
        let solution = solve(&instance, &backtracking)?;
        let time =
            if solution.was_stopped() { "limit".to_owned() } else { format!("{:.2}", started.elapsed().as_secs_f64()) };
        let [greedy, backtracked] = [greedy, solution].map(|solution| 100.0 * (1.0 - solution.utilisation()));
        println!("| {name} | {greedy:.2} | {backtracked:.2} | {time} |");
    }
    Ok(())
}

fn seconds(instance: &Instance, solver: &str, threads: usize) -> f64 {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start");
    let started = Instant::now();
    pool.install(|| solve(instance, &Options::new(solver))).expect("the solver applies");
    started.elapsed().as_secs_f64()
}
