//! The seven seconds around one second.

use std::f32::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use super::bands::{Bands, STEPS_PER_S};
use super::trace::Trace;

pub const REACH_S: usize = 3;
const WHOLE: Range<usize> = 0..(2 * REACH_S + 1) * STEPS_PER_S;
pub const OWN: Range<usize> = REACH_S * STEPS_PER_S..(REACH_S + 1) * STEPS_PER_S;

/// Rows: up, forward and side, in the device's axes.
pub type Rotation = [[f32; 3]; 3];

/// The parts of a window that are summarised, as a weight for each step.
pub struct Spans {
    pub previous: Trace,
    pub own: Trace,
    pub next: Trace,
    /// A Hann taper over four seconds.
    pub narrow: Trace,
    /// A Hann taper over all seven.
    pub wide: Trace,
}

pub static SPANS: LazyLock<Spans> = LazyLock::new(|| {
    let second = |first: usize| shaped(first..first + STEPS_PER_S, |_| 1.0);
    let hann = |steps: Range<usize>| shaped(steps, |place| (PI * place).sin().powi(2));
    Spans {
        previous: second(OWN.start - STEPS_PER_S),
        own: second(OWN.start),
        next: second(OWN.end),
        narrow: hann(OWN.start - 15..OWN.end + 15),
        wide: hann(WHOLE),
    }
});

/// `shape` goes from 0 to 1 across `steps`.
fn shaped(steps: Range<usize>, shape: impl Fn(f32) -> f32) -> Trace {
    let mut weights = Trace::ZERO;
    for (at, weight) in weights.0[steps.clone()].iter_mut().enumerate() {
        *weight = shape((at as f32 + 0.5) / steps.len() as f32);
    }
    weights
}

pub struct Window {
    pub axes_g: [Trace; 3],
    pub impact_g: Trace,
    /// 1 where there is data, and 0 past a gap.
    pub present: Trace,
}

impl Window {
    #[inline(always)]
    pub fn cut(bands: &Bands, second: usize) -> Self {
        let own = second * STEPS_PER_S;
        let from = own.saturating_sub(OWN.start)..(own + WHOLE.end - OWN.start).min(bands.impact_g.len());
        let to = OWN.start + from.start - own..OWN.start + from.end - own;
        let mut window = Self { axes_g: [Trace::ZERO; 3], impact_g: Trace::ZERO, present: Trace::ZERO };
        for axis in 0..3 {
            window.axes_g[axis].0[to.clone()].copy_from_slice(&bands.axes_g[axis][from.clone()]);
        }
        window.impact_g.0[to.clone()].copy_from_slice(&bands.impact_g[from]);
        window.present.0[to].fill(1.0);
        window
    }

    /// A span's weights, adding up to 1 over what is present; the own second's, if nothing is.
    #[inline(always)]
    pub fn weights(&self, span: &Trace) -> Trace {
        let weights = if span.dot(&self.present) > 0.0 { span.times(&self.present) } else { SPANS.own };
        let scale = weights.sum().recip();
        weights.map(|weight| weight * scale)
    }

    #[inline(always)]
    pub fn turned(&self, [up, forward, side]: &Rotation) -> Self {
        Self { axes_g: [self.along(up), self.along(forward), self.along(side)], ..*self }
    }

    #[inline(always)]
    fn along(&self, direction: &[f32; 3]) -> Trace {
        let [x, y, z] = &self.axes_g;
        x.zip(y, |x, y| x * direction[0] + y * direction[1]).zip(z, |sum, z| sum + z * direction[2])
    }

    /// Axes that turn with the sensor: the mean, and across it the line of the strongest movement,
    /// pointing to where its peaks are.
    #[inline(always)]
    pub fn own_axes(&self) -> Rotation {
        let weights = self.weights(&SPANS.wide);
        let [x, y, z] = &self.axes_g;
        let up = unit([weights.dot(x), weights.dot(y), weights.dot(z)]);
        let first = unit(cross(up, if up[0].abs() < 0.7 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] }));
        let second = cross(up, first);
        let (a, b) = (self.along(&first), self.along(&second));
        let (weighted_a, weighted_b) = (a.times(&weights), b.times(&weights));
        let angle = (2.0 * weighted_a.dot(&b)).atan2(weighted_a.dot(&a) - weighted_b.dot(&b)) / 2.0;
        let (sin, cos) = angle.sin_cos();
        let sign = a.zip(&b, |a, b| (a * cos + b * sin).powi(3)).dot(&weights).signum();
        let across = [0, 1, 2].map(|axis| sign * (first[axis] * cos + second[axis] * sin));
        [up, across, cross(up, across)]
    }
}

fn cross(a: [f32; 3], b: [f32; 3]) -> [f32; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn unit(vector: [f32; 3]) -> [f32; 3] {
    let length = vector.iter().map(|part| part * part).sum::<f32>().sqrt();
    if length > 1e-6 { vector.map(|part| part / length) } else { [1.0, 0.0, 0.0] }
}
