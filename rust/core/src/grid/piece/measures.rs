//! Each second's ENMO, MAD, means and SDs.
//!
//! A second is summed in eight lanes, and the lanes in a fixed order, so every CPU gives the same bits.

use std::ops::Range;

use crate::grid::seconds::Seconds;
use crate::signal::{LANES, Lanes};

/// The values given must go on this far past the last second.
pub const SLACK: usize = LANES;

/// Room for two sums of each second.
pub type Sums = [LaneSums; 2];

/// One sum of each second, first lane by lane and then as a total.
#[derive(Default)]
pub struct LaneSums {
    lanes: Vec<[f32; LANES]>,
    folded: Vec<f32>,
}

impl LaneSums {
    #[inline(always)]
    fn lanes(&mut self, seconds: usize) -> &mut [[f32; LANES]] {
        self.lanes.resize(seconds, [0.0; LANES]);
        &mut self.lanes[..seconds]
    }

    /// Adds neighbours three times over, which vectorises across the seconds.
    #[inline(always)]
    fn totals(&mut self) -> &mut [f32] {
        let seconds = self.lanes.len();
        self.folded.resize(4 * seconds, 0.0);
        let (lanes, folded) = (self.lanes.as_flattened_mut(), &mut self.folded[..]);
        add_pairs(lanes, folded);
        add_pairs(folded, &mut lanes[..2 * seconds]);
        add_pairs(lanes, &mut folded[..seconds]);
        &mut folded[..seconds]
    }
}

/// Fills the measures of the norm. Second `s` has the samples from `firsts[s]` to `firsts[s + 1]`.
#[inline(always)]
pub fn measure_norms(norms_g: &[f32], firsts: &[usize], [plain, positive]: &mut Sums, out: &mut Seconds) {
    let seconds = firsts.len() - 1;
    let (means_g, enmo_mg, mad_mg) =
        (&mut out.mean_norms_g[..seconds], &mut out.enmo_mg[..seconds], &mut out.mad_mg[..seconds]);
    // Until its turn, MAD's column holds the number of samples.
    let (excesses_g, positives_g, counts) = (plain.lanes(seconds), positive.lanes(seconds), mad_mg);
    for second in 0..seconds {
        let samples = samples_of(firsts, second);
        counts[second] = samples.len() as i32 as f32;
        [Lanes(excesses_g[second]), Lanes(positives_g[second])] = lane_sums(
            norms_g,
            samples,
            1.0,
            #[inline(always)]
            |excess_g| [excess_g, excess_g.max(Lanes::splat(0.0))],
        );
    }
    let (excesses_g, positives_g) = (&plain.totals()[..seconds], &positive.totals()[..seconds]);
    for second in 0..seconds {
        means_g[second] = 1.0 + excesses_g[second] / counts[second];
        enmo_mg[second] = 1000.0 * positives_g[second] / counts[second];
    }
    let distances_g = plain.lanes(seconds);
    for second in 0..seconds {
        [Lanes(distances_g[second])] = lane_sums(
            norms_g,
            samples_of(firsts, second),
            means_g[second],
            #[inline(always)]
            |away_g| [away_g.map(f32::abs)],
        );
    }
    let (distances_g, mad_mg) = (&plain.totals()[..seconds], counts);
    for second in 0..seconds {
        mad_mg[second] = 1000.0 * distances_g[second] / mad_mg[second];
    }
}

/// Fills the means and SDs of one axis from its samples on the grid.
#[inline(always)]
pub fn measure_axis(
    values_g: &[f32],
    rate_hz: usize,
    axis: usize,
    [plain, squared]: &mut Sums,
    out: &mut Seconds,
) {
    let seconds = out.states.len();
    let (aways_g, squares) = (plain.lanes(seconds), squared.lanes(seconds));
    // Taken from the second's first value, the squares lose nothing to gravity, and a constant has an SD of 0.
    for second in 0..seconds {
        let values_g = &values_g[second * rate_hz..];
        [Lanes(aways_g[second]), Lanes(squares[second])] = lane_sums(
            values_g,
            0..rate_hz,
            values_g[0],
            #[inline(always)]
            |away_g| [away_g, away_g * away_g],
        );
    }
    let (aways_g, squares) = (&mut plain.totals()[..seconds], &mut squared.totals()[..seconds]);
    let (means_g, sds_g, share) =
        (&mut out.means_g[..seconds], &mut out.sds_g[..seconds], 1.0 / rate_hz as f32);
    for second in 0..seconds {
        aways_g[second] *= share;
        squares[second] = (squares[second] * share - aways_g[second] * aways_g[second]).abs().sqrt();
    }
    // Apart from the loop above, so that the roots are taken in vectors.
    for second in 0..seconds {
        means_g[second][axis] = values_g[second * rate_hz] + aways_g[second];
        sds_g[second][axis] = squares[second];
    }
}

/// A second between two samples of a slow stretch takes the one before it.
#[inline(always)]
fn samples_of(firsts: &[usize], second: usize) -> Range<usize> {
    let end = firsts[second + 1].max(1);
    firsts[second].min(end - 1)..end
}

/// Sums the `terms` of how far each of `samples` is from `centre`. They must be 0 for a distance of 0.
#[inline(always)]
fn lane_sums<const SUMS: usize>(
    values: &[f32],
    samples: Range<usize>,
    centre: f32,
    terms: impl Fn(Lanes<f32>) -> [Lanes<f32>; SUMS],
) -> [Lanes<f32>; SUMS] {
    const MASKS: [u32; 2 * LANES] = [!0, !0, !0, !0, !0, !0, !0, !0, 0, 0, 0, 0, 0, 0, 0, 0];
    let (whole, rest) = ((samples.end - samples.start) / LANES, (samples.end - samples.start) % LANES);
    let centre = Lanes::splat(centre);
    let groups = values[samples.start..][..(whole + 1) * LANES].as_chunks::<LANES>().0;
    let (mut last, mask) = (Lanes(groups[whole]) - centre, &MASKS[LANES - rest..][..LANES]);
    for lane in 0..LANES {
        last.0[lane] = f32::from_bits(last.0[lane].to_bits() & mask[lane]);
    }
    let mut sums = terms(last);
    for group in 0..whole {
        let terms = terms(Lanes(groups[group]) - centre);
        for sum in 0..SUMS {
            sums[sum] = sums[sum] + terms[sum];
        }
    }
    sums
}

#[inline(always)]
fn add_pairs(values: &[f32], sums: &mut [f32]) {
    let pairs = &values.as_chunks::<2>().0[..sums.len()];
    for at in 0..sums.len() {
        sums[at] = pairs[at][0] + pairs[at][1];
    }
}
