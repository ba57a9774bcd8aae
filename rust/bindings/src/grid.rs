//! The even time grid.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use actiweek_core::grid::{self, Calibration};
use actiweek_core::source::Findings;
use numpy::ndarray::ArrayView1;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;

use crate::errors::detached;
use crate::formats::Source;

#[pyclass(frozen, module = "actiweek._native.grid")]
pub struct Grid(pub Arc<grid::Grid>);

type Column<'py, T> = Bound<'py, PyArray1<T>>;
type Triples<'py> = PyResult<Bound<'py, PyArray2<f32>>>;

/// Keeps a grid's columns alive for the arrays that show them.
#[pyclass(frozen, module = "actiweek._native.grid")]
struct Columns(Arc<grid::Seconds>);

impl Grid {
    /// A column as a read-only array, without a copy.
    fn view<'py>(&self, py: Python<'py>, column: fn(&grid::Seconds) -> &[f32]) -> PyResult<Column<'py, f32>> {
        let owner = Bound::new(py, Columns(self.0.columns()))?;
        let values = ArrayView1::from(column(&owner.get().0));
        // SAFETY: the array holds the owner, and columns that are shared are never changed or moved.
        let array = unsafe { PyArray1::borrow_from_array(&values, owner.clone().into_any()) };
        array.getattr("flags")?.setattr("writeable", false)?;
        Ok(array)
    }
}

/// A source that other threads are putting on the grid.
#[pyclass(module = "actiweek._native.grid")]
struct Resampling(Option<JoinHandle<actiweek_core::Result<(grid::Grid, Findings)>>>);

#[pymethods]
impl Resampling {
    #[new]
    #[pyo3(signature = (source, rate_hz, *, spare_a_core = false))]
    fn new(source: &Source, rate_hz: usize, spare_a_core: bool) -> PyResult<Self> {
        let source = Arc::clone(&source.0);
        let build = move || grid::Grid::build(source.as_ref(), rate_hz);
        let work = move || if spare_a_core { grid::sparing_a_core(build) } else { build() };
        Ok(Self(Some(thread::Builder::new().spawn(work)?)))
    }

    /// Waits for the grid, and returns it with the reader's warnings and notes.
    fn finish(&mut self, py: Python<'_>) -> PyResult<(Grid, Vec<String>, Vec<String>)> {
        let thread = self.0.take().expect("a grid is finished once");
        let (grid, findings) = detached(py, || thread.join().unwrap_or_else(|panic| resume_unwind(panic)))?;
        Ok((Grid(Arc::new(grid)), findings.warnings, findings.notes))
    }
}

#[pymethods]
impl Grid {
    #[getter]
    fn rate_hz(&self) -> usize {
        self.0.rate_hz()
    }

    #[getter]
    fn start_s(&self) -> i64 {
        self.0.start_s()
    }

    #[getter]
    fn seconds(&self) -> usize {
        self.0.seconds()
    }

    fn states<'py>(&self, py: Python<'py>) -> Column<'py, u8> {
        self.0.states().iter().map(|&state| state as u8).collect::<Vec<_>>().into_pyarray(py)
    }

    fn means_g<'py>(&self, py: Python<'py>) -> Triples<'py> {
        self.view(py, |columns| columns.means_g.as_flattened())?.reshape([self.0.seconds(), 3])
    }

    fn sds_g<'py>(&self, py: Python<'py>) -> Triples<'py> {
        self.view(py, |columns| columns.sds_g.as_flattened())?.reshape([self.0.seconds(), 3])
    }

    fn enmo_mg<'py>(&self, py: Python<'py>) -> PyResult<Column<'py, f32>> {
        self.view(py, |columns| &columns.enmo_mg)
    }

    fn mad_mg<'py>(&self, py: Python<'py>) -> PyResult<Column<'py, f32>> {
        self.view(py, |columns| &columns.mad_mg)
    }

    fn temperatures_c<'py>(&self, py: Python<'py>) -> PyResult<Column<'py, f32>> {
        self.view(py, |columns| &columns.temperatures_c)
    }

    fn still_means_g<'py>(&self, py: Python<'py>, window_s: NonZeroUsize, max_sd_g: f32) -> Triples<'py> {
        let still_g = py.detach(|| self.0.still_means_g(window_s, max_sd_g));
        let windows = still_g.len();
        still_g.into_flattened().into_pyarray(py).reshape([windows, 3])
    }

    fn zeroed<'py>(&self, py: Python<'py>) -> Column<'py, bool> {
        self.0.zeroed().into_pyarray(py)
    }

    fn without(&self, py: Python<'_>, spans: Vec<(usize, usize)>) -> PyResult<Self> {
        detached(py, || {
            let mut grid = grid::Grid::clone(&self.0);
            spans.into_iter().try_for_each(|(first_s, last_s)| grid.discard(first_s..last_s))?;
            Ok(Self(Arc::new(grid)))
        })
    }

    fn calibrated(&self, py: Python<'_>, scale: [f32; 3], offset_g: [f32; 3]) -> Self {
        py.detach(|| {
            let mut grid = grid::Grid::clone(&self.0);
            grid.calibrate(Calibration { scale, offset_g });
            Self(Arc::new(grid))
        })
    }

    fn read<'py>(&self, py: Python<'py>, first_s: usize, last_s: usize) -> PyResult<[Column<'py, f32>; 3]> {
        let mut axes = Default::default();
        detached(py, || self.0.read(first_s..last_s, &mut axes))?;
        Ok(axes.map(|axis| axis.into_pyarray(py)))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("GRID_HZ", actiweek_core::GRID_HZ)?;
    module.add_class::<crate::excerpt::Excerpt>()?;
    module.add_class::<Grid>()?;
    module.add_class::<Resampling>()
}
