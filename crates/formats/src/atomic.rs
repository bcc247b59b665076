//! Writing a file whole or not at all.

use std::io::{self, Write};
use std::path::Path;

/// Writes beside `path` and then renames, so that a reader or a crash never meets half a file.
///
/// A link is followed, and a file that is replaced keeps its permissions. A pipe or a device is
/// written to, not replaced.
///
/// # Errors
/// The folder does not exist or cannot be written. What was at `path` is then unchanged.
pub fn write_atomic(path: impl AsRef<Path>, bytes: &[u8]) -> io::Result<()> {
    if path.as_ref().metadata().is_ok_and(|old| !old.is_file()) {
        return std::fs::write(path, bytes);
    }
    let path = path.as_ref().canonicalize().unwrap_or_else(|_| path.as_ref().to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new()
        .prefix(".heatwatt")
        .make_in(folder, |name| std::fs::File::create_new(name))?;
    file.write_all(bytes)?;
    if let Ok(old) = path.metadata() {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
