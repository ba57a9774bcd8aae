//! A Butterworth filter as second-order sections: designing them, by the bilinear transform, and running them.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Sub};

use realfft::num_complex::Complex64;

use super::lanes::{Lanes, Real};
use crate::{Error, Result};

const MAX_ORDER: usize = 24;
/// A share of a disturbance that is lost in rounding.
const FORGOTTEN: f64 = 1e-18;
/// Sections that magnify rounding more than this are not run in `f32`.
const MAX_ROUNDING_GAIN: f64 = 50.0;
const MAX_BENIGN_POLES: usize = 8;

/// What the sections run on: one number, or eight side by side.
pub trait Value: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn of(value: f64) -> Self;
    /// Far below any signal, and far above the slow subnormal numbers that a state sinks into at rest.
    fn floor() -> Self;
}

impl Value for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn floor() -> Self {
        f64::MIN_POSITIVE / f64::EPSILON / f64::EPSILON
    }
}

impl<T: Real> Value for Lanes<T> {
    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::splat(T::narrow(value))
    }

    #[inline(always)]
    fn floor() -> Self {
        Self::splat(T::min_positive_value() / T::epsilon() / T::epsilon())
    }
}

/// `(1 + b1/z + b2/z²) / (1 + a1/z + a2/z²)`; the gain of all sections is applied once, in front.
#[derive(Debug, Clone, Copy)]
struct Section {
    b1: f64,
    b2: f64,
    a1: f64,
    a2: f64,
}

#[derive(Debug, Clone)]
pub struct Design {
    gain: f64,
    sections: Vec<Section>,
    pub poles: usize,
    /// The size of the slowest pole: what is left of a disturbance after each sample.
    decay: f64,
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

    /// The samples after which the filter has forgotten how it started.
    pub fn memory(&self) -> usize {
        if self.decay >= 1.0 {
            return usize::MAX;
        }
        (FORGOTTEN.ln() / self.decay.ln()) as usize + 4 * self.poles
    }

    /// Whether `f32` arithmetic stays within about 1e-5 of the signal's size. Edges near 0 Hz or half
    /// the rate, and narrow bands, put poles so close to the unit circle that it would not.
    pub fn is_benign(&self) -> bool {
        let margin = |&Section { a1, a2, .. }: &Section| (1.0 + a2 - a1.abs()).min((1.0 - a2) / 4.0);
        self.poles <= MAX_BENIGN_POLES
            && self.sections.iter().all(|section| margin(section) * MAX_ROUNDING_GAIN > 1.0)
    }

    /// The sections' states after an input that has always been `level`.
    #[inline(always)]
    pub fn steady_states<V: Value>(&self, level: V) -> Vec<[V; 2]> {
        let mut input = level * V::of(self.gain);
        let mut states = Vec::with_capacity(self.sections.len());
        for &Section { b1, b2, a1, a2 } in &self.sections {
            let output = input * V::of((1.0 + b1 + b2) / (1.0 + a1 + a2));
            states.push([output - input, input * V::of(b2) - output * V::of(a2)]);
            input = output;
        }
        states
    }

    /// Filters a cache-sized batch in place, from the last to the first if `BACKWARD`.
    #[inline(always)]
    pub fn run<V: Value, const BACKWARD: bool>(&self, states: &mut [[V; 2]], values: &mut [V]) {
        let (section_pairs, odd_section) = self.sections.as_chunks::<2>();
        let (state_pairs, odd_state) = states.as_chunks_mut::<2>();
        let mut gain = self.gain;
        for pair in 0..section_pairs.len() {
            cascade::<V, 2, BACKWARD>(gain, &section_pairs[pair], &mut state_pairs[pair], values);
            gain = 1.0;
        }
        if let ([section], [state]) = (odd_section, odd_state) {
            cascade::<V, 1, BACKWARD>(gain, &[*section], std::array::from_mut(state), values);
        }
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

/// Two sections at a time keep their states in registers and hide each other's latency.
#[inline(always)]
fn cascade<V: Value, const N: usize, const BACKWARD: bool>(
    gain: f64,
    sections: &[Section; N],
    states: &mut [[V; 2]; N],
    values: &mut [V],
) {
    let (sections, mut held) = (*sections, *states);
    for step in 0..values.len() {
        let value = &mut values[if BACKWARD { values.len() - 1 - step } else { step }];
        let mut input = *value * V::of(gain);
        for number in 0..N {
            let (Section { b1, b2, a1, a2 }, [near, far]) = (sections[number], held[number]);
            let output = input + near;
            held[number] =
                [(input * V::of(b1) + far) - output * V::of(a1), input * V::of(b2) - output * V::of(a2)];
            input = output;
        }
        *value = input;
    }
    for number in 0..N {
        // Adding and taking away the floor rounds anything far smaller to zero.
        let [near, far] = held[number];
        states[number] = [near + V::floor() - V::floor(), far + V::floor() - V::floor()];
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
