//! Lays a figure out: the picture, its legend under it, and the explanation beside it.

use std::sync::Arc;

use super::font::Font;
use super::page::{Ink, Page, Part, Span};
use super::plotting::Plotter;
use super::{FigureOptions, Snapshot};
use crate::geometry::{Bounds, Point, Size, Vector};
use crate::scene::{
    CandidateLayer, Colour, Item, KEY_SIZE, Line, PackingLayer, Palette, Scene, ScoreScale, Shortlist, describe_move,
};
use crate::text::{capitalised, grouped, number};

const LARGEST_PICTURE: Size = Size::new(720.0, 540.0);
const LEAST_LEGEND_WIDTH: f64 = 440.0;
const EXPLANATION_WIDTH: f64 = 310.0;
const MARGIN: f64 = 16.0;
/// Above and to the left of the picture, for the container's measures.
const MEASURES: Vector = Vector::new(46.0, 18.0);
/// What every frame of an animation leaves for the legend and the explanation.
const STEADY_LEGEND_HEIGHT: f64 = 72.0;
const STEADY_HEIGHT: f64 = 400.0;
const SMALL: Font = Font::regular(12.0);

/// What the picture holds, and whether the page must keep its size whatever is on it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    subject: Bounds,
    is_steady: bool,
}

impl Frame {
    /// An elastic container that holds nothing yet has no size.
    pub(super) fn steady(subject: Bounds) -> Self {
        let has_area = subject.size().width > 0.0 && subject.size().height > 0.0;
        Self { subject: if has_area { subject } else { Bounds::at_origin(Size::new(1.0, 1.0)) }, is_steady: true }
    }
}

/// The snapshots in two columns, all to one scale.
pub(super) fn compose_all(snapshots: &[Snapshot], options: &FigureOptions) -> Page {
    let subject = snapshots.iter().map(Snapshot::subject).fold(Bounds::EMPTY, Bounds::union);
    let frame = Frame { is_steady: false, ..Frame::steady(subject) };
    Page::tiled(snapshots.iter().map(|snapshot| compose(snapshot, options, frame)).collect(), 2)
}

pub(super) fn compose(snapshot: &Snapshot, options: &FigureOptions, Frame { subject, is_steady }: Frame) -> Page {
    let palette = Palette::of(options.is_dark);
    let scale = Plotter::fitting(subject, Bounds::at_origin(LARGEST_PICTURE)).scale;
    let corner = Point::new(MARGIN, MARGIN) + MEASURES;
    let picture = Bounds { min: corner, max: corner + (subject.max - subject.min) * scale };
    let mut page = Page { size: Size::default(), paper: palette.floor, scale, inks: Vec::new() };

    let Snapshot { layout, decision, display, .. } = snapshot;
    let shortlist = Shortlist::new(decision, &layout.instance, &snapshot.filter, display.score, palette);
    let explanation = snapshot.explanation.as_deref();
    let layer = CandidateLayer {
        layout,
        frame: snapshot.stage.and_then(|stage| explanation?.frames.get(stage)),
        decision,
        shortlist: &shortlist,
        display: *display,
        inspected: snapshot.inspected,
        explanation,
        opacity: 1.0,
        is_veiled: false,
    };
    let shown_layer = Some(&layer).filter(|_| options.has_candidates);
    add_picture(&mut page, Plotter::fitting(subject, picture), snapshot, shown_layer, palette);

    let (mut right, mut bottom) = (picture.max.x, picture.max.y);
    if options.has_legend {
        let keys = layer.keys(display.shows_dead_space && !snapshot.dead_space.is_empty(), palette);
        let keys = keys
            .into_iter()
            .filter(|(_, item)| options.has_candidates || matches!(item, Item::Hatching { .. }))
            .collect();
        let scale = shown_layer.and_then(|_| ScoreScale::of(decision, display.score));
        let mut legend = Cursor {
            page: &mut page,
            palette,
            left: corner.x,
            width: picture.size().width.max(LEAST_LEGEND_WIDTH),
            y: bottom + 12.0,
        };
        scale.into_iter().for_each(|scale| legend.scale(scale, &decision.scheme.columns[scale.column]));
        legend.keys(keys);
        if is_steady || legend.y > bottom + 12.0 {
            (right, bottom) =
                (corner.x + legend.width, if is_steady { bottom + STEADY_LEGEND_HEIGHT } else { legend.y });
        }
    }
    if options.has_explanation && (is_steady || !decision.candidates.is_empty()) {
        let mut text =
            Cursor { page: &mut page, palette, left: right + 28.0, width: EXPLANATION_WIDTH, y: corner.y - 4.0 };
        text.explanation(snapshot, &layer);
        (right, bottom) = (text.left + text.width, bottom.max(if is_steady { STEADY_HEIGHT } else { text.y }));
    } else if options.has_explanation {
        let mut text = Cursor {
            page: &mut page,
            palette,
            left: corner.x,
            width: picture.size().width.max(LEAST_LEGEND_WIDTH),
            y: bottom + 10.0,
        };
        text.heading(snapshot);
        (right, bottom) = (text.left + text.width, text.y - 8.0);
    }
    page.size = Size::new((right + MARGIN).ceil(), (bottom + MARGIN).ceil());
    page
}

