//! The means and SDs of a part of each window.

use std::ops::Range;

use super::bands::STEPS_PER_S;
use super::row::Row;
use super::window::{OWN, STEPS, Windows};
use crate::vector::Vector;

/// The levels of the second before, the own and the next. The own stands in for one past a gap.
#[inline(always)]
pub fn put_single_seconds<V: Vector>(windows: &Windows<V>, row: &mut Row<V>) {
    let mut levels = [[V::ZERO; 7]; 3];
    let firsts = [OWN.start - STEPS_PER_S, OWN.start, OWN.end];
    for at in 0..3 {
        levels[at] = Moments::of(windows, firsts[at]..firsts[at] + STEPS_PER_S, &windows.present).levels();
    }
    for (at, second) in levels.iter().enumerate() {
        for (place, &level) in second.iter().enumerate() {
            row.put(windows.present[firsts[at]].above(V::ZERO).select(level, levels[1][place]));
        }
    }
}

pub struct Moments<V> {
    pub weight: V,
    pub means_g: [V; 4],
    pub sds_g: [V; 4],
}

impl<V: Vector> Moments<V> {
    #[inline(always)]
    pub fn of(windows: &Windows<V>, span: Range<usize>, weights: &[V; STEPS]) -> Self {
        let (mut weight, mut means_g, mut sds_g) = (V::ZERO, [V::ZERO; 4], [V::ZERO; 4]);
        for step in span.clone() {
            weight = weight + weights[step];
            for (at, sum) in means_g.iter_mut().enumerate() {
                *sum = sum.plus_product(weights[step], windows.channels_g[at][step]);
            }
        }
        let scale = weight.recip();
        for mean in &mut means_g {
            *mean = *mean * scale;
        }
        for step in span {
            for at in 0..4 {
                let deviation = windows.channels_g[at][step] - means_g[at];
                sds_g[at] = sds_g[at].plus_product(weights[step] * deviation, deviation);
            }
        }
        for sd in &mut sds_g {
            *sd = (*sd * scale).sqrt();
        }
        Self { weight, means_g, sds_g }
    }

    /// Posture and strength. Square roots give a shuffle as much room as a run.
    #[inline(always)]
    pub fn levels(&self) -> [V; 7] {
        let ([up, forward, side, impact], sds_g) = (self.means_g, self.sds_g);
        [up, forward, side, sds_g[0].sqrt(), sds_g[1].sqrt(), sds_g[2].sqrt(), impact.sqrt()]
    }
}
