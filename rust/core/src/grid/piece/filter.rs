//! Whole-number weights for each place that a sample of the grid can have between two of the device's.
//!
//! One weighted sum then does what would take two steps, following the clock and low-passing, and does it
//! only for the samples that are kept.

use crate::signal::{LOBES, windowed_sinc};

/// Weights come in groups of this many, the width of the widest vector.
pub const GROUP: usize = 16;
/// Places are told apart to this share of the slower rate's period, or finer: 0.2 ms at 20 Hz.
const PLACES_PER_PERIOD: f64 = 256.0;
/// The low-pass may lose its outermost weights, which are under 0.2 % of the largest, to save a group.
const LEAST_SHARE_KEPT: f64 = 0.94;

#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Group(pub [i16; GROUP]);

pub struct Filter {
    /// How many groups each place has. Half their weights are for the samples up to it.
    pub groups: usize,
    /// There are `1 << place_bits` places from one sample to the next.
    pub place_bits: u32,
    /// The weights of each place sum to exactly this, so a constant comes through as it is.
    pub gain: f32,
    pub weights: Vec<Group>,
}

impl Filter {
    /// The low-pass of [`crate::signal::resample`], for this many of the device's samples to one of the grid's.
    pub fn low_pass(inputs_per_output: f64) -> Self {
        let lobe = inputs_per_output.max(1.0);
        Self::new(Self::low_pass_taps(lobe), PLACES_PER_PERIOD / lobe, |away| windowed_sinc(away / lobe))
    }

    pub fn low_pass_taps(inputs_per_output: f64) -> usize {
        let whole = 2.0 * LOBES as f64 * inputs_per_output.max(1.0);
        ((LEAST_SHARE_KEPT * whole).ceil() as usize).next_multiple_of(GROUP)
    }

    /// The six-point Lagrange polynomial of [`super::interpolate`], for a device at the grid's own rate.
    pub fn polynomial() -> Self {
        Self::new(GROUP, 2.0 * PLACES_PER_PERIOD, |away| {
            let own = away.ceil() as i32;
            let others = (-2..=3).filter(|&other| other != own).map(|other| f64::from(own - other));
            if (-2..=3).contains(&own) { others.map(|apart| 1.0 - away / apart).product() } else { 0.0 }
        })
    }

    pub fn taps(&self) -> usize {
        self.groups * GROUP
    }

    /// `weight` is given how many samples after the place a tap lies.
    fn new(taps: usize, least_places: f64, weight: impl Fn(f64) -> f64) -> Self {
        let places = (least_places.ceil() as usize).next_power_of_two();
        let shares_at = |place: usize| {
            let first = 1.0 - (taps / 2) as f64 - place as f64 / places as f64;
            let weights: Vec<f64> = (0..taps).map(|tap| weight(first + tap as f64)).collect();
            let sum: f64 = weights.iter().sum();
            weights.into_iter().map(|weight| weight / sum).collect()
        };
        let shares: Vec<Vec<f64>> = (0..places).map(shares_at).collect();
        // A weight must fit 16 bits, and a sum of the largest codes 32.
        let is_modest = |shares: &Vec<f64>| {
            shares.iter().all(|&share| share < 0.99) && shares.iter().map(|s| s.abs()).sum::<f64>() < 1.9
        };
        let gain = if shares.iter().all(is_modest) { 32768.0 } else { 16384.0 };
        let weights: Vec<i16> = shares.iter().flat_map(|shares| rounded(shares, gain)).collect();
        Self {
            groups: taps / GROUP,
            place_bits: places.ilog2(),
            gain: gain as f32,
            weights: weights.as_chunks().0.iter().copied().map(Group).collect(),
        }
    }
}

/// Rounds the running sum, not each weight, so that the errors cancel at low frequencies.
fn rounded(shares: &[f64], gain: f64) -> impl Iterator<Item = i16> {
    shares.iter().scan(0.0, move |sum: &mut f64, share| {
        let before = sum.round();
        *sum += share * gain;
        Some((sum.round() - before) as i16)
    })
}
