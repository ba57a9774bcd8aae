//! Eight numbers that are computed as one.
//!
//! These are plain arrays, which the compiler turns into AVX2, SSE2 or NEON. Nothing is fused or
//! reordered, so every instruction set gives the same bits.

use std::ops::{Add, Mul, Sub};

pub const LANES: usize = 8;

/// The sample types: `f32` and `f64`.
pub trait Real: num_traits::Float + Default + Send + Sync + 'static {
    fn narrow(value: f64) -> Self;
    fn widen(self) -> f64;
    /// This number with `tag` in place of the bits in `mask`, which are among its last.
    fn tagged(self, mask: u32, tag: u32) -> Self;
    fn tag(self, mask: u32) -> u32;
}

macro_rules! real {
    ($float:ident, $bits:ident) => {
        impl Real for $float {
            #[inline(always)]
            fn narrow(value: f64) -> Self {
                value as $float
            }

            #[inline(always)]
            fn widen(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn tagged(self, mask: u32, tag: u32) -> Self {
                Self::from_bits(self.to_bits() & !$bits::from(mask) | $bits::from(tag))
            }

            #[inline(always)]
            fn tag(self, mask: u32) -> u32 {
                self.to_bits() as u32 & mask
            }
        }
    };
}

real!(f32, u32);
real!(f64, u64);

/// `to[i][j] = from[j][i]`
#[inline(always)]
pub(super) fn transpose<A: Real, B: Real>(from: [&[A; 4]; 4], to: [&mut [B; 4]; 4]) {
    // The compiler does not find these eight shuffles, and moves the numbers one by one.
    #[cfg(target_arch = "x86_64")]
    if std::any::TypeId::of::<(A, B)>() == std::any::TypeId::of::<(f32, f32)>() {
        use std::arch::x86_64::{_MM_TRANSPOSE4_PS, _mm_loadu_ps, _mm_setzero_ps, _mm_storeu_ps};
        // SAFETY: every x86-64 processor has SSE, and each pointer is a reference to four `f32`.
        unsafe {
            let mut rows = [_mm_setzero_ps(); 4];
            for row in 0..4 {
                rows[row] = _mm_loadu_ps(from[row].as_ptr().cast());
            }
            let [a, b, c, d] = &mut rows;
            _MM_TRANSPOSE4_PS(a, b, c, d);
            for row in 0..4 {
                _mm_storeu_ps(to[row].as_mut_ptr().cast(), rows[row]);
            }
        }
        return;
    }
    for row in 0..4 {
        for column in 0..4 {
            to[row][column] = B::narrow(from[column][row].widen());
        }
    }
}

#[derive(Debug, Clone, Copy)]
#[repr(C, align(32))]
pub struct Lanes<T>(pub [T; LANES]);

impl<T: Real> Default for Lanes<T> {
    #[inline(always)]
    fn default() -> Self {
        Self::splat(T::zero())
    }
}

impl<T: Real> Lanes<T> {
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(T, T) -> T) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub(super) fn half(&self, half: usize) -> &[T; 4] {
        &self.0.as_chunks().0[half]
    }

    #[inline(always)]
    pub(super) fn half_mut(&mut self, half: usize) -> &mut [T; 4] {
        &mut self.0.as_chunks_mut().0[half]
    }

    #[inline(always)]
    pub fn map(self, change: impl Fn(T) -> T) -> Self {
        self.zip(self, |value, _| change(value))
    }

    /// Unlike `f32::min`, this ignores what a NaN should do, and so is one instruction.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    pub fn scaled(self, factor: T) -> Self {
        self * Self::splat(factor)
    }

    /// NaN in the lanes where `source` is not finite.
    #[inline(always)]
    pub(super) fn spoilt_by(self, source: Self) -> Self {
        self + source.scaled(T::zero())
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl<T: Real> $operator for Lanes<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, T::$method)
            }
        }
    )*};
}

lanewise!(Add add, Sub sub, Mul mul);
