//! A few minutes of unbroken samples, resampled and summarised without regard to any other piece.

use std::ops::Range;

use super::interpolate::{Interpolation, LEAD};
use super::seconds::{Seconds, State, norm};
use super::store::encode;
use crate::signal::Resampler;
use crate::simd::{arch, vectorised};
use crate::source::{Chunk, Times};
use crate::{Error, Result};

/// With its working copies, a piece this long stays in a core's cache.
const PIECE_SAMPLES: f64 = 16384.0;
/// How far interpolation and the anti-aliasing filter reach, in samples of the slower rate.
const REACH_SAMPLES: f64 = 18.0;
/// A time that rounding has put just before a whole second belongs to that second.
pub const ROUNDING_S: f64 = 1e-6;

/// How the pieces of one recording are cut and resampled.
pub struct Plan {
    pub rate_hz: usize,
    pub source_period_s: f64,
    pub piece_s: usize,
    pub margin_s: usize,
    even_hz: usize,
    resampler: Option<Resampler>,
}

impl Plan {
    pub fn new(source_hz: f64, rate_hz: usize) -> Result<Self> {
        if !(1.0..=1e5).contains(&source_hz) {
            return Err(Error::Unreadable(format!("a rate of {source_hz} Hz is not raw acceleration")));
        }
        // The simplest ratio to the grid's rate that is still close to the device's gives the cheapest filter.
        let multiples = [rate_hz as f64, 5.0].map(|unit_hz| (source_hz / unit_hz).round() * unit_hz);
        let close = multiples.into_iter().find(|even_hz| (even_hz / source_hz - 1.0).abs() < 0.07);
        let even_hz = close.unwrap_or(source_hz.round()) as usize;
        let margin_s = (REACH_SAMPLES / even_hz.min(rate_hz) as f64).ceil() as usize;
        Ok(Self {
            rate_hz,
            source_period_s: 1.0 / source_hz,
            piece_s: ((PIECE_SAMPLES / even_hz.max(rate_hz) as f64) as usize).max(20 * margin_s),
            margin_s,
            even_hz,
            resampler: (even_hz != rate_hz).then(|| Resampler::new(rate_hz, even_hz)),
        })
    }
}

/// Its buffers are reused, so nothing is allocated per piece but the result.
#[derive(Default)]
pub struct Piece {
    /// The seconds to be filled; the samples reach a margin beyond them where the recording does.
    pub seconds: Range<usize>,
    pub summaries: Seconds,
    /// Since second 0.
    times_s: Vec<f64>,
    axes_g: [Vec<f32>; 3],
    even_g: [Vec<f32>; 3],
    resampled_g: Vec<f32>,
    scratch: Vec<f32>,
}

impl Piece {
    pub fn last_time_s(&self) -> Option<f64> {
        self.times_s.last().copied()
    }

    pub fn clear(&mut self) {
        self.times_s.clear();
        self.axes_g.iter_mut().for_each(Vec::clear);
    }

    pub fn append(&mut self, chunk: &Chunk<'_>, part: Range<usize>, origin_s: f64) {
        self.append_values(chunk.axes_g.map(|axis| &axis[part.clone()]));
        vectorised(
            #[inline(always)]
            || match chunk.times {
                Times::Even { start_s, period_s } => {
                    let first_s = start_s - origin_s + part.start as f64 * period_s;
                    self.times_s.extend((0..part.len() as i32).map(|n| first_s + f64::from(n) * period_s));
                }
                Times::Each(given_s) => {
                    self.times_s.extend(given_s[part].iter().map(|time_s| time_s - origin_s))
                }
            },
        );
    }

    /// Starts with the samples of `earlier` from just before `from_s` on.
    pub fn continue_from(&mut self, earlier: &Piece, from_s: f64) {
        let first = earlier.times_s.partition_point(|&time_s| time_s < from_s).saturating_sub(1 + LEAD);
        self.append_values(earlier.axes_g.each_ref().map(|axis| &axis[LEAD + first..]));
        self.times_s.extend_from_slice(&earlier.times_s[first..]);
    }

