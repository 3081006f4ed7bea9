//! Generates the parsers from the `.lalrpop` grammars under `src/`, and embeds the files of `cat/`.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-changed=src");
    println!("cargo:rerun-if-changed=cat");
    embed_models()?;
    lalrpop::Configuration::new().use_cargo_dir_conventions().process()
}

/// Writes the table that `source::bundled` searches.
fn embed_models() -> Result<(), Box<dyn Error>> {
    let mut names = Vec::new();
    for entry in fs::read_dir("cat").into_iter().flatten() {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    // Editors leave hidden files and backups behind.
    names.retain(|name| !name.starts_with(['.', '#']) && !name.ends_with('~'));
    names.sort();

    let mut table = String::from("&[\n");
    for name in names {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/cat/", {name:?})"#);
        writeln!(table, "    ({name:?}, include_str!({path})),")?;
    }
    table.push(']');
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("bundled.rs"), table)?)
}
