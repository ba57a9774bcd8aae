//! A few minutes of unbroken samples, resampled and summarised without regard to any other piece.
//!
//! Steadily timed samples go to the grid in one step, through a [`filter`]. Others are first made even by
//! [`interpolate`].

mod convolve;
mod filter;
mod interpolate;
mod measures;
mod plan;
mod times;

use std::ops::Range;

pub use plan::Plan;
pub use times::ROUNDING_S;

use super::codes::{MOST_G, STEPS_PER_G, code_within_range, decode, encode};
use super::packing::pack;
use super::seconds::{Seconds, State, norm};
use crate::GRID_HZ;
use crate::simd::{arch, vectorised};
use crate::source::Chunk;
use convolve::{ABREAST, convolve};
use filter::Filter;
use interpolate::{Interpolation, LEAD};
use measures::{SLACK, Sums, measure_axis, measure_norms};
use times::{Line, SampleTimes, find_places};

/// Its buffers are reused and never shrink, so a piece allocates nothing.
pub struct Piece {
    /// The seconds to be filled; the samples reach a margin beyond them where the recording does.
    pub seconds: Range<usize>,
    pub summaries: Seconds,
    /// The grid's samples, as the store keeps them.
    pub packed: Vec<u8>,
    times: SampleTimes,
    /// The room before and after each axis's codes, where the filter finds the first and the last held.
    padding: usize,
    codes: [Vec<i16>; 3],
    norms_g: Vec<f32>,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    firsts: Vec<usize>,
    places: Vec<[i32; ABREAST]>,
    sums: Sums,
    resampled_g: [Vec<f32>; 3],
    uneven_g: [Vec<f32>; 3],
    drifts: Vec<f32>,
}

