//! What the fuzz targets share. Any result or error will do: they look for panics and hangs.

use std::time::Duration;

use pridemm::{Options, Simulator};
use tempfile::NamedTempFile;

/// Options under which no test runs for long.
pub fn options(model: &str) -> Options {
    let mut options = Options::default();
    options.model = Some(model.into());
    options.timeout = Some(Duration::from_millis(100));
    options
}

/// Calls `read` with the path of a file that holds `bytes`.
pub fn with_file(bytes: &[u8], read: impl FnOnce(&str)) {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    read(file.path().to_str().unwrap());
}

/// Loads the files that `options` names and runs `test`, printing whatever comes out.
pub fn simulate(options: Options, test: &str) {
    print(Simulator::new(options).and_then(|simulator| simulator.simulate(test)));
}

/// Formats a result or an error, since that can fail too.
pub fn print(result: Result<pridemm::Outcome, pridemm::Error>) {
    std::hint::black_box(result.map_or_else(|error| error.to_string(), |it| it.to_string()));
}
