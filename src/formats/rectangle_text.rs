//! The plain text formats of the rectangle benchmarks: a count, the container, then one row a piece.

use super::error::{Flaw, named};
use super::instance::size;
use crate::model::{Container, Instance, Piece, limits};
use crate::text::{counted, grouped};

/// A line that is not blank.
struct Row<'a> {
    line: usize,
    text: &'a str,
}

/// `container` replaces the file's.
pub(super) fn parse(text: &str, name: &str, container: Option<&Container>) -> Result<Instance, Flaw> {
    let rows = text.lines().zip(1..).map(|(text, line)| Row { line, text: text.trim() });
    let mut rows = rows.filter(|row| !row.text.is_empty() && !row.text.starts_with('#'));
    let first = rows.next().ok_or_else(|| Flaw::new("the file is empty"))?;
    let count = first
        .text
        .parse::<usize>()
        .map_err(|_| first.expected("the number of pieces (a rectangle list) or \"{\" (a packscope JSON file)"))?;
    if count > limits::PIECES {
        let cause = format!("{} pieces are beyond the limit of {}", grouped(count), grouped(limits::PIECES));
        return Err(first.place(Flaw::new(cause)));
    }
    let second = rows.next().ok_or_else(|| first.place(Flaw::new("the file ends before the container's size")))?;
    let own = match second.numbers()?[..] {
        [width, height] => size(width, height).map(Container::Rectangle),
        [height] => named("the strip's height", limits::length(height)).map(|height| Container::Strip { height }),
        _ => return Err(second.expected("the container's width and height, or a strip's height")),
    };
    let own = own.map_err(|flaw| second.place(flaw))?;
    let piece = |row: Row| match (&own, &row.numbers()?[..]) {
        (Container::Rectangle(_), &[width, height]) | (Container::Strip { .. }, &[_, width, height]) => {
            size(width, height).map(Piece::rectangle).map_err(|flaw| row.place(flaw))
        }
        (Container::Rectangle(_), _) => Err(row.expected("a width and a height")),
        _ => Err(row.expected("an index, a width and a height, as the container is a strip")),
    };
    let pieces = rows.by_ref().take(count).map(piece).collect::<Result<Vec<_>, _>>()?;
    if let Some(extra) = rows.next() {
        let cause = format!("line {} announces {}, but more rows follow", first.line, counted(count, "piece"));
        return Err(extra.place(Flaw::new(cause)));
    } else if pieces.len() < count {
        let cause = format!("it announces {}, but the file ends after {}", counted(count, "piece"), pieces.len());
        return Err(first.place(Flaw::new(cause)));
    }
    Instance::new(name, container.cloned().unwrap_or(own), pieces, &[]).map_err(Flaw::new)
}

impl Row<'_> {
    /// Up to one more than any row may hold.
    fn numbers(&self) -> Result<Vec<f64>, Flaw> {
        let number = |word: &str| {
            let hint =
                if word.contains(',') { "; part numbers by spaces, and write decimals with a point" } else { "" };
            let value = word.parse().ok().filter(|value: &f64| value.is_finite());
            value.ok_or_else(|| self.place(Flaw::new(format!("{} is not a number{hint}", quoted(word)))))
        };
        self.text.split_whitespace().take(4).map(number).collect()
    }

    fn expected(&self, wanted: &str) -> Flaw {
        self.place(Flaw::new(format!("expected {wanted}, but found {}", quoted(self.text))))
    }

    fn place(&self, flaw: Flaw) -> Flaw {
        flaw.within(format!("line {}", self.line))
    }
}

/// The start of `text`, in quotes.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("{:?}…", &text[..cut]),
        None => format!("{text:?}"),
    }
}
