//! Parquet's encodings, worked a stretch of rows at a time, since most seconds are like the one before.

use std::ops::Range;

use parquet::basic::Encoding;
use parquet::data_type::ByteArray;
use parquet::errors::{ParquetError, Result};
use parquet::file::statistics::Statistics;

use crate::columns::{Bits, Column, Values, text};

/// One column of a row group, before compression.
pub struct Encoded {
    /// The number of entries, and their bytes.
    pub dictionary: Option<(usize, Vec<u8>)>,
    /// The page, in parts that compress best each on its own.
    pub parts: Vec<Vec<u8>>,
    pub encoding: Encoding,
    pub statistics: Statistics,
}

pub fn encode(column: &Column<'_>, rows: Range<usize>) -> Result<Encoded> {
    let known = column.known.map_or_else(|| vec![rows.clone()], |bits| bits.runs(rows.clone()));
    let nulls = Some((rows.len() - known.iter().map(Range::len).sum::<usize>()) as u64);
    let mut encoded = match &column.values {
        Values::Times(_) if nulls != Some(0) => return Err(ParquetError::General("a time is null".into())),
        Values::Times(times_us) => even_steps(&times_us[rows.clone()])?,
        Values::Flags(bits) => flags(bits, &known, nulls),
        Values::Numbers(values) => numbers(values, &known, nulls),
        Values::Constant(text) => texts([(text.as_bytes(), rows.len())], nulls),
        Values::Texts { views, buffers } => {
            let runs = known.iter().flat_map(|run| views[run.clone()].chunk_by(|one, next| one == next));
            texts(runs.map(|run| (text(&run[0], buffers), run.len())), nulls)
        }
    };
    encoded.parts.insert(0, definition_levels(&known, rows));
    Ok(encoded)
}

/// Which rows are not null.
fn definition_levels(known: &[Range<usize>], rows: Range<usize>) -> Vec<u8> {
    let (mut levels, mut row) = (vec![0; 4], rows.start);
    for run in known {
        push_run(&mut levels, run.start - row, &[0]);
        push_run(&mut levels, run.len(), &[1]);
        row = run.end;
    }
    push_run(&mut levels, rows.end - row, &[0]);
    let length = levels.len() as u32 - 4;
    levels[..4].copy_from_slice(&length.to_le_bytes());
    levels
}

/// As differences, all of which are the least difference, and so take no bits.
fn even_steps(times_us: &[i64]) -> Result<Encoded> {
    const BLOCK: usize = 128;
    const MINIBLOCKS: usize = 4;
    let (first_us, last_us) = (times_us[0], times_us[times_us.len() - 1]);
    let step_us = times_us.get(1).map_or(0, |second_us| second_us - first_us);
    if step_us < 0 || !times_us.windows(2).fold(true, |even, pair| even & (pair[1] - pair[0] == step_us)) {
        return Err(ParquetError::General("the times do not rise evenly".into()));
    }
    let zigzag = |value: i64| ((value << 1) ^ (value >> 63)) as u64;
    let mut page = Vec::new();
    for number in [BLOCK as u64, MINIBLOCKS as u64, times_us.len() as u64, zigzag(first_us)] {
        push_varint(&mut page, number);
    }
    for _ in 0..(times_us.len() - 1).div_ceil(BLOCK) {
        push_varint(&mut page, zigzag(step_us));
        page.extend([0; MINIBLOCKS]);
    }
    let statistics = Statistics::int64(Some(first_us), Some(last_us), None, Some(0), false);
    Ok(Encoded { dictionary: None, parts: vec![page], encoding: Encoding::DELTA_BINARY_PACKED, statistics })
}

