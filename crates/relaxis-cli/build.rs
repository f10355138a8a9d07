//! Lists the library's source files, which `relaxis bundle` embeds.

use std::path::Path;
use std::{env, fs, io};

/// Folders that only features or tests compile.
const LEFT_OUT: [&str; 5] = ["adic", "equation", "exact", "float", "tests"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut files = Vec::new();
    for (name, key) in
        [("relaxis", "DEP_RELAXIS_SOURCE"), ("relaxis_ntt", "DEP_RELAXIS_NTT_SOURCE")]
    {
        let folder = env::var(key)?;
        println!("cargo::rerun-if-changed={folder}");
        list(name, Path::new(&folder), &mut files)?;
    }
    files.sort();
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("files.rs"),
        format!("&[{}]", files.concat()),
    )?)
}

fn list(module: &str, folder: &Path, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name().display().to_string());
        if path.is_dir() && !LEFT_OUT.contains(&&*name) {
            list(&format!("{module}/{name}"), &path, files)?;
        } else if path.is_file() && name.ends_with(".rs") {
            files.push(format!("(\"{module}/{name}\", include_str!({path:?})),\n"));
        }
    }
    Ok(())
}
