//! Features and trained models.

use actiweek_core::infer::Model as _;
use actiweek_core::{Error, features, infer};
use numpy::{
    IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2,
    PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::errors::{detached, exception};
use crate::grid::Grid;

type Matrix<'py> = Bound<'py, PyArray2<f32>>;
type Vector<'py, T> = Bound<'py, PyArray1<T>>;

fn matrix(py: Python<'_>, values: Vec<f32>, columns: usize) -> PyResult<Matrix<'_>> {
    let rows = values.len() / columns;
    values.into_pyarray(py).reshape([rows, columns])
}

/// A new array that `fill` writes without the GIL.
fn filled<'py>(
    py: Python<'py>,
    count: usize,
    fill: impl FnOnce(&mut [f32]) -> actiweek_core::Result<()> + Send,
) -> PyResult<Vector<'py, f32>> {
    let array = PyArray1::zeros(py, count, false);
    let mut values = array.readwrite();
    let values = values.as_slice_mut()?;
    detached(py, || fill(values))?;
    Ok(array)
}

/// Trees or a network, checked and laid out for batches.
#[pyclass(frozen, module = "actiweek._native.models")]
struct Model(Kind);

enum Kind {
    Trees(infer::Trees),
    Network(infer::Mlp),
}

#[pymethods]
impl Model {
    #[staticmethod]
    #[allow(clippy::too_many_arguments, reason = "one per stored array")]
    fn trees(
        features: PyReadonlyArray1<i32>,
        thresholds: PyReadonlyArray1<f32>,
        children: PyReadonlyArray2<i32>,
        missing_goes_left: PyReadonlyArray1<bool>,
        roots: PyReadonlyArray2<i32>,
        leaves: PyReadonlyArray2<f32>,
        baseline: PyReadonlyArray1<f64>,
        inputs: usize,
    ) -> PyResult<Self> {
        let nodes = infer::Nodes {
            features: features.as_slice()?,
            thresholds: thresholds.as_slice()?,
            children: children.as_slice()?,
            missing_goes_left: missing_goes_left.as_slice()?,
        };
        let width = leaves.shape()[1];
        let trees = infer::Trees::new(
            &nodes,
            roots.as_slice()?,
            leaves.as_slice()?,
            width,
            baseline.as_slice()?,
            inputs,
        );
        Ok(Self(Kind::Trees(trees.map_err(exception)?)))
    }

    #[staticmethod]
    fn network(layers: Vec<(PyReadonlyArray2<f32>, PyReadonlyArray1<f32>)>) -> PyResult<Self> {
        let layers = layers
            .iter()
            .map(|(weights, biases)| {
                infer::Layer::new(weights.as_slice()?, biases.as_slice()?).map_err(exception)
            })
            .collect::<PyResult<_>>()?;
        Ok(Self(Kind::Network(infer::Mlp::new(layers).map_err(exception)?)))
    }

    fn predict<'py>(
        &self,
        py: Python<'py>,
        rows: PyReadonlyArray2<f32>,
        softmax: bool,
    ) -> PyResult<Matrix<'py>> {
        let (values, columns) = (rows.as_slice()?, rows.shape()[1]);
        let model: &dyn infer::Model = match &self.0 {
            Kind::Trees(trees) => trees,
            Kind::Network(network) => network,
        };
        matrix(py, detached(py, || model.predict(values, columns, softmax))?, model.outputs())
    }
}

#[pyfunction]
fn smooth<'py>(
    py: Python<'py>,
    likelihoods: PyReadonlyArray2<f32>,
    rows: PyReadonlyArray1<i32>,
    transitions: PyReadonlyArray2<f32>,
    labels: Vec<usize>,
    hints: Vec<(usize, PyReadonlyArray1<f32>)>,
) -> PyResult<(Vector<'py, i16>, Vector<'py, f32>, Vector<'py, f32>)> {
    let chain = infer::Chain::new(transitions.as_slice()?, labels).map_err(exception)?;
    let hints = hints
        .iter()
        .map(|(state, log_prior)| Ok(infer::Hint { state: *state, log_prior: log_prior.as_slice()? }))
        .collect::<PyResult<Vec<_>>>()?;
    let (likelihoods, rows) = (likelihoods.as_slice()?, rows.as_slice()?);
    let (mut states, mut smoothed, mut alone) =
        (vec![0; rows.len()], vec![0.0; rows.len()], vec![0.0; rows.len()]);
    let out = infer::Decoded { states: &mut states, smoothed: &mut smoothed, alone: &mut alone };
    detached(py, || chain.decode(likelihoods, rows, &hints, out))?;
    Ok((states.into_pyarray(py), smoothed.into_pyarray(py), alone.into_pyarray(py)))
}

