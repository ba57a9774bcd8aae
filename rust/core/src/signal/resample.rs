//! Anti-aliased resampling by a ratio of whole numbers.
//!
//! The low-pass is that of SciPy's `resample_poly`: a sinc of ten lobes a side under a Kaiser window.
//! Each phase is scaled to sum to 1, so that gravity comes through without ripple.

use std::f64::consts::PI;
use std::sync::Arc;

use super::channels::Channels;
use super::lanes::{LANES, Lanes, Real};
use crate::Result;
use crate::simd::vectorised;

const LOBES: usize = 10;
const KAISER_BETA: f64 = 5.0;
/// Outputs summed side by side, which hides the latency of each sum.
const ABREAST: usize = 4;
const BATCH: usize = 64;
const BLOCK_INPUTS: usize = 16_000;

/// What a [`Resampler`] gives for each channel: `ceil(inputs * up / down)` outputs.
pub fn resample<T: Real>(channels: Channels<'_, T>, up: usize, down: usize, out: &mut [T]) -> Result<()> {
    let filter = &Polyphase::new(up, down);
    let mut spare = Vec::new();
    let block = filter.outputs(BLOCK_INPUTS).next_multiple_of(BATCH);
    channels.in_blocks(filter.outputs(channels.samples()), block, out, move |channel, first, out| {
        let start = filter.centre(first);
        let len = filter.centre(first + out.len() - 1) - start + filter.width;
        filter.apply(channel.stretch(start as isize - filter.reach as isize, len, &mut spare), first, out);
        channel.refuse_if_spoilt(out)
    })
}

/// Resamples one channel, chunk by chunk. Output `k` stands at input time `k * down / up`.
///
/// The first and last samples are held beyond the edges. How the input is cut has no effect on the output.
#[derive(Debug, Clone)]
pub struct Resampler<T = f32> {
    filter: Arc<Polyphase<T>>,
    /// Input from the first tap of the next output onwards.
    pending: Vec<T>,
    received: usize,
    produced: usize,
}

impl<T: Real> Resampler<T> {
    /// # Panics
    /// If `up` or `down` is 0.
    pub fn new(up: usize, down: usize) -> Self {
        Self { filter: Arc::new(Polyphase::new(up, down)), pending: Vec::new(), received: 0, produced: 0 }
    }

    /// Appends to `out` the outputs that `samples`, which must be finite, complete.
    pub fn push(&mut self, samples: &[T], out: &mut Vec<T>) {
        let Some(&first) = samples.first() else { return };
        if self.received == 0 {
            self.pending.resize(self.filter.reach, first);
        }
        self.pending.extend_from_slice(samples);
        self.received += samples.len();
        let covered = (self.received + self.filter.reach + 1).saturating_sub(self.filter.width);
        self.produce(self.filter.outputs(covered), out);
    }

    /// Appends the rest, for `ceil(inputs * up / down)` outputs in all, and starts afresh.
    pub fn finish(&mut self, out: &mut Vec<T>) {
        if let Some(&last) = self.pending.last() {
            self.pending.resize(self.pending.len() + self.filter.width, last);
            self.produce(self.filter.outputs(self.received), out);
        }
        self.pending.clear();
        (self.received, self.produced) = (0, 0);
    }

    fn produce(&mut self, until: usize, out: &mut Vec<T>) {
        let start = out.len();
        out.resize(start + until - self.produced, T::zero());
        self.filter.apply(&self.pending, self.produced, &mut out[start..]);
        let spent = self.filter.centre(until) - self.filter.centre(self.produced);
        self.pending.drain(..spent.min(self.pending.len()));
        self.produced = until;
    }
}

/// The low-pass, as a row of taps for each position that an output can have between two inputs.
#[derive(Debug)]
struct Polyphase<T> {
    up: usize,
    down: usize,
    /// From one output to the next.
    stride: Cursor,
    /// Taps before the input at or just before the output.
    reach: usize,
    /// Taps in a row, padded with zeros to whole vectors.
    width: usize,
    taps: Vec<Lanes<T>>,
}

impl<T: Real> Polyphase<T> {
    fn new(up: usize, down: usize) -> Self {
        assert!(up > 0 && down > 0, "a resampling ratio is positive");
        let common = greatest_common_divisor(up, down);
        let (up, down) = (up / common, down / common);
        let stride = Cursor { start: down / up, phase: down % up };
        if up == down {
            return Self { up, down, stride, reach: 0, width: 1, taps: Vec::new() };
        }
        let lobe = up.max(down);
        let reach = LOBES * lobe / up;
        let width = (2 * reach + 2).next_multiple_of(LANES);
        let mut taps = Vec::with_capacity(up * width / LANES);
        for phase in 0..up {
            let lobes_away = |tap: usize| ((tap * up) as f64 - (reach * up + phase) as f64) / lobe as f64;
            let row: Vec<f64> = (0..width).map(|tap| windowed_sinc(lobes_away(tap))).collect();
            let gain: f64 = row.iter().sum();
            let vectors = row.as_chunks::<LANES>().0.iter();
            taps.extend(vectors.map(|vector| Lanes(vector.map(|tap| T::narrow(tap / gain)))));
        }
        Self { up, down, stride, reach, width, taps }
    }

