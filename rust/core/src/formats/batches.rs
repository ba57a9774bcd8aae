//! A recording's stored samples, pulled in table-sized batches while a thread reads ahead.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::{mem, thread};

use crate::source::{Chunk, Findings, Sink, Source};
use crate::{Error, Result};

const BATCH_SAMPLES: usize = 1 << 19;

#[derive(Default)]
pub struct Batch {
    pub times_us: Vec<i64>,
    pub axes_g: [Vec<f32>; 3],
}

enum Message {
    Batch(Batch),
    End(Result<Findings>),
}

/// Dropping it stops the reading thread at its next batch.
pub struct Batches {
    receiver: Receiver<Message>,
    findings: Option<Findings>,
}

impl Batches {
    pub fn new(source: Arc<dyn Source>) -> Self {
        let (sender, receiver) = sync_channel(1);
        thread::spawn(move || {
            let mut collector = Collector { batch: Batch::default(), sender };
            let end = source.stream(&mut collector).and_then(|findings| collector.send().map(|()| findings));
            // Nobody listens if the batches were dropped.
            let _ = collector.sender.send(Message::End(end));
        });
        Self { receiver, findings: None }
    }

    /// `None` after the last batch.
    pub fn next_batch(&mut self) -> Result<Option<Batch>> {
        if self.findings.is_none() {
            match self.receiver.recv().map_err(|_| stopped())? {
                Message::Batch(batch) => return Ok(Some(batch)),
                Message::End(end) => self.findings = Some(end?),
            }
        }
        Ok(None)
    }

    /// What the reader met, once all batches were taken.
    pub fn findings(&self) -> Option<&Findings> {
        self.findings.as_ref()
    }
}

struct Collector {
    batch: Batch,
    sender: SyncSender<Message>,
}

impl Collector {
    fn send(&mut self) -> Result<()> {
        if self.batch.times_us.is_empty() {
            return Ok(());
        }
        self.sender.send(Message::Batch(mem::take(&mut self.batch))).map_err(|_| stopped())
    }
}

impl Sink for Collector {
    fn samples(&mut self, chunk: Chunk<'_>) -> Result<()> {
        if self.batch.times_us.len() + chunk.len() > BATCH_SAMPLES {
            self.send()?;
        }
        let Batch { times_us, axes_g } = &mut self.batch;
        times_us.extend((0..chunk.len()).map(|sample| microseconds(chunk.time_s(sample))));
        for (kept, axis) in axes_g.iter_mut().zip(chunk.axes_g) {
            kept.extend_from_slice(axis);
        }
        Ok(())
    }
}

/// Whole seconds are split off first: the product of a full time would lose the last digit.
fn microseconds(time_s: f64) -> i64 {
    let whole_s = time_s as i64;
    let fraction_us = (time_s - whole_s as f64) * 1e6;
    whole_s * 1_000_000 + (fraction_us + 0.5f64.copysign(fraction_us)) as i64
}

fn stopped() -> Error {
    Error::Unreadable("reading stopped before the end of the file".to_owned())
}
