//! Running sums, from which the mean over any run of seconds is one subtraction.

use std::ops::Range;

const CHANNELS: usize = 8;
/// Sums are whole numbers of this many steps to 1 and may wrap around: the difference of two is still exact,
/// however long the recording, for runs of up to two hours.
const STEPS: f32 = 131_072.0;

pub type Channels = [f32; CHANNELS];

pub struct Tally(Vec<[i32; CHANNELS]>);

impl Tally {
    pub fn with_capacity(seconds: usize) -> Self {
        let mut sums = Vec::with_capacity(seconds + 1);
        sums.push([0; CHANNELS]);
        Self(sums)
    }

    /// Values must lie within ±2.
    #[inline(always)]
    pub fn push(&mut self, values: Channels) {
        // Adding 1.5 * 2^23 leaves the rounded integer in the low bits; unlike `as i32`, this vectorises.
        const ROUNDER: f32 = 12_582_912.0;
        let mut sums = self.0[self.0.len() - 1];
        for at in 0..CHANNELS {
            let steps = (values[at] * STEPS + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
            sums[at] = sums[at].wrapping_add(steps as i32);
        }
        self.0.push(sums);
    }

    #[inline(always)]
    pub fn at(&self, second: usize) -> Channels {
        self.mean(second..second + 1)
    }

    #[inline(always)]
    pub fn mean(&self, seconds: Range<usize>) -> Channels {
        self.shared(&seconds, [0.0; CHANNELS], seconds.len())
    }

    /// The mean if there were one more second, with these values.
    #[inline(always)]
    pub fn mean_with(&self, seconds: Range<usize>, extra: Channels) -> Channels {
        self.shared(&seconds, extra, seconds.len() + 1)
    }

    #[inline(always)]
    fn shared(&self, seconds: &Range<usize>, mut values: Channels, among: usize) -> Channels {
        let (first, end) = (&self.0[seconds.start], &self.0[seconds.end]);
        for at in 0..CHANNELS {
            values[at] = (values[at] + end[at].wrapping_sub(first[at]) as f32 / STEPS) / among as f32;
        }
        values
    }
}