    fn append_values(&mut self, values_g: [&[f32]; 3]) {
        for (axis, values_g) in self.axes_g.iter_mut().zip(values_g) {
            if axis.is_empty() {
                axis.resize(LEAD, values_g[0]);
            }
            axis.extend_from_slice(values_g);
        }
    }

    /// Fills `summaries`, and returns the grid's samples as the store keeps them.
    pub fn resample(&mut self, plan: &Plan) -> Vec<i16> {
        self.summaries.resize(self.seconds.len(), State::Measured);
        vectorised(
            #[inline(always)]
            || self.summarise_norms(),
        );
        arch().dispatch(Interpolation {
            times_s: &self.times_s,
            axes: &mut self.axes_g,
            start_s: self.seconds.start as f64 - plan.margin_s as f64,
            rate_hz: plan.even_hz as f64,
            count: (self.seconds.len() + 2 * plan.margin_s) * plan.even_hz,
            out: &mut self.even_g,
            scratch: &mut self.scratch,
        });
        let kept = plan.margin_s * plan.rate_hz..(plan.margin_s + self.seconds.len()) * plan.rate_hz;
        let mut codes = Vec::with_capacity(3 * kept.len());
        for (axis, even_g) in self.even_g.iter().enumerate() {
            let resampled_g = match plan.resampler.clone() {
                Some(mut resampler) => {
                    self.resampled_g.clear();
                    resampler.push(even_g, &mut self.resampled_g);
                    resampler.finish(&mut self.resampled_g);
                    &self.resampled_g[kept.clone()]
                }
                None => &even_g[kept.clone()],
            };
            vectorised(
                #[inline(always)]
                || {
                    encode(resampled_g, &mut codes);
                    for (second, values_g) in resampled_g.chunks_exact(plan.rate_hz).enumerate() {
                        let mean_g = mean(values_g, |value_g| value_g);
                        let variance = mean(values_g, |value_g| (value_g - mean_g) * (value_g - mean_g));
                        self.summaries.means_g[second][axis] = mean_g;
                        self.summaries.sds_g[second][axis] = variance.sqrt();
                    }
                },
            );
        }
        codes
    }

    #[inline(always)]
    fn summarise_norms(&mut self) {
        let [x, y, z] = self.axes_g.each_ref().map(|axis| &axis[LEAD..]);
        self.scratch.resize(x.len(), 0.0);
        for (((norm_g, &x), &y), &z) in self.scratch.iter_mut().zip(x).zip(y).zip(z) {
            *norm_g = norm([x, y, z]);
        }
        let times_s = &self.times_s;
        let mut first = first_from(times_s, self.seconds.start, 0);
        let mut count = 0;
        for (row, second) in self.seconds.clone().enumerate() {
            let end = first_from(times_s, second + 1, first + count);
            count = end - first;
            // A second between two samples of a slow stretch takes the one before it.
            let norms_g = &self.scratch[first.min(end.max(1) - 1)..end.max(1)];
            let mean_g = mean(norms_g, |norm_g| norm_g);
            self.summaries.mean_norms_g[row] = mean_g;
            self.summaries.enmo_mg[row] = 1000.0 * mean(norms_g, |norm_g| (norm_g - 1.0).max(0.0));
            self.summaries.mad_mg[row] = 1000.0 * mean(norms_g, |norm_g| (norm_g - mean_g).abs());
            first = end;
        }
    }
}

/// The first sample at or after `second`, found from a guess that is rarely more than one off.
#[inline(always)]
fn first_from(times_s: &[f64], second: usize, guess: usize) -> usize {
    let edge_s = second as f64 - ROUNDING_S;
    let mut sample = guess.min(times_s.len());
    while sample > 0 && times_s[sample - 1] >= edge_s {
        sample -= 1;
    }
    while sample < times_s.len() && times_s[sample] < edge_s {
        sample += 1;
    }
    sample
}

/// Sums in four lanes, which divide the usual rates and give the same result on every CPU.
#[inline(always)]
fn mean(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let (groups, rest) = values.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for group in groups {
        for lane in 0..4 {
            sums[lane] += term(group[lane]);
        }
    }
    let mut sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for &value in rest {
        sum += term(value);
    }
    sum / values.len() as f32
}
