//! The streaming half of actiweek: everything that touches raw samples.
//!
//! 1. [`formats`] and [`text`] decode a file into a [`source::Source`] of timed samples.
//! 2. [`grid`] puts them on an even time grid, using the kernels in [`signal`].
//! 3. [`features`] and [`gait`] describe each second of that grid.
//! 4. [`infer`] runs trained trees on the features and smooths their answers over time.
//! 5. [`per_second`] has the passes over a row per second that the rules and tables share.

pub mod error;
pub mod excerpt;
pub mod features;
pub mod formats;
pub mod gait;
pub mod grid;
pub mod infer;
pub mod per_second;
pub mod picked;
pub mod signal;
pub mod simd;
pub mod source;
pub mod text;
mod vector;

pub use error::{Error, Result};

/// The rate of the grid that [`features`] and [`gait`] take. Their filters and lags, and with them the meaning
/// of every feature and of `movement_g`, are made for this rate.
pub const GRID_HZ: usize = 20;
