//! Raw acceleration in tables: plain CSV, the exports of device software, and whatever can pass for text.
//!
//! Opening makes a `plan` from the first rows: the table's `outline`, its `columns`, what `vendors` say in
//! their headers, the `timing`, the `units`, and the `verdict` on whether it is a recording at all. To
//! `stream` it, the `parser` turns blocks of lines into `rows` on all threads, and those become `samples` in
//! their order.

mod cells;
mod columns;
mod date_order;
mod daylight;
mod fill;
mod input;
mod layout;
mod names;
mod number;
mod outline;
mod parser;
mod plan;
mod restore;
mod rows;
mod samples;
mod stamp;
mod stream;
mod survey;
mod timing;
mod units;
mod vendors;
mod verdict;

use std::path::Path;
use std::sync::Arc;

pub use input::{NumberBatches, NumberColumns, Table};
pub use layout::{ClockChange, Column, DateOrder, Layout, Unit};
pub use rows::Rows;

use crate::Result;
use crate::source::Source;

/// Opens a text file, gzipped or not.
pub fn open(path: &Path, layout: &Layout) -> Result<Arc<dyn Source>> {
    open_table(Box::new(input::TextFile(path.to_owned())), layout)
}

/// Opens any table, by the same rules for columns, units and times.
pub fn open_table(table: Box<dyn Table>, layout: &Layout) -> Result<Arc<dyn Source>> {
    let plan = plan::Plan::of(&*table, layout)?;
    Ok(Arc::new(stream::TableSource { table, plan }))
}