#[pyfunction]
fn log_odds<'py>(
    py: Python<'py>,
    probabilities: PyReadonlyArray1<f32>,
    margin: f32,
) -> PyResult<Vector<'py, f32>> {
    let probabilities = probabilities.as_slice()?;
    filled(py, probabilities.len(), |out| {
        infer::log_odds(probabilities, margin, out);
        Ok(())
    })
}

#[pyfunction]
fn regress_by_state<'py>(
    py: Python<'py>,
    states: PyReadonlyArray1<i16>,
    cues: Vec<PyReadonlyArray1<f32>>,
    weights: PyReadonlyArray2<f32>,
) -> PyResult<Vector<'py, f32>> {
    if weights.shape()[1] != cues.len() + 1 {
        return Err(exception(Error::Argument("each state needs a constant, and a weight per cue".into())));
    }
    let cues = cues.iter().map(|cue| cue.as_slice()).collect::<Result<Vec<_>, _>>()?;
    let (states, weights) = (states.as_slice()?, weights.as_slice()?);
    filled(py, states.len(), |out| infer::regress_by_state(states, &cues, weights, out))
}

#[pyclass(frozen, module = "actiweek._native.models")]
struct Describer(features::Describer);

#[pymethods]
impl Describer {
    #[new]
    fn new(
        py: Python<'_>,
        grid: &Grid,
        usable: PyReadonlyArray1<bool>,
        first_s: usize,
        last_s: usize,
        rotation: features::Rotation,
    ) -> PyResult<Self> {
        let usable = usable.as_slice()?;
        detached(py, || features::Describer::new(grid.0.clone(), usable, first_s..last_s, rotation)).map(Self)
    }

    fn describe<'py>(&self, py: Python<'py>, seconds: PyReadonlyArray1<usize>) -> PyResult<Matrix<'py>> {
        let seconds = seconds.as_slice()?;
        matrix(py, detached(py, || self.0.describe(seconds))?, features::FEATURES)
    }

    fn predict<'py>(
        &self,
        py: Python<'py>,
        seconds: PyReadonlyArray1<usize>,
        model: &Model,
        softmax: bool,
        kept: Vec<usize>,
    ) -> PyResult<Matrix<'py>> {
        let Kind::Network(network) = &model.0 else {
            return Err(exception(Error::Argument("only a network takes features as they are made".into())));
        };
        let seconds = seconds.as_slice()?;
        let values = detached(py, || self.0.predict(seconds, network, softmax, &kept))?;
        values.into_pyarray(py).reshape([network.outputs() + kept.len(), seconds.len()])
    }
}

#[pyfunction]
fn describe_unmounted<'py>(
    py: Python<'py>,
    grid: &Grid,
    usable: PyReadonlyArray1<bool>,
    seconds: PyReadonlyArray1<usize>,
) -> PyResult<(Matrix<'py>, Matrix<'py>)> {
    let (usable, seconds) = (usable.as_slice()?, seconds.as_slice()?);
    let (rows, rotations) = detached(py, || features::describe_unmounted(&grid.0, usable, seconds))?;
    let rotations = rotations.into_flattened().into_flattened();
    Ok((matrix(py, rows, features::MOTION_FEATURES)?, matrix(py, rotations, 9)?))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("STILL_G", features::STILL_G)?;
    module.add_class::<Describer>()?;
    module.add_class::<Model>()?;
    module.add_function(wrap_pyfunction!(describe_unmounted, module)?)?;
    module.add_function(wrap_pyfunction!(log_odds, module)?)?;
    module.add_function(wrap_pyfunction!(regress_by_state, module)?)?;
    module.add_function(wrap_pyfunction!(smooth, module)?)
}
