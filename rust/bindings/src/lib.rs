//! `actiweek._native`: converts arrays, releases the GIL and maps errors. No arithmetic lives here.

mod arrays;
mod errors;
mod excerpt;
mod formats;
mod gait;
mod grid;
mod models;
mod per_second;
mod seconds_file;
mod signal;
mod text;

use pyo3::prelude::*;

type Register = fn(&Bound<'_, PyModule>) -> PyResult<()>;

const SUBMODULES: [(&str, Register); 8] = [
    ("formats", formats::register),
    ("gait", gait::register),
    ("grid", grid::register),
    ("models", models::register),
    ("per_second", per_second::register),
    ("seconds_file", seconds_file::register),
    ("signal", signal::register),
    ("text", text::register),
];

#[pyfunction]
fn granted_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(granted_cores, module)?)?;
    let imported = py.import("sys")?.getattr("modules")?;
    for (name, register) in SUBMODULES {
        let full_name = format!("actiweek._native.{name}");
        let submodule = PyModule::new(py, &full_name)?;
        register(&submodule)?;
        module.add(name, &submodule)?;
        imported.set_item(full_name, submodule)?;
    }
    Ok(())
}
