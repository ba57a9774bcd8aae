//! Butterworth filters with the values of SciPy's `sosfilt` and `sosfiltfilt`, computed in `f64`.

use super::lanes::Real;
use super::sections::Design;
use crate::Result;

/// A filter for one channel of finite samples.
#[derive(Debug, Clone)]
pub struct Butterworth {
    design: Design,
    states: Vec<[f64; 2]>,
}

impl Butterworth {
    /// `low_hz` and `high_hz` are the edges of the pass band. The filter starts at rest.
    pub fn new(rate_hz: f64, low_hz: Option<f64>, high_hz: Option<f64>, order: usize) -> Result<Self> {
        let design = Design::new(rate_hz, low_hz, high_hz, order)?;
        Ok(Self { states: vec![[0.0; 2]; design.sections.len()], design })
    }

    /// Starts afresh, as if the input had always been `level`.
    pub fn settle(&mut self, level: f64) {
        let mut level = level * self.design.gain;
        for (state, section) in self.states.iter_mut().zip(&self.design.sections) {
            (*state, level) = section.steady(level);
        }
    }

    /// Filters in place, going on from the previous call.
    pub fn forward<T: Real>(&mut self, samples: &mut [T]) {
        self.run(samples.iter_mut());
    }

    /// Filters a whole stretch in place, forward and then backward, so that nothing is delayed.
    pub fn zero_phase<T: Real>(&mut self, samples: &mut [T]) {
        let Some(last) = samples.len().checked_sub(1) else { return };
        let padding = (3 * (self.design.poles + 1)).min(last);
        let mirrored = |edge: usize, inner: usize| 2.0 * samples[edge].widen() - samples[inner].widen();
        let mut padded: Vec<f64> = (1..=padding).rev().map(|away| mirrored(0, away)).collect();
        padded.extend(samples.iter().map(|sample| sample.widen()));
        padded.extend((1..=padding).map(|away| mirrored(last, last - away)));
        self.settle(padded[0]);
        self.run(padded.iter_mut());
        self.settle(padded[padded.len() - 1]);
        self.run(padded.iter_mut().rev());
        for (sample, &filtered) in samples.iter_mut().zip(&padded[padding..]) {
            *sample = T::narrow(filtered);
        }
    }

    fn run<'a, T: Real>(&mut self, samples: impl Iterator<Item = &'a mut T>) {
        for sample in samples {
            let mut value = sample.widen() * self.design.gain;
            for (state, section) in self.states.iter_mut().zip(&self.design.sections) {
                let output = value + state[0];
                *state = [
                    (section.b1 * value + state[1]) - section.a1 * output,
                    section.b2 * value - section.a2 * output,
                ];
                value = output;
            }
            *sample = T::narrow(value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_edge_passes_half_the_power() {
        for order in 1..=6 {
            for (low_hz, high_hz) in [(None, Some(2.0)), (Some(2.0), None), (Some(2.0), Some(7.0))] {
                let wave = |time: usize| (std::f64::consts::TAU * 2.0 * time as f64 / 20.0).cos();
                let mut samples: Vec<f64> = (0..2000).map(wave).collect();
                Butterworth::new(20.0, low_hz, high_hz, order).unwrap().zero_phase(&mut samples);
                assert!((900..1100).all(|time| (samples[time] - wave(time) / 2.0).abs() < 1e-9));
            }
        }
    }

    #[test]
    fn chunks_give_the_same_bits_as_one_pass() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut whole: Vec<f32> = (0..5000).map(|_| random.f32()).collect();
        let mut chunked = whole.clone();
        let mut filter = Butterworth::new(20.0, Some(0.5), Some(5.0), 3).unwrap();
        filter.clone().forward(&mut whole);
        chunked.chunks_mut(37).for_each(|chunk| filter.forward(chunk));
        assert_eq!(whole, chunked);
    }
}
