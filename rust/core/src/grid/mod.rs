//! The even time grid.
