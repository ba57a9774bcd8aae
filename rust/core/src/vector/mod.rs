//! Eight numbers in one register, for kernels that put a second, or a row of features, in each lane.
//!
//! A kernel is generic over [`Vector`], and [`with_vector!`] runs it with the type that suits this CPU. No
//! lane's answer depends on its neighbours. AVX2 and NEON round a multiply-add once; an x86 without AVX2
//! rounds it twice, and so differs in the last bits.
//!
//! Inner loops count by index. Without link-time optimisation `zip`, `copy_from_slice` and `as_flattened` stay
//! calls, which hide a loop's length from the compiler.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
pub(crate) mod portable;

use std::ops::{Add, Div, Mul, Sub};

use bytemuck::Pod;

pub const LANES: usize = 8;

/// Evaluates `$work` with `$vector` as the name of this CPU's [`Vector`].
macro_rules! with_vector {
    ($vector:ident => $work:expr) => {
        match $crate::simd::arch() {
            #[cfg(target_arch = "x86_64")]
            arch if !matches!(arch, pulp::Arch::Scalar) => {
                type $vector = $crate::vector::avx2::Avx2;
                <$vector as $crate::vector::Vector>::compiled(
                    #[inline(always)]
                    || $work,
                )
            }
            _ => {
                type $vector = $crate::vector::portable::Portable;
                $work
            }
        }
    };
}
pub(crate) use with_vector;

pub trait Vector:
    Pod + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    const ZERO: Self;

    /// Runs `work` compiled for these instructions, if it and all that it calls are `#[inline(always)]`.
    fn compiled<R>(work: impl FnOnce() -> R) -> R;

    fn splat(value: f32) -> Self;

    /// `self + a * b`
    fn plus_product(self, a: Self, b: Self) -> Self;

    fn sqrt(self) -> Self;

    /// `other` where either is NaN; so is [`Self::max`].
    fn min(self, other: Self) -> Self;

    fn max(self, other: Self) -> Self;

    /// A mask of the lanes in which `self` is the greater.
    fn above(self, other: Self) -> Self;

    /// Chooses by this mask.
    fn select(self, set: Self, unset: Self) -> Self;

    /// A bit for each lane of this mask.
    fn bits(self) -> u8;

    /// The even and the odd ones of sixteen numbers.
    fn unzip(self, next: Self) -> [Self; 2];

    fn transposed(rows: [Self; LANES]) -> [Self; LANES];

    /// The first eight of `values`.
    #[inline(always)]
    fn load(values: &[f32]) -> Self {
        bytemuck::cast(*values.first_chunk::<LANES>().expect("a whole vector is left"))
    }

    #[inline(always)]
    fn store(self, values: &mut [f32]) {
        *values.first_chunk_mut::<LANES>().expect("a whole vector is left") = bytemuck::cast(self);
    }

    #[inline(always)]
    fn lanes(&self) -> &[f32; LANES] {
        bytemuck::cast_ref(self)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f32; LANES] {
        bytemuck::cast_mut(self)
    }

    #[inline(always)]
    fn scaled(self, factor: f32) -> Self {
        self * Self::splat(factor)
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::splat(1.0) / self
    }
}

/// Puts a row in each lane: `columns[column].lanes()[lane] = rows[lane][column]`.
#[inline(always)]
pub fn to_columns<V: Vector>(rows: [&[f32]; LANES], columns: &mut [V]) {
    let (blocks, rest) = columns.as_chunks_mut::<LANES>();
    let whole = blocks.len() * LANES;
    for (at, block) in blocks.iter_mut().enumerate() {
        let mut loaded = [V::ZERO; LANES];
        for lane in 0..LANES {
            loaded[lane] = V::load(&rows[lane][at * LANES..]);
        }
        *block = V::transposed(loaded);
    }
    for (at, column) in rest.iter_mut().enumerate() {
        for (lane, row) in rows.iter().enumerate() {
            column.lanes_mut()[lane] = row[whole + at];
        }
    }
}

/// Copies one lane of `columns`.
#[inline(always)]
pub fn to_row<V: Vector>(columns: &[V], lane: usize, row: &mut [f32]) {
    let columns = &columns[..row.len()];
    for at in 0..row.len() {
        row[at] = columns[at].lanes()[lane];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answers<V: Vector>(values: &[f32]) -> Vec<f32> {
        let (a, b) = (V::load(values), V::load(&values[LANES..]));
        let mut found = vec![a + b, a - b, a * b, a / b, a.sqrt(), a.min(b), a.max(b), a.plus_product(a, b)];
        found.extend([a.above(b).select(a, V::ZERO), V::splat(a.above(b).bits().into())]);
        found.extend(a.unzip(b));
        let mut columns = [V::ZERO; 11];
        to_columns(std::array::from_fn(|lane| &values[lane * 11..]), &mut columns);
        let mut row = [0.0; 11];
        to_row(&columns, 5, &mut row);
        assert_eq!(row, values[55..66]);
        found.extend(columns);
        bytemuck::cast_slice(&found).to_vec()
    }

    #[test]
    fn this_cpus_vector_answers_as_the_portable_one() {
        let mut random = fastrand::Rng::with_seed(0);
        let values: Vec<_> = (0..88).map(|_| f32::from(random.u8(1..))).collect();
        assert_eq!(with_vector!(V => answers::<V>(&values)), answers::<portable::Portable>(&values));
    }
}
