//! The guard between every reader and its sink: whatever the clock did, time rises strictly.
//!
//! Samples that carry on from the last one pass straight through. After a jump forward, and at the start,
//! they wait until enough has followed to tell a real gap from a wild timestamp.

mod piece;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use self::piece::{Marks, Piece, next_run};
pub(crate) use self::piece::{count_until, part};
use super::calendar::{self, duration_text};
use super::findings::Tally;
use super::limits::MAX_SPAN_DAYS;
use super::median;
use crate::source::{Chunk, Findings, Sink, Times};
use crate::{Error, Result};

const DAY_S: f64 = 86_400.0;
/// Times closer than this are the same time; it keeps them distinct when rounded to microseconds.
const MIN_STEP_S: f64 = 2e-6;
/// A step is a gap once it passes both of these. Shorter ones are uneven sampling.
const GAP_S: f64 = 0.25;
const GAP_PERIODS: f64 = 3.5;
/// A step back is an overlap up to this size, which covers a clock put back for winter time.
const MAX_OVERLAP_S: f64 = 3_700.0;
const NOTABLE_RATE_ERROR: f64 = 0.001;
/// How much must follow a jump before it is judged.
const WAITING_SAMPLES: usize = 1 << 15;
const WAITING_PIECES: usize = 128;
/// So few samples, so far from all others, are wild: a few rows, a block or page, a few minutes.
const STRAYS: [(usize, f64); 3] = [(3, 3_600.0), (300, DAY_S), (WAITING_SAMPLES / 2, 90.0 * DAY_S)];

/// A [`Sink`] that takes any times and values, and passes on only what [`crate::source::Source`] promises.
pub struct Guard<'a> {
    sink: &'a mut dyn Sink,
    rate_hz: f64,
    gap_s: f64,
    waiting: VecDeque<Piece>,
    waiting_samples: usize,
    /// For the samples that come next.
    marks: Marks,
    gap_is_due: bool,
    first_s: f64,
    last_s: f64,
    sent: u64,
    /// How much longer the evenly timed samples took than they would at the nominal rate.
    drift_s: f64,
    overlapping: Tally<f64>,
    wild: Tally<f64>,
    not_numbers: u64,
}

impl<'a> Guard<'a> {
    pub fn new(sink: &'a mut dyn Sink, rate_hz: f64) -> Self {
        Self {
            sink,
            rate_hz,
            gap_s: GAP_S.max(GAP_PERIODS / rate_hz),
            waiting: VecDeque::new(),
            waiting_samples: 0,
            marks: Marks::default(),
            gap_is_due: false,
            first_s: f64::NAN,
            last_s: f64::NEG_INFINITY,
            sent: 0,
            drift_s: 0.0,
            overlapping: Tally::default(),
            wild: Tally::default(),
            not_numbers: 0,
        }
    }

    /// [`Sink::samples`] without the look at each value, for values that were decoded from integers.
    pub fn finite_samples(&mut self, chunk: Chunk<'_>) -> Result<()> {
        let mut start = 0;
        while start < chunk.len() {
            let end = next_run(&chunk, start, self.gap_s);
            self.admit(part(&chunk, start..end))?;
            start = end;
        }
        Ok(())
    }

    /// Sends what is still waiting, and says what was left out.
    pub fn finish(mut self) -> Result<Findings> {
        while !self.waiting.is_empty() {
            self.judge_oldest()?;
        }
        if self.sent == 0 {
            return Err(Error::Unreadable(
                "the file holds no readable samples; download or export it again".to_owned(),
            ));
        }
        if let Some(until_s) = self.marks.idle_until_s.filter(|&until_s| self.is_within_limit(until_s)) {
            self.send_idle(until_s)?;
        }
        Ok(Findings { warnings: self.warnings(), notes: self.rate_note().into_iter().collect() })
    }

