//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::source::{Error, Result};

/// Gives the file at `path` these contents. A reader sees the old ones or the new, never a part.
pub(super) fn replace(path: &Path, contents: &str) -> Result<()> {
    write_and_rename(path, contents)
        .map_err(|cause| Error::new(format!("cannot write {}: {cause}", path.display())))
}

fn write_and_rename(path: &Path, contents: &str) -> io::Result<()> {
    // A symbolic link stays one.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let mut draft = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    draft.write_all(contents.as_bytes())?;
    if let Ok(old) = path.metadata() {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.persist(path)?;
    Ok(())
}
