//! activPAL `.datx` and `.dat`: 8-bit samples with no times, checked against the header's start and stop.

mod body;
mod header;

use std::path::{Path, PathBuf};

use self::body::{Body, Code, Extent, INVALID, Kind, NEAR_END_BYTES, is_valid};
use self::header::{Description, USE_CSV, dates};
use crate::formats::calendar::{self, duration_text};
use crate::formats::findings::Tally;
use crate::formats::samples::EvenRuns;
use crate::source::{Clock, Device, Findings, Header, Sink, Source};
use crate::{Error, Result};

/// A sound device's rate is this close to its nominal one; up to the second figure we warn, then refuse.
const USUAL_RATE_ERROR: f64 = 0.01;
const MAX_RATE_ERROR: f64 = 0.05;
/// Where the battery ran out, a larger shortfall is lost time rather than a slow clock.
const FLAT_BATTERY_SHORTFALL: f64 = 0.005;

/// There is no marker. Two dates and a usual rate will do, or one date along with the file's name.
pub fn recognises(head: &[u8], suffix: &str) -> bool {
    let [start_s, stop_s] = dates(head);
    start_s.is_some()
        && (named_kind(suffix).is_some() || stop_s >= start_s && matches!(head[35], 10 | 20 | 40 | 80))
}

fn named_kind(suffix: &str) -> Option<Kind> {
    match suffix {
        "datx" => Some(Kind::Datx),
        "dat" => Some(Kind::Dat),
        _ => None,
    }
}

pub struct Datx {
    path: PathBuf,
    named_kind: Option<Kind>,
    description: Description,
    header: Header,
}

/// The true rate, and what there is to say about how it was found.
struct Timing {
    rate_hz: f64,
    findings: Findings,
}

impl Datx {
    pub fn open(path: &Path, head: &[u8], suffix: &str) -> Result<Self> {
        let description = Description::parse(head)?;
        let header = Header {
            device: Device::ActivPal,
            format: if suffix == "dat" { "activPAL .dat" } else { "activPAL .datx" },
            serial: Some(description.serial.to_string()),
            rate_hz: description.rate_hz,
            clock: Clock::Local,
        };
        Ok(Self { path: path.to_owned(), named_kind: named_kind(suffix), description, header })
    }

    /// The two kinds differ by a byte in where the body starts. The tail tells them apart, or else the name.
    fn find_body(&self) -> Result<(Body<'_>, Extent)> {
        let kinds = if self.named_kind == Some(Kind::Dat) {
            [Kind::Dat, Kind::Datx]
        } else {
            [Kind::Datx, Kind::Dat]
        };
        let mut named = None;
        for kind in kinds {
            let body = Body { path: &self.path, kind, uncounted_copies: self.description.uncounted_copies };
            let extent = body.extent()?;
            if extent.tail.is_some_and(|tail| extent.file_end - tail <= NEAR_END_BYTES) {
                return Ok((body, extent));
            }
            named = named.or((self.named_kind == Some(kind)).then_some((body, extent)));
        }
        match named {
            Some((_, Extent { has_shifted_tail: true, .. })) => Err(Error::Unreadable(format!(
                "bytes were lost or added in this activPAL file, which mixes up its axes; copy \
                 it again, or {USE_CSV}"
            ))),
            Some(found) => Ok(found),
            None => Err(Error::Unreadable(
                "this activPAL file is cut short, so only its name can tell its layout; \
                 give it back its ending, .datx or .dat"
                    .to_owned(),
            )),
        }
    }

    /// Where the records end, and their timing.
    fn measure(&self, body: Body<'_>, extent: &Extent) -> Result<(u64, Timing)> {
        if let Some(tail) = extent.tail {
            let timing = self.timing(body.periods(tail)?, true);
            if timing.is_ok() || extent.file_end - tail <= NEAR_END_BYTES {
                return Ok((tail, timing?));
            }
        }
        Ok((extent.file_end, self.timing(body.periods(extent.file_end)?, false)?))
    }

