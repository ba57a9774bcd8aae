//! AVX2 with fused multiply-add.

use std::arch::x86_64::*;
use std::ops::{Add, Div, Mul, Sub};

use super::{LANES, Vector};

/// Only `with_vector!` may name this type, which it does once the CPU is known to have the instructions.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Avx2(__m256);

// SAFETY: it is eight floats, and nothing else.
unsafe impl bytemuck::Zeroable for Avx2 {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Avx2 {}

macro_rules! instructions {
    ($work:expr) => {
        // SAFETY: see `Avx2`. None of these instructions takes a pointer.
        unsafe { $work }
    };
}

macro_rules! operators {
    ($($operator:ident $method:ident $instruction:ident),*) => {$(
        impl $operator for Avx2 {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(instructions!($instruction(self.0, other.0)))
            }
        }
    )*};
}

operators!(Add add _mm256_add_ps, Sub sub _mm256_sub_ps, Mul mul _mm256_mul_ps, Div div _mm256_div_ps);

impl Vector for Avx2 {
    // SAFETY: all bits clear is eight zeros.
    const ZERO: Self = unsafe { std::mem::zeroed() };

    #[inline(always)]
    fn compiled<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        #[inline(never)]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        instructions!(run(work))
    }

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self(instructions!(_mm256_set1_ps(value)))
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        Self(instructions!(_mm256_fmadd_ps(a.0, b.0, self.0)))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(instructions!(_mm256_sqrt_ps(self.0)))
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(instructions!(_mm256_min_ps(self.0, other.0)))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(instructions!(_mm256_max_ps(self.0, other.0)))
    }

    #[inline(always)]
    fn above(self, other: Self) -> Self {
        Self(instructions!(_mm256_cmp_ps::<_CMP_GT_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn select(self, set: Self, unset: Self) -> Self {
        Self(instructions!(_mm256_blendv_ps(unset.0, set.0, self.0)))
    }

    #[inline(always)]
    fn bits(self) -> u8 {
        instructions!(_mm256_movemask_ps(self.0)) as u8
    }

    #[inline(always)]
    fn unzip(self, next: Self) -> [Self; 2] {
        instructions!({
            let low = _mm256_permute2f128_ps::<0x20>(self.0, next.0);
            let high = _mm256_permute2f128_ps::<0x31>(self.0, next.0);
            [Self(_mm256_shuffle_ps::<0x88>(low, high)), Self(_mm256_shuffle_ps::<0xdd>(low, high))]
        })
    }

    #[inline(always)]
    fn transposed(rows: [Self; LANES]) -> [Self; LANES] {
        let mut halves = rows;
        instructions!({
            for row in 0..4 {
                halves[row].0 = _mm256_permute2f128_ps::<0x20>(rows[row].0, rows[row + 4].0);
                halves[row + 4].0 = _mm256_permute2f128_ps::<0x31>(rows[row].0, rows[row + 4].0);
            }
            for [a, b, c, d] in halves.as_chunks_mut().0 {
                let (low_ab, high_ab) = (_mm256_unpacklo_ps(a.0, b.0), _mm256_unpackhi_ps(a.0, b.0));
                let (low_cd, high_cd) = (_mm256_unpacklo_ps(c.0, d.0), _mm256_unpackhi_ps(c.0, d.0));
                a.0 = _mm256_shuffle_ps::<0x44>(low_ab, low_cd);
                b.0 = _mm256_shuffle_ps::<0xee>(low_ab, low_cd);
                c.0 = _mm256_shuffle_ps::<0x44>(high_ab, high_cd);
                d.0 = _mm256_shuffle_ps::<0xee>(high_ab, high_cd);
            }
        });
        halves
    }
}
