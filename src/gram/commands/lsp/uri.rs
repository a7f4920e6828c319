//! From `file:` URIs to paths, and back.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

/// `None` for a text that is not on disk, such as a new tab's.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.as_str().eq_ignore_ascii_case("file"))?;
    let path = uri.path().as_estr().decode().into_string_lossy();
    // On Windows the path of a URI has a slash before its drive.
    Some(PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}

pub fn from_path(path: &Path) -> Option<Uri> {
    let escape = |byte: u8| match byte {
        b'\\' if cfg!(windows) => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let escaped: String = path.to_str()?.trim_start_matches('/').bytes().map(escape).collect();
    format!("file:///{escaped}").parse().ok()
}
