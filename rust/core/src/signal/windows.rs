//! Sliding windows, handed to a kernel eight at a time or one by one.

use super::channels::{Channels, scatter};
use super::lanes::{LANES, Lanes, Real};
use crate::simd::vectorised;
use crate::{Error, Result};

/// Longer windows go one by one: eight of them, and their sorting network, would not fit the cache.
const LONGEST_IN_LANES: usize = 8192;
/// Not a power of two, so that the lanes do not compete for the same cache sets.
const FEWEST_ROWS: usize = 950;

/// Whole windows of `len` samples, `step` apart, from the first sample on.
#[derive(Debug, Clone, Copy)]
pub struct Windows {
    pub(super) len: usize,
    pub(super) step: usize,
}

impl Windows {
    pub fn new(len: usize, step: usize) -> Result<Self> {
        if len == 0 || step == 0 {
            return Err(Error::Argument("window and step must be at least 1 sample".into()));
        }
        Ok(Self { len, step })
    }

    pub fn count(&self, samples: usize) -> usize {
        samples.checked_sub(self.len).map_or(0, |spare| spare / self.step + 1)
    }

    pub(super) fn suit_lanes(&self) -> bool {
        self.len <= LONGEST_IN_LANES
    }

    /// The rows from one window to the next: samples between windows are left out.
    pub(super) fn hop(&self) -> usize {
        self.step.min(self.len)
    }

    /// Calls `kernel(rows, results)`, which gives `width` results for each window in `rows`.
    /// The windows in one call are a multiple of `tile`.
    pub(super) fn in_lanes<T: Real>(
        self,
        channels: Channels<'_, T>,
        tile: usize,
        width: usize,
        out: &mut [T],
        mut kernel: impl FnMut(&[Lanes<T>], &mut [Lanes<T>]) + Clone + Send,
    ) -> Result<()> {
        let most = (FEWEST_ROWS.max(4 * self.len) / self.hop().max(width)).max(1).next_multiple_of(tile);
        let (mut rows, mut results) = (Vec::new(), Vec::new());
        let outputs = self.count(channels.samples()) * width;
        channels.in_blocks(outputs, LANES * most * width, out, move |channel, first, out| {
            let per_lane = (out.len() / width).div_ceil(LANES).next_multiple_of(tile);
            rows.resize((per_lane - 1) * self.hop() + self.len, Lanes::default());
            results.resize(per_lane * width, Lanes::default());
            let unbroken = if self.step > self.len { self.len } else { rows.len() };
            vectorised(
                #[inline(always)]
                || {
                    for (window, rows) in (first / width..).zip(rows.chunks_mut(unbroken)) {
                        let (start, apart) = ((window * self.step) as isize, per_lane * self.step);
                        channel.gather(start, apart, rows, |index| channel.held(index));
                    }
                },
            );
            kernel(&rows, &mut results);
            scatter(&results, 0, results.len(), out);
            Ok(())
        })
    }

    /// Calls `kernel(samples, results)` with the samples of a run of windows and `width` results for each.
    pub(super) fn in_runs<T: Real>(
        self,
        channels: Channels<'_, T>,
        width: usize,
        out: &mut [T],
        mut kernel: impl FnMut(&[T], &mut [T]) + Clone + Send,
    ) -> Result<()> {
        let most = (LANES * FEWEST_ROWS).max(self.len).div_ceil(self.step);
        let mut spare = Vec::new();
        let outputs = self.count(channels.samples()) * width;
        channels.in_blocks(outputs, most * width, out, move |channel, first, out| {
            let len = (out.len() / width - 1) * self.step + self.len;
            kernel(channel.stretch((first / width * self.step) as isize, len, &mut spare), out);
            Ok(())
        })
    }
}
