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

    #[inline(always)]
    fn transposed([a, b, c, d]: [[Self; 4]; 4]) -> [[Self; 4]; 4] {
        [
            [a[0], b[0], c[0], d[0]],
            [a[1], b[1], c[1], d[1]],
            [a[2], b[2], c[2], d[2]],
            [a[3], b[3], c[3], d[3]],
        ]
    }
}

macro_rules! real {
    ($float:ident, $bits:ident $(, $special:item)?) => {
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

            $($special)?
        }
    };
}

real!(f64, u64);
real!(
    f32,
    u32,
    /// The compiler does not find these eight shuffles, and moves the numbers one by one.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn transposed(square: [[f32; 4]; 4]) -> [[f32; 4]; 4] {
        use std::arch::x86_64::{__m128, _MM_TRANSPOSE4_PS};
        let [mut a, mut b, mut c, mut d]: [__m128; 4] = bytemuck::cast(square);
        // SAFETY: it needs only SSE, which every x86-64 processor has.
        unsafe { _MM_TRANSPOSE4_PS(&mut a, &mut b, &mut c, &mut d) };
        bytemuck::cast([a, b, c, d])
    }
);

/// Checks all values without a branch, which vectorises where `Iterator::any` does not.
#[inline(always)]
pub(super) fn any<T: Copy>(values: &[T], test: impl Fn(T) -> bool) -> bool {
    let mut found = false;
    for &value in values {
        found |= test(value);
    }
    found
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
    pub fn convert<U: Real>(self) -> Lanes<U> {
        let mut converted = Lanes::default();
        for lane in 0..LANES {
            converted.0[lane] = U::narrow(self.0[lane].widen());
        }
        converted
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
