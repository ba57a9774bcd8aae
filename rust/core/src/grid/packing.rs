//! The grid's samples in as few bytes as is quick: a body at rest needs one byte a value, not two.

use std::ops::Range;

use super::codes::encode;
use crate::simd::vectorised;

/// One axis is packed this many samples at a time.
const ROW: usize = 64;
/// A row's entry: where its bytes begin, its first code, and whether it has a byte a value.
const ENTRY_BYTES: usize = 8;

/// Replaces `bytes` with an entry for each row of x, y and z, and then the rows. No code is changed.
pub fn pack(axes_g: [&[f32]; 3], bytes: &mut Vec<u8>) {
    let rows = axes_g[0].len().div_ceil(ROW);
    let mut end = 3 * rows * ENTRY_BYTES;
    bytes.resize(end + 3 * rows * 2 * ROW, 0);
    for (axis, values_g) in axes_g.into_iter().enumerate() {
        let (whole, rest) = values_g.as_chunks::<ROW>();
        let mut last = [values_g[values_g.len() - 1]; ROW];
        last[..rest.len()].copy_from_slice(rest);
        let bytes = &mut bytes[..];
        vectorised(
            #[inline(always)]
            || {
                for row in 0..rows {
                    end = pack_row(whole.get(row).unwrap_or(&last), axis * rows + row, end, bytes);
                }
            },
        );
    }
    bytes.truncate(end);
}

/// Returns where the row ends.
#[inline(always)]
fn pack_row(values_g: &[f32; ROW], entry: usize, start: usize, bytes: &mut [u8]) -> usize {
    let mut codes = [0; ROW];
    encode(values_g, &mut codes);
    let (first, mut steps, mut all_bits) = (codes[0], [0; ROW], 0);
    for sample in 0..ROW {
        let step = codes[sample].saturating_sub(first);
        steps[sample] = step as u8;
        all_bits |= step.wrapping_add(128) as u16;
    }
    let is_narrow = all_bits < 256;
    let ([a, b, c, d], [e, f]) = ((start as u32).to_ne_bytes(), first.to_ne_bytes());
    bytes.as_chunks_mut::<ENTRY_BYTES>().0[entry] = [a, b, c, d, e, f, u8::from(is_narrow), 0];
    if is_narrow {
        bytes[start..].as_chunks_mut::<ROW>().0[0] = steps;
        start + ROW
    } else {
        bytes[start..].as_chunks_mut::<{ 2 * ROW }>().0[0] = bytemuck::cast(codes);
        start + 2 * ROW
    }
}

/// Fills `out_g` with `code * step_g + offset_g` for `part` of one axis, out of `samples` that were packed.
pub fn unpack(
    bytes: &[u8],
    samples: usize,
    axis: usize,
    part: Range<usize>,
    scale: [f32; 2],
    out_g: &mut [f32],
) {
    let entries = &bytes.as_chunks::<ENTRY_BYTES>().0[axis * samples.div_ceil(ROW)..];
    vectorised(
        #[inline(always)]
        || {
            let mut done = 0;
            while done < part.len() {
                let (row, skipped) = ((part.start + done) / ROW, (part.start + done) % ROW);
                let count = (ROW - skipped).min(part.len() - done);
                if let Ok(whole_g) = <&mut [f32; ROW]>::try_from(&mut out_g[done..done + count]) {
                    unpack_row(bytes, entries[row], scale, whole_g);
                } else {
                    let mut whole_g = [0.0; ROW];
                    unpack_row(bytes, entries[row], scale, &mut whole_g);
                    out_g[done..done + count].copy_from_slice(&whole_g[skipped..skipped + count]);
                }
                done += count;
            }
        },
    );
}

#[inline(always)]
fn unpack_row(bytes: &[u8], entry: [u8; ENTRY_BYTES], [step_g, offset_g]: [f32; 2], out_g: &mut [f32; ROW]) {
    let [a, b, c, d, e, f, is_narrow, _] = entry;
    let (bytes, first) = (&bytes[u32::from_ne_bytes([a, b, c, d]) as usize..], i16::from_ne_bytes([e, f]));
    if is_narrow == 1 {
        let steps = &bytes[..ROW];
        for sample in 0..ROW {
            out_g[sample] = (i32::from(first) + i32::from(steps[sample] as i8)) as f32 * step_g + offset_g;
        }
    } else {
        let codes = bytes[..2 * ROW].as_chunks::<2>().0;
        for sample in 0..ROW {
            out_g[sample] = f32::from(i16::from_ne_bytes(codes[sample])) * step_g + offset_g;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::codes::code_of;

    #[test]
    fn any_part_comes_back_as_its_codes_and_stillness_takes_less_room() {
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(1), Vec::new());
        for _ in 0..300 {
            let samples = random.usize(1..400);
            let axes_g = [0.01, 0.07, 40.0].map(|spread_g| {
                let centre_g = 34.0 * (random.f32() - 0.5);
                (0..samples).map(|_| centre_g + spread_g * (random.f32() - 0.5)).collect::<Vec<_>>()
            });
            pack(axes_g.each_ref().map(Vec::as_slice), &mut bytes);
            assert!(bytes.len() <= samples.div_ceil(ROW) * (5 * ROW + 3 * ENTRY_BYTES));
            for (axis, values_g) in axes_g.iter().enumerate() {
                let first = random.usize(..samples);
                let part = first..random.usize(first..=samples);
                let mut codes = vec![0.0; part.len()];
                unpack(&bytes, samples, axis, part.clone(), [1.0, 0.0], &mut codes);
                assert!(codes.into_iter().eq(values_g[part].iter().map(|&g| f32::from(code_of(g)))));
            }
        }
    }
}
