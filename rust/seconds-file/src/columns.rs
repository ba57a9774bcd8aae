//! A block's columns, borrowed from the arrays that the analysis left.

use std::ops::Range;

pub enum Column<'a> {
    /// A row a second from this time on, in microseconds.
    Times { start_us: i64 },
    /// Null where not `known`.
    Flags { values: &'a [bool], known: &'a [bool] },
    /// NaN is null.
    Numbers(&'a [f32]),
    /// Each text holds from its row of `firsts` to the next.
    Texts { firsts: &'a [isize], texts: &'a [Option<String>] },
}

impl Column<'_> {
    pub fn has_rows(&self, rows: usize) -> bool {
        match self {
            Self::Times { .. } => true,
            Self::Flags { values, known } => values.len() == rows && known.len() == rows,
            Self::Numbers(values) => values.len() == rows,
            Self::Texts { firsts, texts } => {
                firsts.len() == texts.len() && firsts.is_sorted() && (rows == 0 || firsts.first() == Some(&0))
            }
        }
    }
}

/// The stretches of `rows` whose values pass the test.
pub fn runs<T: Copy>(values: &[T], rows: Range<usize>, passes: impl Fn(T) -> bool) -> Vec<Range<usize>> {
    const LANES: usize = 32;
    let next = |mut row: usize, wanted: bool| {
        // Whole chunks are tested without a branch, so that the loop is vectorised.
        while row + LANES <= rows.end
            && values[row..row + LANES].iter().fold(true, |none, &value| none & (passes(value) != wanted))
        {
            row += LANES;
        }
        (row..rows.end).find(|&row| passes(values[row]) == wanted).unwrap_or(rows.end)
    };
    let (mut runs, mut first) = (Vec::new(), next(rows.start, true));
    while first < rows.end {
        let end = next(first, false);
        runs.push(first..end);
        first = next(end, true);
    }
    runs
}

/// The texts that are not null within `rows`, each with its rows.
pub fn text_runs<'a>(
    firsts: &[isize],
    texts: &'a [Option<String>],
    rows: Range<usize>,
) -> Vec<(&'a str, Range<usize>)> {
    let ends = firsts.iter().skip(1).map(|&end| end as usize).chain([rows.end]);
    let stretches =
        firsts.iter().zip(ends).map(|(&first, end)| (first as usize).max(rows.start)..end.min(rows.end));
    let named = texts.iter().zip(stretches).filter_map(|(text, stretch)| Some((text.as_deref()?, stretch)));
    named.filter(|(_, stretch)| !stretch.is_empty()).collect()
}
