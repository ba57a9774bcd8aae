//! Where decoders put their samples until there are enough for a chunk.

use std::ops::Range;

use super::CHUNK_SAMPLES;
use super::clock::Guard;
use crate::Result;
use crate::simd::vectorised;
use crate::source::{Chunk, Findings, Sink, Times};

/// Room for decoded x, y and z, of equal length.
pub type Axes<'a> = [&'a mut [f32]; 3];

/// A chunk carries one temperature, so it should not last much longer than this.
pub const CHUNK_S: f64 = 60.0;

/// Three axes that grow at the end and are taken from the front, without giving memory back.
#[derive(Default)]
pub struct Samples {
    axes_g: [Vec<f32>; 3],
    len: usize,
}

impl Samples {
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Room for `count` more samples, which the caller fills.
    #[inline]
    pub fn grow(&mut self, count: usize) -> Axes<'_> {
        let room = self.len..self.len + count;
        self.len = room.end;
        if self.axes_g[0].len() < room.end {
            self.axes_g.iter_mut().for_each(|axis| axis.resize(room.end, 0.0));
        }
        let [x, y, z] = &mut self.axes_g;
        [&mut x[room.clone()], &mut y[room.clone()], &mut z[room]]
    }

    pub fn axes_g(&self, samples: Range<usize>) -> [&[f32]; 3] {
        self.axes_g.each_ref().map(|axis| &axis[samples.clone()])
    }

    pub fn drop_front(&mut self, count: usize) {
        for axis in &mut self.axes_g {
            axis.copy_within(count..self.len, 0);
        }
        self.len -= count;
    }
}

/// Joins short, evenly spaced records into chunks for as long as each starts where the last one ended.
pub struct EvenRuns<'a> {
    guard: Guard<'a>,
    samples: Samples,
    start_s: f64,
    period_s: f64,
    chunk_samples: usize,
    pub temperature_c: Option<f32>,
}

impl<'a> EvenRuns<'a> {
    /// Stamps are rounded to milliseconds at worst.
    const SAME_TIME_S: f64 = 0.0011;

    pub fn new(sink: &'a mut dyn Sink, rate_hz: f64) -> Self {
        Self {
            guard: Guard::new(sink, rate_hz),
            samples: Samples::default(),
            start_s: 0.0,
            period_s: 1.0 / rate_hz,
            chunk_samples: CHUNK_SAMPLES.min((CHUNK_S * rate_hz) as usize),
            temperature_c: None,
        }
    }

    /// Room for `count` samples from `start_s` on.
    #[inline]
    pub fn place(&mut self, start_s: f64, count: usize) -> Result<Axes<'_>> {
        if self.samples.len() >= self.chunk_samples || self.lateness_s(start_s).abs() > Self::SAME_TIME_S {
            self.send(self.period_s)?;
        }
        if self.samples.len() == 0 {
            self.start_s = start_s;
        }
        Ok(self.samples.grow(count))
    }

    /// Spreads the waiting samples up to `next_s` if that is within `most_s` of where they would end.
    pub fn stretch_to(&mut self, next_s: f64, most_s: f64) -> Result<()> {
        if (Self::SAME_TIME_S..most_s).contains(&self.lateness_s(next_s).abs()) {
            self.send((next_s - self.start_s) / self.samples.len() as f64)?;
        }
        Ok(())
    }

    pub fn idle(&mut self, until_s: f64) -> Result<()> {
        self.send(self.period_s)?;
        self.guard.idle(until_s)
    }

    pub fn finish(mut self) -> Result<Findings> {
        self.send(self.period_s)?;
        self.guard.finish()
    }

    #[inline]
    fn lateness_s(&self, next_s: f64) -> f64 {
        next_s - (self.start_s + self.samples.len() as f64 * self.period_s)
    }

    fn send(&mut self, period_s: f64) -> Result<()> {
        let count = self.samples.len();
        self.guard.finite_samples(Chunk {
            times: Times::Even { start_s: self.start_s, period_s },
            axes_g: self.samples.axes_g(0..count),
            temperature_c: self.temperature_c,
            after_gap: false,
            filler: false,
        })?;
        self.samples.drop_front(count);
        Ok(())
    }
}

/// Fills `out` with what `decode` makes of each record. Mark `decode` `#[inline(always)]`.
#[inline(always)]
pub fn decode_records<Record>(records: &[Record], out: Axes<'_>, decode: impl Fn(&Record) -> [f32; 3]) {
    // Three separate slices tell the compiler that they do not overlap.
    #[inline(always)]
    fn fill<R>(records: &[R], x: &mut [f32], y: &mut [f32], z: &mut [f32], decode: impl Fn(&R) -> [f32; 3]) {
        let count = records.len().min(x.len());
        let (records, x, y, z) = (&records[..count], &mut x[..count], &mut y[..count], &mut z[..count]);
        for sample in 0..count {
            [x[sample], y[sample], z[sample]] = decode(&records[sample]);
        }
    }
    let [x, y, z] = out;
    vectorised(
        #[inline(always)]
        || fill(records, x, y, z, decode),
    );
}

/// Decodes records of `VALUES` little-endian 16-bit integers, of which x is number `X`, then y and z.
#[inline]
pub fn decode_i16<const VALUES: usize, const X: usize>(bytes: &[u8], g_per_code: f32, out: Axes<'_>) {
    decode_records(
        bytes.as_chunks::<2>().0.as_chunks::<VALUES>().0,
        out,
        #[inline(always)]
        |values| {
            let g = |axis: usize| f32::from(i16::from_le_bytes(values[X + axis])) * g_per_code;
            [g(0), g(1), g(2)]
        },
    );
}
