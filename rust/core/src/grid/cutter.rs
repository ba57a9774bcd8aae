//! Cuts a stream of samples into pieces, and hands them to whichever thread is free.
//!
//! A second belongs to the stretch of samples that covers its middle, so recorded time is counted without bias.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard};

use rayon::Scope;

use super::piece::{Piece, Plan, ROUNDING_S};
use super::seconds::Seconds;
use super::store::Store;
use super::zeros;
use crate::formats::limits::MAX_SPAN_DAYS;
use crate::source::{Chunk, Sink};
use crate::{Error, Result};

/// A longer chunk is taken in parts, so that no piece grows far past its length.
const PART_SAMPLES: usize = 2048;
/// Beyond what the readers let through; it bounds the columns per second whatever a source does.
const MAX_SPAN_S: f64 = 2.0 * MAX_SPAN_DAYS * 86400.0;

/// What the threads share.
pub struct Output {
    seconds: Seconds,
    store: Store,
    spare: Vec<Piece>,
    queued: usize,
    failure: Option<Error>,
}

impl Output {
    pub fn new(store: Store) -> Self {
        Self { seconds: Seconds::default(), store, spare: Vec::new(), queued: 0, failure: None }
    }

    pub fn finish(self) -> Result<(Seconds, Store)> {
        self.failure.map_or(Ok((self.seconds, self.store)), Err)
    }
}

#[derive(Default)]
pub struct Timeline {
    pub start_s: i64,
    pub seconds: usize,
    pub idle: Vec<Range<usize>>,
    /// The seconds that samples of 0,0,0 touch.
    pub zeros: Vec<Range<usize>>,
    pub temperatures_c: Vec<(usize, f32)>,
}

pub struct Cutter<'a, 'scope> {
    plan: &'scope Plan,
    output: &'scope Mutex<Output>,
    scope: &'a Scope<'scope>,
    timeline: Timeline,
    open: Piece,
    /// The first second that no piece has been given yet.
    next_second: usize,
    zeros_in_a_row: usize,
    has_measured: bool,
}

impl<'a, 'scope> Cutter<'a, 'scope> {
    pub fn new(plan: &'scope Plan, output: &'scope Mutex<Output>, scope: &'a Scope<'scope>) -> Self {
        Self {
            plan,
            output,
            scope,
            timeline: Timeline::default(),
            open: Piece::new(plan),
            next_second: 0,
            zeros_in_a_row: 0,
            has_measured: false,
        }
    }

    pub fn finish(mut self) -> Result<Timeline> {
        if self.timeline.seconds == 0 {
            return Err(Error::Unreadable("it holds no samples; download the device again".into()));
        }
        if !self.has_measured {
            let message = "all its samples are 0,0,0, so the sensor measured nothing; check the device";
            return Err(Error::Unreadable(message.into()));
        }
        self.end_stretch()?;
        Ok(self.timeline)
    }

    fn elapsed_s(&self, time_s: f64) -> Result<f64> {
        let elapsed_s = time_s - self.timeline.start_s as f64;
        if elapsed_s < MAX_SPAN_S {
            return Ok(elapsed_s);
        }
        Err(Error::Unreadable(format!("its times span {:.0} days; check its clock", elapsed_s / 86400.0)))
    }

    /// Adds staged samples to the open stretch, or begins one.
    fn take(&mut self, chunk: &Chunk<'_>, run: Range<usize>) -> Result<()> {
        (self.zeros_in_a_row, self.has_measured) = (0, true);
        if self.open.last_time_s().is_none() {
            self.next_second = self.next_second.max(nearest_second(self.elapsed_s(chunk.time_s(run.start))?));
        }
        self.open.keep(chunk, run, self.timeline.start_s as f64);
        let reached = self.open.last_time_s().map_or(0, |time_s| time_s as usize);
        while reached > self.next_second + self.plan.piece_s + self.plan.margin_s {
            self.cut(self.next_second + self.plan.piece_s, true)?;
        }
        Ok(())
    }

    /// Leaves out samples of 0,0,0, so that no filter sees the step to them.
    fn skip(&mut self, chunk: &Chunk<'_>, run: Range<usize>) -> Result<()> {
        self.zeros_in_a_row += run.len();
        let first = self.elapsed_s(chunk.time_s(run.start))? as usize;
        let end = (self.elapsed_s(chunk.time_s(run.end - 1))? + ROUNDING_S) as usize + 1;
        match self.timeline.zeros.last_mut() {
            Some(last) if first <= last.end => last.end = end,
            _ => self.timeline.zeros.push(first..end),
        }
        if chunk.filler || self.zeros_in_a_row >= zeros::LEAST_FOR_GAP {
            self.end_stretch()?;
        }
        Ok(())
    }

