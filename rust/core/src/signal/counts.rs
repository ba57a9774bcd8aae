//! ActiGraph's activity counts, after Neishabouri et al. (2022), with the normal filter.

use std::f64::consts::PI;

use super::lanes::Real;
use crate::{Error, Result};

const RATE_HZ: usize = 30;
const FEED_FORWARD: [f64; 8] = [
    -0.009_341_062_898_525,
    -0.025_470_289_659_360,
    -0.004_235_264_826_105,
    0.044_152_415_456_420,
    0.036_493_718_347_760,
    -0.011_893_961_934_740,
    -0.022_917_390_623_150,
    -0.006_788_163_862_310,
];
const FEEDBACK: [f64; 8] = [
    1.0,
    -3.633_673_959_109_57,
    5.036_898_127_574_86,
    -3.096_122_478_196_66,
    0.506_205_076_338_83,
    0.324_217_015_666_82,
    -0.156_854_858_755_59,
    0.019_491_302_058_90,
];
/// From g to the converter levels of the first ActiGraph models.
const LEVELS_PER_G: f64 = (3.0 / 4096.0) / (2.6 / 256.0) * 237.5;
const DEAD_BAND: f64 = 4.0;
const CEILING: f64 = 128.0;

/// Counts per second of one axis, chunk by chunk.
#[derive(Debug, Clone)]
pub struct Counts {
    to_30_hz: Decimator,
    /// `None` until the first sample, at whose level the band-pass starts.
    band_pass: Option<[f64; 8]>,
    /// Samples at 30 Hz so far in this second.
    ticks: usize,
    tenth: u32,
    second: u32,
}

impl Counts {
    /// ActiGraph defines counts for 30, 40, … 100 Hz.
    pub fn new(rate_hz: usize) -> Result<Self> {
        if !(30..=100).contains(&rate_hz) || !rate_hz.is_multiple_of(10) {
            return Err(Error::Argument(format!("counts need 30, 40, … or 100 Hz, not {rate_hz}")));
        }
        Ok(Self { to_30_hz: Decimator::new(rate_hz), band_pass: None, ticks: 0, tenth: 0, second: 0 })
    }

    /// Appends to `out` the counts of the seconds that `samples_g`, which must be finite, complete.
    pub fn push<T: Real>(&mut self, samples_g: &[T], out: &mut Vec<u32>) {
        let mut to_30_hz = self.to_30_hz;
        for sample_g in samples_g {
            if let Some(sample_g) = to_30_hz.next(sample_g.widen()) {
                out.extend(self.count((sample_g * 1000.0).round_ties_even() / 1000.0));
            }
        }
        self.to_30_hz = to_30_hz;
    }

    #[inline(always)]
    fn count(&mut self, sample_g: f64) -> Option<u32> {
        let state = self.band_pass.get_or_insert_with(|| steady_state(sample_g));
        let filtered_g = state[0] + FEED_FORWARD[0] * sample_g;
        for tap in 1..8 {
            state[tap - 1] = state[tap] + FEED_FORWARD[tap] * sample_g - FEEDBACK[tap] * filtered_g;
        }
        let level = (filtered_g * LEVELS_PER_G).abs();
        self.tenth += if level < DEAD_BAND { 0 } else { level.min(CEILING) as u32 };
        self.ticks = (self.ticks + 1) % RATE_HZ;
        if self.ticks.is_multiple_of(3) {
            self.second += std::mem::take(&mut self.tenth) / 3;
        }
        (self.ticks == 0).then(|| std::mem::take(&mut self.second))
    }
}

fn steady_state(level_g: f64) -> [f64; 8] {
    let output_g = level_g * FEED_FORWARD.iter().sum::<f64>() / FEEDBACK.iter().sum::<f64>();
    let mut state = [0.0; 8];
    for tap in (1..8).rev() {
        state[tap - 1] = state[tap] + FEED_FORWARD[tap] * level_g - FEEDBACK[tap] * output_g;
    }
    state
}

/// ActiGraph's own way down to 30 Hz. It lets aliases through, and the counts depend on that.
#[derive(Debug, Clone, Copy)]
struct Decimator {
    up: usize,
    down: usize,
    /// Steps at the raised rate until the next one that is kept.
    wait: usize,
    last_input: f64,
    last_output: f64,
}

impl Decimator {
    fn new(rate_hz: usize) -> Self {
        let up = if rate_hz.is_multiple_of(RATE_HZ) { 1 } else { 3 };
        Self { up, down: rate_hz * up / RATE_HZ, wait: 0, last_input: 0.0, last_output: 0.0 }
    }

    #[inline(always)]
    fn next(&mut self, sample: f64) -> Option<f64> {
        const GAIN: f64 = PI / (PI + 6.0) * 3.0;
        const POLE: f64 = (PI - 6.0) / (PI + 6.0);
        let mut kept = None;
        for &input in &[sample, 0.0, 0.0][..self.up] {
            self.last_output =
                if self.up == 1 { input } else { GAIN * (input + self.last_input) - POLE * self.last_output };
            self.last_input = input;
            if self.wait == 0 {
                (kept, self.wait) = (Some(self.last_output), self.down);
            }
            self.wait -= 1;
        }
        kept
    }
}
