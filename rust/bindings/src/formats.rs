//! Opening recordings, and taking their samples as they are stored.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use actiweek_core::formats::{self, batches, clock, coverage, limits, unix_time, zipped};
use actiweek_core::picked::Picked;
use actiweek_core::source::{self, Clock, Device};
use actiweek_core::text;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arrays::Arrays;
use crate::errors::detached;
use crate::text::Layout;

/// An opened recording; no sample has been read yet.
#[pyclass(frozen, module = "actiweek._native.formats")]
pub struct Source(pub Arc<dyn source::Source>);

#[pymethods]
impl Source {
    #[getter]
    fn device(&self) -> &'static str {
        match self.0.header().device {
            Device::ActivPal => "activPAL",
            Device::Axivity => "Axivity",
            Device::ActiGraph => "ActiGraph",
            Device::Geneactiv => "GENEActiv",
            Device::Sens => "SENS",
            Device::Hexoskin => "Hexoskin",
            Device::Matrix => "Matrix",
            Device::Movisens => "Movisens",
            Device::Ximu => "x-IMU",
            Device::Unknown => "unknown",
        }
    }

    #[getter]
    fn format(&self) -> &'static str {
        self.0.header().format
    }

    #[getter]
    fn serial(&self) -> Option<&str> {
        self.0.header().serial.as_deref()
    }

    #[getter]
    fn rate_hz(&self) -> f64 {
        self.0.header().rate_hz
    }

    #[getter]
    fn clock(&self) -> &'static str {
        match self.0.header().clock {
            Clock::Local => "local",
            Clock::Utc => "utc",
            Clock::Offset { .. } => "offset",
        }
    }

    #[getter]
    fn first_offset_s(&self) -> Option<i32> {
        match self.0.header().clock {
            Clock::Offset { first_offset_s } => Some(first_offset_s),
            Clock::Local | Clock::Utc => None,
        }
    }

    #[getter]
    fn clock_setup(&self) -> (Option<i32>, Option<f64>, bool) {
        let source::ClockSetup { offset_s, set_at_s, may_be_local } = self.0.clock_setup();
        (offset_s, set_at_s, may_be_local)
    }

    fn batches(&self) -> Batches {
        Batches(Mutex::new(batches::Batches::new(Arc::clone(&self.0))))
    }

    fn picked(&self, start_s: f64, period_s: f64, ticks: usize) -> Self {
        Self(Arc::new(Picked { source: Arc::clone(&self.0), start_s, period_s, ticks }))
    }

    fn coverage(&self, py: Python<'_>) -> PyResult<Coverage> {
        let coverage::Coverage { samples, first_s, last_s, gaps, missing_s, idle_s, true_rate_hz, findings } =
            detached(py, || coverage::coverage(&*self.0))?;
        let source::Findings { warnings, notes } = findings;
        Ok(Coverage { samples, first_s, last_s, gaps, missing_s, idle_s, true_rate_hz, warnings, notes })
    }
}

#[pyclass(frozen, get_all, module = "actiweek._native.formats")]
struct Coverage {
    samples: u64,
    first_s: f64,
    last_s: f64,
    gaps: u64,
    missing_s: f64,
    idle_s: f64,
    true_rate_hz: Option<f64>,
    warnings: Vec<String>,
    notes: Vec<String>,
}

#[pyclass(frozen, module = "actiweek._native.formats")]
struct Batches(Mutex<batches::Batches>);

type Batch<'py> = (Bound<'py, PyArray1<i64>>, [Bound<'py, PyArray1<f32>>; 3]);

#[pymethods]
impl Batches {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Batch<'py>>> {
        let batch = detached(py, || self.0.lock().unwrap_or_else(PoisonError::into_inner).next_batch())?;
        Ok(batch.map(|batch| (batch.times_us.into_pyarray(py), batch.axes_g.map(|g| g.into_pyarray(py)))))
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        let batches = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        batches.findings().map(|findings| findings.warnings.clone()).unwrap_or_default()
    }
}

#[pyfunction]
fn open_device(py: Python<'_>, path: PathBuf) -> PyResult<Option<Source>> {
    Ok(detached(py, || formats::open(&path))?.map(Source))
}

#[pyfunction]
fn open_text(py: Python<'_>, path: PathBuf, layout: &Layout) -> PyResult<Source> {
    detached(py, || text::open(&path, &layout.0)).map(Source)
}

#[pyfunction]
fn zipped_bytes(py: Python<'_>, path: PathBuf, limit: usize) -> PyResult<Option<Vec<u8>>> {
    detached(py, || Ok(zipped::lone_file(&path)?.map(|mut input| input.head(limit)).transpose()?))
}

#[pyfunction]
fn is_recording_folder(path: PathBuf) -> bool {
    formats::is_recording_folder(&path)
}

#[pyfunction]
fn is_part_of_folder(path: PathBuf) -> bool {
    formats::is_part_of_folder(&path)
}

#[pyfunction]
fn typical_rate_hz(times_s: PyReadonlyArray1<'_, f64>) -> Option<f64> {
    clock::typical_rate_hz(&times_s.as_array().to_vec())
}

#[pyfunction]
fn unix_units_per_s(number: f64) -> Option<f64> {
    unix_time::units_per_s(number)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("MAX_SPAN_DAYS", limits::MAX_SPAN_DAYS as u32)?;
    module.add_class::<Arrays>()?;
    module.add_class::<Batches>()?;
    module.add_class::<Source>()?;
    module.add_class::<Coverage>()?;
    module.add_function(wrap_pyfunction!(is_part_of_folder, module)?)?;
    module.add_function(wrap_pyfunction!(is_recording_folder, module)?)?;
    module.add_function(wrap_pyfunction!(open_device, module)?)?;
    module.add_function(wrap_pyfunction!(open_text, module)?)?;
    module.add_function(wrap_pyfunction!(typical_rate_hz, module)?)?;
    module.add_function(wrap_pyfunction!(zipped_bytes, module)?)?;
    module.add_function(wrap_pyfunction!(unix_units_per_s, module)?)
}
