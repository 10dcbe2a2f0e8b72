use super::*;

#[test]
fn every_lesson_can_be_walked_to_its_end() {
    let mut window = Window::showing("pinwheel", "caving");
    window.click("Learn view");
    let lessons = window.app().classroom.as_ref().unwrap().lessons().to_vec();
    assert_eq!(lessons.len(), Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/lessons").read_dir().unwrap().count());
    for lesson in lessons {
        window.click(&format!("Begin {}", lesson.title));
        let (mut asked, mut right) = (0, 0);
        for (index, page) in lesson.pages.iter().enumerate() {
            window.assert_says(&format!("{} of {}", index + 1, lesson.pages.len()));
            if page.question.is_some() {
                assert!(!window.says("The solver's reasons") && window.lesson().unwrap().view.explained.is_none());
                window.click("Move B");
                window.assert_says("solver plays");
                (asked, right) = (asked + 1, right + usize::from(window.says("Right: ")));
            }
            assert!(!window.says("has a mistake") && !window.says("{"), "{}, page {}", lesson.title, index + 1);
            assert_eq!(window.lesson().unwrap().view.frame.is_some(), page.shows_stages);
            window.click("Next");
        }
        assert!(asked > 0);
        window.assert_says(&format!("You predicted {right} of {asked}"));
        window.click("All lessons");
        window.assert_says(&format!("Done, with {right} of {asked} right"));
    }
}

#[test]
fn an_answer_shows_the_winner_whichever_option_moves_under_the_pointer() {
    let mut window = Window::showing("pinwheel", "caving");
    ["Learn view", "Begin Flexibility and destruction", "Next", "Next"]
        .into_iter()
        .for_each(|label| window.click(label));
    let on_b = window.0.get_by_label("Move B").rect().left_top() + egui::vec2(20.0, 20.0);
    window.click_at(on_b);
    assert!(window.0.get_by_label("Move C").rect().contains(on_b));
    window.assert_says("rank 1 of");
    window.point_at(on_b - egui::vec2(0.0, 60.0));
    window.point_at(on_b);
    window.assert_says("Loses on the main rule");
}

#[test]
fn a_lesson_goes_on_where_it_was_left_and_leads_to_the_next() {
    let mut window = Window::showing("pinwheel", "caving");
    for label in ["Learn view", "Begin Corners and caves", "Next", "Skip", "All lessons", "Begin Corners and caves"] {
        window.click(label);
    }
    window.assert_says("3 of 5");
    ["Move A", "Next", "Next", "Next"].into_iter().for_each(|label| window.click(label));
    window.assert_says("You skipped 1 question");
    window.click("Next lesson");
    window.assert_says("Why look-ahead helps");
}

#[test]
fn a_teachers_lesson_opens_names_its_mistakes_and_leads_to_the_run() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::showing("tangram", "ldf"));
    let (path, sample) = (folder.path().join("mine.json"), include_str!("../../../tests/samples/lesson-1.json"));
    for (from, to, said) in [
        ("{candidates}", "{candidats}", "page 1, text: {candidats} is none of step"),
        ("\"caving\"", "\"cave\"", "page 1: there is no solver named \"cave\""),
        ("{candidates}", "{winner.luck}", "this step has no column \"luck\"; it has caving degree"),
        ("\"step\": 1", "\"step\": 9", "it shows step 9, but the run has 4 steps"),
        ("", "", "that makes 36 moves"),
    ] {
        std::fs::write(&path, sample.replace(from, to)).unwrap();
        window.drop_file(&path);
        window.assert_says(said);
    }
    assert_eq!(window.app().session.run().instance().name(), "Tangram");
    window.click("Explore");
    window.assert_says("36 candidates");
}

#[test]
fn a_presentation_hides_the_panels_and_enlarges_the_text() {
    let mut window = Window::showing("five-triangles", "ldf");
    window.click("Present");
    window.press(Key::ArrowRight);
    assert!(window.says("Destruction = 24") && !window.says("Breakpoints") && window.0.ctx.zoom_factor() > 1.2);
    window.press(Key::Escape);
    assert!(window.says("Breakpoints") && window.0.ctx.zoom_factor() == 1.0);
}
