//! A recording on an even time grid, built in one pass over its samples.
//!
//! [`cutter`] cuts the stream into overlapping pieces, [`piece`] resamples and summarises each on any
//! free thread, and [`store`] keeps the result compactly. Gaps stay gaps and take no room.

// Hot loops index their slices, as in `signal`.
#![allow(clippy::needless_range_loop)]

mod calibration;
mod codes;
mod cutter;
mod large_pages;
mod packing;
mod piece;
mod seconds;
mod store;
mod zeros;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::{Arc, Mutex};

pub use calibration::Calibration;
pub use seconds::{Seconds, State};

use crate::formats::limits;
use crate::source::{Findings, Source};
use crate::{Error, Result};
use cutter::Cutter;
use piece::Plan;
use store::Store;

const MAX_RATE_HZ: usize = limits::MAX_RATE_HZ as usize;

/// A clone shares the samples, and the summaries per second until it changes them.
#[derive(Clone)]
pub struct Grid {
    rate_hz: usize,
    start_s: i64,
    seconds: Arc<Seconds>,
    zeros: Vec<Range<usize>>,
    store: Arc<Store>,
    calibration: Calibration,
}

impl Grid {
    pub fn build(source: &dyn Source, rate_hz: usize) -> Result<(Self, Findings)> {
        Self::build_with(source, rate_hz, Store::default())
    }

    fn build_with(source: &dyn Source, rate_hz: usize, store: Store) -> Result<(Self, Findings)> {
        if !(1..=MAX_RATE_HZ).contains(&rate_hz) {
            let message = format!("rate_hz must be from 1 to {MAX_RATE_HZ}, not {rate_hz}");
            return Err(Error::Argument(message));
        }
        let plan = Plan::new(source.header().rate_hz, rate_hz)?;
        let output = Mutex::new(cutter::Output::new(store));
        let (timeline, findings) = rayon::scope(|scope| {
            let mut cutter = Cutter::new(&plan, &output, scope);
            let findings = source.stream(&mut cutter)?;
            Ok::<_, Error>((cutter.finish()?, findings))
        })?;
        let (mut seconds, store) = output.into_inner().expect("no thread panicked").finish()?;
        seconds.grow(timeline.seconds);
        for idle in timeline.idle {
            seconds.hold_posture(idle);
        }
        seconds.set_temperatures(&timeline.temperatures_c);
        let calibration = Calibration::NONE;
        Ok((
            Self {
                rate_hz,
                start_s: timeline.start_s,
                seconds: Arc::new(seconds),
                zeros: timeline.zeros,
                store: Arc::new(store),
                calibration,
            },
            findings,
        ))
    }

    pub fn rate_hz(&self) -> usize {
        self.rate_hz
    }

    /// When second 0 begins, on the recording's clock.
    pub fn start_s(&self) -> i64 {
        self.start_s
    }

    pub fn seconds(&self) -> usize {
        self.seconds.states.len()
    }

    /// All the columns, for one who keeps them without the samples.
    pub fn columns(&self) -> Arc<Seconds> {
        Arc::clone(&self.seconds)
    }

    pub fn states(&self) -> &[State] {
        &self.seconds.states
    }

    pub fn means_g(&self) -> &[[f32; 3]] {
        &self.seconds.means_g
    }

    pub fn sds_g(&self) -> &[[f32; 3]] {
        &self.seconds.sds_g
    }

    /// From the samples as recorded, so that published cut-points apply; so is [`Self::mad_mg`].
    pub fn enmo_mg(&self) -> &[f32] {
        &self.seconds.enmo_mg
    }

    pub fn mad_mg(&self) -> &[f32] {
        &self.seconds.mad_mg
    }

    /// Empty if the device has no thermometer.
    pub fn temperatures_c(&self) -> &[f32] {
        &self.seconds.temperatures_c
    }

    /// The mean of each window of `window_s` in which no axis has an SD of `max_sd_g` or more.
    pub fn still_means_g(&self, window_s: NonZeroUsize, max_sd_g: f32) -> Vec<[f32; 3]> {
        calibration::still_means_g(&self.seconds, window_s.get(), max_sd_g)
    }

    /// Whether each second is missing because its samples are 0,0,0.
    pub fn zeroed(&self) -> Vec<bool> {
        let mut zeroed = vec![false; self.seconds()];
        for second in self.zeros.iter().cloned().flatten() {
            zeroed[second] = self.seconds.states[second] == State::Missing;
        }
        zeroed
    }

    /// Makes `seconds` missing.
    pub fn discard(&mut self, seconds: Range<usize>) -> Result<()> {
        self.check_within(&seconds)?;
        Arc::make_mut(&mut self.seconds).discard(seconds);
        Ok(())
    }

    /// Corrects the summaries now, and the samples as they are read.
    pub fn calibrate(&mut self, calibration: Calibration) {
        calibration.correct(Arc::make_mut(&mut self.seconds));
        self.calibration = self.calibration.then(calibration);
    }

    /// Replaces `out` with x, y and z over `seconds`: NaN where missing, the held posture where idle.
    pub fn read(&self, seconds: Range<usize>, out: &mut [Vec<f32>; 3]) -> Result<()> {
        self.check_within(&seconds)?;
        out.iter_mut().for_each(|axis| axis.resize(seconds.len() * self.rate_hz, 0.0));
        self.store.read(seconds.start * self.rate_hz..seconds.end * self.rate_hz, self.calibration, out)?;
        for (axis, out) in out.iter_mut().enumerate() {
            for (second, samples) in seconds.clone().zip(out.chunks_exact_mut(self.rate_hz)) {
                if self.seconds.states[second] != State::Measured {
                    samples.fill(self.seconds.means_g[second][axis]);
                }
            }
        }
        Ok(())
    }

    fn check_within(&self, seconds: &Range<usize>) -> Result<()> {
        if seconds.start > seconds.end || seconds.end > self.seconds() {
            let message = format!("seconds {seconds:?} are not within the {} recorded", self.seconds());
            return Err(Error::Argument(message));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;

/// Runs `work` on one thread fewer than usual, so that it does not slow down what the caller does meanwhile.
pub fn sparing_a_core<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let threads = rayon::current_num_threads().saturating_sub(1).max(1);
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
