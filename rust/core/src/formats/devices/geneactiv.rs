//! GENEActiv `.bin`: despite the name it is text, with pages of 300 samples in hexadecimal.

use std::path::{Path, PathBuf};

use bytemuck::cast_slice_mut;

use crate::formats::clock::typical_rate_hz;
use crate::formats::fields::{geneactiv_time_s, number, serial, utc_offset_s, value_of};
use crate::formats::findings::{Tally, counted};
use crate::formats::hex;
use crate::formats::input::Input;
use crate::formats::limits::check_rate;
use crate::formats::read_buffer::ReadBuffer;
use crate::formats::samples::{Axes, EvenRuns, decode_records};
use crate::source::{Clock, ClockSetup, Device, Findings, Header, Sink, Source};
use crate::{Error, Result};

const PAGE_TITLE: &[u8; 13] = b"Recorded Data";
const RATE_KEY: &str = "Measurement Frequency";
const PAGE_SAMPLES: usize = 300;
const SAMPLE_DIGITS: usize = 12;
const MAX_HEADER_BYTES: usize = 1 << 16;
const MAX_LINE_BYTES: usize = 1 << 13;
/// A page's `Key:value` lines are shorter than this.
const MAX_FIELD_BYTES: usize = 80;
/// A page that starts off its time by this share of its length shows the true rate; more is a jump.
const MAX_RATE_ERROR: f64 = 0.04;
/// Real gains are near 25,600.
const PLAUSIBLE_GAINS: std::ops::Range<f64> = 10_000.0..65_536.0;

pub fn recognises(head: &[u8]) -> bool {
    head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(head).starts_with(b"Device Identity")
}

pub struct Geneactiv {
    path: PathBuf,
    header: Header,
    clock_setup: ClockSetup,
    g_per_code: [f32; 3],
    zero_g: [f32; 3],
    header_hz: f64,
    stated_pages: Option<f64>,
}

impl Geneactiv {
    pub fn open(path: &Path) -> Result<Self> {
        let head = Input::open(path)?.head(MAX_HEADER_BYTES)?;
        let text = String::from_utf8_lossy(&head);
        let unusable = |key: &str| {
            Error::Unreadable(format!(
                "the GENEActiv header has no usable \"{key}\"; extract the file from the device again"
            ))
        };
        let field = |key: &str| value_of(&text, key).and_then(number);
        let (mut g_per_code, mut zero_g) = ([0.0; 3], [0.0; 3]);
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            let (gain_key, offset_key) = (format!("{name} gain"), format!("{name} offset"));
            let gain = field(&gain_key).filter(|gain| PLAUSIBLE_GAINS.contains(&gain.abs()));
            let gain = gain.ok_or_else(|| unusable(&gain_key))?;
            let offset = field(&offset_key).filter(|offset| offset.abs() < PLAUSIBLE_GAINS.end);
            g_per_code[axis] = (100.0 / gain) as f32;
            zero_g[axis] = (-offset.ok_or_else(|| unusable(&offset_key))? / gain) as f32;
        }
        let header_hz = field(RATE_KEY).ok_or_else(|| unusable(RATE_KEY))?;
        let first_page = text.split_once("Page Time:").unwrap_or_default().1;
        let rate_hz = match value_of(first_page, RATE_KEY).and_then(number) {
            Some(page_hz) if !is_near(page_hz, header_hz) && pages_show(path, page_hz)? => page_hz,
            _ => header_hz,
        };
        let header = Header {
            device: Device::Geneactiv,
            format: "GENEActiv .bin",
            serial: value_of(&text, "Device Unique Serial Code").and_then(serial),
            rate_hz: check_rate(rate_hz)?,
            clock: Clock::Local,
        };
        let stated_pages = field("Number of Pages");
        let clock_setup = ClockSetup {
            offset_s: value_of(&text, "Time Zone").and_then(utc_offset_s),
            set_at_s: value_of(&text, "Config Time").and_then(geneactiv_time_s),
            ..ClockSetup::default()
        };
        Ok(Self { path: path.to_owned(), header, clock_setup, g_per_code, zero_g, header_hz, stated_pages })
    }

    /// "85.7 Hz" stands for 300 samples in 3.5 s, and "66.7 Hz" for 300 in 4.5 s.
    fn page_s(&self) -> f64 {
        let stated_s = PAGE_SAMPLES as f64 / self.header.rate_hz;
        let round_s = (stated_s * 2.0).round() / 2.0;
        if (round_s / stated_s - 1.0).abs() < 0.001 { round_s } else { stated_s }
    }

    /// A sample is x, y and z in 12 signed bits each, then light and the button.
    fn decode(&self, samples: &[Sample], out: Axes<'_>) {
        let (g_per_code, zero_g) = (self.g_per_code, self.zero_g);
        decode_records(
            samples,
            out,
            #[inline(always)]
            |&[a, b, c]| {
                let (a, b, c) = (u16::from_be(a), u16::from_be(b), u16::from_be(c));
                let g = |axis: usize, top: u16| f32::from(top as i16 >> 4) * g_per_code[axis] + zero_g[axis];
                [g(0, a), g(1, a << 12 | b >> 4), g(2, b << 8 | c >> 8)]
            },
        );
    }
}

