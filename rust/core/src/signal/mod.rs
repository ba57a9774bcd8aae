//! Signal kernels.
//!
//! [`Butterworth`] and [`Counts`] stream one channel. The free functions take whole
//! [`Channels`], cut them into cache-sized blocks for the threads, and write channel after channel into `out`.
//!
//! Filters, sorts and FFTs are hard to vectorise along time. So a block is cut into eight stretches,
//! laid side by side as rows of [`Lanes`], and the scalar algorithm runs on all eight at once.
//!
//! Hot loops index their slices, because `Iterator::zip` and `copy_from_slice` are not inlined
//! across codegen units.

#![allow(clippy::manual_memcpy, clippy::needless_range_loop)]

mod butterworth;
mod channels;
mod counts;
mod fft;
mod lanes;
mod peaks;
mod ranking;
mod resample;
mod rolling;
mod sections;
mod sorting_network;
mod windows;

pub use butterworth::{Butterworth, butterworth};
pub use channels::{Channels, Layout};
pub use counts::Counts;
pub use lanes::{LANES, Lanes, Real};
pub use peaks::peak_frequencies;
pub use resample::resample;
pub(crate) use resample::{LOBES, windowed_sinc};
pub use rolling::{Statistic, rolling};
pub use windows::Windows;
