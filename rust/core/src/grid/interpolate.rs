//! From the device's own sample times to even ones at nearly the same rate.
//!
//! A six-point Lagrange polynomial keeps the amplitude of gait at the lowest rates, where a straight line
//! would lose up to a third of it, by an amount that wanders with the clock.

use std::array::from_fn;

const LANES: usize = 8;
const POINTS: usize = 6;
/// How many copies of its first value an axis must start with.
pub const LEAD: usize = 2;
const TRAIL: usize = LANES + POINTS;
/// Rounding in a time must not decide between two samples.
const SLACK_S: f64 = 1e-5;

/// Gives `count` samples from `start_s` on, holding the first and last value beyond the ends.
#[inline(always)]
pub fn interpolate(
    times_s: &mut Vec<f64>,
    axes: &mut [Vec<f32>; 3],
    (start_s, rate_hz, count): (f64, f64, usize),
    out: &mut [Vec<f32>; 3],
) {
    let samples = times_s.len();
    let place = |time_s: f64| (((time_s - SLACK_S - start_s) * rate_hz).ceil() as usize).min(count);
    let (first, end) = (place(times_s[0]), place(times_s[samples - 1]));
    times_s.resize(samples + TRAIL, f64::INFINITY);
    for (axis, out) in axes.iter_mut().zip(&mut *out) {
        axis.resize(LEAD + samples + TRAIL, axis[LEAD + samples - 1]);
        out.resize(count + LANES, 0.0);
        out[..first].fill(axis[0]);
    }

    let period_s = 1.0 / rate_hz;
    let lane_offsets_s: [f64; LANES] = from_fn(|lane| lane as f64 * period_s);
    let (mut done, mut before) = (first, 0);
    while done < end {
        let time_s = start_s + done as f64 * period_s;
        while times_s[before + 1] <= time_s + SLACK_S {
            before += 1;
        }
        // The rates nearly agree, so each next output mostly follows the next input. All lanes are computed
        // on that guess, and kept as far as it held.
        let around_s = &times_s[before..before + LANES + 1];
        let (mut fractions, mut held) = ([0.0; LANES], true);
        let (mut since_s, mut apart_s) = ([0.0f32; LANES], [0.0f32; LANES]);
        for lane in 0..LANES {
            since_s[lane] = (time_s + lane_offsets_s[lane] - around_s[lane]) as f32;
            apart_s[lane] = (around_s[lane + 1] - around_s[lane]) as f32;
        }
        let fits = |lane: usize| {
            let since_s = since_s[lane] + SLACK_S as f32;
            (since_s >= 0.0) & (since_s < apart_s[lane])
        };
        for lane in 0..LANES {
            fractions[lane] = since_s[lane] / apart_s[lane];
            held &= fits(lane);
        }
        let weights = lagrange_weights(fractions);
        for (axis, out) in axes.iter().zip(&mut *out) {
            let values = &axis[before..before + LANES + POINTS - 1];
            let mut sums = [0.0; LANES];
            for (point, weights) in weights.iter().enumerate() {
                for lane in 0..LANES {
                    sums[lane] += weights[lane] * values[point + lane];
                }
            }
            out[done..done + LANES].copy_from_slice(&sums);
        }
        let kept = if held { LANES } else { 1 + (1..LANES).take_while(|&lane| fits(lane)).count() };
        done += kept;
        before += kept - 1;
    }

    times_s.truncate(samples);
    for (axis, out) in axes.iter_mut().zip(out) {
        axis.truncate(LEAD + samples);
        out.truncate(count);
        out[end..].fill(axis[LEAD + samples - 1]);
    }
}

/// The weights of the points at -2 to 3, for a place between 0 and 1.
#[inline(always)]
fn lagrange_weights(fractions: [f32; LANES]) -> [[f32; LANES]; POINTS] {
    let mut weights = [[0.0; LANES]; POINTS];
    for (lane, t) in fractions.into_iter().enumerate() {
        let (outer, middle, inner) = ((t + 2.0) * (t - 3.0), (t + 1.0) * (t - 2.0), t * (t - 1.0));
        let far = middle * inner * (1.0 / 120.0);
        let near = outer * inner * (1.0 / 24.0);
        let next = outer * middle * (1.0 / 12.0);
        weights[0][lane] = far * (3.0 - t);
        weights[1][lane] = near * (t - 2.0);
        weights[2][lane] = next * (1.0 - t);
        weights[3][lane] = next * t;
        weights[4][lane] = near * (-1.0 - t);
        weights[5][lane] = far * (t + 2.0);
    }
    weights
}
