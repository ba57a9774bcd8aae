//! SENS motion `.bin` and `.hex`: no header, only big-endian records of a time and x, y, z.

use std::path::{Path, PathBuf};

use crate::formats::clock::{Guard, typical_rate_hz};
use crate::formats::findings::Tally;
use crate::formats::input::Input;
use crate::formats::limits::check_rate;
use crate::formats::read_buffer::ReadBuffer;
use crate::formats::samples::{Samples, decode_records};
use crate::formats::{CHUNK_SAMPLES, hex};
use crate::source::{Chunk, Clock, Device, Findings, Header, Sink, Source, Times};
use crate::{Error, Result};

/// 48 bits of Unix milliseconds, then x, y and z.
type Record = [u16; 6];
const RECORD_BYTES: usize = 12;
const G_PER_CODE: f32 = 1.0 / 128.0;
/// From 2010 to 2100.
const PLAUSIBLE_S: std::ops::Range<f64> = 1.26e9..4.1e9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Binary,
    Hex,
}

/// With no marker to go by, most of the first records must follow one another within a second.
pub fn recognises(head: &[u8]) -> Option<Encoding> {
    [Encoding::Binary, Encoding::Hex].into_iter().find(|&encoding| {
        let mut records = Records::new(Input::plain(std::io::Cursor::new(head.to_vec())), encoding);
        let times_s: Vec<f64> = records.next().unwrap_or_default().iter().map(time_s).collect();
        let follows =
            |pair: &&[f64]| PLAUSIBLE_S.contains(&pair[0]) && (1e-4..1.0).contains(&(pair[1] - pair[0]));
        times_s.len() >= 3 && 2 * times_s.windows(2).filter(follows).count() >= times_s.len()
    })
}

pub struct Sens {
    path: PathBuf,
    encoding: Encoding,
    header: Header,
}

impl Sens {
    pub fn open(path: &Path, encoding: Encoding) -> Result<Self> {
        let times_s: Vec<f64> =
            Records::new(Input::open(path)?, encoding).next()?.iter().map(time_s).collect();
        let rate_hz = typical_rate_hz(&times_s)
            .ok_or_else(|| Error::Unreadable("the times do not rise; export the file again".to_owned()))?;
        let header = Header {
            device: Device::Sens,
            format: if encoding == Encoding::Hex { "SENS .hex" } else { "SENS .bin" },
            serial: None,
            rate_hz: check_rate(rate_hz)?,
            clock: Clock::Utc,
        };
        Ok(Self { path: path.to_owned(), encoding, header })
    }
}

impl Source for Sens {
    fn header(&self) -> &Header {
        &self.header
    }

    fn stream(&self, sink: &mut dyn Sink) -> Result<Findings> {
        let mut records = Records::new(Input::open(&self.path)?, self.encoding);
        let mut guard = Guard::new(sink, self.header.rate_hz);
        let (mut samples, mut times_s) = (Samples::default(), Vec::new());
        while let batch @ [_, ..] = records.next()? {
            times_s.clear();
            times_s.extend(batch.iter().map(time_s));
            decode_records(batch, samples.grow(batch.len()), acceleration_g);
            guard.finite_samples(Chunk {
                times: Times::Each(&times_s),
                axes_g: samples.axes_g(0..batch.len()),
                temperature_c: None,
                after_gap: false,
                filler: false,
            })?;
            samples.drop_front(batch.len());
        }
        let mut findings = guard.finish()?;
        findings.warnings.extend(records.warnings());
        Ok(findings)
    }
}

fn time_s(&[high, middle, low, ..]: &Record) -> f64 {
    (i64::from(high) << 32 | i64::from(middle) << 16 | i64::from(low)) as f64 / 1000.0
}

#[inline(always)]
fn acceleration_g(&[.., x, y, z]: &Record) -> [f32; 3] {
    let g = |code: u16| f32::from(code as i16) * G_PER_CODE;
    [g(x), g(y), g(z)]
}

struct Records {
    buffer: ReadBuffer,
    encoding: Encoding,
    batch: Vec<Record>,
    /// Digits without their line breaks, that do not make a whole record yet.
    digits: Vec<u8>,
    damaged: Tally<()>,
}

impl Records {
    fn new(input: Input, encoding: Encoding) -> Self {
        let buffer = ReadBuffer::new(input);
        Self { buffer, encoding, batch: Vec::new(), digits: Vec::new(), damaged: Tally::default() }
    }

    /// The next records; none at the end.
    fn next(&mut self) -> Result<&[Record]> {
        const WANTED: usize = CHUNK_SAMPLES * RECORD_BYTES;
        self.batch.clear();
        match self.encoding {
            Encoding::Binary => {
                let whole = self.buffer.ahead(WANTED)?.len().min(WANTED) / RECORD_BYTES * RECORD_BYTES;
                let records = self.buffer.advance(whole).as_chunks::<2>().0.as_chunks().0;
                self.batch.extend(records.iter().map(|words| words.map(u16::from_be_bytes)));
            }
            Encoding::Hex => {
                while self.batch.is_empty() && !self.buffer.ahead(WANTED)?.is_empty() {
                    self.digits
                        .extend(self.buffer.advance(WANTED).iter().filter(|byte| byte.is_ascii_graphic()));
                    self.decode_digits();
                }
            }
        }
        Ok(&self.batch)
    }

    fn decode_digits(&mut self) {
        let (whole, rest) = self.digits.as_chunks::<{ 2 * RECORD_BYTES }>();
        for digits in whole {
            let mut words = [[0; 2]; RECORD_BYTES / 2];
            if hex::decode(digits, words.as_flattened_mut()) {
                self.batch.push(words.map(u16::from_be_bytes));
            } else {
                self.damaged.add(1, ());
            }
        }
        self.digits.drain(..self.digits.len() - rest.len());
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        let damaged =
            self.damaged.sentence("record", |records, ()| format!("skipped {records} with stray characters"));
        let is_cut = !(self.digits.is_empty() && self.buffer.loaded().is_empty());
        let cut =
            is_cut.then(|| "the file is cut short in the middle of a record; export it again".to_owned());
        [damaged, cut, self.buffer.input().warning()].into_iter().flatten()
    }
}