fn add_picture(
    page: &mut Page,
    plotter: Plotter,
    snapshot: &Snapshot,
    layer: Option<&CandidateLayer>,
    palette: &Palette,
) {
    let Snapshot { region, display, .. } = snapshot;
    if region.area() <= 0.0 && snapshot.layout.placements.is_empty() {
        return;
    }
    let layout = layer.map_or(std::borrow::Cow::Borrowed(&snapshot.layout), CandidateLayer::packed);
    let dead_space = if display.shows_dead_space { &snapshot.dead_space[..] } else { &[] };
    let mut scene = Scene::default();
    PackingLayer {
        region: Arc::clone(region),
        dead_space,
        shows_captions: display.shows_captions,
        ..PackingLayer::plain(&layout)
    }
    .add_to(&mut scene, palette);
    // The layer's shapes are the container's floor, each placement in turn, and then its wall.
    let names =
        layout.placements.iter().map(|placement| (false, layout.instance.pieces()[placement.piece].name.clone()));
    let mut parts = std::iter::once((true, None)).chain(names);
    for item in &scene.items {
        plotter.plot(page, item);
        if let (Item::Shape { polygon, pose, .. }, Some(Ink::Path { part, .. })) = (item, page.inks.last_mut()) {
            let rings = || Plotter::rings(polygon, *pose, |point| plotter.unscaled(point));
            *part = parts.next().map(|(is_container, name)| Part { is_container, name, rings: rings() });
        }
    }
    scene.items.clear();
    layer.into_iter().for_each(|layer| layer.add_to(&mut scene, palette));
    scene.items.iter().for_each(|item| plotter.plot(page, item));

    let ([low, _, high, top_left], size) =
        (region.bounds().corners().map(|corner| plotter.at(corner)), region.bounds().size());
    page.write(
        top_left.towards(high, 0.5) - Vector::new(0.0, 15.0),
        0.5,
        Span::plain(&number(size.width)),
        SMALL,
        palette.caption,
    );
    page.write(
        top_left.towards(low, 0.5) - Vector::new(9.0, 0.0),
        1.0,
        Span::plain(&crate::text::with_digits(size.height, 5)),
        SMALL,
        palette.caption,
    );
}

/// Writes down a column of the page.
struct Cursor<'a> {
    page: &'a mut Page,
    palette: &'a Palette,
    left: f64,
    width: f64,
    y: f64,
}

