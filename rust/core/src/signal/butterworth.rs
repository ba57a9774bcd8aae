//! Butterworth filters with the values of SciPy's `sosfilt` and `sosfiltfilt`.
//!
//! A filter forgets. So any stretch of a long signal can be filtered alone, after a run-up as long
//! as the filter's memory, and differs from one long pass by rounding only.

use std::mem::take;

use super::channels::{Channel, Channels, scatter};
use super::lanes::{LANES, Lanes, Real};
use super::sections::Design;
use crate::Result;
use crate::simd::vectorised;

/// Past this many samples of memory, run-ups cost more space than they save time.
const LONGEST_RUN_UP: usize = 30_000;
/// Long enough for the processor to see each lane as a stream, and fetch ahead.
const SHORTEST_STRETCH: usize = 8000;
/// Rows that go through all steps together, within the first cache.
const BATCH: usize = 128;

/// Filters each channel as a whole: forward from rest, or forward and backward if `zero_phase`.
pub fn butterworth<T: Real>(
    channels: Channels<'_, T>,
    filter: &Butterworth,
    zero_phase: bool,
    out: &mut [T],
) -> Result<()> {
    let (design, samples) = (&filter.design, channels.samples());
    let mut pass = Pass::new(design, samples, zero_phase);
    channels.in_blocks(samples, pass.block(), out, move |channel, first, out| {
        pass.filter(channel, first, out);
        channel.refuse_if_spoilt(out)
    })
}

/// A filter for one channel of finite samples.
#[derive(Debug, Clone)]
pub struct Butterworth {
    design: Design,
    states: Vec<[f64; 2]>,
}

impl Butterworth {
    /// `low_hz` and `high_hz` are the edges of the pass band. The filter starts at rest.
    pub fn new(rate_hz: f64, low_hz: Option<f64>, high_hz: Option<f64>, order: usize) -> Result<Self> {
        let design = Design::new(rate_hz, low_hz, high_hz, order)?;
        Ok(Self { states: design.steady_states(0.0), design })
    }

    /// Filters in place, going on from the previous call.
    pub fn forward<T: Real>(&mut self, samples: &mut [T]) {
        let mut wide = [0.0; BATCH];
        for batch in samples.chunks_mut(BATCH) {
            wide.iter_mut().zip(&*batch).for_each(|(wide, sample)| *wide = sample.widen());
            self.design.run::<_, false>(&mut self.states, &mut wide[..batch.len()]);
            batch.iter_mut().zip(&wide).for_each(|(sample, &wide)| *sample = T::narrow(wide));
        }
    }
}

/// One way through a whole channel, block by block.
#[derive(Clone)]
struct Pass<'a, T> {
    design: &'a Design,
    zero_phase: bool,
    samples: usize,
    /// Mirrored samples beyond each edge.
    padding: usize,
    /// `None` where the channel is best filtered in one piece.
    run_up: Option<usize>,
    /// A benign filter runs in the samples' own precision, any other in `f64`.
    rows: Vec<Lanes<T>>,
    wide_rows: Vec<Lanes<f64>>,
}

impl<'a, T: Real> Pass<'a, T> {
    fn new(design: &'a Design, samples: usize, zero_phase: bool) -> Self {
        let padding = if zero_phase { (3 * (design.poles + 1)).min(samples.saturating_sub(1)) } else { 0 };
        let run_up = Some(design.memory()).filter(|&memory| memory <= LONGEST_RUN_UP.min(samples / 4));
        Self { design, zero_phase, samples, padding, run_up, rows: Vec::new(), wide_rows: Vec::new() }
    }

    fn block(&self) -> usize {
        self.run_up.map_or(self.samples.max(1), |run_up| LANES * SHORTEST_STRETCH.max(4 * run_up))
    }

    /// The channel continued both ways: by silence, or for zero phase by its point reflection and then held.
    fn extended(&self, channel: Channel<'_, T>, index: isize) -> f64 {
        let (last, padding) = (self.samples as isize - 1, self.padding as isize);
        let edge = index.clamp(0, last);
        if index == edge {
            return channel.held(index).widen();
        }
        let mirror = edge - (index - edge).clamp(-padding, padding);
        if self.zero_phase { 2.0 * channel.held(edge).widen() - channel.held(mirror).widen() } else { 0.0 }
    }

    fn filter(&mut self, channel: Channel<'_, T>, first: usize, out: &mut [T]) {
        match self.run_up {
            Some(run_up) if self.design.is_benign() => {
                let rows = take(&mut self.rows);
                self.rows = self.in_lanes(channel, first, run_up, rows, out);
            }
            Some(run_up) => {
                let rows = take(&mut self.wide_rows);
                self.wide_rows = self.in_lanes(channel, first, run_up, rows, out);
            }
            None => self.in_one_piece(channel, out),
        }
    }

