//! Raw tables: the stated layout.

use actiweek_core::text::{self, ClockChange, Column, Unit};
use pyo3::prelude::*;

use crate::errors::exception;

/// What the user stated about a table.
#[pyclass(frozen, module = "actiweek._native.text")]
pub struct Layout(pub text::Layout);

#[derive(FromPyObject)]
enum StatedColumn {
    Position(usize),
    Named(String),
}

#[derive(FromPyObject)]
enum StatedUnit {
    CountsPerG(f64),
    Named(String),
}

#[pymethods]
impl Layout {
    /// `columns` are x, y, z, time and date.
    #[new]
    #[pyo3(signature = (*, columns, unit, rate_hz, start_s, start_offset_s, date_order, clock_changes))]
    fn new(
        columns: [Option<StatedColumn>; 5],
        unit: Option<StatedUnit>,
        rate_hz: Option<f64>,
        start_s: Option<f64>,
        start_offset_s: Option<i32>,
        date_order: Option<String>,
        clock_changes: Option<Vec<(f64, f64)>>,
    ) -> PyResult<Self> {
        let [x, y, z, time, date] = columns.map(|column| {
            column.map(|column| match column {
                StatedColumn::Position(position) => Column::Position(position),
                StatedColumn::Named(name) => Column::Named(name),
            })
        });
        let unit = unit.map(|unit| match unit {
            StatedUnit::CountsPerG(counts) => Ok(Unit::CountsPerG(counts)),
            StatedUnit::Named(name) => name.parse(),
        });
        Ok(Self(text::Layout {
            axes: x.zip(y).zip(z).map(|((x, y), z)| [x, y, z]),
            time,
            date,
            unit: unit.transpose().map_err(exception)?,
            rate_hz,
            start_s,
            start_offset_s,
            date_order: date_order.map(|name| name.parse()).transpose().map_err(exception)?,
            clock_changes: clock_changes.map(|changes| {
                changes.into_iter().map(|(at_s, shift_s)| ClockChange { at_s, shift_s }).collect()
            }),
        }))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Layout>()
}