    fn outputs(&self, inputs: usize) -> usize {
        (inputs * self.up).div_ceil(self.down)
    }

    /// The input at or just before `output`.
    fn centre(&self, output: usize) -> usize {
        output * self.down / self.up
    }

    /// Fills `out` with the outputs from `first` on; `samples` starts at the first tap of that one.
    fn apply(&self, samples: &[T], first: usize, out: &mut [T]) {
        if self.up == self.down {
            return out.copy_from_slice(&samples[..out.len()]);
        }
        let mut sums = [Lanes::default(); BATCH];
        vectorised(
            #[inline(always)]
            || {
                let mut cursor = Cursor { start: 0, phase: first * self.down % self.up };
                for batch in out.chunks_mut(BATCH) {
                    for group in &mut sums.as_chunks_mut().0[..batch.len().div_ceil(ABREAST)] {
                        *group = if self.up == 1 {
                            self.dot_products::<true>(samples, &mut cursor)
                        } else {
                            self.dot_products::<false>(samples, &mut cursor)
                        };
                    }
                    let mut totals = [[T::zero(); 4]; BATCH / 4];
                    for group in 0..BATCH / 4 {
                        totals[group] = sum_lanes(&sums.as_chunks().0[group]);
                    }
                    batch.copy_from_slice(&totals.as_flattened()[..batch.len()]);
                }
            },
        );
    }

    /// The next outputs, each still spread over the lanes. With `ONE_PHASE` they share each load of taps.
    #[inline(always)]
    fn dot_products<const ONE_PHASE: bool>(&self, samples: &[T], cursor: &mut Cursor) -> [Lanes<T>; ABREAST] {
        let vectors = self.width / LANES;
        let mut inputs = [&samples.as_chunks::<LANES>().0[..vectors]; ABREAST];
        let mut taps = [&self.taps[..vectors]; ABREAST];
        for output in 0..ABREAST {
            // The spare outputs of a last, partial group are computed from any samples and dropped.
            let start = cursor.start.min(samples.len() - self.width);
            inputs[output] = &samples[start..].as_chunks().0[..vectors];
            if ONE_PHASE {
                cursor.start += self.down;
            } else {
                taps[output] = &self.taps[cursor.phase * vectors..][..vectors];
                let phase = cursor.phase + self.stride.phase;
                let carry = usize::from(phase >= self.up);
                *cursor = Cursor {
                    start: cursor.start + self.stride.start + carry,
                    phase: phase - carry * self.up,
                };
            }
        }
        let mut sums = [Lanes::default(); ABREAST];
        for vector in 0..vectors {
            for output in 0..ABREAST {
                sums[output] = sums[output] + Lanes(inputs[output][vector]) * taps[output][vector];
            }
        }
        sums
    }
}

/// A place in the input: whole samples, and `up`ths of one.
#[derive(Debug, Clone, Copy)]
struct Cursor {
    start: usize,
    phase: usize,
}

#[inline(always)]
fn sum_lanes<T: Real>(sums: &[Lanes<T>; 4]) -> [T; 4] {
    let mut folded = [[T::zero(); 4]; 4];
    for output in 0..4 {
        for lane in 0..4 {
            folded[output][lane] = sums[output].0[lane] + sums[output].0[lane + 4];
        }
    }
    let [mut totals, b, c, d] = T::transposed(folded);
    for output in 0..4 {
        totals[output] = (totals[output] + c[output]) + (b[output] + d[output]);
    }
    totals
}

fn windowed_sinc(lobes_away: f64) -> f64 {
    let edge = lobes_away / LOBES as f64;
    if edge.abs() >= 1.0 {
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

    fn in_chunks(resampler: &mut Resampler, samples: &[f32], chunk: usize) -> Vec<f32> {
        let mut out = Vec::new();
        samples.chunks(chunk).for_each(|chunk| resampler.push(chunk, &mut out));
        resampler.finish(&mut out);
        out
    }

    #[test]
    fn chunks_give_the_same_bits_as_one_pass() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (up, down) = (random.usize(1..8), random.usize(1..12));
            let samples: Vec<f32> = (0..random.usize(0..900)).map(|_| random.f32()).collect();
            let mut resampler = Resampler::new(up, down);
            let whole = in_chunks(&mut resampler, &samples, usize::MAX);
            assert_eq!(whole.len(), (samples.len() * up).div_ceil(down));
            assert_eq!(whole, in_chunks(&mut resampler, &samples, random.usize(1..200)));
        }
    }

    #[test]
    fn a_slow_wave_keeps_its_level_and_its_time() {
        let wave = |time: f32| 1.0 + 0.1 * (time / 40.0).sin();
        let samples: Vec<f32> = (0..1000).map(|time| wave(time as f32)).collect();
        for (up, down) in [(1, 5), (2, 3), (8, 5), (3, 3)] {
            for (k, value) in in_chunks(&mut Resampler::new(up, down), &samples, 77).into_iter().enumerate() {
                assert!((value - wave((k * down) as f32 / up as f32)).abs() < 2e-3, "{up}/{down} at {k}");
            }
        }
    }
}
