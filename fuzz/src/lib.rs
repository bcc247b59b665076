//! What the fuzz targets share.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

/// Divides an input among files.
const SEPARATOR: &[u8] = b"\n====\n";

/// A new folder with these files, as many as the input has parts for. An empty part makes no file.
pub fn folder(names: &[&str], mut input: &[u8]) -> TempDir {
    let dir = tempfile::tempdir().expect("a temporary folder");
    for name in names {
        let end = input.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
        let (part, rest) =
            end.map_or((input, &[][..]), |end| (&input[..end], &input[end + SEPARATOR.len()..]));
        if !part.is_empty() {
            let path = dir.path().join(name);
            fs::create_dir_all(path.parent().expect("a file is in a folder")).expect("a new folder");
            fs::write(path, part).expect("a new file");
        }
        input = rest;
    }
    dir
}

/// Reads a case, and words its faults.
pub fn read(path: &Path) {
    if let Err(faults) = heatwatt_formats::read_case(path.to_str().expect("a UTF-8 path")) {
        assert!(!faults.to_string().is_empty());
    }
}

/// Imports a network. The result must be a valid case, or say what to correct.
pub fn import(path: &Path) {
    match heatwatt_formats::import(path) {
        Ok(imported) => {
            if let Err(faults) = heatwatt_formats::parse_case(&imported.toml, path) {
                assert!(imported.to_supply.iter().any(|note| note.starts_with("A correction")), "{faults}");
            }
        }
        Err(faults) => assert!(!faults.to_string().is_empty()),
    }
}
