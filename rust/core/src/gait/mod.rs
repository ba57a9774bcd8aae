//! Cadence and movement per second.
