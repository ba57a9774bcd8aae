//! Borrowed samples in either memory order, and how they are dealt to threads and lanes.

use rayon::prelude::*;

use super::lanes::{LANES, Lanes, Real, any};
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
        let mut done = 0;
        if self.stride == 1 {
            let (squares, _) = rows.as_chunks_mut::<4>();
            let mut lanes = [&values.as_chunks::<4>().0[..squares.len()]; LANES];
            for lane in 1..LANES {
                lanes[lane] = &values[lane * apart..].as_chunks().0[..squares.len()];
            }
            let [a, b, c, d, e, f, g, h] = lanes;
            for at in 0..squares.len() {
                let low = T::transposed([a[at], b[at], c[at], d[at]]);
                let high = T::transposed([e[at], f[at], g[at], h[at]]);
                for row in 0..4 {
                    let ([a, b, c, d], [e, f, g, h]) = (low[row], high[row]);
                    squares[at][row] = Lanes([a, b, c, d, e, f, g, h]).convert();
                }
            }
            done = 4 * squares.len();
        }
        let mut lanes = [&values[..(rows.len() - 1) * self.stride + 1]; LANES];
        for lane in 1..LANES {
            lanes[lane] = &values[lane * apart * self.stride..][..lanes[0].len()];
        }
        for row in done..rows.len() {
            let mut gathered = Lanes::default();
            for lane in 0..LANES {
                gathered.0[lane] = lanes[lane][row * self.stride];
            }
            rows[row] = gathered.convert();
        }
    }

    /// A NaN or infinity spreads to a filter's output, which is checked instead while it is in the cache.
    pub fn refuse_if_spoilt(&self, filtered: &[T]) -> Result<()> {
        if !vectorised(
            #[inline(always)]
            || any(filtered, |value| !value.is_finite()),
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

/// The reverse of [`Channel::gather`]: lane `l` goes to `out` from `start + l * apart` on, as far as it fits.
#[inline(always)]
pub(super) fn scatter<U: Real, T: Real>(rows: &[Lanes<U>], start: usize, apart: usize, out: &mut [T]) {
    let (squares, rest) = rows.as_chunks::<4>();
    for at in 0..squares.len() {
        let mut halves = [[[T::zero(); 4]; 4]; 2];
        for row in 0..4 {
            let [a, b, c, d, e, f, g, h] = squares[at][row].convert().0;
            (halves[0][row], halves[1][row]) = ([a, b, c, d], [e, f, g, h]);
        }
        let lanes = [T::transposed(halves[0]), T::transposed(halves[1])];
        for lane in 0..LANES {
            let (place, values) = (start + lane * apart + 4 * at, lanes[lane / 4][lane % 4]);
            match out.get_mut(place..).unwrap_or_default() {
                [a, b, c, d, ..] => [*a, *b, *c, *d] = values,
                [] => {}
                short => put_first(values, short),
            }
        }
    }
    for (row, values) in rest.iter().enumerate() {
        for lane in 0..LANES {
            if let Some(out) = out.get_mut(start + lane * apart + 4 * squares.len() + row) {
                *out = T::narrow(values.0[lane].widen());
            }
        }
    }
}

#[cold]
fn put_first<T: Copy>(values: [T; 4], out: &mut [T]) {
    out.copy_from_slice(&values[..out.len()]);
}
