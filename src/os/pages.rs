//! Asking for fresh memory before it is needed.
//!
//! The system supplies memory when it is first touched, a page at a time, and each such fault costs more than
//! filling the page does. One request for many pages is cheaper.

/// How far ahead memory is asked for. What is supplied should still be in the cache when it is filled.
pub const BYTES_AHEAD: usize = 256 << 10;

/// Has the next `BYTES_AHEAD` of a vector's unused room supplied. Where that cannot be asked for, it does nothing.
pub fn supply_ahead<T>(vector: &mut Vec<T>) {
    let room: &mut [std::mem::MaybeUninit<T>] = vector.spare_capacity_mut();
    supply(room.as_mut_ptr().cast(), size_of_val(room).min(BYTES_AHEAD));
}

#[cfg(target_os = "linux")]
fn supply(start: *mut u8, bytes: usize) {
    const PAGE: usize = 4096;
    let before_page: usize = start.align_offset(PAGE).min(bytes);
    // SAFETY: this advice changes no contents. A kernel that lacks it, or has larger pages, may refuse it.
    unsafe {
        libc::madvise(start.wrapping_add(before_page).cast(), bytes - before_page, libc::MADV_POPULATE_WRITE)
    };
}

#[cfg(not(target_os = "linux"))]
fn supply(_: *mut u8, _: usize) {}
