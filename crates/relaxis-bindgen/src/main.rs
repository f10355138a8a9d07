//! `relaxis-bindgen MODULE FOLDER` does what `wasm-bindgen --target web` does.
//!
//! That command must have the very version of the `wasm-bindgen` crate. This one has, since they
//! share a lock file, and it builds without the command's test runner and web server.

use std::error::Error;
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("usage: relaxis-bindgen MODULE FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("relaxis").web(true)?.typescript(true);
    Ok(bindgen
        .omit_default_module_path(true)
        .demangle(false)
        .remove_name_section(true)
        .generate(folder)?)
}
