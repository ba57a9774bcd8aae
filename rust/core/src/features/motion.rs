//! The numbers that describe a window, for eight windows at once. Their order is part of every trained model.

use std::ops::Range;

use super::levels::{Moments, put_single_seconds};
use super::row::Row;
use super::window::{NARROW, NARROW_TAPER, OWN, STEPS, Taper, WIDE, WIDE_TAPER, Windows};
use crate::vector::{LANES, Vector};

/// Levels, shapes, correlations, the rhythm and the stride.
pub const MOTION_FEATURES: usize = 5 * 7 + 2 * 16 + (10 + 46) + 3 + 2 * STRIDE_STEPS.len();

/// Added to each SD before dividing by it, so that sensor noise gets no shape.
const NOISE_G: f32 = 0.02;

const UP: usize = 0;
const FORWARD: usize = 1;
const SIDE: usize = 2;
const IMPACT: usize = 3;

/// In tenths of a second, like all lags.
const SELF_LAGS: [isize; 9] = [1, 2, 3, 4, 5, 6, 8, 10, 12];
/// Strides take from 0.6 s in running to 2.4 s on slow stairs. Half of these at a time fit the registers.
const SHORT_STRIDES: [isize; 10] = [6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
const LONG_STRIDES: [isize; 9] = [16, 17, 18, 19, 20, 21, 22, 23, 24];
/// Where the wave is sampled, counted from the moment at which the limb is furthest forward.
const STRIDE_STEPS: [isize; 13] = [-8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8];
/// That moment is sought this many steps beyond the own second.
const ANCHOR_REACH: usize = 3;

/// Zeros on either side of a span, so that it can be read at a lag.
const PADDING: usize = 12;
type Padded<V> = [V; PADDING + STEPS + PADDING];

/// Windows seen through one span's taper. The channels are up, forward, side and impact.
pub struct Tapered<V> {
    /// The square roots of the steps' weights, which add up to 1 over what is present.
    roots: [V; STEPS],
    scores: [Padded<V>; 3],
    /// The scores times the roots.
    tapered: [Padded<V>; 4],
    /// The slow part of the forward axis, which follows the limb's angle.
    swing: [V; STEPS],
}

impl<V: Vector> Tapered<V> {
    pub fn new() -> Self {
        let (steps, padded) = ([V::ZERO; STEPS], [V::ZERO; PADDING + STEPS + PADDING]);
        Self { roots: steps, scores: [padded; 3], tapered: [padded; 4], swing: steps }
    }

    /// Fills the first [`MOTION_FEATURES`] columns.
    #[inline(always)]
    pub fn describe(&mut self, windows: &Windows<V>, columns: &mut [V]) {
        let row = &mut Row::new(&mut columns[..MOTION_FEATURES]);
        put_single_seconds(windows, row);

        self.fill(windows, NARROW, &NARROW_TAPER, row);
        self.put_shape(NARROW, row);
        row.extend(&self.correlations(NARROW, UP, UP, [1, 2, 4]));
        row.extend(&self.correlations(NARROW, FORWARD, FORWARD, [1, 2, 4]));
        row.extend(&self.correlations(NARROW, UP, FORWARD, [-3, -1, 1, 3]));

        self.fill(windows, WIDE, &WIDE_TAPER, row);
        self.put_shape(WIDE, row);
        row.extend(&self.correlations(WIDE, UP, UP, SELF_LAGS));
        row.extend(&self.correlations(WIDE, FORWARD, FORWARD, SELF_LAGS));
        row.extend(&self.correlations(WIDE, SIDE, SIDE, [1, 2, 4, 6]));
        row.extend(&self.correlations(WIDE, UP, FORWARD, [-5, -3, -2, -1, 1, 2, 3, 5]));
        row.extend(&self.correlations(WIDE, UP, SIDE, [-2, -1, 1, 2]));
        row.extend(&self.correlations(WIDE, FORWARD, SIDE, [-2, -1, 1, 2]));
        row.extend(&self.correlations(WIDE, UP, IMPACT, [-2, 0, 2]));
        row.extend(&self.correlations(WIDE, FORWARD, IMPACT, [-3, -1, 0, 1, 3]));
        self.put_rhythm(row);
        self.put_stride(row);
    }

    /// Takes the standard scores over `span`, and puts its levels.
    #[inline(always)]
    fn fill(&mut self, windows: &Windows<V>, span: Range<usize>, taper: &Taper, row: &mut Row<V>) {
        let mut weights = [V::ZERO; STEPS];
        for step in span.clone() {
            weights[step] = windows.present[step].scaled(taper[step] * taper[step]);
        }
        let moments = Moments::of(windows, span.clone(), &weights);
        row.extend(&moments.levels());

        let (root_scale, mut scales) = (moments.weight.recip().sqrt(), moments.sds_g);
        for scale in &mut scales {
            *scale = (*scale + V::splat(NOISE_G)).recip();
        }
        for channels in [&mut self.tapered[..], &mut self.scores[..]] {
            for channel in channels {
                channel[span.start..][..PADDING].fill(V::ZERO);
                channel[PADDING + span.end..][..PADDING].fill(V::ZERO);
            }
        }
        for step in span {
            let (present, root) =
                (windows.present[step], windows.present[step].scaled(taper[step]) * root_scale);
            self.roots[step] = root;
            for (at, channel) in windows.channels_g.iter().enumerate() {
                let score = (channel[step] - moments.means_g[at]) * scales[at];
                self.tapered[at][PADDING + step] = score * root;
                if at != IMPACT {
                    self.scores[at][PADDING + step] = score * present;
                }
            }
        }
    }

    /// Correlations, third moments, and peaks both ways.
    #[inline(always)]
    fn put_shape(&mut self, span: Range<usize>, row: &mut Row<V>) {
        let (mut peaks, mut troughs, mut largest_root) = ([V::ZERO; 3], [V::ZERO; 3], V::ZERO);
        let (mut swing_square, mut swing_cube) = (V::ZERO, V::ZERO);
        for step in span.clone() {
            let near = &self.scores[FORWARD][PADDING + step - 2..][..5];
            let swing =
                (near[1] + near[2] + near[3]).scaled(0.25).plus_product(near[0] + near[4], V::splat(0.125));
            let tapered = swing * self.roots[step];
            self.swing[step] = swing;
            swing_square = swing_square.plus_product(tapered, tapered);
            swing_cube = swing_cube.plus_product(tapered * tapered, swing);
            largest_root = largest_root.max(self.roots[step]);
            let channels = [self.tapered[UP][PADDING + step], self.tapered[FORWARD][PADDING + step], tapered];
            for at in 0..3 {
                (peaks[at], troughs[at]) = (peaks[at].max(channels[at]), troughs[at].min(channels[at]));
            }
        }

        const PAIRS: [(usize, usize); 3] = [(UP, FORWARD), (UP, SIDE), (FORWARD, SIDE)];
        const SQUARED_TIMES: [(usize, usize); 5] =
            [(UP, UP), (UP, FORWARD), (FORWARD, UP), (FORWARD, FORWARD), (SIDE, SIDE)];
        let (mut products, mut thirds) = ([V::ZERO; 3], [V::ZERO; 6]);
        thirds[SQUARED_TIMES.len()] = swing_cube;
        for step in PADDING + span.start..PADDING + span.end {
            for at in 0..PAIRS.len() {
                let (a, b) = PAIRS[at];
                products[at] = products[at].plus_product(self.tapered[a][step], self.tapered[b][step]);
            }
            for at in 0..SQUARED_TIMES.len() {
                let (a, b) = SQUARED_TIMES[at];
                thirds[at] = thirds[at]
                    .plus_product(self.tapered[a][step] * self.tapered[a][step], self.scores[b][step]);
            }
        }

        row.extend(&products);
        for third in &thirds {
            row.put(third.max(V::splat(-3.0)).min(V::splat(3.0)));
        }
        row.put(swing_square);
        for at in 0..3 {
            row.extend(&[peaks[at] / largest_root, V::ZERO - troughs[at] / largest_root]);
        }
    }

    /// Of the channel `first` with `second` as it is each of these rising lags later.
    #[inline(always)]
    fn correlations<const N: usize>(
        &self,
        span: Range<usize>,
        first: usize,
        second: usize,
        lags: [isize; N],
    ) -> [V; N] {
        let mut sums = [V::ZERO; N];
        for step in PADDING + span.start..PADDING + span.end - lags[0].max(0) as usize {
            let near = &self.tapered[second][step.wrapping_add_signed(lags[0])..]
                [..=(lags[N - 1] - lags[0]) as usize];
            for at in 0..N {
                let later = near[(lags[at] - lags[0]) as usize];
                sums[at] = sums[at].plus_product(self.tapered[first][step], later);
            }
        }
        sums
    }

    /// How well the movement repeats, and after how long.
    #[inline(always)]
    fn put_rhythm(&self, row: &mut Row<V>) {
        let mut rhythm = [V::ZERO; 3];
        self.add_strides(SHORT_STRIDES, &mut rhythm);
        self.add_strides(LONG_STRIDES, &mut rhythm);
        let [best, total, weighted_lag] = rhythm;
        row.extend(&[best, total.sqrt().sqrt(), weighted_lag / (total + V::splat(1e-4)).scaled(10.0)]);
    }

    #[inline(always)]
    fn add_strides<const N: usize>(&self, lags: [isize; N], [best, total, weighted_lag]: &mut [V; 3]) {
        let (up, forward) =
            (self.correlations(WIDE, UP, UP, lags), self.correlations(WIDE, FORWARD, FORWARD, lags));
        for at in 0..N {
            let likeness = (up[at] + forward[at]).scaled(0.5).max(V::ZERO);
            // A high power picks out the peak without jumping between near ties.
            let weight = (likeness * likeness) * (likeness * likeness);
            (*best, *total) = (best.max(likeness), *total + weight);
            *weighted_lag = *weighted_lag + weight.scaled(lags[at] as f32);
        }
    }

    /// The wave of one stride, lined up so that like strides give like numbers.
    #[inline(always)]
    fn put_stride(&self, row: &mut Row<V>) {
        const SOUGHT: Range<usize> = OWN.start - ANCHOR_REACH..OWN.end + ANCHOR_REACH;
        let (mut anchors, mut furthest) = (V::splat(SOUGHT.start as f32), self.swing[SOUGHT.start]);
        for step in SOUGHT {
            anchors = self.swing[step].above(furthest).select(V::splat(step as f32), anchors);
            furthest = self.swing[step].max(furthest);
        }
        let mut waves = [[V::ZERO; STRIDE_STEPS.len()]; 2];
        for lane in 0..LANES {
            let anchor = PADDING + (anchors.lanes()[lane] as u8 as usize).clamp(SOUGHT.start, SOUGHT.end);
            for (channel, wave) in waves.iter_mut().enumerate() {
                for at in 0..STRIDE_STEPS.len() {
                    let step = anchor.wrapping_add_signed(STRIDE_STEPS[at]);
                    wave[at].lanes_mut()[lane] = self.scores[channel][step].lanes()[lane];
                }
            }
        }
        row.extend(&waves[UP]);
        row.extend(&waves[FORWARD]);
    }
}
