//! The one place where the GIL is released and Rust's errors become actiweek's exceptions.

use actiweek_core::Error;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(actiweek._errors, ArgumentError);
import_exception!(actiweek._errors, NotARecordingError);
import_exception!(actiweek._errors, ReadError);

/// Runs `work` without the GIL.
pub fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> actiweek_core::Result<T> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::NotARecording(message) => NotARecordingError::new_err(message),
        Error::Unreadable(message) => ReadError::new_err(message),
        Error::Argument(message) => ArgumentError::new_err(message),
        Error::Io(error) => error.into(),
    }
}
