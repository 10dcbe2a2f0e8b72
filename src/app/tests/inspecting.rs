use super::*;
use crate::scene::{Item, Palette, Scene};
use crate::trace::Mark;

#[test]
fn a_row_of_the_table_explains_its_candidate() {
    // By hand: 7 × 3 standing in a corner of 10 × 8 is 1 from the wall opposite.
    let mut window = Window::showing("pinwheel", "caving");
    window.assert_says("1 − 1 / √(3 · 7)");
    window.click("Candidate 3");
    assert_eq!(window.app().view.selected, Some(2));
    window.assert_says("Loses on tie-breaker 2a: x = 7 against the winner's 0");
    window.0.remove_cursor();
    window.press(Key::ArrowDown);
    window.press(Key::ArrowDown);
    window.assert_says("Loses on the main rule");
    window.press(Key::Escape);
    window.assert_says("why this move?");
}

#[test]
fn a_dot_on_the_canvas_explains_a_candidate_that_the_run_does_not_keep() {
    let mut window = Window::showing("pinwheel", "caving");
    window.point_at(window.on_screen(1.5, 1.5));
    window.assert_says("3 × 3 at (0, 0)");
    window.assert_says("1 − 5 / √(3 · 3)");
    let rank = window.app().view.hover.rank.unwrap();
    assert!(rank >= window.app().session.run().timeline.steps()[0].explanations.len());
    window.click_at(window.on_screen(1.5, 1.5));
    window.assert_says(&format!("Candidate {}", rank + 1));
}

#[test]
fn the_table_sorts_both_ways() {
    let mut window = Window::showing("pinwheel", "caving");
    let column = |window: &Window| {
        let view = &window.app().view;
        view.rows.iter().map(|&rank| view.decision.candidates[rank].values[3]).collect::<Vec<_>>()
    };
    assert!(!column(&window).is_sorted());
    window.click("Sort by y");
    assert!(column(&window).is_sorted());
    window.click("Sort by y");
    assert!(column(&window).iter().rev().is_sorted());
}

#[test]
fn a_piece_a_corner_and_a_type_each_filter() {
    let mut window = Window::showing("pinwheel", "caving");
    window.assert_says("36 candidates");
    window.click("Piece 0");
    window.assert_says("8 of 36 candidates");
    window.click_at(window.on_screen(10.0, 8.0));
    window.assert_says("2 of 36 candidates");
    window.click("Show all");
    window.pick("Filter by corner", "top left");
    window.assert_says("9 of 36 candidates");
}

#[test]
fn under_backtracking_a_selection_shows_its_completion_as_ghosts() {
    let mut window = Window::showing("cut-sheet", "caving-backtrack");
    let shapes = |window: &Window| {
        let mut scene = Scene::default();
        window.app().view.candidate_layer(1.0).add_to(&mut scene, Palette::of(true));
        scene.items.iter().filter(|item| matches!(item, Item::Shape { .. })).count()
    };
    let before = shapes(&window);
    window.press(Key::ArrowDown);
    let marks = &window.app().view.explained.as_ref().unwrap().1.marks;
    let ghosts = marks.iter().filter(|mark| matches!(mark, Mark::Ghost(_))).count();
    assert!(ghosts > before && window.app().view.decision.is_whole());
    assert_eq!(shapes(&window), ghosts + 1);
    window.assert_says(&format!("greedy packing adds {ghosts} pieces"));
    let colours = window.app().view.shortlist.colours.clone();
    window.0.get_by_role_and_label(egui::Role::Button, "Caving degree").click();
    window.settle();
    assert_ne!(window.app().view.shortlist.colours, colours);
}

#[test]
fn the_canvas_zooms_pans_and_fits() {
    let mut window = Window::showing("pinwheel", "caving");
    let fitted = window.on_screen(0.0, 0.0);
    window.click("Zoom in");
    let zoomed = window.on_screen(0.0, 0.0);
    assert!(zoomed.x < fitted.x);
    let (grip, drag) = (window.on_screen(5.0, 4.0), egui::vec2(40.0, -30.0));
    window.point_at(grip);
    window.0.drag_at(grip);
    window.point_at(grip + drag);
    window.0.drop_at(grip + drag);
    window.settle();
    assert!(window.on_screen(0.0, 0.0).distance(zoomed + drag) < 0.1);
    window.press(Key::F);
    assert_eq!(window.on_screen(0.0, 0.0), fitted);
}
