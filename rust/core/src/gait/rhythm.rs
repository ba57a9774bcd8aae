//! How well a trace matches itself at each lag, around each second.

use super::trace::Trace;
use crate::GRID_HZ;
use crate::vector::{LANES, Vector};

/// Lags of up to 3.15 s.
pub const LAGS: usize = 64;
/// Neighbouring lags that share their earlier samples.
const BAND: usize = 2 * LANES;
/// A second is judged together with this many to either side.
const REACH_S: usize = 2;
/// A match from few pairs of samples is shrunk, as if this many more had not matched.
const DOUBT_PAIRS: f32 = 10.0;
const SILENCE: f32 = 1e-6;

/// From -1 to 1 per lag: the normalised square difference function of McLeod and Wyvill 2005.
pub type Matches = [f32; LAGS];

/// How far before a second its pairs begin: half the band's middle lag, which centres them on that second.
#[inline(always)]
const fn lead(band: usize) -> usize {
    (band * BAND + BAND / 2) / 2
}

/// Per second and lag, the summed products of its pairs of samples.
#[derive(Default)]
pub struct Rhythm {
    products: Vec<[f32; LAGS]>,
    /// Per lag, the energy of all samples that have a partner that much later.
    paired_energy: Vec<f64>,
}

impl Rhythm {
    #[inline(always)]
    pub fn fill<V: Vector>(&mut self, trace: &Trace) {
        self.products.resize(trace.samples / GRID_HZ, [0.0; LAGS]);
        for (second, products) in self.products.iter_mut().enumerate() {
            let mut sums = [[V::ZERO; 2]; LAGS / BAND];
            for channel in &trace.padded {
                add_products(&channel[second * GRID_HZ..][..GRID_HZ + 2 * LAGS], &mut sums);
            }
            *products = bytemuck::cast(sums);
        }
        self.paired_energy.clear();
        self.paired_energy
            .extend((0..LAGS).map(|lag| trace.energy_before[trace.samples.saturating_sub(lag)]));
    }

    #[inline(always)]
    pub fn around(&self, second: usize, trace: &Trace) -> Matches {
        let (first, end) = (second.saturating_sub(REACH_S), self.products.len().min(second + REACH_S + 1));
        let mut matches = [0.0; LAGS];
        for products in &self.products[first..end] {
            for lag in 0..LAGS {
                matches[lag] += products[lag];
            }
        }
        for (band, matches) in matches.as_chunks_mut::<BAND>().0.iter_mut().enumerate() {
            // The pairs' earlier samples run from `from` to `to`, or as far as they have a partner.
            let from = (first * GRID_HZ).saturating_sub(lead(band));
            let to = (end * GRID_HZ).saturating_sub(lead(band));
            let (before, shortest) = (&trace.energy_before, band * BAND);
            let (later_from, later_to) =
                (&before[from + shortest..][..BAND], &before[to + shortest..][..BAND]);
            let (earlier_from, earlier_to) = (before[from], before[to]);
            let paired = &self.paired_energy[shortest..][..BAND];
            let room = trace.samples as i32 - (shortest + from) as i32;
            for k in 0..BAND {
                let earlier_end = if paired[k] < earlier_to { paired[k] } else { earlier_to };
                let earlier = if earlier_end > earlier_from { earlier_end - earlier_from } else { 0.0 };
                let energy = (earlier + later_to[k] - later_from[k]) as f32;
                let pairs = (room - k as i32).min((to - from) as i32).max(0) as f32;
                matches[k] *= 2.0 * pairs / ((energy + SILENCE) * (pairs + DOUBT_PAIRS));
            }
        }
        matches
    }
}

/// `near` is one second with [`LAGS`] samples to either side.
#[inline(always)]
fn add_products<V: Vector>(near: &[f32], sums: &mut [[V; 2]; LAGS / BAND]) {
    // Samples a vector apart are taken together, since they share partners and so loads.
    for first in 0..GRID_HZ % LANES {
        add_every_eighth::<V, { GRID_HZ / LANES + 1 }>(&near[first..], sums);
    }
    for first in GRID_HZ % LANES..LANES {
        add_every_eighth::<V, { GRID_HZ / LANES }>(&near[first..], sums);
    }
}

#[inline(always)]
fn add_every_eighth<V: Vector, const SAMPLES: usize>(near: &[f32], sums: &mut [[V; 2]; LAGS / BAND]) {
    for (band, [low, high]) in sums.iter_mut().enumerate() {
        for sample in 0..SAMPLES {
            let at = LAGS - lead(band) + sample * LANES;
            let (earlier, later) = (V::splat(near[at]), &near[at + band * BAND..]);
            *low = low.plus_product(earlier, V::load(later));
            *high = high.plus_product(earlier, V::load(&later[LANES..]));
        }
    }
}
