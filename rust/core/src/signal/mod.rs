//! Signal kernels.