    fn in_one_piece(&self, channel: Channel<'_, T>, out: &mut [T]) {
        let (design, padding) = (self.design, self.padding as isize);
        let indices = -padding..self.samples as isize + padding;
        let mut values: Vec<f64> = indices.map(|index| self.extended(channel, index)).collect();
        let mut states = design.steady_states(self.extended(channel, -padding - 1));
        values.chunks_mut(BATCH).for_each(|batch| design.run::<_, false>(&mut states, batch));
        if self.zero_phase {
            states = design.steady_states(values[values.len() - 1]);
            values.rchunks_mut(BATCH).for_each(|batch| design.run::<_, true>(&mut states, batch));
        }
        out.iter_mut().zip(&values[self.padding..]).for_each(|(out, &value)| *out = T::narrow(value));
    }

    /// Works in `rows` and hands them back.
    fn in_lanes<U: Real>(
        &self,
        channel: Channel<'_, T>,
        first: usize,
        run_up: usize,
        mut rows: Vec<Lanes<U>>,
        out: &mut [T],
    ) -> Vec<Lanes<U>> {
        let (design, stretch) = (self.design, out.len().div_ceil(LANES));
        let total = run_up + stretch + if self.zero_phase { run_up } else { 0 };
        // Only the backward pass needs the rows again; otherwise each batch takes the place of the last.
        rows.resize(if self.zero_phase { total } else { BATCH }, Lanes::default());
        vectorised(
            #[inline(always)]
            || {
                let mut states = Vec::new();
                for row in (0..total).step_by(BATCH) {
                    let batch = &mut rows[if self.zero_phase { row } else { 0 }..][..BATCH.min(total - row)];
                    let start = (first + row) as isize - run_up as isize;
                    channel.gather(start, stretch, batch, |index| U::narrow(self.extended(channel, index)));
                    if row == 0 {
                        states = design.steady_states(batch[0]);
                    }
                    design.run::<_, false>(&mut states, batch);
                    if !self.zero_phase && row + batch.len() > run_up {
                        scatter(
                            &batch[run_up.saturating_sub(row)..],
                            row.saturating_sub(run_up),
                            stretch,
                            out,
                        );
                    }
                }
                if self.zero_phase {
                    let rows = &mut rows[run_up..];
                    hold_beyond(rows, stretch, self.samples + self.padding - 1 - first);
                    states = design.steady_states(rows[rows.len() - 1]);
                    for (number, batch) in rows.chunks_mut(BATCH).enumerate().rev() {
                        design.run::<_, true>(&mut states, batch);
                        let wanted = stretch.saturating_sub(number * BATCH).min(batch.len());
                        scatter(&batch[..wanted], number * BATCH, stretch, out);
                    }
                }
            },
        );
        rows
    }
}

/// Repeats the value at position `end`, from which the backward pass must start as if it were steady.
fn hold_beyond<U: Real>(rows: &mut [Lanes<U>], stretch: usize, end: usize) {
    for lane in 0..LANES {
        if let Some([edge, beyond @ ..]) = end.checked_sub(lane * stretch).and_then(|row| rows.get_mut(row..))
        {
            beyond.iter_mut().for_each(|row| row.0[lane] = edge.0[lane]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Layout;
    use super::*;

    #[test]
    fn each_edge_passes_half_the_power() {
        for order in 1..=6 {
            for (low_hz, high_hz) in [(None, Some(2.0)), (Some(2.0), None), (Some(2.0), Some(7.0))] {
                let wave = |time: usize| (std::f64::consts::TAU * 2.0 * time as f64 / 20.0).cos();
                let (input, mut samples): (Vec<f64>, _) = ((0..2000).map(wave).collect(), vec![0.0; 2000]);
                let filter = Butterworth::new(20.0, low_hz, high_hz, order).unwrap();
                butterworth(Channels::new(&input, 1, Layout::Planar), &filter, true, &mut samples).unwrap();
                assert!((900..1100).all(|time| (samples[time] - wave(time) / 2.0).abs() < 1e-9));
            }
        }
    }

    #[test]
    fn chunks_give_the_same_bits_as_one_pass() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut whole: Vec<f32> = (0..5000).map(|_| random.f32()).collect();
        let mut chunked = whole.clone();
        let mut filter = Butterworth::new(20.0, Some(0.5), Some(5.0), 3).unwrap();
        filter.clone().forward(&mut whole);
        chunked.chunks_mut(37).for_each(|chunk| filter.forward(chunk));
        assert_eq!(whole, chunked);
    }

    #[test]
    fn stretches_with_run_ups_give_the_values_of_the_stream() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut streamed: Vec<f64> = (0..150_001).map(|_| random.f64()).collect();
        let mut whole = vec![0.0; streamed.len()];
        let mut filter = Butterworth::new(20.0, Some(0.5), Some(5.0), 4).unwrap();
        butterworth(Channels::new(&streamed, 1, Layout::Planar), &filter, false, &mut whole).unwrap();
        filter.forward(&mut streamed);
        assert!(whole.iter().zip(&streamed).all(|(a, b)| (a - b).abs() < 1e-13));
    }
}