    /// Takes a run that rises evenly enough in itself.
    fn admit(&mut self, run: Chunk<'_>) -> Result<()> {
        if !calendar::is_on_calendar(run.time_s(0)) {
            self.wild.add(run.len() as u64, run.time_s(0));
            return Ok(());
        }
        let marks = Marks { idle_until_s: self.marks.idle_until_s.take(), ..self.marks };
        if self.waiting.is_empty() && !self.is_jump(run.time_s(0)) {
            return self.send(run, marks);
        }
        self.waiting_samples += run.len();
        self.waiting.push_back(Piece::copy(&run, marks));
        while self.waiting.front().is_some_and(|oldest| {
            !self.is_jump(oldest.start_s())
                || self.waiting_samples >= WAITING_SAMPLES
                || self.waiting.len() > WAITING_PIECES
        }) {
            self.judge_oldest()?;
        }
        Ok(())
    }

    fn is_jump(&self, to_s: f64) -> bool {
        to_s - self.last_s > self.gap_s
    }

    fn judge_oldest(&mut self) -> Result<()> {
        let is_wild = self.waiting.front().is_some_and(|oldest| self.is_wild(oldest.start_s()));
        let Some(piece) = self.waiting.pop_front() else { return Ok(()) };
        let chunk = piece.chunk();
        self.waiting_samples -= chunk.len();
        if is_wild {
            self.wild.add(chunk.len() as u64, piece.start_s());
            return Ok(());
        }
        self.send(chunk, piece.marks)
    }

    /// The waiting samples vote on the oldest of them, which starts at `start_s`.
    fn is_wild(&self, start_s: f64) -> bool {
        if !self.is_jump(start_s) {
            return false;
        }
        let waiting_until =
            |time_s| self.waiting.iter().map(|p| count_until(&p.chunk(), time_s)).sum::<usize>();
        let earlier = waiting_until(start_s - MIN_STEP_S);
        let skipped = earlier - waiting_until(self.last_s);
        let is_stray = |&(most, distance_s): &(usize, f64)| {
            let near = waiting_until(start_s + distance_s) - waiting_until(start_s - distance_s);
            let others = self.sent + (self.waiting_samples - near) as u64;
            // A full queue with nothing else in it does not show where these samples end.
            let is_open = self.waiting.len() > WAITING_PIECES && near == self.waiting_samples;
            start_s - self.last_s > distance_s && !is_open && near <= most && 2 * near as u64 <= others
        };
        skipped > self.waiting_samples - earlier || STRAYS.iter().any(is_stray)
    }

    fn send(&mut self, run: Chunk<'_>, marks: Marks) -> Result<()> {
        // Where an overlap ends, a sample a hair after the last is still the same moment.
        let steps_back = run.time_s(0) <= self.last_s + MIN_STEP_S;
        let stale = if steps_back { count_until(&run, self.last_s + 0.25 / self.rate_hz) } else { 0 };
        if stale > 0 {
            let is_overlap = self.last_s - run.time_s(0) <= MAX_OVERLAP_S;
            let tally = if is_overlap { &mut self.overlapping } else { &mut self.wild };
            tally.add(stale as u64, run.time_s(0));
        }
        self.gap_is_due |= run.after_gap && stale == 0;
        if stale == run.len() {
            return Ok(());
        }
        let mut fresh = part(&run, stale..run.len());
        let (start_s, end_s) = (fresh.time_s(0), fresh.time_s(fresh.len() - 1));
        if self.sent == 0 {
            self.first_s = start_s;
        }
        if !self.is_within_limit(end_s) {
            return Err(Error::Unreadable(format!(
                "the times run from {} to {}, and actiweek reads at most {MAX_SPAN_DAYS} days; \
                 check the device's clock, or split the recording",
                calendar::text(self.first_s),
                calendar::text(end_s)
            )));
        }
        if let Some(until_s) = marks.idle_until_s {
            self.send_idle(until_s.min(start_s))?;
        }
        fresh.after_gap = self.sent > 0 && (self.gap_is_due || self.is_jump(start_s));
        self.gap_is_due = false;
        self.last_s = end_s;
        self.sent += fresh.len() as u64;
        if let Times::Even { period_s, .. } = fresh.times {
            self.drift_s += fresh.len() as f64 * (period_s - 1.0 / self.rate_hz);
        }
        if marks.is_held { self.sink.held(fresh) } else { self.sink.samples(fresh) }
    }

