//! When a piece's samples were taken, in seconds since the grid's second 0.
//!
//! A device's clock gives a start and a period for thousands of samples at once, and they are kept so.

use std::ops::Range;

use crate::source::Times;

/// A time that rounding has put just before a whole second belongs to that second.
pub const ROUNDING_S: f64 = 1e-6;
/// Times are steady while each line starts within this share of a period from where the last one ended,
const MAX_JOINT_PERIODS: f64 = 0.02;
/// and each line's period is within this share of their mean.
const MAX_PERIOD_ERROR: f64 = 0.05;

/// Evenly spaced samples, from number `first` to the next line's.
#[derive(Clone, Copy)]
pub struct Line {
    pub first: usize,
    pub start_s: f64,
    pub period_s: f64,
}

impl Line {
    #[inline(always)]
    fn time_s(self, sample: usize) -> f64 {
        self.start_s + (sample - self.first) as f64 * self.period_s
    }
}

/// Either `lines` or `each_s` is empty.
#[derive(Default)]
pub struct SampleTimes {
    lines: Vec<Line>,
    each_s: Vec<f64>,
    len: usize,
}

impl SampleTimes {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn last_s(&self) -> Option<f64> {
        self.lines.last().map(|line| line.time_s(self.len - 1)).or(self.each_s.last().copied())
    }

    pub fn clear(&mut self) {
        self.lines.clear();
        self.each_s.clear();
        self.len = 0;
    }

    pub fn append(&mut self, times: Times<'_>, part: Range<usize>, origin_s: f64) {
        match times {
            Times::Even { start_s, period_s } => {
                let start_s = start_s - origin_s + part.start as f64 * period_s;
                let line = Line { first: self.len, start_s, period_s };
                if self.each_s.is_empty() {
                    self.lines.push(line);
                } else {
                    spell_out(line, part.len(), &mut self.each_s);
                }
            }
            Times::Each(given_s) => {
                self.each_s();
                self.each_s.extend(given_s[part.clone()].iter().map(|time_s| time_s - origin_s));
            }
        }
        self.len += part.len();
    }

    /// Appends the times of `earlier` from its sample `first` on.
    pub fn append_from(&mut self, earlier: &Self, first: usize) {
        for (line, end) in earlier.lines_and_ends().filter(|&(_, end)| end > first) {
            let times = Times::Even { start_s: line.start_s, period_s: line.period_s };
            self.append(times, first.saturating_sub(line.first)..end - line.first, 0.0);
        }
        if !earlier.each_s.is_empty() {
            self.append(Times::Each(&earlier.each_s), first..earlier.len, 0.0);
        }
    }

    /// A time for each sample, which is how they are kept from then on.
    pub fn each_s(&mut self) -> &[f64] {
        let mut each_s = std::mem::take(&mut self.each_s);
        self.lines_and_ends().for_each(|(line, end)| spell_out(line, end - line.first, &mut each_s));
        self.lines.clear();
        self.each_s = each_s;
        &self.each_s
    }

    /// The lines and their mean rate, if the samples are so evenly spaced that they can be filtered as they are.
    pub fn steady(&self) -> Option<(&[Line], f64)> {
        let (first, last) = (self.lines.first()?, self.lines.last()?);
        let period_s = (last.time_s(self.len) - first.start_s) / self.len as f64;
        let is_joined = |pair: &[Line]| {
            (pair[0].time_s(pair[1].first) - pair[1].start_s).abs() <= MAX_JOINT_PERIODS * period_s
        };
        let is_alike = |line: &Line| (line.period_s / period_s - 1.0).abs() <= MAX_PERIOD_ERROR;
        (self.lines.windows(2).all(is_joined) && self.lines.iter().all(is_alike))
            .then_some((&self.lines, 1.0 / period_s))
    }

    /// Replaces `firsts` with the first sample at or after the start of each of `seconds`.
    #[inline(always)]
    pub fn find_firsts(&self, seconds: Range<usize>, firsts: &mut Vec<usize>) {
        firsts.clear();
        firsts.resize(seconds.len(), self.len);
        let start_s = seconds.start as f64 - ROUNDING_S;
        let mut row = 0;
        for (line, end) in self.lines_and_ends() {
            let (last_s, rate_hz) = (line.time_s(end - 1), 1.0 / line.period_s);
            while row < firsts.len() && start_s + f64::from(row as i32) <= last_s {
                let ahead = ((start_s + f64::from(row as i32) - line.start_s) * rate_hz).ceil() as u32;
                firsts[row] = end.min(line.first + ahead as usize);
                row += 1;
            }
        }
        if !self.each_s.is_empty() {
            let (mut first, mut count) = (0, 0);
            for row in 0..firsts.len() {
                firsts[row] = first_from(&self.each_s, start_s + row as f64, first + count);
                (first, count) = (firsts[row], firsts[row] - first);
            }
        }
    }

    fn lines_and_ends(&self) -> impl Iterator<Item = (Line, usize)> {
        let ends = self.lines.iter().skip(1).map(|line| line.first).chain([self.len]);
        self.lines.iter().copied().zip(ends)
    }
}

/// Fills `places` with where the grid's samples from `start_s` on lie among those of `lines`.
///
/// A place is counted from `lead` samples before the first, in steps of which `1 << bits` make a sample.
#[inline(always)]
pub fn find_places(lines: &[Line], start_s: f64, rate_hz: f64, lead: usize, bits: u32, places: &mut [i32]) {
    const FINE_BITS: u32 = 24;
    let fine_per_sample = (1u64 << (bits + FINE_BITS)) as f64;
    let mut done = 0;
    for (number, line) in lines.iter().enumerate() {
        let until = lines.get(number + 1).map(|next| ((next.start_s - start_s) * rate_hz).ceil() as usize);
        let end = until.unwrap_or(usize::MAX).clamp(done, places.len());
        let ahead = (start_s + done as f64 / rate_hz - line.start_s) / line.period_s;
        let mut fine =
            (((lead + line.first) as f64 + ahead) * fine_per_sample) as i64 + (1 << (FINE_BITS - 1));
        let step = (fine_per_sample / (rate_hz * line.period_s)).round() as i64;
        for place in &mut places[done..end] {
            *place = (fine >> FINE_BITS) as i32;
            fine += step;
        }
        done = end;
    }
}

fn spell_out(line: Line, count: usize, each_s: &mut Vec<f64>) {
    each_s.extend((0..count as i32).map(|sample| line.start_s + f64::from(sample) * line.period_s));
}

/// The first sample at or after `edge_s`, found from a guess that is rarely more than one off.
#[inline(always)]
fn first_from(times_s: &[f64], edge_s: f64, guess: usize) -> usize {
    let mut sample = guess.min(times_s.len());
    while sample > 0 && times_s[sample - 1] >= edge_s {
        sample -= 1;
    }
    while sample < times_s.len() && times_s[sample] < edge_s {
        sample += 1;
    }
    sample
}
