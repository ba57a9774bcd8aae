//! A bout's acceleration, smoothed and freed of gravity.

use super::rhythm::LAGS;
use crate::GRID_HZ;

/// Gravity is the mean over this many samples to either side: 3 s holds a whole stride of any gait.
const GRAVITY_REACH: usize = 30;

/// A binomial filter, half power at 2.6 Hz. It takes out the impacts, on which devices disagree.
#[inline(always)]
pub fn smooth(samples: &mut Vec<f32>, out: &mut Vec<f32>) {
    let (count, first, last) = (samples.len(), samples[0], samples[samples.len() - 1]);
    samples.extend([last; 4]);
    samples.copy_within(..count, 2);
    samples[..2].fill(first);
    out.resize(count, 0.0);
    let (near, out) = (&samples[..count + 4], &mut out[..count]);
    for at in 0..count {
        out[at] = (near[at] + near[at + 4] + 4.0 * (near[at + 1] + near[at + 3]) + 6.0 * near[at + 2]) / 16.0;
    }
}

#[inline(always)]
pub fn lengths([x, y, z]: &[Vec<f32>; 3], out: &mut Vec<f32>) {
    out.resize(x.len(), 0.0);
    for at in 0..x.len() {
        out[at] = (x[at] * x[at] + y[at] * y[at] + z[at] * z[at]).sqrt();
    }
}

/// Whole seconds of some channels, less their moving mean.
#[derive(Default)]
pub struct Trace {
    pub samples: usize,
    /// Each channel with [`LAGS`] zeros at either end, so that a lag past the bout adds nothing.
    pub padded: Vec<Vec<f32>>,
    /// The sum of squares of all samples before each one, and on through the zeros at the end.
    pub energy_before: Vec<f64>,
    squares: Vec<f32>,
    /// A channel with [`GRAVITY_REACH`] zeros at either end, and its sums over 4 and over 20 samples.
    sums: [Vec<f32>; 3],
}

impl Trace {
    #[inline(always)]
    pub fn fill(&mut self, channels: &[Vec<f32>]) {
        self.samples = channels[0].len();
        self.padded.resize(channels.len(), Vec::new());
        self.squares.clear();
        self.squares.resize(self.samples, 0.0);
        for (index, channel) in channels.iter().enumerate() {
            self.fill_channel(index, channel);
        }
        let mut total = 0.0;
        self.energy_before.resize(self.samples + LAGS + 1, 0.0);
        let (before, squares) = (&mut self.energy_before[..self.samples], &self.squares[..self.samples]);
        for at in 0..self.samples {
            before[at] = total;
            total += f64::from(squares[at]);
        }
        self.energy_before[self.samples..].fill(total);
    }

    /// Also adds each sample's square to `squares`. Unlike a running sum, sums of sums vectorise.
    #[inline(always)]
    fn fill_channel(&mut self, index: usize, channel: &[f32]) {
        const { assert!(2 * GRAVITY_REACH == 3 * 20) };
        let (count, [ones, fours, twenties]) = (channel.len(), &mut self.sums);
        pad(ones, GRAVITY_REACH, count).copy_from_slice(channel);
        add_up::<4>(ones, 1, fours);
        add_up::<5>(fours, 4, twenties);

        let (out, squares) = (pad(&mut self.padded[index], LAGS, count), &mut self.squares[..count]);
        let parts =
            [&twenties[..count], &twenties[20..][..count], &twenties[40..][..count], &ones[60..][..count]];
        let (reach, last) = (GRAVITY_REACH as i32, count as i32 - 1);
        for at in 0..count {
            let neighbours = (at as i32).min(reach) + (last - at as i32).min(reach);
            let sum = (parts[0][at] + parts[1][at]) + (parts[2][at] + parts[3][at]);
            out[at] = channel[at] - sum / (neighbours + 1) as f32;
            squares[at] += out[at] * out[at];
        }
    }

    /// Over a second and its two neighbours.
    pub fn root_mean_square(&self, second: usize) -> f32 {
        let (from, to) = (second.saturating_sub(1) * GRID_HZ, self.samples.min((second + 2) * GRID_HZ));
        ((self.energy_before[to] - self.energy_before[from]) / (to - from) as f64).sqrt() as f32
    }
}

/// Makes room for `count` values between two runs of `zeros`, and returns that room.
#[inline(always)]
fn pad(values: &mut Vec<f32>, zeros: usize, count: usize) -> &mut [f32] {
    values.resize(count + 2 * zeros, 0.0);
    values[..zeros].fill(0.0);
    values[zeros + count..].fill(0.0);
    &mut values[zeros..][..count]
}

/// From each place on, the sum of `TERMS` values that lie `apart`.
#[inline(always)]
fn add_up<const TERMS: usize>(values: &[f32], apart: usize, sums: &mut Vec<f32>) {
    let count = values.len() - (TERMS - 1) * apart;
    sums.resize(count, 0.0);
    let (sums, mut terms) = (&mut sums[..count], [values; TERMS]);
    for (at, term) in terms.iter_mut().enumerate() {
        *term = &values[at * apart..][..count];
    }
    for at in 0..count {
        let mut sum = terms[0][at];
        for term in &terms[1..] {
            sum += term[at];
        }
        sums[at] = sum;
    }
}
