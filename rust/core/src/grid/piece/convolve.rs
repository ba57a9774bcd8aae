//! The weighted sums of a [`Filter`]. They are whole numbers, so every instruction set gives the same bits.

use std::slice::from_raw_parts;

use super::filter::{Filter, GROUP, Group};
use crate::grid::codes::STEPS_PER_G;

/// Places are taken this many at a time.
pub const ABREAST: usize = 4;

/// Fills `out_g` with the filter's output at each place, which is counted in the filter's own steps.
///
/// At place 0 the taps begin with the first of `codes`. Places beyond either end are moved to that end.
pub fn convolve(filter: &Filter, codes: [&[i16]; 3], places: &mut [[i32; ABREAST]], out_g: [&mut [f32]; 3]) {
    let job = Convolution { filter, codes, places, out_g };
    #[cfg(target_arch = "x86_64")]
    if crate::simd::has_avx2() {
        // SAFETY: the processor has AVX2, and BMI2 with it.
        return unsafe { avx2::run(job) };
    }
    job.run(portable_sums);
}

struct Convolution<'a> {
    filter: &'a Filter,
    codes: [&'a [i16]; 3],
    places: &'a mut [[i32; ABREAST]],
    out_g: [&'a mut [f32]; 3],
}

/// One place's weights, and the codes of x, y and z that they are for.
type Terms<'a> = (&'a [Group], [&'a [[i16; GROUP]]; 3]);

impl<'a> Convolution<'a> {
    #[inline(always)]
    fn run(self, sums: impl Fn([Terms<'a>; ABREAST]) -> [[i32; ABREAST]; 3]) {
        // One group needs no loop. Longer ones are slower unrolled, for want of registers.
        match self.filter.groups {
            1 => self.run_with(1, sums),
            groups => self.run_with(groups, sums),
        }
    }

    #[inline(always)]
    fn run_with(self, groups: usize, sums: impl Fn([Terms<'a>; ABREAST]) -> [[i32; ABREAST]; 3]) {
        let Self { filter, codes: [x, y, z], places, out_g: [x_g, y_g, z_g] } = self;
        let (taps, bits, weights) = (groups * GROUP, filter.place_bits, &filter.weights[..]);
        assert!(
            taps <= x.len() && y.len() == x.len() && z.len() == x.len() && weights.len() == groups << bits
        );
        assert!(groups > 0);
        let last_place = i32::try_from((x.len() - taps) << bits).expect("a piece is short");
        for place in places.as_flattened_mut() {
            *place = (*place).min(last_place).max(0);
        }
        let terms = {
            #[inline(always)]
            |place: i32| -> Terms<'a> {
                let place = place as u32 as usize;
                let (first, phase) = (place >> bits, place & ((1 << bits) - 1));
                // SAFETY: `last_place` keeps the taps within each axis, and each phase has `groups` groups.
                unsafe {
                    let (x, y, z) = (x.as_ptr().add(first), y.as_ptr().add(first), z.as_ptr().add(first));
                    let weights = from_raw_parts(weights.as_ptr().add(phase * groups), groups);
                    let (x, y, z) = (x.cast(), y.cast(), z.cast());
                    (
                        weights,
                        [from_raw_parts(x, groups), from_raw_parts(y, groups), from_raw_parts(z, groups)],
                    )
                }
            }
        };
        let (step_g, rows) = (1.0 / (filter.gain * STEPS_PER_G), places.len());
        let out_g: [&mut [[f32; ABREAST]]; 3] = [
            &mut x_g.as_chunks_mut().0[..rows],
            &mut y_g.as_chunks_mut().0[..rows],
            &mut z_g.as_chunks_mut().0[..rows],
        ];
        for row in 0..rows {
            let [a, b, c, d] = places[row];
            let sums = sums([terms(a), terms(b), terms(c), terms(d)]);
            for axis in 0..3 {
                for output in 0..ABREAST {
                    out_g[axis][row][output] = sums[axis][output] as f32 * step_g;
                }
            }
        }
    }
}

/// The compiler turns this into NEON's widening multiply-add, or into SSE2's.
#[inline(always)]
fn portable_sums(terms: [Terms<'_>; ABREAST]) -> [[i32; ABREAST]; 3] {
    let mut sums = [[0i32; ABREAST]; 3];
    for output in 0..ABREAST {
        let (weights, codes) = terms[output];
        for axis in 0..3 {
            let (codes, mut lanes) = (&codes[axis][..weights.len()], [0i32; GROUP]);
            for group in 0..weights.len() {
                for tap in 0..GROUP {
                    let product = i32::from(weights[group].0[tap]) * i32::from(codes[group][tap]);
                    lanes[tap] = lanes[tap].wrapping_add(product);
                }
            }
            for lane in lanes {
                sums[axis][output] = sums[axis][output].wrapping_add(lane);
            }
        }
    }
    sums
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Convolution, Terms};

    #[target_feature(enable = "avx2,bmi2")]
    pub fn run(job: Convolution<'_>) {
        job.run(
            #[inline(always)]
            |[a, b, c, d]| {
                // SAFETY: this is inlined into a function that has AVX2.
                unsafe {
                    let (first, second) =
                        (paired(products(a), products(b)), paired(products(c), products(d)));
                    [totals(first[0], second[0]), totals(first[1], second[1]), totals(first[2], second[2])]
                }
            },
        );
    }

    /// Eight partial sums for each axis.
    #[inline(always)]
    unsafe fn products((weights, codes): Terms<'_>) -> [__m256i; 3] {
        // SAFETY: the caller has AVX2, and each axis has a group of codes for each of the weights.
        unsafe {
            let mut sums = [_mm256_setzero_si256(); 3];
            for group in 0..weights.len() {
                let weights = cast(weights.get_unchecked(group).0);
                for axis in 0..3 {
                    let products = _mm256_madd_epi16(weights, cast(*codes[axis].get_unchecked(group)));
                    sums[axis] = _mm256_add_epi32(sums[axis], products);
                }
            }
            sums
        }
    }

    /// Four partial sums each of `a` and `b`, in turn.
    #[inline(always)]
    unsafe fn paired(mut a: [__m256i; 3], b: [__m256i; 3]) -> [__m256i; 3] {
        for axis in 0..3 {
            let (own, other) = (a[axis], b[axis]);
            // SAFETY: the caller has AVX2.
            a[axis] = unsafe {
                _mm256_add_epi32(_mm256_unpacklo_epi32(own, other), _mm256_unpackhi_epi32(own, other))
            };
        }
        a
    }

    #[inline(always)]
    unsafe fn totals(first: __m256i, second: __m256i) -> [i32; 4] {
        // SAFETY: the caller has AVX2.
        unsafe {
            let halves =
                _mm256_add_epi32(_mm256_unpacklo_epi64(first, second), _mm256_unpackhi_epi64(first, second));
            cast(_mm_add_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256::<1>(halves)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_path_gives_the_exact_sum_even_of_the_largest_codes() {
        let mut random = fastrand::Rng::with_seed(1);
        let low_passes = [0.5, 1.05, 1.25, 1.5, 2.5, 4.93, 5.0, 160.0, 3200.0].map(Filter::low_pass);
        for filter in low_passes.into_iter().chain([Filter::polynomial()]) {
            let (taps, phases) = (filter.taps(), 1 << filter.place_bits);
            let weights =
                |phase| filter.weights[phase * filter.groups..][..filter.groups].iter().flat_map(|g| g.0);
            let worst = weights(phases / 2).map(|weight| weight.signum() * i16::MAX).chain([0; 9]).collect();
            let noise = (0..taps + 9).map(|_| random.i16(-i16::MAX..)).collect();
            let codes: [Vec<i16>; 3] = [worst, noise, vec![-2048; taps + 9]];
            let mut places =
                [[phases / 2, 0, random.usize(..9 * phases), 9 * phases].map(|place| place as i32)];
            let (mut chosen, mut portable) = ([[0.0; ABREAST]; 3], [[0.0; ABREAST]; 3]);
            let axes = codes.each_ref().map(Vec::as_slice);
            convolve(&filter, axes, &mut places, chosen.each_mut().map(|axis| &mut axis[..]));
            let out_g = portable.each_mut().map(|axis| &mut axis[..]);
            Convolution { filter: &filter, codes: axes, places: &mut places, out_g }.run(portable_sums);
            let exact = axes.map(|codes| {
                places[0].map(|place| {
                    let terms = weights(place as usize % phases).zip(&codes[place as usize / phases..]);
                    let sum: i64 = terms.map(|(weight, &code)| i64::from(weight) * i64::from(code)).sum();
                    sum as f32 / (filter.gain * STEPS_PER_G)
                })
            });
            assert_eq!((chosen, portable, exact[2]), (exact, exact, [-1.0; ABREAST]));
        }
    }
}
