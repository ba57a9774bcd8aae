//! Running sums, from which the mean over any run of seconds is one subtraction.

use std::ops::Range;

use crate::vector::{LANES, Vector};

pub const CHANNELS: usize = LANES;
/// Sums are whole numbers of this many steps to 1 and may wrap around: the difference of two is still exact,
/// however long the recording, for runs of up to two hours.
const STEPS: f32 = 131_072.0;

pub type Channels = [f32; CHANNELS];

pub struct Tally {
    first: usize,
    /// After each second, eight seconds at a time; the first eight are zeros.
    sums: Vec<[[i32; CHANNELS]; LANES]>,
}

impl Tally {
    /// With room for `seconds`, which are to be added in order.
    pub fn new(seconds: Range<usize>) -> Self {
        let mut sums = Vec::with_capacity(seconds.len() / LANES + 2);
        sums.push([[0; CHANNELS]; LANES]);
        Self { first: seconds.start, sums }
    }

    /// Adds eight seconds, given as a vector per channel. Values must lie within ±2.
    #[inline(always)]
    pub fn extend<V: Vector>(&mut self, channels: [V; CHANNELS]) {
        // Adding 1.5 * 2^23 leaves the rounded integer in the low bits.
        const ROUNDER: f32 = 12_582_912.0;
        let (mut sums, mut added) = (self.sums[self.sums.len() - 1][LANES - 1], [[0; CHANNELS]; LANES]);
        for (second, &values) in V::transposed(channels).iter().enumerate() {
            let bits: [i32; CHANNELS] =
                bytemuck::cast(V::splat(ROUNDER).plus_product(values, V::splat(STEPS)));
            for at in 0..CHANNELS {
                sums[at] = sums[at].wrapping_add(bits[at].wrapping_sub(ROUNDER.to_bits() as i32));
            }
            added[second] = sums;
        }
        self.sums.push(added);
    }

    #[inline(always)]
    pub fn at<V: Vector>(&self, second: usize) -> Channels {
        *self.sum::<V>(&(second..second + 1)).lanes()
    }

    #[inline(always)]
    pub fn mean<V: Vector>(&self, seconds: Range<usize>) -> Channels {
        *(self.sum::<V>(&seconds) / V::splat(seconds.len() as i32 as f32)).lanes()
    }

    /// The mean if there were one more second, with these values.
    #[inline(always)]
    pub fn mean_with<V: Vector>(&self, seconds: Range<usize>, extra: Channels) -> Channels {
        *((self.sum::<V>(&seconds) + V::load(&extra)) / V::splat((seconds.len() as i32 + 1) as f32)).lanes()
    }

    #[inline(always)]
    fn sum<V: Vector>(&self, seconds: &Range<usize>) -> V {
        let before: &[[i32; CHANNELS]] = &bytemuck::cast_slice(&self.sums)[LANES - 1..];
        let (first, end) = (&before[seconds.start - self.first], &before[seconds.end - self.first]);
        let mut steps = [0.0; CHANNELS];
        for at in 0..CHANNELS {
            steps[at] = end[at].wrapping_sub(first[at]) as f32;
        }
        V::load(&steps).scaled(1.0 / STEPS)
    }
}
