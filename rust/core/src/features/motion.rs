//! The numbers that describe one window. Their order is part of every trained model.

use super::row::Row;
use super::trace::{STEPS, Trace};
use super::window::{OWN, SPANS, Window};

pub const MOTION_FEATURES: usize =
    5 * 7 + 2 * 16 + lag_count(&NARROW_LAGS) + lag_count(&WIDE_LAGS) + 3 + 2 * STRIDE_STEPS.len();

/// Added to each SD before dividing by it, so that sensor noise gets no shape.
const NOISE_G: f32 = 0.02;

const UP: usize = 0;
const FORWARD: usize = 1;
const SIDE: usize = 2;
const IMPACT: usize = 3;

/// Two channels, and the lags in tenths of a second at which the first is correlated with the second.
type Lags = (usize, usize, &'static [isize]);

const NARROW_LAGS: [Lags; 3] =
    [(UP, UP, &[1, 2, 4]), (FORWARD, FORWARD, &[1, 2, 4]), (UP, FORWARD, &[-3, -1, 1, 3])];
const WIDE_LAGS: [Lags; 8] = [
    (UP, UP, &[1, 2, 3, 4, 5, 6, 8, 10, 12]),
    (FORWARD, FORWARD, &[1, 2, 3, 4, 5, 6, 8, 10, 12]),
    (SIDE, SIDE, &[1, 2, 4, 6]),
    (UP, FORWARD, &[-5, -3, -2, -1, 1, 2, 3, 5]),
    (UP, SIDE, &[-2, -1, 1, 2]),
    (FORWARD, SIDE, &[-2, -1, 1, 2]),
    (UP, IMPACT, &[-2, 0, 2]),
    (FORWARD, IMPACT, &[-3, -1, 0, 1, 3]),
];

/// Strides take from 0.6 s in running to 2.4 s on slow stairs.
const STRIDE_LAGS: std::ops::Range<isize> = 6..25;
/// Where the wave is sampled, counted from the moment at which the limb is furthest forward.
const STRIDE_STEPS: [isize; 13] = [-8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8];
/// That moment is sought this many steps beyond the own second.
const ANCHOR_REACH: usize = 3;

const fn lag_count(lags: &[Lags]) -> usize {
    match lags {
        [] => 0,
        [first, rest @ ..] => first.2.len() + lag_count(rest),
    }
}

#[inline(always)]
pub fn describe(window: &Window, row: &mut Row) {
    let spans = &*SPANS;
    for span in [&spans.previous, &spans.own, &spans.next] {
        Part::new(window, span).put_levels(row);
    }
    for (span, lags) in [(&spans.narrow, &NARROW_LAGS[..]), (&spans.wide, &WIDE_LAGS[..])] {
        let part = Part::new(window, span);
        let scores = part.standard_scores(window);
        let swing = swing(&scores[FORWARD]);
        let taper = part.weights.map(f32::sqrt);
        let mut tapered = scores;
        for channel in &mut tapered {
            *channel = channel.times(&taper);
        }
        part.put_levels(row);
        part.put_shape(&scores, &swing, row);
        put_correlations(&tapered, lags, row);
        if std::ptr::eq(span, &spans.wide) {
            put_rhythm(&tapered, row);
            put_stride(&scores, &swing, row);
        }
    }
}

/// A window seen through one span's weights: up, forward, side and impact.
struct Part {
    weights: Trace,
    means_g: [f32; 4],
    sds_g: [f32; 4],
}

#[inline(always)]
fn channels(window: &Window) -> [&Trace; 4] {
    [&window.axes_g[UP], &window.axes_g[FORWARD], &window.axes_g[SIDE], &window.impact_g]
}

impl Part {
    #[inline(always)]
    fn new(window: &Window, span: &Trace) -> Self {
        let mut part = Self { weights: window.weights(span), means_g: [0.0; 4], sds_g: [0.0; 4] };
        for (at, channel) in channels(window).into_iter().enumerate() {
            let mean = part.weights.dot(channel);
            part.means_g[at] = mean;
            part.sds_g[at] = part.weights.dot(&channel.map(|value| (value - mean) * (value - mean))).sqrt();
        }
        part
    }

    /// Posture and strength. Square roots give a shuffle as much room as a run.
    #[inline(always)]
    fn put_levels(&self, row: &mut Row) {
        row.extend(&self.means_g[..IMPACT]);
        row.extend(&[self.sds_g[UP].sqrt(), self.sds_g[FORWARD].sqrt(), self.sds_g[SIDE].sqrt()]);
        row.put(self.means_g[IMPACT].sqrt());
    }

    #[inline(always)]
    fn standard_scores(&self, window: &Window) -> [Trace; 4] {
        let mut scores = [Trace::ZERO; 4];
        for (at, channel) in channels(window).into_iter().enumerate() {
            let (mean, scale) = (self.means_g[at], (self.sds_g[at] + NOISE_G).recip());
            scores[at] = channel
                .zip(&self.weights, |value, weight| if weight > 0.0 { (value - mean) * scale } else { 0.0 });
        }
        scores
    }

    /// Correlations, third moments, and peaks both ways.
    #[inline(always)]
    fn put_shape(&self, [up, forward, side, _]: &[Trace; 4], swing: &Trace, row: &mut Row) {
        for (a, b) in [(up, forward), (up, side), (forward, side)] {
            row.put(self.weights.dot(&a.times(b)));
        }
        for (a, b) in
            [(up, up), (up, forward), (forward, up), (forward, forward), (side, side), (swing, swing)]
        {
            row.put(self.weights.dot(&a.times(a).times(b)).clamp(-3.0, 3.0));
        }
        row.put(self.weights.dot(&swing.times(swing)));
        let scale = self.weights.largest().recip();
        let taper = self.weights.map(|weight| (weight * scale).sqrt());
        for channel in [up, forward, swing] {
            let tapered = channel.times(&taper);
            row.put(tapered.largest());
            row.put(tapered.map(|score| -score).largest());
        }
    }
}

/// The slow part of the forward axis, which follows the limb's angle.
#[inline(always)]
fn swing(forward: &Trace) -> Trace {
    let forward = forward.lagged();
    let mut swing = Trace::ZERO;
    for (lag, weight) in [(-2, 1.0), (-1, 2.0), (0, 2.0), (1, 2.0), (2, 1.0)] {
        swing = swing.zip(&forward.at(lag), |sum, score| sum + score * (weight / 8.0));
    }
    swing
}

#[inline(always)]
fn put_correlations(tapered: &[Trace; 4], lags: &[Lags], row: &mut Row) {
    for &(first, second, lags) in lags {
        let second = tapered[second].lagged();
        for &lag in lags {
            row.put(tapered[first].dot(&second.at(lag)));
        }
    }
}

/// How well the movement repeats, and after how long.
#[inline(always)]
fn put_rhythm([up, forward, ..]: &[Trace; 4], row: &mut Row) {
    let (later_up, later_forward) = (up.lagged(), forward.lagged());
    let (mut best, mut total, mut weighted_lag) = (0.0_f32, 0.0, 0.0);
    for lag in STRIDE_LAGS {
        let likeness =
            up.times(&later_up.at(lag)).zip(&forward.times(&later_forward.at(lag)), |a, b| a + b).sum() / 2.0;
        // A high power picks out the peak without jumping between near ties.
        let weight = likeness.max(0.0).powi(4);
        (best, total, weighted_lag) =
            (best.max(likeness), total + weight, weighted_lag + weight * lag as f32);
    }
    row.put(best);
    row.put(total.sqrt().sqrt());
    row.put(weighted_lag / (total + 1e-4) / 10.0);
}

/// The wave of one stride, lined up so that like strides give like numbers.
#[inline(always)]
fn put_stride([up, forward, ..]: &[Trace; 4], swing: &Trace, row: &mut Row) {
    const { assert!(OWN.end + ANCHOR_REACH + 8 < STEPS) };
    let mut anchor = OWN.start - ANCHOR_REACH;
    for step in OWN.start - ANCHOR_REACH..OWN.end + ANCHOR_REACH {
        anchor = if swing.0[step] > swing.0[anchor] { step } else { anchor };
    }
    for channel in [up, forward] {
        for &offset in &STRIDE_STEPS {
            row.put(channel.0[anchor.wrapping_add_signed(offset)]);
        }
    }
}
