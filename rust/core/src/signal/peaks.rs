//! The strongest FFT bins of each window.

use std::sync::Arc;

use realfft::num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};

use super::channels::Channels;
use super::lanes::{LANES, Lanes, Real};
use super::network::{Builder, Network};
use super::spectrum::Spectrum;
use super::windows::Windows;
use crate::simd::vectorised;
use crate::{Error, Result};

/// `peaks` frequencies per window and channel, strongest first, and the lower first among equals.
///
/// The mean is removed, so 0 Hz has no power. A window with a NaN or an infinity gives NaN.
pub fn peak_frequencies<T: Real>(
    channels: Channels<'_, T>,
    rate_hz: f64,
    windows: Windows,
    peaks: usize,
    out: &mut [T],
) -> Result<()> {
    let bins = windows.len / 2 + 1;
    if !(1..=bins).contains(&peaks) {
        return Err(Error::Argument(format!("n_peaks must be from 1 to {bins}, not {peaks}")));
    }
    if windows.count(channels.samples()) == 0 {
        return Ok(());
    }
    let bin_hz: &[T] =
        &(0..bins).map(|bin| T::narrow(bin as f64 * rate_hz / windows.len as f64)).collect::<Vec<_>>();
    if let Some(mut spectrum) = windows.suit_lanes().then(|| Spectrum::new(windows.len)).flatten() {
        let ranking = &Ranking::new(bin_hz, peaks);
        let mut slots = ranking.network.slots();
        return windows.in_lanes(channels, 1, peaks, out, move |rows, results| {
            for (window, results) in
                rows.windows(windows.len).step_by(windows.hop()).zip(results.chunks_mut(peaks))
            {
                ranking.run(spectrum.powers(window), &mut slots, results);
            }
        });
    }
    let mut transform = Transform::new(windows.len);
    windows.in_runs(channels, peaks, out, move |samples, out| {
        for (window, out) in samples.windows(windows.len).step_by(windows.step).zip(out.chunks_mut(peaks)) {
            match transform.powers(window) {
                Some(powers) => {
                    out.iter_mut().zip(strongest(powers, peaks)).for_each(|(out, bin)| *out = bin_hz[bin]);
                }
                None => out.fill(T::nan()),
            }
        }
    })
}

/// Ranks bins with a sorting network. A network moves only values, so each bin's number rides in the last
/// bits of its power; the rare window where those bits could matter is ranked again, exactly.
struct Ranking<'a, T> {
    bin_hz: &'a [T],
    tag_mask: u32,
    /// Gives the peaks, strongest first, and the runner-up if there is one.
    network: Network,
}

impl<'a, T: Real> Ranking<'a, T> {
    fn new(bin_hz: &'a [T], peaks: usize) -> Self {
        let mut builder = Builder::new(bin_hz.len());
        let mut outputs = builder.largest(0..bin_hz.len(), peaks + 1);
        outputs.reverse();
        Self {
            bin_hz,
            tag_mask: bin_hz.len().next_power_of_two() as u32 - 1,
            network: builder.finish(&outputs),
        }
    }

    fn run(&self, powers: &[Lanes<T>], slots: &mut [Lanes<T>], results: &mut [Lanes<T>]) {
        let mask = self.tag_mask;
        let (total, doubt) = vectorised(
            #[inline(always)]
            || {
                let mut total = Lanes::default();
                for bin in 0..powers.len() {
                    slots[bin] = powers[bin].map(|power| power.tagged(mask, mask - bin as u32));
                    total = total + powers[bin];
                }
                self.network.run(slots);
                // The largest power that equals its neighbour once the tags are gone. Zeros are in order.
                let (mut doubt, mut previous) = (Lanes::default(), Lanes::default());
                for &slot in self.network.outputs() {
                    let power = slots[slot].map(|key| key.tagged(mask, 0));
                    doubt = doubt.max(power.zip(previous, |a, b| if a == b { a } else { T::zero() }));
                    previous = power;
                }
                for (result, &slot) in results.iter_mut().zip(self.network.outputs()) {
                    let frequency =
                        |key: T| self.bin_hz[((mask - key.tag(mask)) as usize).min(powers.len() - 1)];
                    *result = slots[slot].map(frequency).spoilt_by(total);
                }
                (total, doubt)
            },
        );
        for lane in (0..LANES).filter(|&lane| doubt.0[lane] > T::zero() && total.0[lane].is_finite()) {
            let bins = strongest(powers.iter().map(|power| power.0[lane].widen()), results.len());
            results.iter_mut().zip(bins).for_each(|(result, bin)| result.0[lane] = self.bin_hz[bin]);
        }
    }
}

fn strongest(powers: impl Iterator<Item = f64>, peaks: usize) -> impl Iterator<Item = usize> {
    // The bits of a positive number order it; inverted, the strongest comes first.
    let mut ranked: Vec<(u64, usize)> = powers.map(|power| !power.to_bits()).zip(0..).collect();
    ranked.select_nth_unstable(peaks - 1);
    ranked.truncate(peaks);
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, bin)| bin)
}

/// One window at a time, for the lengths that [`Spectrum`] does not take.
#[derive(Clone)]
struct Transform {
    fft: Arc<dyn RealToComplex<f64>>,
    samples: Vec<f64>,
    bins: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Transform {
    fn new(window: usize) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(window);
        Self {
            samples: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
        }
    }

    /// `None` for a window that is not finite.
    fn powers<T: Real>(&mut self, window: &[T]) -> Option<impl Iterator<Item = f64>> {
        self.samples
            .iter_mut()
            .zip(window)
            .for_each(|(wide, sample)| *wide = sample.widen() - window[0].widen());
        self.fft
            .process_with_scratch(&mut self.samples, &mut self.bins, &mut self.scratch)
            .expect("the plan made these buffers");
        std::mem::take(&mut self.bins[0]).is_finite().then(|| self.bins.iter().map(Complex64::norm_sqr))
    }
}
