//! The records of three bytes between an activPAL file's header and its tail.

use std::hint::select_unpredictable;
use std::path::Path;

use memchr::memmem;

use super::header::SHORT_HEADER_BYTES;
use crate::Result;
use crate::formats::input::Input;
use crate::formats::read_buffer::{BUFFER_BYTES, ReadBuffer};
use crate::formats::samples::{Axes, decode_records};
use crate::simd::vectorised;

pub type Record = [u8; 3];
const RECORD_BYTES: usize = 3;
/// Few enough that their samples fit the cache even if they are all runs.
const BATCH_RECORDS: usize = 512;
/// A record that starts with two zeros is a run: its third byte counts copies of the sample before it.
const MOST_COPIES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Datx,
    Dat,
}

/// Where a body ends, in bytes from its start.
pub struct Extent {
    pub file_end: u64,
    pub tail: Option<u64>,
    /// The word `tail` stands near the end, but not where a record would start.
    pub has_shifted_tail: bool,
}

/// A tail this near the end of the file is one; further from it, it may be movement that spells the word.
pub const NEAR_END_BYTES: u64 = 4096;

#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub path: &'a Path,
    pub kind: Kind,
    pub uncounted_copies: u8,
}

impl Body<'_> {
    pub fn extent(self) -> Result<Extent> {
        const OVERLAP: usize = 9;
        let (mut buffer, start) = self.open()?;
        let (mut tail, mut last_word) = (None, None);
        loop {
            let offset = buffer.offset() - start;
            let bytes = buffer.ahead(BUFFER_BYTES)?;
            if self.kind == Kind::Datx {
                for at in memmem::find_iter(bytes, b"tail").map(|at| offset + at as u64) {
                    last_word = Some(at);
                    tail = Some(at).filter(|at| at.is_multiple_of(RECORD_BYTES as u64)).or(tail);
                }
            } else if tail.is_none() {
                let mut starts = (0..bytes.len()).step_by(RECORD_BYTES);
                tail = starts.find(|&at| is_dat_tail(&bytes[at..])).map(|at| offset + at as u64);
            }
            if bytes.len() < BUFFER_BYTES {
                let file_end = offset + bytes.len() as u64;
                let is_near_end = |at: Option<u64>| at.is_some_and(|at| file_end - at <= NEAR_END_BYTES);
                let has_shifted_tail = is_near_end(last_word) && !is_near_end(tail);
                return Ok(Extent { file_end, tail, has_shifted_tail });
            }
            buffer.advance((BUFFER_BYTES - OVERLAP) / RECORD_BYTES * RECORD_BYTES);
        }
    }

    /// How many sample periods the records before `end` take up.
    pub fn periods(self, end: u64) -> Result<u64> {
        let mut periods = 0;
        self.visit(end, |records| {
            periods += u64::from(self.periods_in(records));
            Ok(())
        })?;
        Ok(periods)
    }

    /// Shows the records before `end` to `visit`, some at a time. Returns a warning about their packing.
    pub fn visit(self, end: u64, mut visit: impl FnMut(&[Record]) -> Result<()>) -> Result<Option<String>> {
        const WANTED: usize = BATCH_RECORDS * RECORD_BYTES;
        let (mut buffer, start) = self.open()?;
        loop {
            let wanted = (start + end - buffer.offset()).min(WANTED as u64) as usize;
            buffer.ahead(wanted)?;
            match buffer.advance(wanted).as_chunks().0 {
                [] => return Ok(buffer.input().warning()),
                records => visit(records)?,
            }
        }
    }

    /// A code for each period that `records` take up, in `room`; `last` is the code that a run repeats.
    pub fn expand<'c>(self, records: &[Record], last: &mut Code, room: &'c mut Vec<Code>) -> &'c [Code] {
        // Nearly all runs are short. Writing a fixed few copies each time avoids a branch on their length.
        const FEW: usize = 8;
        room.resize(BATCH_RECORDS * MOST_COPIES + FEW, INVALID);
        let codes = &mut room[..];
        let end = vectorised(
            #[inline(always)]
            || {
                let (mut code, mut end, uncounted) = (*last, 0, usize::from(self.uncounted_copies));
                for record in records {
                    let is_run = u16::from_le_bytes([record[0], record[1]]) == 0;
                    let copies = select_unpredictable(is_run, usize::from(record[2]) + uncounted, 1);
                    code = select_unpredictable(is_run, code, code_of(record));
                    codes[end..end + FEW].as_chunks_mut().0[0] = [code; FEW];
                    if copies > FEW {
                        codes[end..end + copies].fill(code);
                    }
                    end += copies;
                }
                *last = code;
                end
            },
        );
        &codes[..end]
    }

    /// Counts as if a record began at every byte, and keeps each third count: unlike threes, that vectorises.
    fn periods_in(self, records: &[Record]) -> u32 {
        const BYTES: usize = 16 * RECORD_BYTES;
        let beyond_one = u16::from(self.uncounted_copies).wrapping_sub(1);
        vectorised(
            #[inline(always)]
            || {
                let copies = |a: u8, b: u8, count: u8| {
                    let if_run = u16::from(a | b == 0).wrapping_neg();
                    (u16::from(count).wrapping_add(beyond_one) & if_run).wrapping_add(1)
                };
                let (mut sums, mut bytes, mut periods) = ([0; BYTES], records.as_flattened(), 0);
                while let Some(ahead) = bytes.first_chunk::<{ BYTES + 2 }>() {
                    for at in 0..BYTES {
                        sums[at] += copies(ahead[at], ahead[at + 1], ahead[at + 2]);
                    }
                    bytes = &bytes[BYTES..];
                }
                for &[sum, ..] in sums.as_chunks::<RECORD_BYTES>().0 {
                    periods += u32::from(sum);
                }
                for &[a, b, count] in bytes.as_chunks().0 {
                    periods += u32::from(copies(a, b, count));
                }
                periods
            },
        )
    }

    /// A buffer at the first record, and that record's place in the file.
    fn open(self) -> Result<(ReadBuffer, u64)> {
        let mut buffer = ReadBuffer::new(Input::open(self.path)?);
        let header_bytes = SHORT_HEADER_BYTES + usize::from(self.kind == Kind::Datx);
        buffer.ahead(header_bytes)?;
        let start = buffer.advance(header_bytes).len() as u64;
        Ok((buffer, start))
    }
}

