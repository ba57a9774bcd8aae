//! A bout's acceleration, smoothed and freed of gravity.

use super::RATE_HZ;
use super::rhythm::LAGS;

/// Gravity is the mean over this many samples to either side: 3 s holds a whole stride of any gait.
const GRAVITY_REACH: usize = 30;

/// A binomial filter, half power at 2.6 Hz. It takes out the impacts, on which devices disagree.
#[inline(always)]
pub fn smooth(samples: &[f32], out: &mut Vec<f32>) {
    let weigh = |near: &[f32]| (near[0] + near[4] + 4.0 * (near[1] + near[3]) + 6.0 * near[2]) / 16.0;
    let last = samples.len() - 1;
    let at_edge = |at: usize| weigh(&[0, 1, 2, 3, 4].map(|k| samples[(at + k).saturating_sub(2).min(last)]));
    out.clear();
    out.extend([0, 1].map(at_edge));
    out.extend(samples.windows(5).map(weigh));
    out.extend([last - 1, last].map(at_edge));
}

#[inline(always)]
pub fn lengths([x, y, z]: &[Vec<f32>; 3], out: &mut Vec<f32>) {
    out.clear();
    out.extend(x.iter().zip(y).zip(z).map(|((x, y), z)| (x * x + y * y + z * z).sqrt()));
}

/// Whole seconds of `CHANNELS` channels, less their moving mean.
#[derive(Default)]
pub struct Trace<const CHANNELS: usize> {
    /// With [`LAGS`] zeros at either end, so that a lag past the bout adds nothing.
    pub padded: Vec<[f32; CHANNELS]>,
    /// The sum of squares of all samples before each one, and of all.
    pub energy_before: Vec<f64>,
    sums_before: Vec<[f64; CHANNELS]>,
}

impl<const CHANNELS: usize> Trace<CHANNELS> {
    #[inline(always)]
    pub fn fill(&mut self, channels: &[Vec<f32>; CHANNELS]) {
        let samples = channels[0].len();
        let mut sums = [0.0; CHANNELS];
        self.sums_before.clear();
        self.sums_before.push(sums);
        self.sums_before.extend((0..samples).map(|at| {
            sums = std::array::from_fn(|c| sums[c] + f64::from(channels[c][at]));
            sums
        }));

        self.padded.clear();
        self.padded.resize(samples + 2 * LAGS, [0.0; CHANNELS]);
        self.energy_before.clear();
        self.energy_before.push(0.0);
        let mut energy = 0.0;
        for (at, sample) in self.padded[LAGS..LAGS + samples].iter_mut().enumerate() {
            let (from, to) = (at.saturating_sub(GRAVITY_REACH), samples.min(at + GRAVITY_REACH + 1));
            let (before, after) = (self.sums_before[from], self.sums_before[to]);
            let share = 1.0 / (to - from) as f32;
            *sample = std::array::from_fn(|c| channels[c][at] - (after[c] - before[c]) as f32 * share);
            energy += f64::from(sample.iter().map(|value| value * value).sum::<f32>());
            self.energy_before.push(energy);
        }
    }

    pub fn samples(&self) -> usize {
        self.energy_before.len() - 1
    }

    /// Over a second and its two neighbours.
    pub fn root_mean_square(&self, second: usize) -> f32 {
        let (from, to) = (second.saturating_sub(1) * RATE_HZ, self.samples().min((second + 2) * RATE_HZ));
        ((self.energy_before[to] - self.energy_before[from]) / (to - from) as f64).sqrt() as f32
    }
}
