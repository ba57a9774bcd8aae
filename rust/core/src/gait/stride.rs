//! Which of the matching lags is one stride, and not one step or two strides.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::Gait;
use super::rhythm::{LAGS, Matches};
use crate::vector::{LANES, Vector};

/// A weaker match is no rhythm.
const CLEAR_MATCH: f32 = 0.3;
/// What a lag loses when a fraction of it matches too.
const REPEAT_PENALTY: f32 = 0.5;
/// Below this lag a sixth of it is so short that any smooth signal matches.
const SIXTHS_FROM_LAG: usize = 30;

static OCTAVES: LazyLock<[f32; LAGS]> = LazyLock::new(|| std::array::from_fn(|lag| (lag as f32).log2()));

/// The strides of a gait, in samples, and the score lost per doubling or halving of the usual one.
struct Expected {
    lags: RangeInclusive<usize>,
    usual: usize,
    octave_penalty: f32,
}

#[inline(always)]
fn expected(gait: Gait) -> Expected {
    let (lags, usual, octave_penalty) = match gait {
        Gait::Walking => (14..=60, 23, 0.15),
        // On the way down, the thigh's two steps look alike.
        Gait::Stairs => (14..=60, 24, 0.4),
        Gait::Running => (10..=26, 15, 0.15),
        Gait::Cycling => (9..=44, 16, 0.15),
    };
    Expected { lags, usual, octave_penalty }
}

/// The stride's length in samples. At the hip, which rises with every step, `bounce` must match at half of it.
#[inline(always)]
pub fn length<V: Vector>(gait: Gait, vector: &Matches, bounce: Option<&Matches>) -> Option<f32> {
    let Expected { lags, usual, octave_penalty } = expected(gait);
    let octaves = &*OCTAVES;
    let score = |lag: usize| {
        let (matched, repeated) = match bounce {
            None => (vector[lag], at_fraction(vector, lag, 2).max(at_fraction(vector, lag, 3))),
            Some(bounce) => {
                let sixth = if lag >= SIXTHS_FROM_LAG { at_fraction(bounce, lag, 6) } else { 0.0 };
                ((vector[lag] + at_fraction(bounce, lag, 2)) / 2.0, at_fraction(bounce, lag, 4).max(sixth))
            }
        };
        matched - REPEAT_PENALTY * repeated.max(0.0) - octave_penalty * (octaves[lag] - octaves[usual]).abs()
    };
    let mut best: Option<(usize, f32)> = None;
    let mut peaks = peak_bits::<V>(vector) & ((2 << lags.end()) - (1 << lags.start()));
    while peaks != 0 {
        let lag = peaks.trailing_zeros() as usize;
        peaks &= peaks - 1;
        let score = score(lag);
        if best.is_none_or(|(_, highest)| score > highest) {
            best = Some((lag, score));
        }
    }
    let (lag, _) = best?;

    let (before, peak, after) = (vector[lag - 1], vector[lag], vector[lag + 1]);
    let parabola_top = 0.5 * (before - after) / ((before - peak) + (after - peak));
    (peak >= CLEAR_MATCH).then_some(lag as f32 + parabola_top)
}

/// A bit per lag at which the match peaks above 0; found without branches, which would be mispredicted.
#[inline(always)]
fn peak_bits<V: Vector>(matches: &Matches) -> u64 {
    let (mut positive, mut rises_next) = (0, 0);
    // The last vector overlaps the one before, as the last lag has no next.
    for lag in (0..LAGS).step_by(LANES).map(|lag| lag.min(LAGS - LANES - 1)) {
        let (here, next) = (V::load(&matches[lag..]), V::load(&matches[lag + 1..]));
        positive |= u64::from(here.above(V::ZERO).bits()) << lag;
        rises_next |= u64::from(next.above(here).bits()) << lag;
    }
    positive & rises_next << 1 & !rises_next
}

#[inline(always)]
fn at_fraction(matches: &Matches, lag: usize, parts: usize) -> f32 {
    let (below, share) = (lag / parts, (lag % parts) as f32 / parts as f32);
    matches[below] * (1.0 - share) + matches[below + 1] * share
}
