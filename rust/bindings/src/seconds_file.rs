//! A person's Parquet file of seconds.

use std::fmt::Display;
use std::sync::Mutex;

use actiweek_seconds_file::{Column, SecondsFile};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

#[derive(FromPyObject)]
enum Given<'py> {
    Numbers(PyReadonlyArray1<'py, f32>),
    Flags(PyReadonlyArray1<'py, bool>, PyReadonlyArray1<'py, bool>),
    Texts(PyReadonlyArray1<'py, isize>, Vec<Option<String>>),
    Times(i64),
}

impl Given<'_> {
    fn column(&self) -> PyResult<Column<'_>> {
        Ok(match self {
            Self::Numbers(values) => Column::Numbers(values.as_slice()?),
            Self::Flags(values, known) => {
                Column::Flags { values: values.as_slice()?, known: known.as_slice()? }
            }
            Self::Texts(firsts, texts) => Column::Texts { firsts: firsts.as_slice()?, texts },
            Self::Times(start_us) => Column::Times { start_us: *start_us },
        })
    }
}

#[pyclass]
struct SecondsWriter {
    /// `None` once it is finished.
    file: Mutex<Option<SecondsFile>>,
}

#[pymethods]
impl SecondsWriter {
    #[new]
    fn new(template: &[u8]) -> PyResult<Self> {
        Ok(Self { file: Mutex::new(Some(SecondsFile::new(template).map_err(refused)?)) })
    }

    fn append(&mut self, py: Python<'_>, columns: Vec<Given<'_>>, rows: usize) -> PyResult<()> {
        let file = self.file.get_mut().map_err(refused)?.as_mut().ok_or_else(finished)?;
        let columns = columns.iter().map(Given::column).collect::<PyResult<Vec<_>>>()?;
        py.detach(|| file.append(&columns, rows)).map_err(refused)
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
