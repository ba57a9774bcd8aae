//! Cadence and movement.

use actiweek_core::gait::{self, Site};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::errors::detached;
use crate::grid::Grid;

type Column<'py> = Bound<'py, PyArray1<f32>>;

#[pyfunction]
#[pyo3(signature = (grid, gaits, *, hip))]
fn measure<'py>(
    py: Python<'py>,
    grid: &Grid,
    gaits: PyReadonlyArray1<'py, u8>,
    hip: bool,
) -> PyResult<(Column<'py>, Column<'py>)> {
    let (gaits, site) = (gaits.as_slice()?, if hip { Site::Hip } else { Site::Thigh });
    let motion = detached(py, || gait::measure(&grid.0, gaits, site))?;
    Ok((motion.cadence_spm.into_pyarray(py), motion.movement_g.into_pyarray(py)))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(measure, module)?)
}
