//! Borrowed samples in either memory order, and how they are dealt to threads and lanes.

use rayon::prelude::*;

use super::lanes::{LANES, Lanes, Real, transpose};
use crate::simd::vectorised;
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// x, y, z, x, y, z, …
    Interleaved,
    /// All of x, then all of y, …
    Planar,
}

/// Channels of equal length in one slice.
#[derive(Debug, Clone, Copy)]
pub struct Channels<'a, T> {
    values: &'a [T],
    count: usize,
    layout: Layout,
}

impl<'a, T: Real> Channels<'a, T> {
    pub fn new(values: &'a [T], count: usize, layout: Layout) -> Self {
        Self { values, count, layout }
    }

    /// The length of each channel.
    pub fn samples(&self) -> usize {
        self.values.len().checked_div(self.count).unwrap_or(0)
    }

    fn channel(&self, number: usize) -> Channel<'a, T> {
        let len = self.samples();
        match self.layout {
            Layout::Interleaved => Channel { values: &self.values[number..], stride: self.count, len },
            Layout::Planar => Channel::from(&self.values[number * len..][..len]),
        }
    }

    /// Calls `work(channel, first, block)` on all threads, for blocks of each channel's `outputs` values.
    ///
    /// Each thread has a clone of `work`, with the buffers it owns. The cuts do not depend on the threads.
    pub(super) fn in_blocks(
        &self,
        outputs: usize,
        block: usize,
        out: &mut [T],
        work: impl FnMut(Channel<'a, T>, usize, &mut [T]) -> Result<()> + Clone + Send,
    ) -> Result<()> {
        if out.len() != self.count * outputs {
            return Err(Error::Argument(format!("out must hold {} times {outputs} values", self.count)));
        }
        let mut tasks = Vec::new();
        for (number, out) in out.chunks_mut(outputs.max(1)).enumerate() {
            tasks.extend(out.chunks_mut(block).enumerate().map(|(index, out)| (index * block, number, out)));
        }
        // Interleaved channels share cache lines, so those of one block follow each other.
        tasks.sort_by_key(|&(first, ..)| first);
        tasks
            .into_par_iter()
            .try_for_each_with(work, |work, (first, number, out)| work(self.channel(number), first, out))
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Channel<'a, T> {
    values: &'a [T],
    stride: usize,
    len: usize,
}

impl<'a, T> From<&'a [T]> for Channel<'a, T> {
    fn from(values: &'a [T]) -> Self {
        Self { values, stride: 1, len: values.len() }
    }
}

impl<'a, T: Real> Channel<'a, T> {
    /// The sample at `index`, or beyond an edge the one at that edge.
    #[inline(always)]
    pub fn held(&self, index: isize) -> T {
        self.values[index.clamp(0, self.len as isize - 1) as usize * self.stride]
    }

    /// The memory from sample `start` to the last of `len`, if they all exist.
    #[inline(always)]
    fn inside(&self, start: isize, len: usize) -> Option<&'a [T]> {
        let start = usize::try_from(start).ok().filter(|start| start + len <= self.len)?;
        Some(&self.values[start * self.stride..][..(len - 1) * self.stride + 1])
    }

    /// `len` samples from `start`, with the edges held; copied to `spare` only if need be.
    pub fn stretch<'s>(&self, start: isize, len: usize, spare: &'s mut Vec<T>) -> &'s [T]
    where
        'a: 's,
    {
        if let Some(values) = self.inside(start, len).filter(|_| self.stride == 1) {
            return values;
        }
        spare.clear();
        spare.extend((start..).take(len).map(|index| self.held(index)));
        spare
    }

    /// Fills lane `l` of `rows` with the samples from `start + l * apart`. Near an edge, `sample` gives them.
    #[inline(always)]
    pub fn gather<U: Real>(
        &self,
        start: isize,
        apart: usize,
        rows: &mut [Lanes<U>],
        sample: impl Fn(isize) -> U,
    ) {
        let Some(values) = self.inside(start, (LANES - 1) * apart + rows.len()) else {
            for (index, row) in (start..).zip(rows) {
                row.0 = std::array::from_fn(|lane| sample(index + (lane * apart) as isize));
            }
            return;
        };
        let span = (rows.len() - 1) * self.stride + 1;
        for half in 0..2 {
            let mut lanes = [values; 4];
            for lane in 0..4 {
                lanes[lane] = &values[(4 * half + lane) * apart * self.stride..][..span];
            }
            let done = match self.stride {
                1 => gather_planar(lanes, half, rows),
                3 => gather_triples(lanes, half, rows),
                _ => 0,
            };
            for row in done..rows.len() {
                for lane in 0..4 {
                    rows[row].half_mut(half)[lane] = U::narrow(lanes[lane][row * self.stride].widen());
                }
            }
        }
    }

    /// A NaN or infinity spreads to a filter's output, which is checked instead while it is in the cache.
    pub fn refuse_if_spoilt(&self, filtered: &[T]) -> Result<()> {
        if vectorised(
            #[inline(always)]
            || all_finite(filtered),
        ) {
            return Ok(());
        }
        Err(Error::Argument(match (0..self.len).find(|&index| !self.held(index as isize).is_finite()) {
            Some(index) => format!(
                "x is NaN, null or infinite at sample {index}, which a filter would spread; \
                 filter each stretch between gaps on its own"
            ),
            None => "x is so large that the filter overflows; scale it down".into(),
        }))
    }
}