    /// The count of samples against the header's span is the only check that this format allows.
    fn timing(&self, periods: u64, has_tail: bool) -> Result<Timing> {
        let Description { rate_hz: nominal_hz, start_s, stop_s, battery_ran_out, .. } = self.description;
        let warn = |rate_hz, warning| Timing {
            rate_hz,
            findings: Findings { warnings: vec![warning], notes: vec![] },
        };
        let unchecked = format!("times follow the nominal {nominal_hz} Hz, unchecked");
        let Some(span_s) = stop_s.map(|stop_s| stop_s - start_s) else {
            return Ok(warn(nominal_hz, format!("the header has no stop time, so {unchecked}")));
        };
        let short_s = span_s - periods as f64 / nominal_hz;
        // The header's times are whole seconds, which says little about the rate of a short recording.
        let rate_hz = if short_s.abs() <= 1.0 { nominal_hz } else { periods as f64 / span_s };
        let error = ((rate_hz / nominal_hz - 1.0) * 1e9).round() / 1e9;
        let implied = format!("{periods} samples between the header's start and stop imply {rate_hz:.4} Hz");
        let missing =
            format!("{} before the header's stop time are missing", duration_text(short_s.max(0.0)));
        if !has_tail && error <= 0.0 {
            Ok(warn(nominal_hz, format!("the file is cut short: {missing}, and {unchecked}; copy it again")))
        } else if battery_ran_out && error < -FLAT_BATTERY_SHORTFALL {
            Ok(warn(nominal_hz, format!("the battery ran out: {missing}, and {unchecked}")))
        } else if error.abs() > MAX_RATE_ERROR {
            Err(Error::Unreadable(format!(
                "{implied}, not {nominal_hz} Hz, so this activPAL file cannot be decoded for sure; {USE_CSV}"
            )))
        } else if !has_tail {
            Ok(warn(
                rate_hz,
                format!("the file is cut short near its end; {implied}, which the times follow"),
            ))
        } else if error.abs() > USUAL_RATE_ERROR {
            let percent = error.abs() * 100.0;
            let advice = "times follow that rate; compare them with a CSV export";
            Ok(warn(rate_hz, format!("{implied}, {percent:.1} % off the nominal {nominal_hz} Hz: {advice}")))
        } else {
            Ok(Timing { rate_hz, findings: Findings { warnings: vec![], notes: vec![implied] } })
        }
    }
}

impl Source for Datx {
    fn header(&self) -> &Header {
        &self.header
    }

    fn stream(&self, sink: &mut dyn Sink) -> Result<Findings> {
        let (body, extent) = self.find_body()?;
        let (end, timing) = self.measure(body, &extent)?;
        let time_s = |period: usize| self.description.start_s + period as f64 / timing.rate_hz;
        let mut runs = EvenRuns::new(sink, timing.rate_hz);
        let (mut room, mut last, mut period) = (Vec::new(), INVALID, 0);
        let (mut invalid, mut blank) = (Tally::default(), Tally::default());
        let unpacking_warning = body.visit(end, |records| {
            if has_blank(records.as_flattened()) {
                blank.add(1, time_s(period));
            }
            for alike in by_validity(body.expand(records, &mut last, &mut room)) {
                if is_valid(alike[0]) {
                    body::decode(alike, runs.place(time_s(period), alike.len())?);
                } else {
                    invalid.add(alike.len() as u64, time_s(period));
                }
                period += alike.len();
            }
            Ok(())
        })?;
        let mut findings = runs.finish()?;
        findings.notes.extend(timing.findings.notes);
        findings.warnings.extend(timing.findings.warnings.into_iter().chain(unpacking_warning));
        findings.warnings.extend(invalid.sentence("sample", |samples, &at_s| {
            format!(
                "left out {samples} that the device marked invalid, the first at {}",
                calendar::text(at_s)
            )
        }));
        if blank.count > 0 {
            let at = calendar::text(blank.first);
            findings.warnings.push(format!(
                "the file has zeroed bytes near {at}; the samples there are lost, which shifts \
                 all times; copy it again"
            ));
        }
        Ok(findings)
    }
}

/// So many zeros in a row are no runs, but a hole in the copy.
const BLANK_BYTES: usize = 48;

fn has_blank(bytes: &[u8]) -> bool {
    bytes.as_chunks::<BLANK_BYTES>().0.iter().any(|part| part[..8] == [0; 8] && *part == [0; _])
}

/// Splits codes where they turn from valid to invalid or back; as a rule they are all valid.
fn by_validity(mut codes: &[Code]) -> impl Iterator<Item = &[Code]> {
    let are_all_valid = body::are_all_valid(codes);
    std::iter::from_fn(move || {
        let first = is_valid(*codes.first()?);
        let change =
            if are_all_valid { None } else { codes.iter().position(|&code| is_valid(code) != first) };
        codes.split_off(..change.unwrap_or(codes.len()))
    })
}