fn is_dat_tail(bytes: &[u8]) -> bool {
    matches!(bytes, [0, 0, 1..=255, 0, 0, 1..=255, 1..=255, 0, ..])
}

/// One sample: x, y and z in the three low bytes.
pub type Code = u32;
pub const INVALID: Code = 0xFF_FFFF;

#[inline(always)]
fn code_of(&[x, y, z]: &Record) -> Code {
    Code::from(u16::from_le_bytes([x, y])) | Code::from(z) << 16
}

/// 254 and 255, on any axis, mark a failed measurement.
#[inline(always)]
pub fn is_valid(code: Code) -> bool {
    ((code >> 1 & 0x7F_7F7F) + 0x01_0101) & 0x80_8080 == 0
}

pub fn are_all_valid(codes: &[Code]) -> bool {
    vectorised(
        #[inline(always)]
        || {
            let mut invalid = 0;
            for &code in codes {
                invalid |= u32::from(!is_valid(code));
            }
            invalid == 0
        },
    )
}

pub fn decode(codes: &[Code], out: Axes<'_>) {
    decode_records(
        codes,
        out,
        #[inline(always)]
        |code| {
            let g = |shift: u32| ((code >> shift & 0xFF) as i32 - 127) as f32 / 63.0;
            [g(0), g(8), g(16)]
        },
    );
}
