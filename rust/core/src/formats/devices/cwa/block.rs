//! One data block of 512 bytes.

use crate::formats::fields::{u16_at, u32_at};
use crate::formats::samples::{Axes, decode_i16, decode_records};
use crate::simd::vectorised;

pub const BLOCK_BYTES: usize = 512;
pub const MARKER: &[u8; 4] = b"AX\xFC\x01";
const SAMPLE_BYTES: std::ops::Range<usize> = 30..510;

pub struct Block<'a> {
    bytes: &'a [u8; BLOCK_BYTES],
    layout: Layout,
    whole_s: f64,
}

#[derive(Clone, Copy)]
enum Layout {
    Packed,
    Accelerometer,
    AfterGyroscope,
    BetweenGyroscopeAndCompass,
}

impl<'a> Block<'a> {
    /// The block that `bytes` starts with, if its marker, checksum, layout and date are sound.
    #[inline(always)]
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let bytes = bytes.first_chunk::<BLOCK_BYTES>().filter(|bytes| bytes.first_chunk() == Some(MARKER))?;
        let checksum = vectorised(
            #[inline(always)]
            || {
                let mut sum = 0u16;
                for &word in bytes.as_chunks::<2>().0 {
                    sum = sum.wrapping_add(u16::from_le_bytes(word));
                }
                sum
            },
        );
        let (layout, capacity) = match bytes[25] {
            0x30 => (Layout::Packed, 120),
            0x32 => (Layout::Accelerometer, 80),
            0x62 => (Layout::AfterGyroscope, 40),
            0x92 => (Layout::BetweenGyroscopeAndCompass, 26),
            _ => return None,
        };
        let whole_s = packed_time_s(u32_at(bytes, 14))?;
        let block = Self { bytes, layout, whole_s };
        (checksum == 0 && block.samples() <= capacity).then_some(block)
    }

    /// Counts up from 0 each time logging starts.
    #[inline]
    pub fn number(&self) -> u32 {
        u32_at(self.bytes, 10)
    }

    #[inline]
    pub fn samples(&self) -> usize {
        u16_at(self.bytes, 28).into()
    }

    #[inline]
    pub fn rate_hz(&self) -> f64 {
        3200.0 / 32768.0 * f64::from(1u16 << (self.bytes[24] & 15))
    }

    #[inline]
    pub fn temperature_c(&self) -> f32 {
        f32::from(u16_at(self.bytes, 20) & 0x3FF) * (75.0 / 256.0) - 50.0
    }

    /// A sample's number, counted from this block's first and possibly outside it, and its time.
    #[inline]
    pub fn anchor(&self) -> (i64, f64) {
        let field = u16_at(self.bytes, 4);
        let fraction_s = if field & 0x8000 == 0 { 0.0 } else { f64::from(field & 0x7FFF) / 32768.0 };
        // The device moves the number back to the whole second, for readers that know no fractions.
        let sample = i64::from(u16_at(self.bytes, 26) as i16) + (fraction_s * self.rate_hz()) as i64;
        (sample, self.whole_s + fraction_s)
    }

    #[inline]
    pub fn decode(&self, out: Axes<'_>) {
        let bytes = &self.bytes[SAMPLE_BYTES];
        let g_per_code = 1.0 / f32::from(256u16 << (u16_at(self.bytes, 18) >> 13));
        match self.layout {
            // A full block has its own loop, of a length that the compiler knows.
            Layout::Packed if self.samples() == 120 => decode_full(bytes.as_chunks().0, out),
            Layout::Packed => decode_records(bytes.as_chunks().0, out, unpack),
            Layout::Accelerometer => decode_i16::<3, 0>(bytes, g_per_code, out),
            Layout::AfterGyroscope => decode_i16::<6, 3>(bytes, g_per_code, out),
            Layout::BetweenGyroscopeAndCompass => decode_i16::<9, 3>(bytes, g_per_code, out),
        }
    }
}

fn decode_full(words: &[[u8; 4]], [x, y, z]: Axes<'_>) {
    #[inline(always)]
    fn fill(words: &[[u8; 4]], x: &mut [f32], y: &mut [f32], z: &mut [f32]) {
        let (words, x, y, z) = (&words[..120], &mut x[..120], &mut y[..120], &mut z[..120]);
        for sample in 0..120 {
            [x[sample], y[sample], z[sample]] = unpack(&words[sample]);
        }
    }
    vectorised(
        #[inline(always)]
        || fill(words, x, y, z),
    );
}

/// Three signed 10-bit values, and above them an exponent that they share.
#[inline(always)]
fn unpack(bytes: &[u8; 4]) -> [f32; 3] {
    let word = u32::from_le_bytes(*bytes);
    // Each value stays at the top of its word, so one power of two, 2^(exponent - 30), scales all three.
    let g_per_unit = f32::from_bits(((word >> 30) + 127 - 30) << 23);
    let g = |top: u32| (top & 0xFFC0_0000) as i32 as f32 * g_per_unit;
    [g(word << 22), g(word << 12), g(word << 2)]
}

/// A date and time in the bits of one word; `None` if there is no such date.
///
/// Every block has one, and from 2000 to 2063 it takes far less than a whole calendar.
#[inline]
pub fn packed_time_s(time: u32) -> Option<f64> {
    const DAYS_BEFORE_MONTH: [u32; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
    const DAYS_BEFORE_2000: u32 = 10_957;
    let (years, month, day) = (time >> 26, (time >> 22 & 15) as usize, time >> 17 & 31);
    let (hour, minute, second) = (time >> 12 & 31, time >> 6 & 63, time & 63);
    if !(1..=12).contains(&month) || day == 0 || hour > 23 || minute > 59 || second > 59 {
        return None;
    }
    let days_in = |months: usize| DAYS_BEFORE_MONTH[months] + u32::from(months >= 2 && years % 4 == 0);
    let day_of_year = days_in(month - 1) + day - 1;
    let days = DAYS_BEFORE_2000 + 365 * years + years.div_ceil(4) + day_of_year;
    (day_of_year < days_in(month)).then_some(f64::from(((days * 24 + hour) * 60 + minute) * 60 + second))
}

#[cfg(test)]
mod tests {
    use super::packed_time_s;
    use crate::formats::calendar;

    #[test]
    fn every_packed_date_is_the_calendars() {
        let mut random = fastrand::Rng::with_seed(1);
        for date in 0..1 << 15 {
            for time in [0, random.u32(..1 << 17)].map(|time_of_day| date << 17 | time_of_day) {
                let (year, month, day) = (2000 + (time >> 26), time >> 22 & 15, time >> 17 & 31);
                let expected =
                    calendar::seconds(year, month, day, time >> 12 & 31, time >> 6 & 63, time & 63);
                assert_eq!(packed_time_s(time), expected);
            }
        }
    }
}
