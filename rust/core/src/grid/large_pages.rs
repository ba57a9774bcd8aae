//! Room for a week's arrays. Touching new memory 4 KB at a time would cost a fifth of building a grid.

/// An empty vector that Linux is asked to back with large pages, as NumPy asks for its arrays.
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(capacity);
    advise(values.spare_capacity_mut());
    values
}

#[cfg(target_os = "linux")]
fn advise<T>(room: &mut [T]) {
    const PAGE_BYTES: usize = 2 << 20;
    let start = room.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().next_multiple_of(PAGE_BYTES) - start.addr();
    let bytes = size_of_val(room).saturating_sub(skipped) / PAGE_BYTES * PAGE_BYTES;
    if bytes > 0 {
        // SAFETY: the pages lie within `room`, and this advice changes no byte. A refusal does no harm.
        unsafe { libc::madvise(start.add(skipped).cast(), bytes, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise<T>(_room: &mut [T]) {}
