//! The seven seconds around each of eight seconds, a window in each lane.

use std::f32::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use super::bands::{Bands, Place, STEPS_PER_S};
use crate::vector::{LANES, Vector, to_columns};

pub const REACH_S: usize = 3;
pub const OWN: Range<usize> = REACH_S * STEPS_PER_S..(REACH_S + 1) * STEPS_PER_S;
/// Four seconds, and all seven.
pub const NARROW: Range<usize> = OWN.start - 15..OWN.end + 15;
pub const WIDE: Range<usize> = 0..(2 * REACH_S + 1) * STEPS_PER_S;
/// Room for a window, rounded up to whole vectors.
pub const STEPS: usize = WIDE.end.next_multiple_of(LANES);

/// Rows: up, forward and side, in the device's axes.
pub type Rotation<T = f32> = [[T; 3]; 3];

/// The square root of a Hann taper, for each step.
pub type Taper = [f32; STEPS];

pub static NARROW_TAPER: LazyLock<Taper> = LazyLock::new(|| taper(NARROW));
pub static WIDE_TAPER: LazyLock<Taper> = LazyLock::new(|| taper(WIDE));

fn taper(span: Range<usize>) -> Taper {
    let mut taper = [0.0; STEPS];
    for (at, weight) in taper[span.clone()].iter_mut().enumerate() {
        *weight = (PI * (at as f32 + 0.5) / span.len() as f32).sin();
    }
    taper
}

pub struct Windows<V> {
    /// Three axes and the impact; 0 past a gap.
    pub channels_g: [[V; STEPS]; 4],
    /// 1 where there is data, and 0 past a gap.
    pub present: [V; STEPS],
}

impl<V: Vector> Windows<V> {
    pub fn new() -> Self {
        Self { channels_g: [[V::ZERO; STEPS]; 4], present: [V::ZERO; STEPS] }
    }

    /// Takes up to eight places; the last fills the lanes that are left.
    #[inline(always)]
    pub fn cut(&mut self, bands: &Bands, places: &[Place]) {
        let (mut firsts, mut before, mut end) = ([0; LANES], V::ZERO, V::ZERO);
        for (lane, first) in firsts.iter_mut().enumerate() {
            let Place { own, stretch } = &places[lane.min(places.len() - 1)];
            *first = own - OWN.start;
            before.lanes_mut()[lane] = stretch.start.saturating_sub(*first) as f32 - 1.0;
            end.lanes_mut()[lane] = (stretch.end - *first) as f32;
        }
        for (at, band) in bands.channels_g.iter().enumerate() {
            let mut rows = [&band[..STEPS]; LANES];
            for lane in 0..LANES {
                rows[lane] = &band[firsts[lane]..][..STEPS];
            }
            to_columns(rows, &mut self.channels_g[at]);
        }
        self.present.fill(V::splat(1.0));
        if before.above(V::splat(-1.0)).bits() | V::splat(WIDE.end as f32).above(end).bits() == 0 {
            return;
        }
        for step in WIDE {
            let at = V::splat(step as f32);
            let is_present = at.above(before).select(end.above(at), V::ZERO);
            self.present[step] = is_present.select(V::splat(1.0), V::ZERO);
            for channel in &mut self.channels_g {
                channel[step] = is_present.select(channel[step], V::ZERO);
            }
        }
    }

    #[inline(always)]
    pub fn turn(&mut self, rotation: &Rotation<V>) {
        for step in WIDE {
            let sample_g = self.sample_g(step);
            for (axis, &direction) in rotation.iter().enumerate() {
                self.channels_g[axis][step] = dot(sample_g, direction);
            }
        }
    }

    #[inline(always)]
    fn sample_g(&self, step: usize) -> [V; 3] {
        [self.channels_g[0][step], self.channels_g[1][step], self.channels_g[2][step]]
    }

    /// Axes that turn with the sensor: the mean, and across it the line of the strongest movement,
    /// pointing to where its peaks are.
    #[inline(always)]
    pub fn own_axes(&self) -> Rotation<V> {
        let (taper, one) = (&*WIDE_TAPER, V::splat(1.0));
        let mut weights = [V::ZERO; STEPS];
        let (mut total, mut sum_g) = (V::ZERO, [V::ZERO; 3]);
        for step in WIDE {
            weights[step] = self.present[step].scaled(taper[step] * taper[step]);
            total = total + weights[step];
            sum_g = plus_scaled(sum_g, self.sample_g(step), weights[step]);
        }
        let up = unit(plus_scaled([V::ZERO; 3], sum_g, total.recip()));
        let along_x = V::splat(0.7).above(up[0].max(V::ZERO - up[0])).select(one, V::ZERO);
        let first = unit(cross(up, [along_x, one - along_x, V::ZERO]));
        let second = cross(up, first);

        let (mut product, mut excess) = (V::ZERO, V::ZERO);
        for step in WIDE {
            let (a, b) = (dot(self.sample_g(step), first), dot(self.sample_g(step), second));
            product = product.plus_product(a * b, weights[step]);
            excess = excess.plus_product(a * a - b * b, weights[step]);
        }
        let (mut sin, mut cos) = (V::ZERO, V::ZERO);
        for lane in 0..LANES {
            let angle = (2.0 * product.lanes()[lane]).atan2(excess.lanes()[lane]) / 2.0;
            (sin.lanes_mut()[lane], cos.lanes_mut()[lane]) = angle.sin_cos();
        }
        let line = plus_scaled(plus_scaled([V::ZERO; 3], first, cos), second, sin);

        let mut skew = V::ZERO;
        for step in WIDE {
            let along = dot(self.sample_g(step), line);
            skew = skew.plus_product(along * along * along, weights[step]);
        }
        let across = plus_scaled([V::ZERO; 3], line, V::ZERO.above(skew).select(V::splat(-1.0), one));
        [up, across, cross(up, across)]
    }
}

#[inline(always)]
fn dot<V: Vector>(a: [V; 3], b: [V; 3]) -> V {
    (a[0] * b[0]).plus_product(a[1], b[1]).plus_product(a[2], b[2])
}

#[inline(always)]
fn plus_scaled<V: Vector>(a: [V; 3], b: [V; 3], factor: V) -> [V; 3] {
    [a[0].plus_product(b[0], factor), a[1].plus_product(b[1], factor), a[2].plus_product(b[2], factor)]
}

#[inline(always)]
fn cross<V: Vector>(a: [V; 3], b: [V; 3]) -> [V; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The x axis stands in for a vector without a length.
#[inline(always)]
fn unit<V: Vector>(vector: [V; 3]) -> [V; 3] {
    let length = dot(vector, vector).sqrt();
    let (has_length, mut unit) = (length.above(V::splat(1e-6)), [V::splat(1.0), V::ZERO, V::ZERO]);
    for axis in 0..3 {
        unit[axis] = has_length.select(vector[axis] / length, unit[axis]);
    }
    unit
}