    fn send_idle(&mut self, until_s: f64) -> Result<()> {
        if self.sent > 0 && self.is_jump(until_s) { self.sink.idle(until_s) } else { Ok(()) }
    }

    fn is_within_limit(&self, time_s: f64) -> bool {
        time_s - self.first_s <= MAX_SPAN_DAYS * DAY_S && calendar::is_on_calendar(time_s)
    }

    fn rate_note(&self) -> Option<String> {
        let (nominal_hz, samples) = (self.rate_hz, self.sent as f64);
        let true_hz = samples / (samples / nominal_hz + self.drift_s);
        ((true_hz / nominal_hz - 1.0).abs() > NOTABLE_RATE_ERROR).then(|| {
            format!("the true rate is {true_hz:.2} Hz, not {nominal_hz:.2}; times follow the device's clock")
        })
    }

    fn warnings(&self) -> Vec<String> {
        let length = |tally: &Tally<f64>| duration_text(tally.count as f64 / self.rate_hz);
        let overlapping = self.overlapping.sentence("sample", |samples, &at_s| {
            let (length, at) = (length(&self.overlapping), calendar::text(at_s));
            format!("the clock repeats or steps back, first at {at}: dropped {samples} ({length}) of overlap")
        });
        let wild = self.wild.sentence("sample", |samples, &at_s| {
            let (length, at) = (length(&self.wild), calendar::text(at_s));
            format!(
                "dropped {samples} ({length}) with a wild timestamp, far from the rest; the first is {at}"
            )
        });
        let not_numbers = Tally { count: self.not_numbers, first: () }
            .sentence("sample", |samples, ()| format!("dropped {samples} with an empty or infinite value"));
        [overlapping, wild, not_numbers].into_iter().flatten().collect()
    }
}

impl Sink for Guard<'_> {
    fn samples(&mut self, chunk: Chunk<'_>) -> Result<()> {
        // A fold, unlike `all`, has no early exit and so is vectorised.
        if chunk.axes_g.iter().all(|axis| axis.iter().fold(true, |all, g| all & g.is_finite())) {
            return self.finite_samples(chunk);
        }
        let is_finite = |sample: usize| chunk.axes_g.iter().all(|axis| axis[sample].is_finite());
        let mut start = 0;
        while start < chunk.len() {
            let end = (start..chunk.len()).find(|&sample| !is_finite(sample)).unwrap_or(chunk.len());
            self.finite_samples(part(&chunk, start..end))?;
            self.not_numbers += u64::from(end < chunk.len());
            start = end + 1;
        }
        Ok(())
    }

    fn idle(&mut self, until_s: f64) -> Result<()> {
        self.marks.idle_until_s = Some(until_s);
        Ok(())
    }

    fn held(&mut self, chunk: Chunk<'_>) -> Result<()> {
        self.marks.is_held = true;
        let result = self.samples(chunk);
        self.marks.is_held = false;
        result
    }
}

/// The rate that most steps between `times_s` show, to five digits; `None` if they never rise.
pub fn typical_rate_hz(times_s: &[f64]) -> Option<f64> {
    let mut steps_s: Vec<f64> = times_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps_s.retain(|step_s| step_s.is_finite() && *step_s > MIN_STEP_S);
    // The median keeps gaps out, and the mean undoes rounding, as in steps of 33, 33 and 34 ms.
    let longest_s = 1.9 * median(&mut steps_s)?;
    steps_s.retain(|&step_s| step_s < longest_s);
    format!("{:.4e}", steps_s.len() as f64 / steps_s.iter().sum::<f64>()).parse().ok()
}
