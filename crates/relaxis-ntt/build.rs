//! Tells dependent crates where the source is, for `relaxis bundle`.

fn main() {
    let folder = std::env::var("CARGO_MANIFEST_DIR").unwrap_or_default();
    // The whole path, so that this runs again if the folder moves.
    println!("cargo::rerun-if-changed={folder}/build.rs");
    println!("cargo::metadata=source={folder}/src");
}