    fn end_stretch(&mut self) -> Result<()> {
        if let Some(last_s) = self.open.last_time_s() {
            let end = nearest_second(last_s + self.plan.source_period_s).min(self.timeline.seconds);
            if end > self.next_second {
                self.cut(end, false)?;
            }
            self.open.clear();
        }
        Ok(())
    }

    fn cut(&mut self, end: usize, continues: bool) -> Result<()> {
        let (plan, output) = (self.plan, self.output);
        let (mut next, busy) = {
            let mut output = lock(output);
            if let Some(failure) = output.failure.take() {
                return Err(failure);
            }
            output.queued += 1;
            (
                output.spare.pop().unwrap_or_else(|| Piece::new(plan)),
                output.queued > 3 * (rayon::current_num_threads() - 1),
            )
        };
        next.clear();
        if continues {
            next.continue_from(&self.open, end - plan.margin_s);
        }
        let mut piece = std::mem::replace(&mut self.open, next);
        piece.seconds = self.next_second..end;
        self.next_second = end;
        // When the others are behind, the reading thread joins in; that also bounds the memory.
        if busy {
            resample(piece, plan, output);
        } else {
            self.scope.spawn(move |_| resample(piece, plan, output));
        }
        Ok(())
    }
}

impl Sink for Cutter<'_, '_> {
    fn samples(&mut self, chunk: Chunk<'_>) -> Result<()> {
        if self.timeline.seconds == 0 {
            self.timeline.start_s = (chunk.time_s(0) + ROUNDING_S).floor() as i64;
        }
        let first_s = self.elapsed_s(chunk.time_s(0))?;
        let last_s = self.elapsed_s(chunk.time_s(chunk.len() - 1))?;
        self.timeline.seconds = self.timeline.seconds.max((last_s + ROUNDING_S) as usize + 1);
        if chunk.after_gap {
            self.end_stretch()?;
        }
        if chunk.filler {
            return self.skip(&chunk, 0..chunk.len());
        }
        self.timeline.temperatures_c.extend(chunk.temperature_c.map(|degrees| (first_s as usize, degrees)));
        for first in (0..chunk.len()).step_by(PART_SAMPLES) {
            let part = first..chunk.len().min(first + PART_SAMPLES);
            if self.open.stage(&chunk, part.clone()) {
                self.take(&chunk, part)?;
                continue;
            }
            for (run, is_zeros) in zeros::runs(&chunk, part) {
                if is_zeros {
                    self.skip(&chunk, run)?;
                } else {
                    self.open.stage(&chunk, run.clone());
                    self.take(&chunk, run)?;
                }
            }
        }
        Ok(())
    }

    fn held(&mut self, chunk: Chunk<'_>) -> Result<()> {
        if self.timeline.seconds == 0 || chunk.after_gap {
            return self.samples(chunk);
        }
        self.idle(chunk.time_s(chunk.len() - 1) + self.plan.source_period_s)
    }

    fn idle(&mut self, until_s: f64) -> Result<()> {
        if self.timeline.seconds == 0 {
            return Ok(());
        }
        self.end_stretch()?;
        let end = nearest_second(self.elapsed_s(until_s)?);
        if end > self.next_second {
            self.timeline.idle.push(self.next_second..end);
            self.timeline.seconds = self.timeline.seconds.max(end);
            self.next_second = end;
        }
        Ok(())
    }
}

fn nearest_second(time_s: f64) -> usize {
    (time_s - 0.5 - ROUNDING_S).ceil() as usize
}

fn resample(mut piece: Piece, plan: &Plan, output: &Mutex<Output>) {
    piece.resample(plan);
    let mut output = lock(output);
    output.seconds.insert(piece.seconds.start, &piece.summaries);
    let samples = piece.seconds.start * plan.rate_hz..piece.seconds.end * plan.rate_hz;
    if let Err(failure) = output.store.insert(samples, &piece.packed) {
        output.failure = Some(failure);
    }
    output.spare.push(piece);
    output.queued -= 1;
}

fn lock(output: &Mutex<Output>) -> MutexGuard<'_, Output> {
    output.lock().expect("no thread panicked")
}
