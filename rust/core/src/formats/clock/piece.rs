//! Cutting chunks by their times, and keeping a copy of one.

use std::ops::Range;

use super::MIN_STEP_S;
use crate::source::{Chunk, Times};

/// What the reader said about some samples, beside their chunk.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    /// Idle sleep came before them. It shares their fate: if their time is wild, so is its end.
    pub idle_until_s: Option<f64>,
    /// They came through `Sink::held`.
    pub is_held: bool,
}

/// An owned [`Chunk`].
pub struct Piece {
    /// The chunk without its slices.
    shape: Chunk<'static>,
    times_s: Vec<f64>,
    axes_g: [Vec<f32>; 3],
    pub marks: Marks,
}

impl Piece {
    pub fn copy(chunk: &Chunk<'_>, marks: Marks) -> Self {
        let (times, times_s) = match chunk.times {
            Times::Even { start_s, period_s } => (Times::Even { start_s, period_s }, Vec::new()),
            Times::Each(times_s) => (Times::Each(&[]), times_s.to_vec()),
        };
        let Chunk { temperature_c, after_gap, filler, .. } = *chunk;
        let shape = Chunk { times, axes_g: [&[]; 3], temperature_c, after_gap, filler };
        Self { shape, times_s, axes_g: chunk.axes_g.map(<[f32]>::to_vec), marks }
    }

    pub fn chunk(&self) -> Chunk<'_> {
        let times = if self.times_s.is_empty() { self.shape.times } else { Times::Each(&self.times_s) };
        Chunk { times, axes_g: self.axes_g.each_ref().map(Vec::as_slice), ..self.shape }
    }

    pub fn start_s(&self) -> f64 {
        self.chunk().time_s(0)
    }
}

pub fn part<'a>(chunk: &Chunk<'a>, samples: Range<usize>) -> Chunk<'a> {
    let times = match chunk.times {
        Times::Even { period_s, .. } => Times::Even { start_s: chunk.time_s(samples.start), period_s },
        Times::Each(times_s) => Times::Each(&times_s[samples.clone()]),
    };
    let after_gap = chunk.after_gap && samples.start == 0;
    Chunk { times, axes_g: chunk.axes_g.map(|axis| &axis[samples.clone()]), after_gap, ..*chunk }
}

/// The end of the run from `start` on in which every step is forward and no gap.
pub fn next_run(chunk: &Chunk<'_>, start: usize, gap_s: f64) -> usize {
    const STRIDE: usize = 64;
    let is_steady = |step_s: f64| (step_s > MIN_STEP_S) & (step_s <= gap_s);
    let times_s = match chunk.times {
        Times::Even { period_s, .. } => return if is_steady(period_s) { chunk.len() } else { start + 1 },
        Times::Each(times_s) => times_s,
    };
    let mut end = start + 1;
    while let Some(stride) = times_s.get(end - 1..end + STRIDE)
        && stride.iter().zip(&stride[1..]).fold(true, |all, (from_s, to_s)| all & is_steady(to_s - from_s))
    {
        end += STRIDE;
    }
    (end..times_s.len()).find(|&i| !is_steady(times_s[i] - times_s[i - 1])).unwrap_or(times_s.len())
}

/// How many samples of a rising run are no later than `time_s`.
#[inline]
pub fn count_until(run: &Chunk<'_>, time_s: f64) -> usize {
    if run.time_s(0) > time_s {
        return 0;
    }
    match run.times {
        Times::Even { start_s, period_s } => {
            (((time_s - start_s) / period_s) as usize).saturating_add(1).min(run.len())
        }
        Times::Each(times_s) => times_s.partition_point(|&sample_s| sample_s <= time_s),
    }
}
