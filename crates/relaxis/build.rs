//! Tells dependent crates where this source and that of the kernels are, for `relaxis bundle`.

fn main() {
    let [folder, kernels] = ["CARGO_MANIFEST_DIR", "DEP_RELAXIS_NTT_SOURCE"]
        .map(|key| std::env::var(key).unwrap_or_default());
    // The whole path, so that this runs again if the folder moves.
    println!("cargo::rerun-if-changed={folder}/build.rs");
    println!("cargo::metadata=source={folder}/src\ncargo::metadata=ntt_source={kernels}");
}