impl Cursor<'_> {
    fn paragraph(&mut self, text: &str, spans: fn(&str) -> Vec<Span>, font: Font, colour: Colour) {
        let mut lines = vec![String::new()];
        for word in text.split_inclusive(' ') {
            // A word that is too long for any line is broken anywhere.
            let is_long = Span::width(&spans(word), font) > self.width;
            for part in word.split_inclusive(|_| is_long) {
                let last = lines.len() - 1;
                if Span::width(&spans(format!("{}{part}", lines[last]).trim_end()), font) > self.width {
                    lines.push(part.to_owned());
                } else {
                    lines[last] += part;
                }
            }
        }
        for line in lines.iter().filter(|line| !line.is_empty()).take(12) {
            self.page.write(
                Point::new(self.left, self.y + font.line_height() / 2.0),
                0.0,
                spans(line.trim_end()),
                font,
                colour,
            );
            self.y += font.line_height();
        }
    }

    fn heading(&mut self, snapshot: &Snapshot) {
        self.paragraph(&snapshot.title, Span::plain, Font::bold(16.0), self.palette.ink);
        self.paragraph(&snapshot.subtitle, Span::plain, SMALL, self.palette.caption);
        self.y += 10.0;
        if !snapshot.remark.is_empty() {
            self.paragraph(&snapshot.remark, Span::plain, Font::bold(13.0), self.palette.support);
            self.y += 10.0;
        }
    }

    fn explanation(&mut self, snapshot: &Snapshot, layer: &CandidateLayer) {
        let (&Palette { ink, caption, .. }, decision, rank) =
            (self.palette, layer.decision, layer.inspected.unwrap_or(0));
        self.heading(snapshot);
        if let Some(candidate) = decision.candidates.get(rank) {
            self.paragraph(
                &describe_move(&candidate.action, &layer.layout.instance),
                Span::plain,
                Font::bold(13.0),
                ink,
            );
            self.paragraph(
                &format!("rank {} of {}", grouped(decision.rank_by_rules(rank) + 1), grouped(decision.total)),
                Span::plain,
                SMALL,
                caption,
            );
            self.y += 6.0;
            self.paragraph(
                &layer.frame.map_or_else(|| decision.verdict(rank), |frame| frame.caption.clone()),
                Span::plain,
                Font::regular(13.0),
                ink,
            );
        }
        for term in layer.explanation.iter().flat_map(|explanation| &explanation.terms) {
            self.y += 8.0;
            if !term.name.is_empty() {
                self.paragraph(&format!("{} = {}", term.name, term.value), Span::formula, Font::bold(13.0), ink);
            }
            self.paragraph(&term.working, Span::formula, Font::regular(12.5), caption);
        }
        self.y += 8.0;
        self.paragraph(decision.note.as_deref().unwrap_or_default(), Span::plain, SMALL, caption);
    }

    /// Returns where it ends.
    fn word(&mut self, x: f64, text: &str, font: Font, colour: Colour) -> f64 {
        let spans = Span::plain(text);
        let end = x + Span::width(&spans, font);
        self.page.write(Point::new(x, self.y + 10.0), 0.0, spans, font, colour);
        end
    }

    fn scale(&mut self, scale: ScoreScale, column: &crate::trace::Column) {
        const SHADES: u32 = 32;
        let (&Palette { ink, caption, .. }, [worst, best]) = (self.palette, scale.ends());
        let [worst_shown, best_shown] = column.show_apart(worst, best);
        let mut x = self.word(self.left, &capitalised(&column.name), Font::bold(13.0), ink) + 12.0;
        if worst != best {
            x = self.word(x, &format!("worst {worst_shown}"), SMALL, caption) + 6.0;
        }
        for shade in if worst == best { SHADES - 4 } else { 0 }..SHADES {
            let merit = if worst == best { 1.0 } else { f64::from(shade) / f64::from(SHADES - 1) };
            // Each reaches under the next, so that no seam shows.
            let patch = Bounds { min: Point::new(x, self.y + 4.0), max: Point::new(x + 4.6, self.y + 16.0) };
            self.page.area(vec![patch.corners().to_vec()], ScoreScale::colour_of_merit(merit), Line::NONE);
            x += 4.0;
        }
        self.word(x + 6.0, &if worst == best { best_shown } else { format!("{best_shown} best") }, SMALL, caption);
        self.y += 21.0;
    }

    fn keys(&mut self, keys: Vec<(String, Item)>) {
        let mut x = self.left;
        for (meaning, item) in &keys {
            if x > self.left
                && x + KEY_SIZE.width + 6.0 + Span::width(&Span::plain(meaning), SMALL) > self.left + self.width
            {
                (x, self.y) = (self.left, self.y + 19.0);
            }
            let swatch = Bounds::at_origin(KEY_SIZE);
            Plotter::fitting(swatch, swatch.shifted(Vector::new(x, self.y + 4.0))).plot(self.page, item);
            x = self.word(x + KEY_SIZE.width + 6.0, meaning, SMALL, self.palette.caption) + 12.0;
        }
        self.y += if keys.is_empty() { 0.0 } else { 19.0 };
    }
}
