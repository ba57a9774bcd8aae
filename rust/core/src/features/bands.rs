//! Splits a 20 Hz signal at 5 Hz and halves its rate.
//!
//! Devices from 12.5 Hz up agree on the lower band. Of the upper band only the strength is kept: it shows
//! when the foot lands.

use std::ops::Range;

use super::window::{REACH_S, STEPS};

use crate::grid::Grid;
use crate::vector::{LANES, Vector};
use crate::{GRID_HZ, Result};

/// The bands' rate.
pub const STEPS_PER_S: usize = GRID_HZ / 2;
/// How far the half-band filter (-1, 0, 9, 16, 9, 0, -1) / 32 reaches.
const REACH: usize = 3;
/// A window's reach, and a second more for the filter to settle in.
const MARGIN_S: usize = REACH_S + 1;

/// The bands around some seconds, stretch after stretch.
#[derive(Default)]
pub struct Bands {
    /// x, y, z and the impact.
    pub channels_g: [Vec<f32>; 4],
    /// One for each second that was asked for.
    pub places: Vec<Place>,
    samples_g: [Vec<f32>; 3],
    /// How many of those come before the filter's reach.
    skipped: usize,
}

/// Where a second begins in the bands, and the stretch of them that belongs with it.
pub struct Place {
    pub own: usize,
    pub stretch: Range<usize>,
}

impl Bands {
    /// `seconds` are rising and usable. They and `usable` count from the grid's second `first_s`.
    pub fn read<V: Vector>(
        &mut self,
        grid: &Grid,
        first_s: usize,
        usable: &[bool],
        seconds: &[usize],
    ) -> Result<()> {
        self.places.clear();
        let mut start = REACH_S * STEPS_PER_S;
        let are_joined = |&a: &usize, &b: &usize| b - a <= 2 * MARGIN_S && usable[a..b].iter().all(|&is| is);
        for run in seconds.chunk_by(are_joined) {
            let span = self.read_run(grid, first_s, usable, run[0]..run[run.len() - 1] + 1)?;
            let stretch = start..start + span.len() * STEPS_PER_S;
            let place =
                |second| Place { own: start + (second - span.start) * STEPS_PER_S, stretch: stretch.clone() };
            self.places.extend(run.iter().map(place));
            V::compiled(
                #[inline(always)]
                || self.split::<V>(&stretch),
            );
            start = stretch.end;
        }
        Ok(())
    }

    /// Reads as far around `run` as its windows reach, and returns those seconds.
    fn read_run(
        &mut self,
        grid: &Grid,
        first_s: usize,
        usable: &[bool],
        run: Range<usize>,
    ) -> Result<Range<usize>> {
        let before = usable[..run.start].iter().rev().take(MARGIN_S).take_while(|&&usable| usable).count();
        let after = usable[run.end..].iter().take(MARGIN_S).take_while(|&&usable| usable).count();
        grid.read(first_s + run.start - before..first_s + run.end + after, &mut self.samples_g)?;
        self.skipped = if before == MARGIN_S { GRID_HZ - REACH } else { 0 };
        for samples in &mut self.samples_g {
            // At a gap, the filter sees the first or the last sample go on.
            samples.extend([samples[samples.len() - 1]; REACH + 2 * LANES]);
            if before < MARGIN_S {
                samples.splice(..0, [samples[0]; REACH]);
            }
        }
        Ok(run.start - before.min(REACH_S)..run.end + after.min(REACH_S))
    }

    #[inline(always)]
    fn split<V: Vector>(&mut self, stretch: &Range<usize>) {
        for channel in &mut self.channels_g {
            if channel.len() < stretch.end + STEPS {
                channel.resize(2 * (stretch.end + STEPS), 0.0);
            }
        }
        let ([x, y, z], first) = (&self.samples_g, self.skipped);
        let samples_g = [&x[first..], &y[first..], &z[first..]];
        let ([x, y, z, impact], first) = (&mut self.channels_g, stretch.start);
        let lows = [&mut x[first..], &mut y[first..], &mut z[first..]];
        for step in (0..stretch.len()).step_by(LANES) {
            let mut squares = [V::ZERO; 2];
            for axis in 0..3 {
                let near = &samples_g[axis][2 * step..][..2 * LANES + 2 * REACH];
                let mut smooth = [V::ZERO; 2];
                for half in 0..2 {
                    let near = &near[half * LANES..];
                    let raw = V::load(&near[REACH..]);
                    let (inner, outer) =
                        (V::load(&near[2..]) + V::load(&near[4..]), V::load(near) + V::load(&near[6..]));
                    smooth[half] = raw
                        .scaled(0.5)
                        .plus_product(inner, V::splat(9.0 / 32.0))
                        .plus_product(outer, V::splat(-1.0 / 32.0));
                    squares[half] = squares[half].plus_product(raw - smooth[half], raw - smooth[half]);
                }
                smooth[0].unzip(smooth[1])[0].store(&mut lows[axis][step..]);
            }
            let [even, odd] = squares[0].unzip(squares[1]);
            (even + odd).scaled(0.5).sqrt().store(&mut impact[stretch.start + step..]);
        }
    }
}
