//! Where the generated files go.

use std::fs;
use std::path::{Path, PathBuf};

use cocors_kit::files::FileError;

use super::emit::MARK;

/// The paths of the scanner and the parser, provided that whatever is there was generated too.
pub fn paths_in(folder: &Path) -> Result<[PathBuf; 2], FileError> {
    let paths = [folder.join("scanner.rs"), folder.join("parser.rs")];
    for path in paths.iter().filter(|path| path.is_file()) {
        let old = fs::read(path).map_err(|error| FileError::Read(path.clone(), error))?;
        let old = old.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&old);
        if !old.is_empty() && !old.starts_with(MARK.as_bytes()) {
            return Err(FileError::NotGenerated(path.clone()));
        }
    }
    Ok(paths)
}
