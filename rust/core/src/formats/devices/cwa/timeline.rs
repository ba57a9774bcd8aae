//! Times for samples, from the one anchor that each block carries.
//!
//! Anchors lie on a line for minutes on end, so the samples between two anchors far apart go out as one
//! even chunk. An anchor that leaves the line ends the chunk; one that is far off ends the stretch.

use super::block::Block;
use crate::Result;
use crate::formats::CHUNK_SAMPLES;
use crate::formats::clock::Guard;
use crate::formats::samples::{CHUNK_S, Samples};
use crate::source::{Chunk, Findings, Sink, Times};

/// Anchors closer together than this say more about their own jitter than about the rate.
const SHORTEST_LINE_S: f64 = 1.0;
/// How far an anchor may be off the line; an AX6's own jitter is 0.01 s.
const OFF_LINE_S: f64 = 0.015;
/// The clock has jumped when an anchor is this far off, beyond what a wrong rate can explain.
const JUMP_S: f64 = 0.5;
const MAX_RATE_ERROR: f64 = 0.08;

#[derive(Clone, Copy)]
struct Anchor {
    /// Counted from the start of the stretch.
    sample: i64,
    time_s: f64,
}

impl Anchor {
    #[inline]
    fn time_of(self, sample: i64, period_s: f64) -> f64 {
        self.time_s + (sample - self.sample) as f64 * period_s
    }
}

/// Blocks that follow one another with nothing lost between them.
#[derive(Clone, Copy)]
struct Stretch {
    first: Anchor,
    /// Where the line that is being drawn starts.
    knot: Anchor,
    latest: Anchor,
    period_s: f64,
}

pub struct Timeline<'a> {
    guard: Guard<'a>,
    nominal_period_s: f64,
    stretch: Option<Stretch>,
    waiting: Samples,
    /// How many samples of the stretch have gone out.
    sent: i64,
    temperature_c: f32,
    after_gap: bool,
}

impl<'a> Timeline<'a> {
    pub fn new(sink: &'a mut dyn Sink, rate_hz: f64) -> Self {
        Self {
            guard: Guard::new(sink, rate_hz),
            nominal_period_s: 1.0 / rate_hz,
            stretch: None,
            waiting: Samples::default(),
            sent: 0,
            temperature_c: 0.0,
            after_gap: false,
        }
    }

    #[inline]
    pub fn add(&mut self, block: &Block<'_>) -> Result<()> {
        let mut anchor = self.anchor(block);
        if self.stretch.as_ref().is_some_and(|stretch| self.is_jump(stretch.latest, anchor)) {
            self.end_stretch(false)?;
            anchor = self.anchor(block);
        }
        block.decode(self.waiting.grow(block.samples()));
        self.temperature_c = block.temperature_c();
        let new = Stretch { first: anchor, knot: anchor, latest: anchor, period_s: self.nominal_period_s };
        let stretch = self.stretch.get_or_insert(new);
        if anchor.sample > stretch.latest.sample && anchor.time_s > stretch.latest.time_s {
            stretch.latest = anchor;
        }
        let length_s = stretch.latest.time_s - stretch.knot.time_s;
        let error_s = anchor.time_s - stretch.knot.time_of(anchor.sample, stretch.period_s);
        let is_due = length_s >= CHUNK_S || self.waiting.len() >= CHUNK_SAMPLES || error_s.abs() > OFF_LINE_S;
        if is_due && length_s >= SHORTEST_LINE_S { self.send_to_latest() } else { Ok(()) }
    }

    /// The next block does not follow on from the last; `is_gap` if samples were lost between them.
    pub fn end_stretch(&mut self, is_gap: bool) -> Result<()> {
        self.send_to_latest()?;
        if let Some(stretch) = self.stretch.take() {
            self.send(i64::MAX, stretch.knot, self.nominal_period_s)?;
        }
        self.sent = 0;
        self.after_gap |= is_gap;
        Ok(())
    }

    pub fn finish(mut self) -> Result<Findings> {
        self.end_stretch(false)?;
        self.guard.finish()
    }

    #[inline]
    fn anchor(&self, block: &Block<'_>) -> Anchor {
        let (sample, time_s) = block.anchor();
        Anchor { sample: self.sent + self.waiting.len() as i64 + sample, time_s }
    }

    #[inline]
    fn is_jump(&self, from: Anchor, to: Anchor) -> bool {
        let expected_s = from.time_of(to.sample, self.nominal_period_s);
        (to.time_s - expected_s).abs() > JUMP_S + MAX_RATE_ERROR * (expected_s - from.time_s).abs()
    }

    fn send_to_latest(&mut self) -> Result<()> {
        let Some(stretch @ Stretch { first, knot, latest, .. }) = self.stretch else { return Ok(()) };
        self.send(first.sample, first, self.nominal_period_s)?;
        if latest.sample > knot.sample {
            let period_s = (latest.time_s - knot.time_s) / (latest.sample - knot.sample) as f64;
            self.send(latest.sample, knot, period_s)?;
            self.stretch = Some(Stretch { knot: latest, period_s, ..stretch });
        }
        Ok(())
    }

    /// Sends the waiting samples before number `until`, on the line through `anchor`.
    fn send(&mut self, until: i64, anchor: Anchor, period_s: f64) -> Result<()> {
        let count = (until - self.sent).clamp(0, self.waiting.len() as i64) as usize;
        if count == 0 {
            return Ok(());
        }
        self.guard.finite_samples(Chunk {
            times: Times::Even { start_s: anchor.time_of(self.sent, period_s), period_s },
            axes_g: self.waiting.axes_g(0..count),
            temperature_c: Some(self.temperature_c),
            after_gap: std::mem::take(&mut self.after_gap),
            filler: false,
        })?;
        self.waiting.drop_front(count);
        self.sent += count as i64;
        Ok(())
    }
}
