//! A text that may be the file itself, mapped into memory. Copying a large file into fresh pages can take
//! as long as scanning it.

use std::fs::File;
use std::io::Seek;
use std::ops::Deref;

/// A smaller file is read faster than it is mapped.
const LEAST_BYTES: u64 = 1 << 20;

#[derive(Clone, Debug)]
pub enum Text {
    Owned(String),
    /// It stays mapped until the process ends.
    Mapped(&'static str),
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Text::Owned(text) => text,
            Text::Mapped(text) => text,
        }
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self)
    }
}

/// Maps a whole file. `None` unless it is regular, of a fitting size, and has not been read from.
#[cfg(target_os = "linux")]
pub fn map(mut file: &File, most_bytes: u64) -> Option<&'static [u8]> {
    use std::os::fd::AsRawFd;
    let size: u64 = file.metadata().ok().filter(|it| it.is_file())?.len();
    if !(LEAST_BYTES..=most_bytes).contains(&size) || file.stream_position().ok()? > 0 {
        return None;
    }
    let flags: libc::c_int = libc::MAP_PRIVATE | libc::MAP_POPULATE;
    // SAFETY: the mapping is new, read-only and never undone. As for any compiler that maps its input, no
    // other program may rewrite the file in place meanwhile.
    unsafe {
        let start =
            libc::mmap(std::ptr::null_mut(), size as usize, libc::PROT_READ, flags, file.as_raw_fd(), 0);
        (start != libc::MAP_FAILED).then(|| std::slice::from_raw_parts(start.cast(), size as usize))
    }
}

#[cfg(not(target_os = "linux"))]
pub fn map(_: &File, _: u64) -> Option<&'static [u8]> {
    None
}
