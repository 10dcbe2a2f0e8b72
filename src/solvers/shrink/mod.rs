//! The size search: it serves strip, square and open containers with a solver that packs only
//! rectangles, by shrinking a rectangle for as long as everything still goes in.
//!
//! A heuristic may fail in one size and succeed in a smaller one, so bisection only finds a
//! start, and the sizes below it are then sampled.

mod demand;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use self::demand::Demand;
use super::{Control, JobError};
use crate::geometry::Size;
use crate::model::{Container, Instance, Layout};
use crate::trace::{Ending, SizeSearch, Trial};

/// Sizes that are sampled below the best before the search gives up.
const SAMPLES: u64 = 24;

/// Heights that are tried for an open container.
const OPEN_HEIGHTS: u64 = 24;

pub(super) struct Found {
    /// Absent if the search was stopped before any size was tried to the end.
    pub search: Option<SizeSearch>,
    pub layout: Layout,
    pub ending: Ending,
}

/// Tries rectangles whose sides are multiples of `step`; `pack` runs the solver in one of them.
pub(super) fn search(
    instance: &Instance,
    step: f64,
    control: &Control,
    pack: impl FnMut(Size) -> Result<(Layout, Ending), JobError>,
) -> Result<Found, JobError> {
    let start = Layout::start(instance);
    let best = Found { search: None, ending: Ending::stopped_at(&start), layout: start };
    let (demand, trials, failed) = (Demand::of(instance), Vec::new(), HashSet::new());
    let mut search = Search { demand, step, control, pack, trials, failed, best, best_size: None };
    let outcome = match *instance.container() {
        Container::Strip { height } => search.shortest(Family::Height(height)),
        Container::Square => search.shortest(Family::Square),
        _ => search.smallest_area(),
    };
    control.report_activity(String::new());
    let Search { mut best, best_size, trials, .. } = search;
    match outcome {
        Err(Halt::Failed(error)) => return Err(error),
        Err(Halt::Stopped) => best.ending.stopped = true,
        Ok(()) => {}
    }
    best.search = best_size.map(|chosen| SizeSearch { trials, chosen });
    Ok(best)
}

enum Halt {
    Stopped,
    Failed(JobError),
}

/// Rectangles that differ in one length.
#[derive(Clone, Copy)]
enum Family {
    Height(f64),
    Square,
}

struct Search<'a, Pack> {
    demand: Demand,
    step: f64,
    control: &'a Control,
    pack: Pack,
    trials: Vec<Trial>,
    failed: HashSet<[u64; 2]>,
    best: Found,
    best_size: Option<Size>,
}

