//! A person's Parquet file of seconds.

use std::fmt::Display;
use std::sync::Mutex;

use actiweek_seconds_file::{Column, SecondsFile, Values};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrow_stream::for_each_chunk;

#[pyclass]
struct SecondsWriter {
    id: String,
    /// `None` once it is finished.
    file: Mutex<Option<SecondsFile>>,
}

#[pymethods]
impl SecondsWriter {
    #[new]
    fn new(template: &[u8], id: String) -> PyResult<Self> {
        Ok(Self { id, file: Mutex::new(Some(SecondsFile::new(template).map_err(refused)?)) })
    }

    fn append(&mut self, py: Python<'_>, seconds: &Bound<'_, PyAny>) -> PyResult<()> {
        let file = self.file.get_mut().map_err(refused)?.as_mut().ok_or_else(finished)?;
        for_each_chunk(seconds, |columns, rows| {
            let id = Column { values: Values::Constant(&self.id), known: None };
            let columns: Vec<_> = [id].into_iter().chain(columns).collect();
            py.detach(|| file.append(&columns, rows)).map_err(refused)
        })
    }

    fn finish<'py>(
        &mut self,
        py: Python<'py>,
        footer: Vec<(String, String)>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let file = self.file.get_mut().map_err(refused)?.take().ok_or_else(finished)?;
        Ok(PyBytes::new(py, &file.finish(footer).map_err(refused)?))
    }
}

fn refused(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

fn finished() -> PyErr {
    refused("the file is finished")
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<SecondsWriter>()
}
