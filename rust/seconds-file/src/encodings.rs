//! Parquet's encodings, worked a stretch of rows at a time, since most seconds are like the one before.

use std::ops::Range;

use parquet::basic::Encoding;
use parquet::data_type::ByteArray;
use parquet::file::statistics::Statistics;

use crate::columns::{Column, runs, text_runs};

const SECOND_US: i64 = 1_000_000;

/// One column of a row group, before compression.
pub struct Encoded {
    /// The number of entries, and their bytes.
    pub dictionary: Option<(usize, Vec<u8>)>,
    /// The page, in parts that compress best each on its own.
    pub parts: Vec<Vec<u8>>,
    pub encoding: Encoding,
    pub statistics: Statistics,
}

pub fn encode(column: &Column<'_>, rows: Range<usize>) -> Encoded {
    let nulls =
        |known: &[Range<usize>]| Some((rows.len() - known.iter().map(Range::len).sum::<usize>()) as u64);
    let (mut encoded, known) = match *column {
        Column::Times { start_us } => {
            (even_steps(start_us + rows.start as i64 * SECOND_US, rows.len()), vec![rows.clone()])
        }
        Column::Flags { values, known } => {
            let known = runs(known, rows.clone(), |flag| flag);
            (flags(values, &known, nulls(&known)), known)
        }
        Column::Numbers(values) => {
            let known = runs(values, rows.clone(), |value| !value.is_nan());
            (numbers(values, &known, nulls(&known)), known)
        }
        Column::Texts { firsts, texts: words } => {
            let (words, known): (Vec<_>, Vec<_>) = text_runs(firsts, words, rows.clone()).into_iter().unzip();
            let runs = words.iter().zip(&known).map(|(word, run)| (word.as_bytes(), run.len()));
            (texts(runs, nulls(&known)), known)
        }
    };
    encoded.parts.insert(0, definition_levels(&known, rows));
    encoded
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
fn even_steps(first_us: i64, rows: usize) -> Encoded {
    const BLOCK: usize = 128;
    const MINIBLOCKS: usize = 4;
    let last_us = first_us + (rows as i64 - 1) * SECOND_US;
    let zigzag = |value: i64| ((value << 1) ^ (value >> 63)) as u64;
    let mut page = Vec::new();
    for number in [BLOCK as u64, MINIBLOCKS as u64, rows as u64, zigzag(first_us)] {
        push_varint(&mut page, number);
    }
    for _ in 0..(rows - 1).div_ceil(BLOCK) {
        push_varint(&mut page, zigzag(SECOND_US));
        page.extend([0; MINIBLOCKS]);
    }
    let statistics = Statistics::int64(Some(first_us), Some(last_us), None, Some(0), false);
    Encoded { dictionary: None, parts: vec![page], encoding: Encoding::DELTA_BINARY_PACKED, statistics }
}

fn flags(values: &[bool], known: &[Range<usize>], nulls: Option<u64>) -> Encoded {
    let count: usize = known.iter().map(Range::len).sum();
    let (mut page, mut written, mut set) = (vec![0u8; count.div_ceil(8)], 0, 0);
    for rows in known {
        for run in runs(values, rows.clone(), |flag| flag) {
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
