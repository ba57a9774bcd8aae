//! Raw acceleration in text tables.

mod layout;

use std::path::Path;
use std::sync::Arc;

pub use layout::{ClockChange, Column, DateOrder, Layout, Unit};

use crate::source::Source;
use crate::{Error, Result};

/// Opens a text table, gzipped or not.
pub fn open(_path: &Path, _layout: &Layout) -> Result<Arc<dyn Source>> {
    Err(Error::NotARecording("holds no raw acceleration in a known format".into()))
}
