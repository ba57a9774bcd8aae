//! How the pieces of one recording are cut and resampled.

use std::sync::OnceLock;

use super::filter::Filter;
use crate::{Error, Result};

/// With its working copies, a piece this long stays in a core's cache.
const PIECE_SAMPLES: f64 = 16384.0;
/// How far interpolation and the anti-aliasing filter reach, in samples of the slower rate.
const REACH_SAMPLES: f64 = 18.0;
/// Rates this close count as the same.
const NEAR_PERCENT: usize = 7;

pub struct Plan {
    pub rate_hz: usize,
    pub source_period_s: f64,
    pub piece_s: usize,
    pub margin_s: usize,
    /// The rate that unevenly timed samples are interpolated to.
    pub even_hz: usize,
    /// For each whole percent that the true rate may be off `even_hz`, made when first needed.
    filters: [OnceLock<Filter>; 2 * NEAR_PERCENT + 1],
}

impl Plan {
    pub fn new(source_hz: f64, rate_hz: usize) -> Result<Self> {
        if !(1.0..=1e5).contains(&source_hz) {
            return Err(Error::Unreadable(format!("a rate of {source_hz} Hz is not raw acceleration")));
        }
        let is_near = 100.0 * (rate_hz as f64 / source_hz - 1.0).abs() < NEAR_PERCENT as f64;
        let even_hz = if is_near { rate_hz } else { source_hz.round() as usize };
        let margin_s = (REACH_SAMPLES / even_hz.min(rate_hz) as f64).ceil() as usize;
        Ok(Self {
            rate_hz,
            source_period_s: 1.0 / source_hz,
            piece_s: ((PIECE_SAMPLES / even_hz.max(rate_hz) as f64) as usize).max(20 * margin_s),
            margin_s,
            even_hz,
            filters: Default::default(),
        })
    }

    /// The filter that takes samples at a steady `true_hz` straight to the grid.
    ///
    /// There is none if that is far from the stated rate, or if the device is slower than the grid.
    pub fn direct_filter(&self, true_hz: f64) -> Option<&Filter> {
        let percent = (100.0 * (true_hz / self.even_hz as f64 - 1.0)).round();
        let is_direct = self.even_hz >= self.rate_hz && percent.abs() <= NEAR_PERCENT as f64;
        is_direct.then(|| self.filter(percent as isize))
    }

    /// The filter for samples at `even_hz`.
    pub fn even_filter(&self) -> &Filter {
        self.filter(0)
    }

    /// No filter of this plan reads more samples for one output.
    pub fn most_taps(&self) -> usize {
        Filter::low_pass_taps(self.inputs_per_output(NEAR_PERCENT as isize))
    }

    fn filter(&self, percent_fast: isize) -> &Filter {
        if self.even_hz == self.rate_hz {
            return self.filters[NEAR_PERCENT].get_or_init(Filter::polynomial);
        }
        self.filters[NEAR_PERCENT.wrapping_add_signed(percent_fast)]
            .get_or_init(|| Filter::low_pass(self.inputs_per_output(percent_fast)))
    }

    fn inputs_per_output(&self, percent_fast: isize) -> f64 {
        self.even_hz as f64 * (1.0 + percent_fast as f64 / 100.0) / self.rate_hz as f64
    }
}
