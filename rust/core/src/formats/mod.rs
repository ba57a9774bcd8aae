//! Device files: one module per format, and what they share.

pub mod batches;
pub mod calendar;
pub mod clock;
pub mod findings;
pub mod input;
pub mod limits;
pub mod memory;
pub mod survey;

/// About how many samples a reader sends at once: three axes of them stay in the second-level cache.
pub const CHUNK_SAMPLES: usize = 8_192;
