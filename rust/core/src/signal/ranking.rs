//! The strongest bins of eight spectra at once.
//!
//! Vector comparisons move only values, so each bin's number rides in the last bits of its power.
//! The rare spectrum where those bits could decide the order is ranked again, exactly.

use super::lanes::{LANES, Lanes, Real};
use crate::simd::vectorised;

/// As many values as can be sorted within the registers.
const BLOCK: usize = 8;
type Block<T> = [Lanes<T>; BLOCK];

#[derive(Clone)]
pub struct Ranking<'a, T> {
    bin_hz: &'a [T],
    tag_mask: u32,
    /// The peaks and at least a runner-up, strongest first.
    leaders: Vec<Block<T>>,
}

impl<'a, T: Real> Ranking<'a, T> {
    pub fn new(bin_hz: &'a [T], peaks: usize) -> Self {
        let leaders = vec![[Lanes::default(); BLOCK]; peaks / BLOCK + 1];
        Self { bin_hz, tag_mask: bin_hz.len().next_power_of_two() as u32 - 1, leaders }
    }

    /// Fills `peaks_hz`, strongest first and the lower first among equals; NaN where a power is not finite.
    pub fn run(&mut self, powers: &[Lanes<T>], peaks_hz: &mut [Lanes<T>]) {
        let (mask, bin_hz, leaders) = (self.tag_mask, self.bin_hz, &mut self.leaders[..]);
        let (total, doubt) = vectorised(
            #[inline(always)]
            || {
                let total = find_leaders(powers, mask, leaders);
                let leaders = &leaders.as_flattened()[..=peaks_hz.len()];
                // The largest power that equals the next once their tags are gone. Zeros are in order.
                let mut doubt = Lanes::default();
                for rank in 0..peaks_hz.len() {
                    let power = leaders[rank].map(|key| key.tagged(mask, 0));
                    let next = leaders[rank + 1].map(|key| key.tagged(mask, 0));
                    doubt = doubt.max(power.zip(next, |a, b| if a == b { a } else { T::zero() }));
                    let frequency = |key: T| bin_hz[((mask - key.tag(mask)) as usize).min(bin_hz.len() - 1)];
                    peaks_hz[rank] = leaders[rank].map(frequency).spoilt_by(total);
                }
                (total, doubt)
            },
        );
        for lane in (0..LANES).filter(|&lane| doubt.0[lane] > T::zero() && total.0[lane].is_finite()) {
            let bins = strongest(powers.iter().map(|power| power.0[lane].widen()), peaks_hz.len());
            peaks_hz.iter_mut().zip(bins).for_each(|(peak_hz, bin)| peak_hz.0[lane] = bin_hz[bin]);
        }
    }
}

/// The same order for one spectrum.
pub fn strongest(powers: impl Iterator<Item = f64>, peaks: usize) -> impl Iterator<Item = usize> {
    // The bits of a positive number order it; inverted, the strongest comes first.
    let mut ranked: Vec<(u64, usize)> =
        powers.enumerate().map(|(bin, power)| (!power.to_bits(), bin)).collect();
    ranked.select_nth_unstable(peaks - 1);
    ranked.truncate(peaks);
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, bin)| bin)
}

/// Sorts each block of tagged powers and lets it sink through the leaders. Returns the total power.
#[inline(always)]
fn find_leaders<T: Real>(powers: &[Lanes<T>], mask: u32, leaders: &mut [Block<T>]) -> Lanes<T> {
    leaders.fill([Lanes::default(); BLOCK]);
    let (last, upper) = leaders.split_last_mut().expect("there is a block for the runner-up");
    let mut total = Lanes::default();
    for number in 0..powers.len().div_ceil(BLOCK) {
        let mut block = [Lanes::default(); BLOCK];
        for place in 0..BLOCK {
            let bin = number * BLOCK + place;
            if let Some(&power) = powers.get(bin) {
                block[place] = power.map(|power| power.tagged(mask, mask - bin as u32));
                total = total + power;
            }
        }
        block = sorted(block);
        for leaders in &mut *upper {
            (*leaders, block) = merged(*leaders, block);
        }
        *last = merged(*last, block).0;
    }
    total
}

/// Puts each pair of variables in falling order.
macro_rules! compare {
    ($($high:ident $low:ident),*) => { $(($high, $low) = ($high.max($low), $high.min($low));)* };
}

#[inline(always)]
fn sorted<T: Real>(block: Block<T>) -> Block<T> {
    let [mut a, mut b, mut c, mut d, mut e, mut f, mut g, mut h] = block;
    compare!(a b, c d, e f, g h, a c, b d, e g, f h, b c, f g);
    compare!(a e, b f, c g, d h, c e, d f, b c, d e, f g);
    [a, b, c, d, e, f, g, h]
}

/// The higher and the lower half of two sorted blocks, by Batcher's odd-even merge.
#[inline(always)]
fn merged<T: Real>(first: Block<T>, second: Block<T>) -> (Block<T>, Block<T>) {
    let [mut a, mut b, mut c, mut d, mut e, mut f, mut g, mut h] = first;
    let [mut i, mut j, mut k, mut l, mut m, mut n, mut o, mut p] = second;
    compare!(a i, e m, e i, c k, g o, g k, c e, g i, k m);
    compare!(b j, f n, f j, d l, h p, h l, d f, h j, l n);
    compare!(b c, d e, f g, h i, j k, l m, n o);
    ([a, b, c, d, e, f, g, h], [i, j, k, l, m, n, o, p])
}
