//! The grid's side of gravity calibration: the still windows to fit on, and applying the fit.

use super::large_pages;
use super::seconds::{Seconds, State, norm};
use crate::simd::vectorised;

/// Per axis, `corrected = raw * scale + offset_g`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Calibration {
    pub scale: [f32; 3],
    pub offset_g: [f32; 3],
}

impl Calibration {
    pub const NONE: Self = Self { scale: [1.0; 3], offset_g: [0.0; 3] };

    #[inline(always)]
    fn apply(self, raw_g: [f32; 3]) -> [f32; 3] {
        let [x, y, z] = self.stretch(raw_g);
        [x + self.offset_g[0], y + self.offset_g[1], z + self.offset_g[2]]
    }

    #[inline(always)]
    fn stretch(self, [x, y, z]: [f32; 3]) -> [f32; 3] {
        [x * self.scale[0], y * self.scale[1], z * self.scale[2]]
    }

    pub(super) fn then(self, next: Self) -> Self {
        Self { scale: next.stretch(self.scale), offset_g: next.apply(self.offset_g) }
    }

    /// ENMO and MAD come from raw samples that are gone by now. Reading the file twice would double the
    /// job, so they move by what the correction does along each second's mean direction.
    pub(super) fn correct(self, seconds: &mut Seconds) {
        let Seconds { states, means_g, sds_g, mean_norms_g, enmo_mg, mad_mg, .. } = seconds;
        vectorised(
            #[inline(always)]
            || {
                self.correct_norms(states, means_g, mean_norms_g, enmo_mg, mad_mg);
                for mean_g in means_g {
                    *mean_g = self.apply(*mean_g);
                }
                for sd_g in sds_g {
                    *sd_g = self.stretch(*sd_g);
                }
            },
        );
    }

    /// It has no branch, so that it vectorises.
    #[inline(always)]
    fn correct_norms(
        self,
        states: &[State],
        raw_means_g: &[[f32; 3]],
        norms_g: &mut [f32],
        enmos_mg: &mut [f32],
        mads_mg: &mut [f32],
    ) {
        let count = states.len();
        let (raw_means_g, norms_g) = (&raw_means_g[..count], &mut norms_g[..count]);
        let (enmos_mg, mads_mg) = (&mut enmos_mg[..count], &mut mads_mg[..count]);
        for second in 0..count {
            let raw_g = raw_means_g[second];
            let gain = norm(self.stretch(raw_g)) / norm(raw_g);
            let shift_g = norm(self.apply(raw_g)) - gain * norm(raw_g);
            let (norm_g, enmo_mg, mad_mg) = (norms_g[second], enmos_mg[second], mads_mg[second]);
            let (new_norm_g, new_mad_mg) = (norm_g * gain + shift_g, mad_mg * gain);
            let change_mg = expected_enmo_mg(new_norm_g, new_mad_mg) - expected_enmo_mg(norm_g, mad_mg);
            let is_corrected = (states[second] == State::Measured) & (norm(raw_g) != 0.0);
            enmos_mg[second] = if is_corrected { (enmo_mg + change_mg).max(0.0) } else { enmo_mg };
            norms_g[second] = if is_corrected { new_norm_g } else { norm_g };
            mads_mg[second] = if is_corrected { new_mad_mg } else { mad_mg };
        }
    }
}

/// ENMO if the norms were spread evenly around their mean.
#[inline(always)]
fn expected_enmo_mg(mean_norm_g: f32, mad_mg: f32) -> f32 {
    let (excess_mg, reach_mg) = ((mean_norm_g - 1.0) * 1000.0, 2.0 * mad_mg);
    let partly_mg = (excess_mg + reach_mg).powi(2) / (4.0 * reach_mg);
    if excess_mg.abs() >= reach_mg { excess_mg.max(0.0) } else { partly_mg }
}

pub(super) fn still_means_g(seconds: &Seconds, window_s: usize, max_sd_g: f32) -> Vec<[f32; 3]> {
    let (count, windows) = (window_s as f32, seconds.states.len() / window_s);
    let mut still_g = large_pages::with_capacity(windows);
    for window in 0..windows {
        let states = &seconds.states[window * window_s..][..window_s];
        let means_g = &seconds.means_g[window * window_s..][..window_s];
        let sds_g = &seconds.sds_g[window * window_s..][..window_s];
        let (mut centre_g, mut squares, mut is_still) = ([0.0; 3], [0.0; 3], true);
        for second in 0..window_s {
            is_still &= states[second] == State::Measured;
            for axis in 0..3 {
                centre_g[axis] += means_g[second][axis];
            }
        }
        for axis in 0..3 {
            centre_g[axis] /= count;
        }
        for second in 0..window_s {
            for axis in 0..3 {
                squares[axis] +=
                    sds_g[second][axis].powi(2) + (means_g[second][axis] - centre_g[axis]).powi(2);
            }
        }
        for axis in 0..3 {
            is_still &= squares[axis] < count * max_sd_g * max_sd_g;
        }
        if is_still {
            still_g.push(centre_g);
        }
    }
    still_g
}