impl Piece {
    pub fn new(plan: &Plan) -> Self {
        Self {
            seconds: 0..0,
            summaries: Seconds::default(),
            packed: Vec::new(),
            times: SampleTimes::default(),
            padding: plan.most_taps(),
            codes: Default::default(),
            norms_g: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    pub fn last_time_s(&self) -> Option<f64> {
        self.times.last_s()
    }

    pub fn clear(&mut self) {
        self.times.clear();
    }

    /// Puts these samples after the piece's own, and returns false if any may be 0,0,0.
    ///
    /// They count only once [`Self::keep`] has given them times.
    pub fn stage(&mut self, chunk: &Chunk<'_>, part: Range<usize>) -> bool {
        let ([x, y, z], norms_g) = self.room(self.times.len()..self.times.len() + part.len());
        let [x_g, y_g, z_g] = chunk.axes_g;
        let axes_g = [&x_g[part.clone()], &y_g[part.clone()], &z_g[part]];
        vectorised(
            #[inline(always)]
            || {
                let (least_g, most_g) = encode_with_norms(axes_g, x, y, z, norms_g);
                if most_g >= MOST_G {
                    axes_g.into_iter().zip([x, y, z]).for_each(|(values_g, codes)| encode(values_g, codes));
                }
                least_g > 0.0
            },
        )
    }

    pub fn keep(&mut self, chunk: &Chunk<'_>, staged: Range<usize>, origin_s: f64) {
        self.times.append(chunk.times, staged, origin_s);
    }

    /// Starts with the samples of `earlier` from just before `second` on.
    pub fn continue_from(&mut self, earlier: &Piece, second: usize) {
        earlier.times.find_firsts(second..second + 1, &mut self.scratch.firsts);
        let kept = self.scratch.firsts[0].saturating_sub(1 + LEAD)..earlier.times.len();
        let (codes, norms_g) = self.room(0..kept.len());
        for (codes, earlier_codes) in codes.into_iter().zip(&earlier.codes) {
            codes.copy_from_slice(&earlier_codes[earlier.padding..][kept.clone()]);
        }
        norms_g.copy_from_slice(&earlier.norms_g[kept.clone()]);
        self.times.append_from(&earlier.times, kept.start);
    }

    /// Fills `summaries` and `packed`. The piece's own samples are used up.
    pub fn resample(&mut self, plan: &Plan) {
        self.summaries.resize(self.seconds.len(), State::Measured);
        let Scratch { firsts, sums, .. } = &mut self.scratch;
        vectorised(
            #[inline(always)]
            || {
                self.times.find_firsts(self.seconds.start..self.seconds.end + 1, firsts);
                measure_norms(&self.norms_g, firsts, sums, &mut self.summaries);
            },
        );
        let times = std::mem::take(&mut self.times);
        let direct = times.steady().and_then(|(lines, true_hz)| Some((lines, plan.direct_filter(true_hz)?)));
        let is_direct = direct.map(|(lines, filter)| self.filter(plan, filter, lines, times.len())).is_some();
        self.times = times;
        if !is_direct {
            let (line, samples) = self.make_even(plan);
            self.filter(plan, plan.even_filter(), &[line], samples);
        }
        let Scratch { resampled_g, sums, .. } = &mut self.scratch;
        for (axis, values_g) in resampled_g.iter().enumerate() {
            vectorised(
                #[inline(always)]
                || match plan.rate_hz {
                    // The usual rate has its own copy, unrolled.
                    GRID_HZ => measure_axis(values_g, GRID_HZ, axis, sums, &mut self.summaries),
                    rate_hz => measure_axis(values_g, rate_hz, axis, sums, &mut self.summaries),
                },
            );
        }
        pack(resampled_g.each_ref().map(|axis| &axis[..self.seconds.len() * plan.rate_hz]), &mut self.packed);
    }

    /// The place of these samples' codes and norms.
    fn room(&mut self, samples: Range<usize>) -> ([&mut [i16]; 3], &mut [f32]) {
        let (place, [x, y, z]) = (self.padding + samples.start..self.padding + samples.end, &mut self.codes);
        let len = place.end + self.padding;
        let (x, y, z) = (at_least(x, len), at_least(y, len), at_least(z, len));
        let norms_g = at_least(&mut self.norms_g, samples.end + SLACK);
        ([&mut x[place.clone()], &mut y[place.clone()], &mut z[place]], &mut norms_g[samples])
    }

    /// Replaces the codes with ones at `even_hz`, and returns their line and their number.
    fn make_even(&mut self, plan: &Plan) -> (Line, usize) {
        let (start_s, rate_hz) = (self.seconds.start as f64 - plan.margin_s as f64, plan.even_hz as f64);
        let count = (self.seconds.len() + 2 * plan.margin_s) * plan.even_hz;
        let mut even_g = std::mem::take(&mut self.scratch.resampled_g);
        let Scratch { uneven_g, drifts, .. } = &mut self.scratch;
        for (values_g, codes) in uneven_g.iter_mut().zip(&mut self.codes) {
            hold_ends(codes, self.padding, self.times.len());
            values_g.resize(LEAD + self.times.len(), 0.0);
            vectorised(
                #[inline(always)]
                || decode(&codes[self.padding - LEAD..], 1.0 / STEPS_PER_G, 0.0, values_g),
            );
        }
        let (times_s, axes, out) = (self.times.each_s(), uneven_g, &mut even_g);
        arch().dispatch(Interpolation { times_s, axes, start_s, rate_hz, count, out, scratch: drifts });
        for (values_g, codes) in even_g.iter().zip(self.room(0..count).0) {
            vectorised(
                #[inline(always)]
                || encode(values_g, codes),
            );
        }
        self.scratch.resampled_g = even_g;
        (Line { first: 0, start_s, period_s: 1.0 / rate_hz }, count)
    }

    /// Fills `resampled_g` from the first `samples` codes, which lie on `lines`.
    fn filter(&mut self, plan: &Plan, filter: &Filter, lines: &[Line], samples: usize) {
        let Scratch { places, resampled_g, .. } = &mut self.scratch;
        let (outputs, lead) = (self.seconds.len() * plan.rate_hz, self.padding + 1 - filter.taps() / 2);
        places.resize(outputs.div_ceil(ABREAST), [0; ABREAST]);
        let (start_s, rate_hz) = (self.seconds.start as f64, plan.rate_hz as f64);
        vectorised(
            #[inline(always)]
            || find_places(lines, start_s, rate_hz, lead, filter.place_bits, places.as_flattened_mut()),
        );
        let codes = self.codes.each_mut().map(|axis| hold_ends(axis, self.padding, samples));
        convolve(filter, codes, places, resampled_g.each_mut().map(|axis| at_least(axis, outputs + SLACK)));
    }
}

/// Returns the least and the largest norm. The codes are right only if that is under [`MOST_G`].
///
/// Separate slices tell the compiler that they do not overlap.
#[inline(always)]
fn encode_with_norms(
    axes_g: [&[f32]; 3],
    x: &mut [i16],
    y: &mut [i16],
    z: &mut [i16],
    norms_g: &mut [f32],
) -> (f32, f32) {
    let count = norms_g.len();
    let (x_g, y_g, z_g) = (&axes_g[0][..count], &axes_g[1][..count], &axes_g[2][..count]);
    let (x, y, z) = (&mut x[..count], &mut y[..count], &mut z[..count]);
    // The bits of numbers that are not negative are in the same order, and comparing them vectorises.
    let (mut least, mut most) = (u32::MAX, 0);
    for sample in 0..count {
        x[sample] = code_within_range(x_g[sample]);
        y[sample] = code_within_range(y_g[sample]);
        z[sample] = code_within_range(z_g[sample]);
        let norm_g = norm([x_g[sample], y_g[sample], z_g[sample]]);
        norms_g[sample] = norm_g;
        (least, most) = (least.min(norm_g.to_bits()), most.max(norm_g.to_bits()));
    }
    (f32::from_bits(least), f32::from_bits(most))
}

/// Fills the padding around `samples` codes with the first and the last, and returns it all.
fn hold_ends(codes: &mut [i16], padding: usize, samples: usize) -> &[i16] {
    let (first, last) = (codes[padding], codes[padding + samples - 1]);
    codes[..padding].fill(first);
    codes[padding + samples..][..padding].fill(last);
    &codes[..samples + 2 * padding]
}

#[inline]
fn at_least<T: Clone + Default>(values: &mut Vec<T>, len: usize) -> &mut [T] {
    if values.len() < len {
        values.resize(len, T::default());
    }
    values
}
