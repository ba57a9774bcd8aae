//! Signal kernels.

mod butterworth;
mod lanes;
mod resample;
mod sections;

pub use butterworth::Butterworth;
pub use lanes::{LANES, Lanes, Real};
pub use resample::Resampler;