impl<Pack: FnMut(Size) -> Result<(Layout, Ending), JobError>> Search<'_, Pack> {
    fn shortest(&mut self, family: Family) -> Result<(), Halt> {
        let least = self.least_steps(family);
        let Some(mut fitting) = self.grow(family, least)? else { return Ok(()) };
        fitting = self.bisect(family, least, fitting)?;
        // Near the best size the samples are close together, since that is where luck is likely.
        let mut sample = 1;
        while sample <= SAMPLES && fitting > least {
            let share = (sample as f64 / SAMPLES as f64).powi(2);
            let drop = (((fitting - least) as f64 * share) as u64).max(sample).min(fitting - least);
            sample += 1;
            if self.fits(family, fitting - drop)? {
                fitting = self.bisect(family, least, fitting - drop)?;
                sample = 1;
            }
        }
        Ok(())
    }

    /// Starts near a square, then tries heights ever further from it, each only at a width that
    /// would beat the best so far.
    fn smallest_area(&mut self) -> Result<(), Halt> {
        let Demand { area, least, .. } = self.demand;
        let lowest = self.steps_for(least.height);
        let highest = self.steps_for(area / least.width).max(lowest);
        let middle = self.steps_for(area.sqrt()).clamp(lowest, highest);
        let ratio = (highest as f64 / lowest as f64).powf(1.0 / OPEN_HEIGHTS as f64);
        let spread = (0..=OPEN_HEIGHTS).map(|index| (lowest as f64 * ratio.powi(index as i32)).round() as u64);
        let near = middle.saturating_sub(OPEN_HEIGHTS / 2).max(lowest)..=middle + OPEN_HEIGHTS / 2;
        let mut heights: Vec<_> = spread.chain(near).collect();
        heights.sort_unstable_by_key(|&height| (height.abs_diff(middle), height));
        heights.dedup();
        for height in heights {
            let height = self.length_of(height);
            let family = Family::Height(height);
            let least = self.least_steps(family);
            let fitting = if self.is_complete(&self.best.layout) && self.best_size.is_some() {
                let widest = self.steps_for(self.best.layout.container_bounds().size().area() / height) - 1;
                (widest >= least && self.fits(family, widest)?).then_some(widest)
            } else {
                self.grow(family, least)?
            };
            if let Some(fitting) = fitting {
                self.bisect(family, least, fitting)?;
            }
        }
        Ok(())
    }

    /// A length that fits, found by growing from `least`; none if even an ample one does not.
    fn grow(&mut self, family: Family, least: u64) -> Result<Option<u64>, Halt> {
        let ample = self.steps_for(self.demand.ample).max(least);
        let mut margin = least.div_ceil(4);
        loop {
            let length = (least + margin).min(ample);
            if self.fits(family, length)? {
                return Ok(Some(length));
            } else if length == ample {
                return Ok(None);
            }
            margin *= 3;
        }
    }

    fn bisect(&mut self, family: Family, mut least: u64, mut fitting: u64) -> Result<u64, Halt> {
        while least < fitting {
            let middle = least.midpoint(fitting);
            if self.fits(family, middle)? {
                fitting = middle;
            } else {
                least = middle + 1;
            }
        }
        Ok(fitting)
    }

    /// Runs one trial, and keeps its layout if that is the best so far.
    fn fits(&mut self, family: Family, steps: u64) -> Result<bool, Halt> {
        let length = self.length_of(steps);
        let size = match family {
            Family::Height(height) => Size::new(length, height),
            Family::Square => Size::new(length, length),
        };
        let key = [size.width, size.height].map(f64::to_bits);
        if self.failed.contains(&key) {
            return Ok(false);
        }
        self.control.report_activity(match self.best_size {
            Some(best) if self.is_complete(&self.best.layout) => format!("trying {size}, best {best}"),
            _ => format!("trying {size}"),
        });
        let (layout, ending) = (self.pack)(size).map_err(Halt::Failed)?;
        let left_over = self.demand.pieces.saturating_sub(layout.placements.len());
        let is_cut_short = ending.stopped && left_over > 0;
        if !is_cut_short {
            self.trials.push(Trial { size, left_over });
        }
        let merit = |layout: &Layout| (layout.placements.len(), layout.utilisation());
        if merit(&layout) > merit(&self.best.layout) || self.best_size.is_none() {
            self.best = Found { search: None, layout, ending };
            self.best_size = (!is_cut_short).then_some(size);
        }
        if left_over > 0 {
            self.failed.insert(key);
        }
        if is_cut_short { Err(Halt::Stopped) } else { Ok(left_over == 0) }
    }

    fn is_complete(&self, layout: &Layout) -> bool {
        layout.placements.len() >= self.demand.pieces
    }

    fn least_steps(&self, family: Family) -> u64 {
        let Demand { area, least, .. } = self.demand;
        self.steps_for(match family {
            Family::Height(height) => least.width.max(area / height),
            Family::Square => least.longer_side().max(area.sqrt()),
        })
    }

    /// The fewest steps that cover `length`, rounding noise aside; at least one.
    fn steps_for(&self, length: f64) -> u64 {
        ((length / self.step * (1.0 - 1e-12)).ceil() as u64).max(1)
    }

    /// Rounded to 14 digits, so that three steps of 0.1 are 0.3.
    fn length_of(&self, steps: u64) -> f64 {
        let length = steps as f64 * self.step;
        format!("{length:.13e}").parse().unwrap_or(length)
    }
}
