//! Opening recordings.

use std::sync::Arc;

use pyo3::prelude::*;

/// An opened recording; no sample has been read yet.
#[pyclass(frozen, module = "actiweek._native.formats")]
pub struct Source(pub Arc<dyn actiweek_core::source::Source>);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Source>()
}