fn flags(bits: &Bits<'_>, known: &[Range<usize>], nulls: Option<u64>) -> Encoded {
    let count: usize = known.iter().map(Range::len).sum();
    let (mut page, mut written, mut set) = (vec![0u8; count.div_ceil(8)], 0, 0);
    for rows in known {
        for run in bits.runs(rows.clone()) {
            let (mut bit, end) = (written + run.start - rows.start, written + run.end - rows.start);
            while bit < end {
                let width = (8 - bit % 8).min(end - bit);
                page[bit / 8] |= u8::MAX >> (8 - width) << (bit % 8);
                bit += width;
            }
            set += run.len();
        }
        written += rows.len();
    }
    let (least, most) = ((count > 0).then_some(set == count), (count > 0).then_some(set > 0));
    let statistics = Statistics::boolean(least, most, None, nulls, false);
    Encoded { dictionary: None, parts: vec![page], encoding: Encoding::PLAIN, statistics }
}

/// Numbers that mostly repeat are written whole. Noisy ones shrink more with each of their four bytes apart.
fn numbers(values: &[f32], known: &[Range<usize>], nulls: Option<u64>) -> Encoded {
    let stretches = || known.iter().map(|run| &values[run.clone()]);
    let count: usize = known.iter().map(Range::len).sum();
    let changes: usize =
        stretches().map(|run| run.iter().zip(&run[1..]).filter(|(one, next)| one != next).count()).sum();
    let (encoding, parts) = if 2 * changes > count {
        let stream = |byte: u32| {
            let mut stream = Vec::with_capacity(count);
            for run in stretches() {
                stream.extend(run.iter().map(|value| (value.to_bits() >> (8 * byte)) as u8));
            }
            stream
        };
        (Encoding::BYTE_STREAM_SPLIT, (0..4).map(stream).collect())
    } else {
        let mut page = Vec::with_capacity(count);
        for run in stretches() {
            page.extend(run.iter().map(|value| value.to_le_bytes()));
        }
        (Encoding::PLAIN, vec![page.into_flattened()])
    };
    Encoded {
        dictionary: None,
        parts,
        encoding,
        statistics: Statistics::float(None, None, None, nulls, false),
    }
}

/// From each text with the number of rows in a row that have it. There are only a few different ones.
fn texts<'a>(runs: impl IntoIterator<Item = (&'a [u8], usize)>, nulls: Option<u64>) -> Encoded {
    let (mut entries, mut coded): (Vec<&[u8]>, Vec<(usize, usize)>) = (Vec::new(), Vec::new());
    for (text, rows) in runs {
        let code = entries.iter().position(|entry| *entry == text).unwrap_or_else(|| {
            entries.push(text);
            entries.len() - 1
        });
        match coded.last_mut() {
            Some((last, earlier_rows)) if *last == code => *earlier_rows += rows,
            _ => coded.push((code, rows)),
        }
    }
    let owned = |text: Option<&&[u8]>| text.map(|text| ByteArray::from(text.to_vec()));
    let (least, most) = (owned(entries.iter().min()), owned(entries.iter().max()));
    let statistics = Statistics::byte_array(least, most, None, nulls, false);
    if entries.is_empty() {
        return Encoded { dictionary: None, parts: Vec::new(), encoding: Encoding::PLAIN, statistics };
    }
    let width = (entries.len().next_power_of_two().ilog2()).max(1);
    let mut page = vec![width as u8];
    for (code, rows) in coded {
        push_run(&mut page, rows, &code.to_le_bytes()[..width.div_ceil(8) as usize]);
    }
    let mut dictionary = Vec::new();
    for entry in &entries {
        dictionary.extend((entry.len() as u32).to_le_bytes());
        dictionary.extend(*entry);
    }
    let dictionary = Some((entries.len(), dictionary));
    Encoded { dictionary, parts: vec![page], encoding: Encoding::RLE_DICTIONARY, statistics }
}

fn push_run(page: &mut Vec<u8>, rows: usize, value: &[u8]) {
    if rows > 0 {
        push_varint(page, (rows as u64) << 1);
        page.extend(value);
    }
}

fn push_varint(page: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        page.push(number as u8 | 0x80);
        number >>= 7;
    }
    page.push(number as u8);
}
