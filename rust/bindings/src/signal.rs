//! The signal kernels. Python allocates each result, because NumPy asks for huge pages and so saves faults.

use actiweek_core::signal::{self, Butterworth, Channels, Layout, Real, Statistic, Windows};
use numpy::{
    Element, PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray1, PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::errors::{detached, exception};

/// (samples, channels), contiguous in either order.
#[derive(FromPyObject)]
enum Samples<'py> {
    Single(PyReadonlyArray2<'py, f32>),
    Double(PyReadonlyArray2<'py, f64>),
}

enum Kernel {
    Resample { up: usize, down: usize },
    Butterworth { filter: Butterworth, zero_phase: bool },
    Rolling { windows: Windows, statistic: Statistic },
    Peaks { rate_hz: f64, windows: Windows, peaks: usize },
}

impl Kernel {
    fn run(self, x: Samples<'_>, out: &Bound<'_, PyAny>) -> PyResult<()> {
        match x {
            Samples::Single(x) => self.run_on(&x, out.extract()?),
            Samples::Double(x) => self.run_on(&x, out.extract()?),
        }
    }

    fn run_on<T: Real + Element>(
        self,
        x: &PyReadonlyArray2<'_, T>,
        mut out: PyReadwriteArray1<'_, T>,
    ) -> PyResult<()> {
        let layout = if x.is_fortran_contiguous() { Layout::Planar } else { Layout::Interleaved };
        let channels = Channels::new(x.as_slice()?, x.shape()[1], layout);
        let out = out.as_slice_mut()?;
        detached(x.py(), || match self {
            Self::Resample { up, down } => signal::resample(channels, up, down, out),
            Self::Butterworth { filter, zero_phase } => {
                signal::butterworth(channels, &filter, zero_phase, out)
            }
            Self::Rolling { windows, statistic } => signal::rolling(channels, windows, statistic, out),
            Self::Peaks { rate_hz, windows, peaks } => {
                signal::peak_frequencies(channels, rate_hz, windows, peaks, out)
            }
        })
    }
}

#[pyfunction]
fn resample(x: Samples<'_>, out: &Bound<'_, PyAny>, up: usize, down: usize) -> PyResult<()> {
    Kernel::Resample { up, down }.run(x, out)
}

#[pyfunction]
fn butterworth(
    x: Samples<'_>,
    out: &Bound<'_, PyAny>,
    rate_hz: f64,
    low_hz: Option<f64>,
    high_hz: Option<f64>,
    order: usize,
    zero_phase: bool,
) -> PyResult<()> {
    let filter = Butterworth::new(rate_hz, low_hz, high_hz, order).map_err(exception)?;
    Kernel::Butterworth { filter, zero_phase }.run(x, out)
}

#[pyfunction]
fn rolling_median(x: Samples<'_>, out: &Bound<'_, PyAny>, window: usize, step: usize) -> PyResult<()> {
    let windows = Windows::new(window, step).map_err(exception)?;
    Kernel::Rolling { windows, statistic: Statistic::Median }.run(x, out)
}

#[pyfunction]
fn rolling_mad(
    x: Samples<'_>,
    out: &Bound<'_, PyAny>,
    window: usize,
    step: usize,
    around_mean: bool,
) -> PyResult<()> {
    let windows = Windows::new(window, step).map_err(exception)?;
    let statistic = if around_mean { Statistic::MeanDeviation } else { Statistic::MedianDeviation };
    Kernel::Rolling { windows, statistic }.run(x, out)
}

#[pyfunction]
fn peak_frequencies(
    x: Samples<'_>,
    out: &Bound<'_, PyAny>,
    rate_hz: f64,
    window: usize,
    step: usize,
    peaks: usize,
) -> PyResult<()> {
    let windows = Windows::new(window, step).map_err(exception)?;
    Kernel::Peaks { rate_hz, windows, peaks }.run(x, out)
}

/// ActiGraph counts per second of one axis, chunk by chunk.
#[pyclass(module = "actiweek._native.signal")]
struct Counts(signal::Counts);

#[pymethods]
impl Counts {
    #[new]
    fn new(rate_hz: usize) -> PyResult<Self> {
        signal::Counts::new(rate_hz).map(Self).map_err(exception)
    }

    fn push<'py>(&mut self, samples_g: PyReadonlyArray1<'py, f64>) -> PyResult<Bound<'py, PyArray1<u32>>> {
        let (py, samples_g) = (samples_g.py(), samples_g.as_slice()?);
        let mut counts = Vec::new();
        detached(py, || {
            self.0.push(samples_g, &mut counts);
            Ok(())
        })?;
        Ok(PyArray1::from_vec(py, counts))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(resample, module)?)?;
    module.add_function(wrap_pyfunction!(butterworth, module)?)?;
    module.add_function(wrap_pyfunction!(rolling_median, module)?)?;
    module.add_function(wrap_pyfunction!(rolling_mad, module)?)?;
    module.add_function(wrap_pyfunction!(peak_frequencies, module)?)?;
    module.add_function(wrap_pyfunction!(vector_instructions, module)?)?;
    module.add_class::<Counts>()
}

#[pyfunction]
fn vector_instructions() -> &'static str {
    actiweek_core::simd::name()
}
