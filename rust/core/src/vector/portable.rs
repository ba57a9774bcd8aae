//! Plain arrays, which the compiler turns into NEON or SSE2.

use std::ops::{Add, Div, Mul, Sub};

use super::{LANES, Vector};

#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Portable([f32; LANES]);

// SAFETY: it is eight floats, which fill its alignment.
unsafe impl bytemuck::Zeroable for Portable {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Portable {}

macro_rules! each_lane {
    ($lane:ident => $value:expr) => {{
        let mut values = [0.0; LANES];
        for ($lane, value) in values.iter_mut().enumerate() {
            *value = $value;
        }
        Portable(values)
    }};
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Portable {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_lane!(lane => self.0[lane].$method(other.0[lane]))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl Vector for Portable {
    const ZERO: Self = Self([0.0; LANES]);

    #[inline(never)]
    fn compiled<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        // Where the CPU may lack the instruction, `mul_add` is a call for each number.
        if cfg!(target_arch = "aarch64") {
            each_lane!(lane => a.0[lane].mul_add(b.0[lane], self.0[lane]))
        } else {
            self + a * b
        }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        each_lane!(lane => self.0[lane].sqrt())
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        each_lane!(lane => if self.0[lane] < other.0[lane] { self.0[lane] } else { other.0[lane] })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        each_lane!(lane => if self.0[lane] > other.0[lane] { self.0[lane] } else { other.0[lane] })
    }

    #[inline(always)]
    fn above(self, other: Self) -> Self {
        each_lane!(lane => f32::from_bits(if self.0[lane] > other.0[lane] { u32::MAX } else { 0 }))
    }

    #[inline(always)]
    fn select(self, set: Self, unset: Self) -> Self {
        each_lane!(lane => {
            let mask = self.0[lane].to_bits();
            f32::from_bits(set.0[lane].to_bits() & mask | unset.0[lane].to_bits() & !mask)
        })
    }

    #[inline(always)]
    fn bits(self) -> u8 {
        (0..LANES).fold(0, |bits, lane| bits | u8::from(self.0[lane].is_sign_negative()) << lane)
    }

    #[inline(always)]
    fn unzip(self, next: Self) -> [Self; 2] {
        let both: [f32; 2 * LANES] = bytemuck::cast([self, next]);
        [each_lane!(lane => both[2 * lane]), each_lane!(lane => both[2 * lane + 1])]
    }

    #[inline(always)]
    fn transposed(rows: [Self; LANES]) -> [Self; LANES] {
        let mut columns = rows;
        for (at, column) in columns.iter_mut().enumerate() {
            *column = each_lane!(lane => rows[lane].0[at]);
        }
        columns
    }
}
