//! Features per second.
