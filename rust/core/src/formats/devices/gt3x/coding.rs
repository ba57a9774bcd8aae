//! From ActiGraph's sample codings to g.

use super::calibration::FactoryCalibration;
use crate::formats::samples::{Axes, decode_i16, decode_records};
use crate::simd::vectorised;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coding {
    /// y, x and z in 12 signed bits each, most significant bit first.
    TwelveBit,
    /// The same in the order x, y, z.
    TwelveBitInOrder,
    /// x, y and z in 16 bits each.
    SixteenBit,
}

impl Coding {
    /// How many whole samples so many bytes hold.
    #[inline]
    pub fn samples(self, bytes: usize) -> usize {
        match self {
            Self::TwelveBit | Self::TwelveBitInOrder => bytes * 8 / 36,
            Self::SixteenBit => bytes / 6,
        }
    }
}

pub struct Decoder {
    g_per_code: f32,
    has_turned_axes: bool,
    pub calibration: Option<FactoryCalibration>,
    /// 12-bit values, moved to the top of 16 bits.
    widened: Vec<[i16; 2]>,
}

impl Decoder {
    pub fn new(codes_per_g: f64, has_turned_axes: bool) -> Self {
        Self {
            g_per_code: (1.0 / codes_per_g) as f32,
            has_turned_axes,
            calibration: None,
            widened: Vec::new(),
        }
    }

    #[inline]
    pub fn decode(&mut self, coding: Coding, bytes: &[u8], [x, y, z]: Axes<'_>) {
        // Turned, the stored y is the true x and the stored x is minus the true y.
        let (stored_x, stored_y) = if self.has_turned_axes { (&mut *y, &mut *x) } else { (&mut *x, &mut *y) };
        match coding {
            Coding::SixteenBit => decode_i16::<3, 0>(bytes, self.g_per_code, [stored_x, stored_y, &mut *z]),
            Coding::TwelveBit => self.decode_twelve_bit(bytes, [stored_y, stored_x, &mut *z]),
            Coding::TwelveBitInOrder => self.decode_twelve_bit(bytes, [stored_x, stored_y, &mut *z]),
        }
        if self.has_turned_axes {
            y.iter_mut().for_each(|g| *g = 0.0 - *g);
        }
        if let Some(calibration) = &self.calibration {
            calibration.apply([x, y, z]);
        }
    }

    fn decode_twelve_bit(&mut self, bytes: &[u8], out: Axes<'_>) {
        let widen =
            |&[a, b, c]: &[u8; 3]| [i16::from_be_bytes([a, b & 0xF0]), i16::from_be_bytes([b, c]) << 4];
        let (pairs, rest) = bytes.as_chunks();
        self.widened.clear();
        vectorised(|| self.widened.extend(pairs.iter().map(widen)));
        if let &[a, b] = rest {
            self.widened.push(widen(&[a, b, 0]));
        }
        let g_per_step = self.g_per_code / 16.0;
        decode_records(
            self.widened.as_flattened().as_chunks::<3>().0,
            out,
            #[inline(always)]
            |&[a, b, c]| [f32::from(a) * g_per_step, f32::from(b) * g_per_step, f32::from(c) * g_per_step],
        );
    }
}
