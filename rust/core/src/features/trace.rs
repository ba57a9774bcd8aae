//! One channel of one window, sized so that its arithmetic compiles to whole vectors.

use crate::signal::Lanes;

const LANES: usize = 8;
/// Room for a window, rounded up to whole vectors; what is left over has no weight.
pub const STEPS: usize = 72;
pub const LONGEST_LAG: usize = 24;

#[derive(Clone, Copy)]
pub struct Trace(pub [f32; STEPS]);

/// A trace with zeros on both sides, so that it can be read at a lag.
pub struct Lagged([f32; STEPS + 2 * LONGEST_LAG]);

impl Trace {
    pub const ZERO: Self = Self([0.0; STEPS]);

    #[inline(always)]
    pub fn zip(&self, other: &Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        let mut combined = Self::ZERO;
        for step in 0..STEPS {
            combined.0[step] = combine(self.0[step], other.0[step]);
        }
        combined
    }

    #[inline(always)]
    pub fn map(&self, change: impl Fn(f32) -> f32) -> Self {
        self.zip(self, |value, _| change(value))
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    #[inline(always)]
    pub fn dot(&self, other: &Self) -> f32 {
        self.times(other).sum()
    }

    #[inline(always)]
    pub fn sum(&self) -> f32 {
        self.fold(|a, b| a + b)
    }

    #[inline(always)]
    pub fn largest(&self) -> f32 {
        self.fold(|a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    fn fold(&self, combine: impl Fn(f32, f32) -> f32 + Copy) -> f32 {
        let vectors = self.0.as_chunks::<LANES>().0;
        let mut folded = Lanes(vectors[0]);
        for vector in &vectors[1..] {
            folded = folded.zip(Lanes(*vector), combine);
        }
        // Without this fence the compiler narrows the loop above to suit the sums below.
        let [a, b, c, d, e, f, g, h] = std::hint::black_box(folded).0;
        combine(combine(combine(a, e), combine(c, g)), combine(combine(b, f), combine(d, h)))
    }

    #[inline(always)]
    pub fn lagged(&self) -> Lagged {
        let mut padded = [0.0; STEPS + 2 * LONGEST_LAG];
        *padded[LONGEST_LAG..].first_chunk_mut().expect("the trace fits") = self.0;
        Lagged(padded)
    }
}

impl Lagged {
    /// The trace as it is `lag` steps later.
    #[inline(always)]
    pub fn at(&self, lag: isize) -> Trace {
        Trace(
            *self.0[LONGEST_LAG.wrapping_add_signed(lag)..]
                .first_chunk()
                .expect("the lag is within the padding"),
        )
    }
}
