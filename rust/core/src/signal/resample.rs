//! Anti-aliased resampling by a ratio of whole numbers.
//!
//! The low-pass is that of SciPy's `resample_poly`: a sinc of ten lobes a side under a Kaiser window.
//! Each phase is scaled to sum to 1, so that gravity comes through without ripple.

use std::f64::consts::PI;

use super::channels::{Channel, Channels, scatter};
use super::lanes::{LANES, Lanes, Real};
use crate::Result;
use crate::simd::vectorised;

pub const LOBES: usize = 10;
const KAISER_BETA: f64 = 5.0;
/// Outputs summed side by side, which hides the latency of each sum.
const ABREAST: usize = 4;
/// With its overlap, a batch of this many rows stays in the first cache.
const BATCH_ROWS: usize = 700;
const BATCHES_PER_BLOCK: usize = 4;

/// Gives each channel `ceil(inputs * up / down)` outputs. Output `k` stands at input time `k * down / up`.
///
/// The first and last samples are held beyond the edges.
pub fn resample<T: Real>(channels: Channels<'_, T>, up: usize, down: usize, out: &mut [T]) -> Result<()> {
    let filter = &Polyphase::new(up, down);
    let mut rows = Vec::new();
    let block = BATCHES_PER_BLOCK * filter.batch();
    channels.in_blocks(filter.outputs(channels.samples()), block, out, move |channel, first, out| {
        filter.apply(channel, first, &mut rows, out);
        channel.refuse_if_spoilt(out)
    })
}

/// The low-pass, with its own taps for each position that an output can have between two inputs.
#[derive(Debug)]
struct Polyphase<T> {
    up: usize,
    down: usize,
    /// How many inputs count on each side of an output's [`Self::centre`].
    reach: usize,
    /// Each tap that is not zero, with its place among those inputs.
    /// Phase 0 is symmetric and has only its first half.
    phases: Vec<Vec<(usize, T)>>,
}

impl<T: Real> Polyphase<T> {
    fn new(up: usize, down: usize) -> Self {
        assert!(up > 0 && down > 0, "a resampling ratio is positive");
        let common = greatest_common_divisor(up, down);
        let (up, down) = (up / common, down / common);
        let lobe = up.max(down);
        let reach = (LOBES * lobe).div_ceil(up);
        let taps_of = |phase: usize| {
            let lobes_away = |place: usize| ((place * up) as f64 - (reach * up + phase) as f64) / lobe as f64;
            let mut taps: Vec<f64> = (0..=2 * reach).map(|place| windowed_sinc(lobes_away(place))).collect();
            let gain: f64 = taps.iter().sum();
            if phase == 0 {
                taps.truncate(reach + 1);
                taps[reach] /= 2.0;
            }
            let used = taps.into_iter().enumerate().filter(|&(_, tap)| tap != 0.0);
            used.map(|(place, tap)| (place, T::narrow(tap / gain))).collect()
        };
        Self { up, down, reach, phases: (0..up).map(taps_of).collect() }
    }

    fn outputs(&self, inputs: usize) -> usize {
        (inputs * self.up).div_ceil(self.down)
    }

    /// The input at or just before `output`.
    fn centre(&self, output: usize) -> usize {
        output * self.down / self.up
    }

    fn batch(&self) -> usize {
        LANES * ABREAST * self.up * (BATCH_ROWS / (ABREAST * self.up.max(self.down))).max(1)
    }

    /// Fills `out` with the outputs from `first` on.
    fn apply(&self, channel: Channel<'_, T>, first: usize, rows: &mut Vec<Lanes<T>>, out: &mut [T]) {
        let Self { up, down, reach, .. } = *self;
        for (number, out) in out.chunks_mut(self.batch()).enumerate() {
            let first = first + number * self.batch();
            // Each lane takes whole periods of `up` outputs, so that all lanes are in the same phase.
            let periods = out.len().div_ceil(LANES * up).next_multiple_of(ABREAST);
            let span = periods * down + 2 * reach + 1;
            rows.resize(span + periods * up, Lanes::default());
            let (rows, results) = rows.split_at_mut(span);
            vectorised(
                #[inline(always)]
                || {
                    let start = self.centre(first) as isize - reach as isize;
                    channel.gather(start, periods * down, rows, |index| channel.held(index));
                    for output in 0..up {
                        let rows = &rows[self.centre(first + output) - self.centre(first)..];
                        match (first + output) * down % up {
                            0 => self.convolve::<true>(0, rows, periods, &mut results[output..]),
                            phase => self.convolve::<false>(phase, rows, periods, &mut results[output..]),
                        }
                    }
                    scatter(results, 0, results.len(), out);
                },
            );
        }
    }

    /// Fills every `up`th result.
    #[inline(always)]
    fn convolve<const SYMMETRIC: bool>(
        &self,
        phase: usize,
        rows: &[Lanes<T>],
        periods: usize,
        results: &mut [Lanes<T>],
    ) {
        let (taps, last) = (&self.phases[phase][..], 2 * self.reach);
        for group in 0..periods / ABREAST {
            let mut inputs = [rows; ABREAST];
            for output in 0..ABREAST {
                inputs[output] = &rows[(group * ABREAST + output) * self.down..][..last + 1];
            }
            let mut sums = [Lanes::default(); ABREAST];
            for &(place, tap) in taps {
                for output in 0..ABREAST {
                    let near = inputs[output][place];
                    let input = if SYMMETRIC { near + inputs[output][last - place] } else { near };
                    sums[output] = sums[output] + input.scaled(tap);
                }
            }
            for output in 0..ABREAST {
                results[(group * ABREAST + output) * self.up] = sums[output];
            }
        }
    }
}

pub fn windowed_sinc(lobes_away: f64) -> f64 {
    let edge = lobes_away / LOBES as f64;
    if edge.abs() >= 1.0 || (lobes_away != 0.0 && lobes_away.fract() == 0.0) {
        return 0.0;
    }
    let sinc = if lobes_away == 0.0 { 1.0 } else { (PI * lobes_away).sin() / (PI * lobes_away) };
    sinc * bessel_i0(KAISER_BETA * (1.0 - edge * edge).sqrt())
}

/// The power series, which 20 terms take to full precision up to [`KAISER_BETA`].
fn bessel_i0(x: f64) -> f64 {
    (1..=20).rev().fold(1.0, |tail, k| 1.0 + tail * x * x / f64::from(4 * k * k))
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_wave_keeps_its_level_and_its_time() {
        let wave = |time: f32| 1.0 + 0.1 * (time / 40.0).sin();
        let samples: Vec<f32> = (0..1000).map(|time| wave(time as f32)).collect();
        for (up, down) in [(1, 5), (2, 3), (8, 5), (3, 3)] {
            let mut out = vec![0.0; (samples.len() * up).div_ceil(down)];
            Polyphase::new(up, down).apply(samples[..].into(), 0, &mut Vec::new(), &mut out);
            for (k, value) in out.into_iter().enumerate() {
                assert!((value - wave((k * down) as f32 / up as f32)).abs() < 2e-3, "{up}/{down} at {k}");
            }
        }
    }
}
