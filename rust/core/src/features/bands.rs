//! Splits a 20 Hz signal at 5 Hz and halves its rate.
//!
//! Devices from 12.5 Hz up agree on the lower band. Of the upper band only the strength is kept: it shows
//! when the foot lands.

/// The bands' rate.
pub const STEPS_PER_S: usize = super::RATE_HZ / 2;
/// How far the half-band filter (-1, 0, 9, 16, 9, 0, -1) / 32 reaches.
const REACH: usize = 3;

#[derive(Default)]
pub struct Bands {
    pub axes_g: [Vec<f32>; 3],
    pub impact_g: Vec<f32>,
    padded: Vec<f32>,
    smooth: Vec<f32>,
}

impl Bands {
    #[inline(always)]
    pub fn split(&mut self, samples_g: &[Vec<f32>; 3]) {
        let count = samples_g[0].len();
        self.impact_g.clear();
        self.impact_g.resize(count / 2, 0.0);
        self.smooth.resize(count, 0.0);
        for (samples, low) in samples_g.iter().zip(&mut self.axes_g) {
            self.padded.clear();
            self.padded.extend([samples[0]; REACH]);
            self.padded.extend(samples);
            self.padded.extend([samples[count - 1]; REACH]);
            for (smooth, x) in self.smooth.iter_mut().zip(self.padded.windows(2 * REACH + 1)) {
                *smooth = (16.0 * x[3] + 9.0 * (x[2] + x[4]) - (x[0] + x[6])) / 32.0;
            }
            low.resize(count / 2, 0.0);
            let pairs = samples.as_chunks::<2>().0.iter().zip(self.smooth.as_chunks::<2>().0);
            for ((low, impact), (raw, smooth)) in low.iter_mut().zip(&mut self.impact_g).zip(pairs) {
                *low = smooth[0];
                *impact += (raw[0] - smooth[0]).powi(2) + (raw[1] - smooth[1]).powi(2);
            }
        }
        self.impact_g.iter_mut().for_each(|impact| *impact = (*impact / 2.0).sqrt());
    }
}