/// Four rows at a time; returns how many it filled.
#[inline(always)]
fn gather_planar<T: Real, U: Real>(lanes: [&[T]; 4], half: usize, rows: &mut [Lanes<U>]) -> usize {
    let squares = rows.as_chunks_mut::<4>().0;
    for at in 0..squares.len() {
        let four = |lane: usize| &lanes[lane].as_chunks().0[at];
        let [a, b, c, d] = &mut squares[at];
        transpose(
            [four(0), four(1), four(2), four(3)],
            [a.half_mut(half), b.half_mut(half), c.half_mut(half), d.half_mut(half)],
        );
    }
    4 * squares.len()
}

/// Of three interleaved axes, four values hold two samples of the first: x, y, z, x.
#[inline(always)]
fn gather_triples<T: Real, U: Real>(lanes: [&[T]; 4], half: usize, rows: &mut [Lanes<U>]) -> usize {
    let pairs = rows.as_chunks_mut::<2>().0;
    for at in 0..pairs.len() {
        let four = |lane: usize| &lanes[lane][6 * at..6 * at + 4].as_chunks().0[0];
        let ([a, b], [y, z]) = (&mut pairs[at], &mut [[U::zero(); 4]; 2]);
        transpose([four(0), four(1), four(2), four(3)], [a.half_mut(half), y, z, b.half_mut(half)]);
    }
    2 * pairs.len()
}

/// The reverse of [`Channel::gather`]: lane `l` goes to `out` from `start + l * apart` on, as far as it fits.
#[inline(always)]
pub(super) fn scatter<U: Real, T: Real>(rows: &[Lanes<U>], start: usize, apart: usize, out: &mut [T]) {
    let squares = rows.as_chunks::<4>().0;
    for half in 0..2 {
        let out = out.get_mut(start + 4 * half * apart..).unwrap_or_default();
        let whole = squares.len().min(out.len().saturating_sub(3 * apart) / 4);
        let ranges = [0, 1, 2, 3].map(|lane| lane * apart..lane * apart + 4 * whole);
        if let Ok([a, b, c, d]) = out.get_disjoint_mut(ranges) {
            let [a, b, c, d] =
                [a.as_chunks_mut().0, b.as_chunks_mut().0, c.as_chunks_mut().0, d.as_chunks_mut().0];
            for at in 0..whole {
                let four = |row: usize| squares[at][row].half(half);
                transpose(
                    [four(0), four(1), four(2), four(3)],
                    [&mut a[at], &mut b[at], &mut c[at], &mut d[at]],
                );
            }
        }
        for row in 4 * whole..rows.len() {
            for lane in 0..4 {
                if let Some(out) = out.get_mut(lane * apart + row) {
                    *out = T::narrow(rows[row].half(half)[lane].widen());
                }
            }
        }
    }
}

/// Zero times anything but a finite number is NaN, and sums vectorise where searches do not.
#[inline(always)]
fn all_finite<T: Real>(values: &[T]) -> bool {
    let (groups, rest) = values.as_chunks::<{ 4 * LANES }>();
    let mut zeros = [T::zero(); 4 * LANES];
    for group in groups {
        for place in 0..4 * LANES {
            zeros[place] = zeros[place] + group[place] * T::zero();
        }
    }
    zeros.iter().chain(rest).all(|value| value.is_finite())
}
