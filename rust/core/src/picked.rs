//! The latest sample at each tick of an even clock, unfiltered, as a [`Source`].

use std::sync::Arc;

use crate::Result;
use crate::formats::CHUNK_SAMPLES;
use crate::formats::clock::count_until;
use crate::source::{Chunk, Findings, Header, Sink, Source, Times};

/// Yields exactly `ticks` samples. Ticks before the source's first sample get that one.
pub struct Picked {
    pub source: Arc<dyn Source>,
    pub start_s: f64,
    pub period_s: f64,
    pub ticks: usize,
}

impl Source for Picked {
    fn header(&self) -> &Header {
        self.source.header()
    }

    fn stream(&self, sink: &mut dyn Sink) -> Result<Findings> {
        let mut picker = Picker { plan: self, sink, sent: 0, picked_g: Default::default(), latest_g: None };
        let findings = self.source.stream(&mut picker)?;
        while let (Some(_), Some(latest_g)) = (picker.next_s(), picker.latest_g) {
            picker.pick(latest_g)?;
        }
        picker.send()?;
        Ok(findings)
    }
}

struct Picker<'a> {
    plan: &'a Picked,
    sink: &'a mut dyn Sink,
    sent: usize,
    picked_g: [Vec<f32>; 3],
    latest_g: Option<[f32; 3]>,
}

impl Picker<'_> {
    #[inline]
    fn next_s(&self) -> Option<f64> {
        let tick = self.sent + self.picked_g[0].len();
        (tick < self.plan.ticks).then_some(self.plan.start_s + tick as f64 * self.plan.period_s)
    }

    #[inline]
    fn pick(&mut self, [x, y, z]: [f32; 3]) -> Result<()> {
        self.picked_g[0].push(x);
        self.picked_g[1].push(y);
        self.picked_g[2].push(z);
        if self.picked_g[0].len() < CHUNK_SAMPLES { Ok(()) } else { self.send() }
    }

    fn send(&mut self) -> Result<()> {
        let Picked { start_s, period_s, .. } = *self.plan;
        let times = Times::Even { start_s: start_s + self.sent as f64 * period_s, period_s };
        let axes_g = self.picked_g.each_ref().map(Vec::as_slice);
        if !axes_g[0].is_empty() {
            self.sink.samples(Chunk {
                times,
                axes_g,
                temperature_c: None,
                after_gap: false,
                filler: false,
            })?;
        }
        self.sent += axes_g[0].len();
        self.picked_g.iter_mut().for_each(Vec::clear);
        Ok(())
    }
}

impl Sink for Picker<'_> {
    fn samples(&mut self, chunk: Chunk<'_>) -> Result<()> {
        let ([x, y, z], last) = (chunk.axes_g, chunk.len() - 1);
        let (before_g, last_s) = (self.latest_g.unwrap_or([x[0], y[0], z[0]]), chunk.time_s(last));
        while let Some(tick_s) = self.next_s().filter(|&tick_s| tick_s <= last_s) {
            let latest = count_until(&chunk, tick_s).checked_sub(1);
            self.pick(latest.map_or(before_g, |sample| [x[sample], y[sample], z[sample]]))?;
        }
        self.latest_g = Some([x[last], y[last], z[last]]);
        Ok(())
    }
}
