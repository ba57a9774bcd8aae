//! Borrows a Polars frame's columns through Arrow's C stream interface, so that none is copied.
//!
//! The three structures are those of the Arrow specification. Arrow's own crates would double the time of a
//! build for the four types that are read here.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::zeroed;

use actiweek_seconds_file::{Bits, Column, Values};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

#[repr(C)]
struct ArrowSchema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    n_children: i64,
    children: *const *const ArrowSchema,
    dictionary: *const ArrowSchema,
    release: Option<unsafe extern "C" fn(*mut ArrowSchema)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct ArrowArray {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *const *const c_void,
    children: *const *const ArrowArray,
    dictionary: *const ArrowArray,
    release: Option<unsafe extern "C" fn(*mut ArrowArray)>,
    private_data: *mut c_void,
}

#[repr(C)]
struct ArrowArrayStream {
    get_schema: unsafe extern "C" fn(*mut ArrowArrayStream, *mut ArrowSchema) -> c_int,
    get_next: unsafe extern "C" fn(*mut ArrowArrayStream, *mut ArrowArray) -> c_int,
    get_last_error: *const c_void,
    release: *const c_void,
    private_data: *mut c_void,
}

impl Drop for ArrowSchema {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: the producer filled this in, and it has not been released.
            unsafe { release(self) }
        }
    }
}

impl Drop for ArrowArray {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: the producer filled this in, and it has not been released.
            unsafe { release(self) }
        }
    }
}

/// Calls `take` with the columns and the number of rows of each of the frame's chunks.
pub fn for_each_chunk(
    frame: &Bound<'_, PyAny>,
    mut take: impl FnMut(Vec<Column<'_>>, usize) -> PyResult<()>,
) -> PyResult<()> {
    let capsule = frame.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?.cast::<ArrowArrayStream>().as_ptr();
    let refused = || PyValueError::new_err("the frame's columns cannot be read");
    // SAFETY: a capsule of that name holds a stream, which lives as long as the capsule. All zeros are a
    // released structure, and the specification says what the pointers of one that was filled in lead to.
    unsafe {
        let mut schema: ArrowSchema = zeroed();
        if ((*stream).get_schema)(stream, &mut schema) != 0 || CStr::from_ptr(schema.format) != c"+s" {
            return Err(refused());
        }
        loop {
            let mut chunk: ArrowArray = zeroed();
            if ((*stream).get_next)(stream, &mut chunk) != 0 {
                return Err(refused());
            }
            if chunk.release.is_none() {
                return Ok(());
            }
            let fields = slice(schema.children, schema.n_children as usize);
            let arrays = slice(chunk.children, chunk.n_children as usize);
            let columns = fields.iter().zip(arrays).map(|(&field, &array)| column(&*field, &*array, &chunk));
            take(columns.collect::<PyResult<_>>()?, chunk.length as usize)?;
        }
    }
}

/// # Safety
/// `array` must be a live child of `chunk`, and have the type of `field`.
unsafe fn column<'a>(field: &ArrowSchema, array: &'a ArrowArray, chunk: &ArrowArray) -> PyResult<Column<'a>> {
    let first = (chunk.offset + array.offset) as usize;
    let end = first + chunk.length as usize;
    // SAFETY: each format has the buffers that are read here, aligned and long enough for `end` rows.
    unsafe {
        let buffers = slice(array.buffers, array.n_buffers as usize);
        let bits = |buffer: *const c_void| Bits { bytes: slice(buffer.cast(), end.div_ceil(8)), first };
        let values = match CStr::from_ptr(field.format).to_bytes() {
            b"b" => Values::Flags(bits(buffers[1])),
            b"f" => Values::Numbers(&slice(buffers[1].cast(), end)[first..]),
            [b't', b's', b'u', b':', ..] => Values::Times(&slice(buffers[1].cast(), end)[first..]),
            b"vu" => {
                let (&sizes, texts) = buffers[2..].split_last().expect("views end in their buffers' sizes");
                let sizes: &[i64] = slice(sizes.cast(), texts.len());
                let texts = texts.iter().zip(sizes).map(|(&text, &size)| slice(text.cast(), size as usize));
                Values::Texts { views: &slice(buffers[1].cast(), end)[first..], buffers: texts.collect() }
            }
            other => {
                let format = String::from_utf8_lossy(other);
                return Err(PyValueError::new_err(format!("a column has the Arrow format {format}")));
            }
        };
        let has_nulls = array.null_count != 0 && !buffers[0].is_null();
        Ok(Column { values, known: has_nulls.then(|| bits(buffers[0])) })
    }
}

/// # Safety
/// Unless `count` is 0, `start` must lead to that many aligned items, which outlive the slice.
unsafe fn slice<'a, T>(start: *const T, count: usize) -> &'a [T] {
    // SAFETY: the caller says so.
    if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, count) } }
}
