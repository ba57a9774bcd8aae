//! A block's columns, borrowed as Arrow lays them out.

use std::ops::Range;

/// A flag per row, lowest bit first.
#[derive(Clone, Copy)]
pub struct Bits<'a> {
    pub bytes: &'a [u8],
    /// The bit of row 0.
    pub first: usize,
}

impl Bits<'_> {
    #[inline]
    pub fn get(&self, row: usize) -> bool {
        let bit = self.first + row;
        self.bytes[bit / 8] >> (bit % 8) & 1 == 1
    }

    /// The stretches of `rows` whose flag is set.
    pub fn runs(&self, rows: Range<usize>) -> Vec<Range<usize>> {
        let (mut runs, mut row) = (Vec::new(), rows.start);
        while row < rows.end {
            let (start, flag) = (row, self.get(row));
            let whole_byte = if flag { u8::MAX } else { 0 };
            while row < rows.end && self.get(row) == flag {
                let bit = self.first + row;
                row += if self.bytes[bit / 8] == whole_byte { 8 - bit % 8 } else { 1 };
            }
            if flag {
                runs.push(start..row.min(rows.end));
            }
        }
        runs
    }
}

/// Arrow's view of a text: its length, then the text itself if it is short, or else where it is.
pub type View = [u8; 16];

pub enum Values<'a> {
    /// Microseconds, which rise by the same step from row to row.
    Times(&'a [i64]),
    Flags(Bits<'a>),
    Numbers(&'a [f32]),
    Texts {
        views: &'a [View],
        buffers: Vec<&'a [u8]>,
    },
    /// One text for all rows.
    Constant(&'a str),
}

pub struct Column<'a> {
    pub values: Values<'a>,
    /// Which rows are not null; `None` if that is all of them.
    pub known: Option<Bits<'a>>,
}

const LONGEST_INLINE: usize = 12;

pub fn text<'a>(view: &'a View, buffers: &[&'a [u8]]) -> &'a [u8] {
    let word = |at: usize| u32::from_ne_bytes([view[at], view[at + 1], view[at + 2], view[at + 3]]) as usize;
    let length = word(0);
    if length <= LONGEST_INLINE { &view[4..4 + length] } else { &buffers[word(8)][word(12)..][..length] }
}
