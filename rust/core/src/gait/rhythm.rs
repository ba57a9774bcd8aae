//! How well a trace matches itself at each lag, around each second.

use super::RATE_HZ;
use super::trace::Trace;

/// Lags of up to 3.15 s.
pub const LAGS: usize = 64;
/// A second is judged together with this many to either side.
const REACH_S: usize = 2;
/// A match from few pairs of samples is shrunk, as if this many more had not matched.
const DOUBT_PAIRS: f32 = 10.0;
const SILENCE: f32 = 1e-6;

/// From -1 to 1 per lag: the normalised square difference function of McLeod and Wyvill 2005.
pub type Matches = [f32; LAGS];

/// Per second and lag, the summed products of the pairs of samples whose middle is in that second.
#[derive(Default)]
pub struct Rhythm(Vec<[f32; LAGS]>);

impl Rhythm {
    #[inline(always)]
    pub fn fill<const CHANNELS: usize>(&mut self, trace: &Trace<CHANNELS>) {
        let second_from = |at: usize| trace.padded[at..at + RATE_HZ].as_flattened();
        self.0.clear();
        self.0.resize(trace.samples() / RATE_HZ, [0.0; LAGS]);
        for (second, products) in self.0.iter_mut().enumerate() {
            for (lag, product) in products.iter_mut().enumerate() {
                let earlier = LAGS + second * RATE_HZ - lag / 2;
                *product = dot(second_from(earlier), second_from(earlier + lag));
            }
        }
    }

    #[inline(always)]
    pub fn around<const CHANNELS: usize>(&self, second: usize, trace: &Trace<CHANNELS>) -> Matches {
        let (first, end) = (second.saturating_sub(REACH_S), self.0.len().min(second + REACH_S + 1));
        let mut matches = [0.0; LAGS];
        for products in &self.0[first..end] {
            for lag in 0..LAGS {
                matches[lag] += products[lag];
            }
        }
        let (mut energies, mut pairs) = ([0.0; LAGS], [0.0; LAGS]);
        let before = &trace.energy_before;
        for lag in 0..LAGS.min(trace.samples()) {
            let earlier =
                |second: usize| (second * RATE_HZ).saturating_sub(lag / 2).min(trace.samples() - lag);
            let (from, to) = (earlier(first), earlier(end));
            energies[lag] = (before[to] - before[from] + before[to + lag] - before[from + lag]) as f32;
            pairs[lag] = (to - from) as f32;
        }
        for lag in 0..LAGS {
            matches[lag] *= 2.0 * pairs[lag] / ((energies[lag] + SILENCE) * (pairs[lag] + DOUBT_PAIRS));
        }
        matches
    }
}

/// Four running sums, because a second's samples are a multiple of four and one sum cannot be vectorised.
#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 4];
    for four in 0..a.len() / 4 {
        for lane in 0..4 {
            sums[lane] += a[4 * four + lane] * b[4 * four + lane];
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}