impl Source for Geneactiv {
    fn header(&self) -> &Header {
        &self.header
    }

    fn clock_setup(&self) -> ClockSetup {
        self.clock_setup
    }

    fn stream(&self, sink: &mut dyn Sink) -> Result<Findings> {
        let mut pages = Pages::open(&self.path)?;
        let page_s = self.page_s();
        let mut runs = EvenRuns::new(sink, PAGE_SAMPLES as f64 / page_s);
        while let Some(page) = pages.next()? {
            runs.stretch_to(page.start_s, MAX_RATE_ERROR * page_s)?;
            self.decode(page.samples, runs.place(page.start_s, page.samples.len())?);
            runs.temperature_c = page.temperature_c;
        }
        let mut findings = runs.finish()?;
        findings.warnings.extend(pages.warnings());
        if (page_s * self.header.rate_hz - PAGE_SAMPLES as f64).abs() > 1e-6 {
            let stated_hz = self.header.rate_hz;
            findings.notes.push(format!(
                "{stated_hz} Hz is {PAGE_SAMPLES} samples in {page_s} s; times follow the pages"
            ));
        }
        if self.header_hz != self.header.rate_hz {
            findings.warnings.push(format!(
                "the header states {} Hz, but the pages and their times show {} Hz, which is used",
                self.header_hz, self.header.rate_hz
            ));
        }
        if let Some(stated) = self.stated_pages.filter(|&stated| stated > pages.found() as f64) {
            let found = counted(pages.found(), "page");
            findings.warnings.push(format!("the file has {found} of the {stated} that its header states"));
        }
        Ok(findings)
    }
}

fn is_near(rate_hz: f64, other_hz: f64) -> bool {
    (rate_hz / other_hz - 1.0).abs() < MAX_RATE_ERROR
}

/// Whether the first pages are as far apart as they would be at this rate.
fn pages_show(path: &Path, rate_hz: f64) -> Result<bool> {
    let (mut pages, mut starts_s) = (Pages::open(path)?, Vec::new());
    while starts_s.len() < 20
        && let Some(page) = pages.next()?
    {
        starts_s.push(page.start_s);
    }
    Ok(typical_rate_hz(&starts_s).is_some_and(|pages_hz| is_near(pages_hz * PAGE_SAMPLES as f64, rate_hz)))
}

/// Three words, each with its most significant byte first.
type Sample = [u16; 3];

struct Page<'a> {
    start_s: f64,
    temperature_c: Option<f32>,
    samples: &'a [Sample],
}

/// The sound pages of a file. There is no checksum, so sound means well formed.
struct Pages {
    buffer: ReadBuffer,
    samples: [Sample; PAGE_SAMPLES],
    sound: u64,
    damaged: Tally<u64>,
    /// How many samples the last page holds, if the file ends inside it.
    cut_after: Option<usize>,
}

impl Pages {
    fn open(path: &Path) -> Result<Self> {
        let buffer = ReadBuffer::new(Input::open(path)?);
        Ok(Self { buffer, samples: [[0; 3]; _], sound: 0, damaged: Tally::default(), cut_after: None })
    }

