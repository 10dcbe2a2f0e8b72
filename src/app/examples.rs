//! The instances that are built into the program.

use std::path::Path;

use crate::formats;
use crate::model::Instance;

pub(super) struct Example {
    file_name: &'static str,
    json: &'static str,
    /// What there is to see in it.
    pub point: &'static str,
}

macro_rules! example {
    ($file_name:literal, $point:literal) => {
        Example { file_name: $file_name, json: include_str!(concat!("../../instances/", $file_name)), point: $point }
    };
}

/// The window starts with the first.
pub(super) const EXAMPLES: &[Example] = &[
    example!("cut-sheet.json", "A sheet cut into pieces. Greedy leaves a gap; backtracking puts it back together."),
    example!("pinwheel.json", "Five pieces, few enough to check every score by hand."),
    example!("bookcase.json", "Named boards with decimal sides. The grain keeps some from turning."),
    example!("noticeboard.json", "Two pinned pieces that the solver must pack around."),
    example!("fabric-roll.json", "A strip: the solver searches for the shortest length."),
    example!("twelve-squares.json", "Squares of sides 1 to 12, in the smallest square."),
    example!("sprite-atlas.json", "An open container: any rectangle, of the least area."),
    example!("mosaic.json", "120 pieces and thousands of candidates a step."),
    example!("five-triangles.json", "The triangle paper's first case. Few enough to count what each move destroys."),
    example!("six-triangles.json", "The paper's second case. Backtracking fits all six."),
    example!("seventeen-triangles.json", "The paper's third case: a side of 3.017."),
    example!("twenty-six-triangles.json", "The paper's largest case. It takes the rigid search to fit them all."),
    example!("mixed-triangles.json", "Random triangles, each with a flexibility of its own."),
    example!("tangram.json", "Seven pieces and an exact fit. Can a solver find the square?"),
    example!("offcut.json", "Concave pieces, slivers and a frame, in a concave sheet with a hole."),
];

impl Example {
    pub(super) fn instance(&self) -> Instance {
        let opened = formats::parse(self.json.as_bytes(), Path::new(self.file_name), None);
        opened.expect("a test reads every example").document.instance().clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solvers::registry;
    use crate::solvers::testing::{job, solved};

    #[test]
    fn every_instance_file_is_an_example_that_a_solver_packs() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("instances");
        assert_eq!(folder.read_dir().unwrap().count(), EXAMPLES.len());
        for example in EXAMPLES {
            let instance = example.instance();
            let layout = solved(&job(&instance, registry::first_choice(&instance).name()));
            assert!(layout.utilisation() > 0.4, "{}", example.file_name);
        }
    }

    #[test]
    fn the_first_example_shows_what_it_promises() {
        let utilisation = |solver| solved(&job(&EXAMPLES[0].instance(), solver)).utilisation();
        assert!(utilisation("caving") < 1.0);
        assert_eq!(utilisation("caving-backtrack"), 1.0);
    }
}
