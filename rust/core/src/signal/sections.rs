//! Designs a Butterworth filter as second-order sections, by the bilinear transform.

use std::f64::consts::PI;

use realfft::num_complex::Complex64;

use crate::{Error, Result};

const MAX_ORDER: usize = 24;

/// `(1 + b1/z + b2/z²) / (1 + a1/z + a2/z²)`; the gain of all sections is applied once, in front.
#[derive(Debug, Clone, Copy)]
pub struct Section {
    pub b1: f64,
    pub b2: f64,
    pub a1: f64,
    pub a2: f64,
}

#[derive(Debug, Clone)]
pub struct Design {
    pub gain: f64,
    pub sections: Vec<Section>,
    pub poles: usize,
    /// The size of the slowest pole: what is left of a disturbance after each sample.
    pub decay: f64,
}

impl Design {
    pub fn new(rate_hz: f64, low_hz: Option<f64>, high_hz: Option<f64>, order: usize) -> Result<Self> {
        if !(1..=MAX_ORDER).contains(&order) {
            return Err(Error::Argument(format!("order must be from 1 to {MAX_ORDER}, not {order}")));
        }
        let low = low_hz.map(|hz| prewarp("low_hz", hz, rate_hz)).transpose()?;
        let high = high_hz.map(|hz| prewarp("high_hz", hz, rate_hz)).transpose()?;
        let mut design = Self { gain: 1.0, sections: Vec::new(), poles: 0, decay: 0.0 };
        // One pole of each conjugate pair of the analogue prototype, then the real pole of an odd order.
        for index in (0..order.div_ceil(2)).rev() {
            let pole = Complex64::from_polar(1.0, PI * (order + 2 * index + 1) as f64 / (2 * order) as f64);
            let is_real = 2 * index + 1 == order;
            match (low, high) {
                (None, Some(edge)) if is_real => design.add(&[pole * edge], edge, [1.0, 0.0]),
                (None, Some(edge)) => design.add(&pair(pole * edge), edge * edge, [2.0, 1.0]),
                (Some(edge), None) if is_real => design.add(&[pole * edge], 1.0, [-1.0, 0.0]),
                (Some(edge), None) => design.add(&pair(pole * edge), 1.0, [-2.0, 1.0]),
                (Some(low), Some(high)) if low < high => {
                    let centre = pole * (high - low) / 2.0;
                    let offset = (centre * centre - low * high).sqrt();
                    let split = [centre + offset, centre - offset];
                    for poles in if is_real { vec![split] } else { split.map(pair).to_vec() } {
                        design.add(&poles, high - low, [0.0, -1.0]);
                    }
                }
                (Some(_), Some(_)) => {
                    return Err(Error::Argument(
                        "low_hz must be below high_hz: they bound the pass band".into(),
                    ));
                }
                (None, None) => {
                    return Err(Error::Argument(
                        "give low_hz for a high-pass, high_hz for a low-pass, or both for a band-pass".into(),
                    ));
                }
            }
        }
        Ok(design)
    }

    /// Adds a section for one or two analogue poles.
    fn add(&mut self, analogue: &[Complex64], gain: f64, [b1, b2]: [f64; 2]) {
        let mut digital = [Complex64::ZERO; 2];
        let mut gain = Complex64::from(gain);
        for (digital, pole) in digital.iter_mut().zip(analogue) {
            *digital = (1.0 + pole) / (1.0 - pole);
            gain /= 1.0 - pole;
            self.decay = self.decay.max(digital.norm());
        }
        let [first, second] = digital;
        self.sections.push(Section { b1, b2, a1: -(first + second).re, a2: (first * second).re });
        self.gain *= gain.re;
        self.poles += analogue.len();
    }
}

impl Section {
    /// The state after a constant input for ever, and the output then.
    #[inline(always)]
    pub fn steady(&self, input: f64) -> ([f64; 2], f64) {
        let output = input * (1.0 + self.b1 + self.b2) / (1.0 + self.a1 + self.a2);
        ([output - input, self.b2 * input - self.a2 * output], output)
    }
}

fn pair(pole: Complex64) -> [Complex64; 2] {
    [pole, pole.conj()]
}

fn prewarp(name: &str, edge_hz: f64, rate_hz: f64) -> Result<f64> {
    let nyquist_hz = rate_hz / 2.0;
    if edge_hz > 0.0 && edge_hz < nyquist_hz {
        return Ok((PI * edge_hz / rate_hz).tan());
    }
    Err(Error::Argument(format!(
        "{name} must lie between 0 and half the rate, {nyquist_hz} Hz, not {edge_hz}"
    )))
}
