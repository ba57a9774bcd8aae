//! What every reader yields: a header, a stream of timed samples, and what it found on the way.
//!
//! Times are seconds since 1970-01-01 on the recording's [`Clock`].

use crate::Result;

/// A recording that can be streamed any number of times.
pub trait Source: Send + Sync {
    fn header(&self) -> &Header;

    /// What the file says about how its clock was set.
    fn clock_setup(&self) -> ClockSetup {
        ClockSetup::default()
    }

    /// Sends every stored sample to `sink`, in strictly rising time, finite and in g.
    fn stream(&self, sink: &mut dyn Sink) -> Result<Findings>;
}

pub trait Sink: Send {
    fn samples(&mut self, chunk: Chunk<'_>) -> Result<()>;

    /// The device slept from the last sample until `until_s` because it lay still.
    fn idle(&mut self, _until_s: f64) -> Result<()> {
        Ok(())
    }

    /// Stored samples that only repeat the last measured one: ActiLife's fill for idle sleep.
    fn held(&mut self, chunk: Chunk<'_>) -> Result<()> {
        self.samples(chunk)
    }
}

#[derive(Debug, Clone)]
pub struct Header {
    pub device: Device,
    /// The file format, as the manual names it.
    pub format: &'static str,
    pub serial: Option<String>,
    /// Nominal; the true rate shows in the times.
    pub rate_hz: f64,
    pub clock: Clock,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Device {
    ActivPal,
    Axivity,
    ActiGraph,
    Geneactiv,
    Sens,
    Hexoskin,
    Matrix,
    Movisens,
    Ximu,
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    /// Set once to local time, and running on through daylight-saving changes.
    Local,
    /// UTC, with no hint of the wearer's zone.
    Utc,
    /// UTC, from times that carried an offset; this is the first sample's.
    Offset { first_offset_s: i32 },
}

/// Evidence of which zone's time a clock shows. It never changes the times that are streamed.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ClockSetup {
    /// The offset from UTC of the computer that set the clock.
    pub offset_s: Option<i32>,
    /// When the device was set up, by its own clock.
    pub set_at_s: Option<f64>,
    /// The times were taken as UTC, but may be a local clock written as Unix times.
    pub may_be_local: bool,
}

/// A cache-sized, non-empty run of samples with no gap inside it.
#[derive(Debug, Clone, Copy)]
pub struct Chunk<'a> {
    pub times: Times<'a>,
    /// x, y and z in the device's own axes, of equal length.
    pub axes_g: [&'a [f32]; 3],
    pub temperature_c: Option<f32>,
    /// Something is missing before this chunk, so nothing may be interpolated up to it.
    pub after_gap: bool,
    /// Stored in the file, but no measurement: ActiLife's rows of 0,0,0.
    pub filler: bool,
}

#[derive(Debug, Clone, Copy)]
pub enum Times<'a> {
    Even { start_s: f64, period_s: f64 },
    Each(&'a [f64]),
}

impl Chunk<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.axes_g[0].len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn time_s(&self, sample: usize) -> f64 {
        match self.times {
            Times::Even { start_s, period_s } => start_s + sample as f64 * period_s,
            Times::Each(times_s) => times_s[sample],
        }
    }
}

/// What a reader met while streaming, as sentences for `quality.csv`: one per kind, with a count.
#[derive(Debug, Clone, Default)]
pub struct Findings {
    /// Damage or doubt: the file's status becomes `warning`.
    pub warnings: Vec<String>,
    /// Worth knowing, such as the unit that was recognised.
    pub notes: Vec<String>,
}
