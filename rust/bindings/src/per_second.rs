//! Passes over arrays with a row per second.

use actiweek_core::per_second;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::detached;

type Column<'py, T> = Bound<'py, PyArray1<T>>;

#[derive(FromPyObject)]
enum Values<'py> {
    Single(PyReadonlyArray1<'py, f32>),
    Double(PyReadonlyArray1<'py, f64>),
}

#[pyfunction]
fn known_sums<'py>(
    py: Python<'py>,
    values: Values<'py>,
    counted: PyReadonlyArray1<'py, bool>,
    firsts: PyReadonlyArray1<'py, isize>,
) -> PyResult<(Column<'py, f64>, Column<'py, i64>)> {
    let (counted, firsts) = (counted.as_slice()?, firsts.as_slice()?);
    let (sums, counts) = match &values {
        Values::Single(values) => {
            let values = values.as_slice()?;
            detached(py, || per_second::known_sums(values, counted, firsts))
        }
        Values::Double(values) => {
            let values = values.as_slice()?;
            detached(py, || per_second::known_sums(values, counted, firsts))
        }
    }?;
    Ok((sums.into_pyarray(py), counts.into_pyarray(py)))
}

macro_rules! per_row {
    ($($name:ident $(($argument:ident: $kind:ty))?),*) => {$(
        #[pyfunction]
        fn $name<'py>(
            py: Python<'py>,
            vectors: PyReadonlyArray2<'py, f32>,
            $($argument: $kind,)?
        ) -> PyResult<Column<'py, f32>> {
            if vectors.shape()[1] != 3 {
                return Err(PyValueError::new_err("the rows must have three values"));
            }
            let array = vectors.as_array();
            let array = array.as_standard_layout();
            let (rows, _) = array.as_slice().expect("the layout is standard").as_chunks();
            Ok(py.detach(|| per_second::$name(rows $(, $argument)?)).into_pyarray(py))
        }
    )*};
}

per_row!(lengths, along(direction: [f32; 3]), least, largest, largest_change);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(known_sums, module)?)?;
    module.add_function(wrap_pyfunction!(lengths, module)?)?;
    module.add_function(wrap_pyfunction!(along, module)?)?;
    module.add_function(wrap_pyfunction!(least, module)?)?;
    module.add_function(wrap_pyfunction!(largest, module)?)?;
    module.add_function(wrap_pyfunction!(largest_change, module)?)
}
