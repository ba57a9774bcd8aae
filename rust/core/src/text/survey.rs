//! A first look at a table's rows, from which its rate and unit are told.

use super::input::{Block, Blocks};
use super::parser::RowFormat;
use super::rows::{Rows, Tally};
use crate::{Error, Result};

/// Enough for five stamps that show only minutes, at 100 Hz.
const SURVEYED_ROWS: usize = 30_000;

pub fn no_rows() -> Error {
    Error::Unreadable("the table has no rows of acceleration; export the file again".to_owned())
}

/// A table's first rows.
#[derive(Default)]
pub struct Survey {
    /// Those with a time.
    pub first: Rows,
    /// Those with values, which may come much later.
    pub measured: Rows,
    tally: Tally,
    rows: u64,
}

impl Survey {
    /// Only a table that `is_promising` is searched for values beyond its first rows.
    pub fn of(
        mut blocks: Blocks,
        format: &RowFormat,
        preamble_lines: u64,
        is_promising: bool,
    ) -> Result<Self> {
        let mut survey =
            Self { tally: Tally { lines: preamble_lines, ..Tally::default() }, ..Self::default() };
        let (mut block, mut rows) = (Block::default(), Rows::default());
        while survey.measured.len() < SURVEYED_ROWS
            && (is_promising || survey.tally.lines < SURVEYED_ROWS as u64)
            && (survey.rows == 0 && survey.tally.unreadable == 0 || survey.tally.check(survey.rows).is_ok())
            && blocks.read(&mut block)?
        {
            survey.tally.append(&format.parse(&block, &mut rows));
            survey.rows += rows.len() as u64;
            for row in (0..rows.len()).map(|index| rows.row(index)) {
                if row.time.is_finite() && survey.first.len() < SURVEYED_ROWS {
                    survey.first.push(row);
                }
                if row.is_measured() {
                    survey.measured.push(row);
                }
            }
        }
        Ok(survey)
    }

    pub fn check(&self) -> Result<()> {
        self.tally.check(self.rows)?;
        if self.first.is_empty() { Err(no_rows()) } else { Ok(()) }
    }
}
