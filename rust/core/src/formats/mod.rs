//! Device files: a reader per format in `devices`, and what the readers share.
//!
//! [`open`] recognises a file by its content. Each reader slides a `read_buffer` over the [`input`], decodes
//! into `samples`, and sends them through the [`clock`] guard.

// Hot loops index their slices, as in `signal`.
#![allow(clippy::needless_range_loop)]

pub mod batches;
pub mod calendar;
pub mod clock;
pub mod coverage;
mod devices;
pub(crate) mod fields;
pub mod findings;
mod frames;
mod hex;
pub mod input;
pub mod limits;
pub mod memory;
mod read_buffer;
mod samples;
mod steady;
pub mod unix_time;
pub mod zipped;

use std::path::Path;
use std::sync::Arc;

use self::devices::{cwa, datx, geneactiv, gt3x, hexoskin, matrix, movisens, sens, wav};
use self::input::Input;
use crate::source::Source;
use crate::{Error, Result};

/// About how many samples a reader sends at once: three axes of them stay in the second-level cache.
pub const CHUNK_SAMPLES: usize = 8_192;
/// How much of a file its format is told from.
const HEAD_BYTES: usize = 4_096;

/// Whether the folder as a whole is one recording.
pub fn is_recording_folder(folder: &Path) -> bool {
    hexoskin::recognises(folder) || movisens::recognises(folder)
}

/// Whether the file is a Movisens folder's index, or one of the signals that this lists.
pub fn is_part_of_folder(path: &Path) -> bool {
    movisens::folder_of(path).is_some()
}

/// Opens a device's own file or folder; `None` if it is neither, as with a table.
pub fn open(path: &Path) -> Result<Option<Arc<dyn Source>>> {
    let no_recording = |why: &str| Err(Error::NotARecording(why.to_owned()));
    if path.is_dir() {
        if movisens::recognises(path) {
            return Ok(Some(Arc::new(movisens::Movisens::open(path)?)));
        }
        if !hexoskin::recognises(path) {
            return no_recording(
                "this is a folder, and no Hexoskin export or Movisens recording; name a file in it",
            );
        }
        return Ok(Some(Arc::new(hexoskin::Hexoskin::open(path)?)));
    }
    // Opening a named pipe would wait for ever.
    if !path.metadata()?.is_file() {
        return no_recording("this is a pipe or a device; save the recording as a file first");
    }
    if let Some(folder) = movisens::folder_of(path) {
        return Ok(Some(Arc::new(movisens::Movisens::open_by_file(folder, path)?)));
    }
    let (head, suffix) = (Input::open(path)?.head(HEAD_BYTES)?, suffix(path));
    Ok(Some(if head.is_empty() {
        return no_recording("the file is empty; download or copy it again");
    } else if head.starts_with(b"SQLite format 3\0") {
        return no_recording(
            "this is a database, such as ActiLife's .agd of counts, not raw acceleration; \
             use the .gt3x, or ActiLife's raw CSV export",
        );
    } else if matrix::recognises(&head) {
        Arc::new(matrix::Matrix::open(path)?)
    } else if wav::recognises(&head) {
        Arc::new(wav::Wav::open(path)?)
    } else if let Some(packing) = other_packing(&head) {
        return no_recording(&format!(
            "this file is packed with {packing}, and only gzip and zip are read; unpack it first"
        ));
    } else if cwa::recognises(&head) {
        Arc::new(cwa::Cwa::open(path)?)
    } else if gt3x::recognises(&head) {
        Arc::new(gt3x::Gt3x::open(path)?)
    } else if geneactiv::recognises(&head) {
        Arc::new(geneactiv::Geneactiv::open(path)?)
    } else if let Some(encoding) = sens::recognises(&head) {
        Arc::new(sens::Sens::open(path, encoding)?)
    } else if datx::recognises(&head, &suffix) {
        Arc::new(datx::Datx::open(path, &head, &suffix)?)
    } else {
        return Ok(None);
    }))
}

/// Text in a tar archive would otherwise pass for one table, whoever's files are in it.
fn other_packing(head: &[u8]) -> Option<&'static str> {
    const MARKERS: [(usize, &[u8], &str); 7] = [
        (4, b"1AY&SY", "bzip2"),
        (0, b"\xFD7zXZ\0", "xz"),
        (0, b"\x28\xB5\x2F\xFD", "Zstandard"),
        (0, b"7z\xBC\xAF\x27\x1C", "7-Zip"),
        (0, b"Rar!\x1A\x07", "RAR"),
        (257, b"ustar\0", "tar"),
        (257, b"ustar  \0", "tar"),
    ];
    let found =
        MARKERS.iter().find(|(at, marker, _)| head.get(*at..).is_some_and(|rest| rest.starts_with(marker)));
    found.map(|&(.., name)| name)
}

/// The last ending before any `.gz` or `.zip`, in lower case.
fn suffix(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").trim_end_matches(".zip").rsplit_once('.').unwrap_or_default().1.to_owned()
}

/// The middle value, or the upper of two; it reorders `values`.
fn median(values: &mut [f64]) -> Option<f64> {
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1)
}