    fn next(&mut self) -> Result<Option<Page<'_>>> {
        let (mut start_s, mut temperature_c, mut in_page) = (None, None, false);
        loop {
            if let Some(start_s) = start_s.filter(|_| in_page)
                && self.takes_whole_page()?
            {
                (self.sound, self.cut_after) = (self.sound + 1, None);
                return Ok(Some(Page { start_s, temperature_c, samples: &self.samples }));
            }
            let offset = self.buffer.offset();
            let Some(whole_line) = self.buffer.line(MAX_LINE_BYTES)? else {
                self.cut_after = self.cut_after.or(in_page.then_some(0));
                return Ok(None);
            };
            let line = whole_line.trim_ascii_end();
            if field(line, PAGE_TITLE) == Some("") {
                self.damaged.add(in_page.into(), offset);
                (start_s, in_page) = (None, true);
            } else if let Some(value) = field(line, b"Page Time:") {
                (start_s, in_page) = (geneactiv_time_s(value), true);
            } else if let Some(value) = field(line, b"Temperature:") {
                temperature_c = number(value).map(|celsius| celsius as f32).filter(|c| c.abs() < 200.0);
            } else if in_page && (line.len() > MAX_FIELD_BYTES || is_start_of_digits(line)) {
                let samples = (line.len() / SAMPLE_DIGITS).min(PAGE_SAMPLES);
                let is_whole = line.len() == PAGE_SAMPLES * SAMPLE_DIGITS;
                let is_sound =
                    hex::decode(&line[..samples * SAMPLE_DIGITS], cast_slice_mut(&mut self.samples));
                let is_cut = samples < PAGE_SAMPLES && self.buffer.ahead(3)?.trim_ascii().is_empty();
                in_page = false;
                if let Some(start_s) = start_s.filter(|_| is_sound && (is_whole || is_cut)) {
                    self.sound += 1;
                    self.cut_after = is_cut.then_some(samples);
                    return Ok(Some(Page { start_s, temperature_c, samples: &self.samples[..samples] }));
                }
                self.damaged.add(1, offset);
            } else if self.sound > 0 && line.len() == PAGE_SAMPLES * SAMPLE_DIGITS {
                self.damaged.add(1, offset);
            }
        }
    }

    /// Decodes and passes the line ahead if it is a page's digits and no more, which spares a search for its end.
    fn takes_whole_page(&mut self) -> Result<bool> {
        const DIGITS: usize = PAGE_SAMPLES * SAMPLE_DIGITS;
        let bytes = self.buffer.ahead(MAX_LINE_BYTES)?;
        let length = match bytes.get(DIGITS..) {
            Some([b'\r', b'\n', ..]) => DIGITS + 2,
            Some([b'\n', ..]) => DIGITS + 1,
            _ => return Ok(false),
        };
        let is_page = hex::decode(&bytes[..DIGITS], cast_slice_mut(&mut self.samples));
        self.buffer.advance(if is_page { length } else { 0 });
        Ok(is_page)
    }

    fn found(&self) -> u64 {
        self.sound + self.damaged.count
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        let damaged = self.damaged.sentence("damaged page", |pages, offset| {
            format!("skipped {pages}, the first at byte {offset}; that time is missing")
        });
        let cut = self.cut_after.map(|samples| {
            format!(
                "the file is cut short; kept the {} of its last page",
                counted(samples as u64, "whole sample")
            )
        });
        [damaged, cut, self.buffer.input().warning()].into_iter().flatten()
    }
}

/// What follows `key` in a line that starts with it. A length that is known spares a call for each line.
#[inline]
fn field<'a, const BYTES: usize>(line: &'a [u8], key: &[u8; BYTES]) -> Option<&'a str> {
    let (start, value) = line.split_first_chunk::<BYTES>()?;
    if start == key { str::from_utf8(value).ok() } else { None }
}

fn is_start_of_digits(line: &[u8]) -> bool {
    line.len() >= SAMPLE_DIGITS && line.iter().all(u8::is_ascii_hexdigit)
}
