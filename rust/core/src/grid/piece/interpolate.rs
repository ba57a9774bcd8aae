//! From the device's own sample times to even ones at nearly the same rate.
//!
//! A six-point Lagrange polynomial keeps the amplitude of gait at the lowest rates, where a straight line
//! would lose up to a third of it, by an amount that wanders with the clock. From 80 Hz on, a line loses
//! under 2 % at 5 Hz and takes a third of the work.

use pulp::{Simd, WithSimd};

const POINTS: usize = 6;
const LINE_FROM_HZ: f64 = 80.0;
/// How many copies of its first value an axis must start with.
pub const LEAD: usize = 2;
/// Room for the widest vector to run past the end.
const TRAIL: usize = 64;
/// Rounding in a time must not decide between two samples; as a share of their distance.
const SLACK: f32 = 2e-3;

/// Fills `out` with `count` samples from `start_s` on, holding the first and last value beyond the ends.
pub struct Interpolation<'a> {
    pub times_s: &'a [f64],
    pub axes: &'a mut [Vec<f32>; 3],
    pub start_s: f64,
    pub rate_hz: f64,
    pub count: usize,
    pub out: &'a mut [Vec<f32>; 3],
    pub scratch: &'a mut Vec<f32>,
}

impl WithSimd for Interpolation<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { times_s, axes, start_s, rate_hz, count, out, scratch: drifts } = self;
        let samples = times_s.len();
        // Input `i` lies at output `i + drifts[i]`. The drifts are small, so 32 bits hold them well.
        drifts.resize(samples + TRAIL, 0.0);
        for (sample, drift) in drifts[..samples].iter_mut().enumerate() {
            *drift = ((times_s[sample] - start_s) * rate_hz - f64::from(sample as i32)) as f32;
        }
        drifts[samples..].fill(1e9);
        let place = |sample: usize| {
            let output = sample as f64 + f64::from(drifts[sample] - SLACK);
            (output.ceil() as usize).min(count)
        };
        let (first, end) = (place(0), place(samples - 1));
        for axis in 0..3 {
            axes[axis].resize(LEAD + samples + TRAIL, axes[axis][LEAD + samples - 1]);
            out[axis].resize(count + TRAIL, 0.0);
            out[axis][..first].fill(axes[axis][0]);
        }

        let [x, y, z] = out;
        let (inputs, outputs) = ([&axes[0][..], &axes[1], &axes[2]], [&mut x[..], y, z]);
        let is_fast = rate_hz >= LINE_FROM_HZ;
        let (mut done, mut before) = (first, 0);
        while done < end {
            let mut ahead = (done as isize - before as isize) as f32;
            while drifts[before + 1] <= ahead - 1.0 + SLACK {
                before += 1;
                ahead -= 1.0;
            }
            // The rates nearly agree, so each next output mostly follows the next input. All lanes are
            // computed on that guess, and kept as far as it held.
            let (fractions, kept) = fractions(simd, &drifts[before..], ahead);
            let values = [&inputs[0][before..], &inputs[1][before..], &inputs[2][before..]];
            let results = if is_fast {
                on_line(simd, values, fractions)
            } else {
                on_polynomial(simd, values, fractions)
            };
            for axis in 0..3 {
                S::as_mut_simd_f32s(&mut outputs[axis][done..][..S::F32_LANES]).0[0] = results[axis];
            }
            // As a branch, this lets the CPU start on the next lanes without waiting for `kept`.
            if kept == S::F32_LANES && drifts[before + S::F32_LANES] <= ahead + SLACK {
                (done, before) = (done + S::F32_LANES, before + S::F32_LANES);
            } else {
                (done, before) = (done + kept.max(1), before + kept.max(1) - 1);
            }
        }

        for axis in 0..3 {
            axes[axis].truncate(LEAD + samples);
            out[axis].truncate(count);
            out[axis][end..].fill(axes[axis][LEAD + samples - 1]);
        }
    }
}

#[inline(always)]
fn load<S: Simd>(values: &[f32]) -> S::f32s {
    S::as_simd_f32s(&values[..S::F32_LANES]).0[0]
}

/// How far each lane's output lies towards the next input, and in how many lanes it does lie between the two.
#[inline(always)]
fn fractions<S: Simd>(simd: S, drifts: &[f32], ahead: f32) -> (S::f32s, usize) {
    let (own, next) = (load::<S>(drifts), load::<S>(&drifts[1..]));
    let early = simd.greater_than_f32s(own, simd.splat_f32s(ahead + SLACK));
    let late = simd.less_than_or_equal_f32s(next, simd.splat_f32s(ahead - 1.0 + SLACK));
    let since = simd.sub_f32s(simd.splat_f32s(ahead), own);
    // Two inputs can be closer than 32 bits resolve.
    let apart = simd.add_f32s(simd.sub_f32s(next, own), simd.splat_f32s(1.0));
    let fractions = simd.div_f32s(since, simd.max_f32s(apart, simd.splat_f32s(10.0 * SLACK)));
    (fractions, simd.first_true_m32s(simd.or_m32s(early, late)))
}

#[inline(always)]
fn on_line<S: Simd>(simd: S, values: [&[f32]; 3], fractions: S::f32s) -> [S::f32s; 3] {
    let mut results = [fractions; 3];
    for axis in 0..3 {
        let values = &values[axis][LEAD..][..=S::F32_LANES];
        let (own, next) = (load::<S>(values), load::<S>(&values[1..]));
        results[axis] = simd.add_f32s(own, simd.mul_f32s(fractions, simd.sub_f32s(next, own)));
    }
    results
}

#[inline(always)]
fn on_polynomial<S: Simd>(simd: S, values: [&[f32]; 3], fractions: S::f32s) -> [S::f32s; 3] {
    let weights = lagrange_weights(simd, fractions);
    let mut sums = [simd.splat_f32s(0.0); 3];
    for axis in 0..3 {
        let values = &values[axis][..S::F32_LANES + POINTS];
        for (point, &weight) in weights.iter().enumerate() {
            sums[axis] = simd.add_f32s(sums[axis], simd.mul_f32s(weight, load::<S>(&values[point..])));
        }
    }
    sums
}

/// The weights of the points at -2 to 3, for places between 0 and 1.
#[inline(always)]
fn lagrange_weights<S: Simd>(simd: S, place: S::f32s) -> [S::f32s; POINTS] {
    macro_rules! from {
        ($point:expr) => {
            simd.sub_f32s(place, simd.splat_f32s($point))
        };
    }
    macro_rules! product {
        ($first:expr $(, $factor:expr)+) => {{
            let product = $first;
            $(let product = simd.mul_f32s(product, $factor);)+
            product
        }};
    }
    let outer = product!(from!(-2.0), from!(3.0));
    let middle = product!(from!(-1.0), from!(2.0));
    let inner = product!(place, from!(1.0));
    let far = product!(middle, inner, simd.splat_f32s(1.0 / 120.0));
    let near = product!(outer, inner, simd.splat_f32s(1.0 / 24.0));
    let next = product!(outer, middle, simd.splat_f32s(1.0 / 12.0));
    [
        simd.neg_f32s(product!(far, from!(3.0))),
        product!(near, from!(2.0)),
        simd.neg_f32s(product!(next, from!(1.0))),
        product!(next, place),
        simd.neg_f32s(product!(near, from!(-1.0))),
        product!(far, from!(-2.0)),
    ]
}
