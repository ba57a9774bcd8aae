//! Between scores and probabilities. The exponential and the logarithm are polynomials without branches, so
//! that loops over them vectorise; both are good to about 2e-7.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use crate::simd::vectorised;
use crate::vector::Vector;
use crate::{Error, Result};

const MANTISSA_BITS: u32 = 23;

/// `x` is held within ±80, which keeps clear of subnormal numbers.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // Adding 1.5 * 2^23 leaves the rounded integer in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    // Few enough bits that its multiples are exact, and the rest of ln 2.
    const LN_2_PARTS: [f32; 2] = [355.0 / 512.0, -2.121_944_4e-4];
    let x = x.clamp(-80.0, 80.0);
    let rounded = x * LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * LN_2_PARTS[0] - (rounded - ROUNDER) * LN_2_PARTS[1];
    let mut series = 1.0 / 720.0;
    for factor in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
        series = series * rest + factor;
    }
    series * f32::from_bits((rounded.to_bits() << MANTISSA_BITS).wrapping_add(1.0_f32.to_bits()))
}

/// Of a positive, normal number, or NaN.
#[inline(always)]
fn ln(x: f32) -> f32 {
    let exponent = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) as i32 >> MANTISSA_BITS;
    let near_one = f32::from_bits(x.to_bits().wrapping_sub((exponent << MANTISSA_BITS) as u32));
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let square = ratio * ratio;
    let series = ratio * (2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * (2.0 / 7.0))));
    if x.is_nan() { x } else { exponent as f32 * LN_2 + series }
}

/// The softmax of the row in each lane.
#[inline(always)]
pub fn to_probabilities<V: Vector>(scores: &mut [V]) {
    let (mut largest, mut total) = (V::splat(f32::MIN), V::ZERO);
    for &score in &*scores {
        largest = score.max(largest);
    }
    for score in &mut *scores {
        *score = *score - largest;
        for value in score.lanes_mut() {
            *value = exp(*value);
        }
        total = total + *score;
    }
    for score in scores {
        *score = *score / total;
    }
}

/// Each probability is first held at least `margin` from 0 and 1.
pub fn log_odds(probabilities: &[f32], margin: f32, out: &mut [f32]) {
    vectorised(
        #[inline(always)]
        || {
            for (out, &probability) in out.iter_mut().zip(probabilities) {
                let held = if probability < margin { margin } else { probability };
                let held = if held > 1.0 - margin { 1.0 - margin } else { held };
                *out = ln(held / (1.0 - held));
            }
        },
    );
}

/// A logistic regression for each state. Its row of `weights` has a constant, and then a weight per cue.
/// A negative state gives NaN.
pub fn regress_by_state(states: &[i16], cues: &[&[f32]], weights: &[f32], out: &mut [f32]) -> Result<()> {
    let rows: Vec<_> = weights.chunks_exact(cues.len() + 1).collect();
    let is_known = |state: i16| i64::from(state) < rows.len() as i64;
    if cues.iter().any(|cue| cue.len() != states.len()) || !is_known(states.iter().fold(-1, |a, &b| a.max(b)))
    {
        return Err(Error::Argument("each second needs its cues, and weights for its state".into()));
    }
    vectorised(
        #[inline(always)]
        || {
            let mut end = 0;
            for run in states.chunk_by(|a, b| a == b) {
                let (first, sums) = (end, &mut out[end..][..run.len()]);
                end += run.len();
                let Ok(state) = usize::try_from(run[0]) else {
                    sums.fill(f32::NAN);
                    continue;
                };
                sums.fill(rows[state][0]);
                for (place, cue) in cues.iter().enumerate() {
                    let (cue, weight) = (&cue[first..][..sums.len()], rows[state][1 + place]);
                    for at in 0..sums.len() {
                        sums[at] += weight * cue[at];
                    }
                }
            }
            for value in out {
                *value = 1.0 / (1.0 + exp(-*value));
            }
        },
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_polynomials_follow_the_standard_library() {
        for x in (-8000..=8000).map(|step| step as f32 / 100.0) {
            assert!((exp(x) / x.exp() - 1.0).abs() < 4e-7, "exp {x}");
            assert!((ln(x.exp()) - x).abs() < 2e-7 * x.abs().max(1.0), "ln {x}");
        }
        assert!(exp(f32::NAN).is_nan() && ln(f32::NAN).is_nan());
    }
}
