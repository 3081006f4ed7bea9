//! Reading one input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::decode::{NotText, decode};
use super::{Error, Result, Source};

const MAX_FILE_MEGABYTES: u64 = 64;
pub(crate) const MAX_FILE_BYTES: u64 = MAX_FILE_MEGABYTES << 20;

/// Reads and decodes the file at `path`.
pub(crate) fn read(path: &Path) -> Result<Arc<Source>> {
    let name = path.display().to_string();
    match File::open(path).and_then(read_past_limit) {
        Ok(bytes) => Source::decode(name, &bytes),
        Err(cause) => Err(Error::new(format!("cannot read {name}: {cause}"))),
    }
}

/// Stops one byte past the limit, so that an endless device is refused too.
fn read_past_limit(file: File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(8 << 10);
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Source {
    /// Decodes the contents of the file called `name`.
    pub fn decode(name: String, bytes: &[u8]) -> Result<Arc<Self>> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            let limit = MAX_FILE_MEGABYTES;
            return Err(Error::new(format!("{name} is larger than the limit of {limit} MB")));
        }
        match decode(bytes) {
            Ok(text) => Ok(Arc::new(Self { name, text })),
            Err(NotText) => Err(Error::new(format!("{name} is not a text file"))
                .note("text is read as UTF-8, UTF-16 or Latin-1")),
        }
    }
}
