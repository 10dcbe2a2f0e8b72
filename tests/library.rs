//! The public API, as another crate sees it.

use std::time::Duration;

use packscope::{Error, Heuristic, Options, Packing, Placement, Proposal, Score, read_instance, register, solve};

/// It proposes every whole position, legal or not, and some nonsense.
struct Careless(&'static str);

impl Heuristic for Careless {
    fn name(&self) -> &'static str {
        self.0
    }

    fn description(&self) -> &'static str {
        "Proposes everything."
    }

    fn scores(&self) -> Vec<Score> {
        vec![Score::highest("area", ""), Score::lowest("distance", "")]
    }

    fn propose(&self, packing: &Packing) -> Vec<Proposal> {
        let nonsense =
            [Placement::new(99, false, 0.0, [0.0; 2]), Placement::new(0, false, f64::NAN, [f64::INFINITY; 2])];
        let mut proposals = Vec::from(nonsense.map(|placement| Proposal::new(placement, [1e9])));
        for turned in packing.pieces_left().flat_map(|piece| packing.orientations(piece)) {
            let places = (-1..10).flat_map(|x| (-1..8).map(move |y| [f64::from(x), f64::from(y)]));
            proposals.extend(
                places.map(|[x, y]| Proposal::new(turned.moved_by([x, y]), [packing.area(turned.piece()), x + y])),
            );
        }
        proposals
    }
}

#[test]
fn only_its_legal_proposals_are_taken_and_its_name_is_its_own() {
    register(Careless("careless")).unwrap();
    assert!(register(Careless("careless")).unwrap_err().to_string().contains("already"));
    for name in ["", "a,b", "a:b", "-a", "mine (trace)"] {
        assert!(register(Careless(name)).unwrap_err().to_string().contains("must start with"), "{name}");
    }
    let instance = read_instance("instances/pinwheel.json").unwrap().instance;
    let solution = solve(&instance, &Options::new("careless")).unwrap();
    assert_eq!(solution.placements()[0], Placement::new(0, false, 0.0, [0.0; 2]));
    let folder = tempfile::tempdir().unwrap();
    solution.save(folder.path().join("layout.json")).unwrap();
    let mut check = std::process::Command::new(env!("CARGO_BIN_EXE_packscope"));
    assert!(
        solution.placements().len() >= 4
            && check.arg("check").arg(folder.path().join("layout.json")).output().unwrap().status.success()
    );
}

#[test]
fn options_reach_the_solver_and_errors_tell_their_kind() {
    let instance = read_instance("instances/pinwheel.json").unwrap().instance;
    let options = Options::new("caving-backtrack").set("revisit-ties", 2).seed(7);
    let solution = solve(&instance, &options).unwrap();
    assert_eq!((solution.utilisation(), solution.size(), solution.was_stopped()), (1.0, [10.0, 8.0], false));
    assert!(solve(&instance, &options.clone().time_limit(Duration::ZERO)).unwrap().was_stopped());

    let unknown = solve(&instance, &options.set("luck", true));
    assert!(matches!(unknown, Err(Error::Solver { message, .. }) if message.contains("no parameter \"luck\"")));
    assert!(matches!(read_instance("gone.json"), Err(Error::File { message, .. }) if message.starts_with("gone.json")));
    assert!(matches!(solution.save("nowhere/layout.json"), Err(Error::File { .. })));
}
