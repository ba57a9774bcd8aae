//! Samples of exactly 0,0,0, which devices and exports store where they measured nothing.

use std::ops::Range;

use crate::source::Chunk;

/// Fewer in a row may be free fall on a coarse sensor: they are left out, but leave no gap.
pub const LEAST_FOR_GAP: usize = 3;

/// The alternating runs in this part of the chunk, each with whether it is of zeros.
pub fn runs(chunk: &Chunk<'_>, part: Range<usize>) -> impl Iterator<Item = (Range<usize>, bool)> {
    let [x, y, z] = chunk.axes_g;
    let zero_at = move |sample: usize| x[sample] == 0.0 && y[sample] == 0.0 && z[sample] == 0.0;
    let mut end = part.start;
    std::iter::from_fn(move || {
        let first = end;
        let zeros = (first < part.end).then(|| zero_at(first))?;
        end = (first..part.end).find(|&sample| zero_at(sample) != zeros).unwrap_or(part.end);
        Some((first..end, zeros))
    })
}
