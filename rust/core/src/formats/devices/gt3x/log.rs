//! The records of `log.bin`: a marker, a type, a time, a length, the payload and a check byte.

use super::coding::Coding;
use crate::Result;
use crate::formats::fields::{u16_at, u32_at};
use crate::formats::findings::Tally;
use crate::formats::input::Input;
use crate::formats::limits::{MAX_RATE_HZ, MAX_SPAN_DAYS};
use crate::formats::read_buffer::ReadBuffer;

const MARKER: u8 = 0x1E;
const HEADER_BYTES: usize = 8;
/// After damage, only a record with no more than this, or with samples, is believed.
const USUAL_PAYLOAD_BYTES: usize = 2048;

pub struct Record<'a> {
    pub time_s: f64,
    pub content: Content<'a>,
    /// Bytes that were no record came before this one.
    pub follows_damage: bool,
}

pub enum Content<'a> {
    /// One second of them.
    Samples(Coding, &'a [u8]),
    UsbConnected,
    /// Idle sleep begins or ends.
    SleepEvent,
    Parameters(Parameters<'a>),
    Other,
}

/// The device's settings, as entries of a group, an id and a value.
pub struct Parameters<'a>(&'a [u8]);

impl Parameters<'_> {
    pub fn rate_hz(&self) -> Option<f64> {
        self.value(1, 10).map(f64::from)
    }

    pub fn may_sleep(&self) -> Option<bool> {
        self.value(1, 2).map(|features| features & 4 != 0)
    }

    /// Stored as a signed 24-bit fraction under a signed exponent.
    pub fn codes_per_g(&self) -> Option<f64> {
        self.value(0, 55).map(|bits| f64::from((bits << 8) as i32 >> 8) * 2f64.powi((bits as i32 >> 24) - 23))
    }

    fn value(&self, group: u16, id: u16) -> Option<u32> {
        let mut entries = self.0.as_chunks::<8>().0.iter();
        entries
            .find(|entry| (u16_at(*entry, 0), u16_at(*entry, 2)) == (group, id))
            .map(|entry| u32_at(entry, 4))
    }
}

/// The sound records of a log.
pub struct Log {
    buffer: ReadBuffer,
    /// No record holds more samples than this.
    most_samples: usize,
    last_s: Option<f64>,
    damaged: Tally<u64>,
    damaged_bytes: u64,
    ends_in_damage: bool,
}

impl Log {
    pub fn new(input: Input, rate_hz: Option<f64>) -> Self {
        let most_samples = rate_hz.unwrap_or(MAX_RATE_HZ).ceil() as usize;
        Self {
            buffer: ReadBuffer::new(input),
            most_samples,
            last_s: None,
            damaged: Tally::default(),
            damaged_bytes: 0,
            ends_in_damage: false,
        }
    }

    pub fn offset(&self) -> u64 {
        self.buffer.offset()
    }

    #[inline]
    pub fn next(&mut self) -> Result<Option<Record<'_>>> {
        let mut follows_damage = false;
        loop {
            if self.buffer.ahead(HEADER_BYTES)?.is_empty() {
                self.ends_in_damage = follows_damage;
                return Ok(None);
            }
            if let Some(length) = self.sound_length(follows_damage)? {
                let bytes = self.buffer.advance(length);
                let time_s = f64::from(u32_at(bytes, 2));
                self.last_s = Some(time_s);
                let content = content(bytes[1], &bytes[HEADER_BYTES..length - 1]);
                return Ok(Some(Record { time_s, content, follows_damage }));
            }
            let (offset, bytes) = (self.buffer.offset(), self.buffer.loaded());
            let length = memchr::memchr(MARKER, &bytes[1..]).map_or(bytes.len(), |at| at + 1);
            let is_padding = self.buffer.advance(length).iter().fold(0, |any, byte| any | byte) == 0;
            if follows_damage || !is_padding {
                self.damaged.add((!follows_damage).into(), offset);
                self.damaged_bytes += length as u64;
                follows_damage = true;
            }
        }
    }

    /// The length of the record ahead, if there is one. One check byte passes 1 in 256 by chance, so
    /// after damage a record must also be of a usual size, near in time, and be followed by another.
    #[inline]
    fn sound_length(&mut self, follows_damage: bool) -> Result<Option<usize>> {
        let Some(header) =
            self.buffer.loaded().first_chunk::<HEADER_BYTES>().filter(|bytes| bytes[0] == MARKER)
        else {
            return Ok(None);
        };
        let payload_bytes = usize::from(u16_at(header, 6));
        let is_usual_size = match coding(header[1]) {
            Some(coding) => coding.samples(payload_bytes) <= self.most_samples,
            None => !follows_damage || payload_bytes <= USUAL_PAYLOAD_BYTES,
        };
        let away_s = self.last_s.map_or(0.0, |last_s| (f64::from(u32_at(header, 2)) - last_s).abs());
        let length = HEADER_BYTES + payload_bytes + 1;
        let bytes = self.buffer.ahead(length + 1)?;
        let is_in_place =
            away_s < MAX_SPAN_DAYS * 86_400.0 && matches!(bytes.get(length), None | Some(&(0 | MARKER)));
        let record = bytes.get(..length).filter(|_| is_usual_size && (is_in_place || !follows_damage));
        Ok(record.filter(|record| parity(record) == 0xFF).map(<[u8]>::len))
    }

    /// Whether the last records are lost.
    pub fn ends_badly(&self) -> bool {
        self.ends_in_damage || self.buffer.input().warning().is_some()
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let damaged = self.damaged.sentence("damaged part", |parts, offset| {
            format!(
                "skipped {parts} of log.bin (bad checksum or cut off), {} bytes in all, \
                 the first at byte {offset}; that time is missing",
                self.damaged_bytes
            )
        });
        damaged.into_iter().chain(self.buffer.input().warning())
    }
}

/// All the bytes' exclusive or.
#[inline]
fn parity(bytes: &[u8]) -> u8 {
    let (words, rest) = bytes.as_chunks::<8>();
    let mut all = 0;
    for &word in words {
        all ^= u64::from_ne_bytes(word);
    }
    for &byte in rest {
        all ^= u64::from(byte);
    }
    all ^= all >> 32;
    all ^= all >> 16;
    (all ^ all >> 8) as u8
}

#[inline]
fn coding(record_type: u8) -> Option<Coding> {
    match record_type {
        0 => Some(Coding::TwelveBit),
        26 => Some(Coding::SixteenBit),
        27 => Some(Coding::TwelveBitInOrder),
        _ => None,
    }
}

#[inline]
fn content(record_type: u8, payload: &[u8]) -> Content<'_> {
    match (coding(record_type), record_type, payload) {
        (Some(_), _, [_]) => Content::UsbConnected,
        (Some(coding), ..) if coding.samples(payload.len()) > 0 => Content::Samples(coding, payload),
        (_, 3, [0x08 | 0x09]) => Content::SleepEvent,
        (_, 21, _) => Content::Parameters(Parameters(payload)),
        _ => Content::Other,
    }
}
