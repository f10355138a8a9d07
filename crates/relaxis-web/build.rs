//! Lays out the module's memory.

/// There are no threads, so this one stack is as deep as the thread on which the library parses.
const STACK: usize = 16 << 20;

/// The stack, the data and a first heap. `web/src/worker.ts` starts with as much.
const INITIAL_MEMORY: usize = 20 << 20;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg=-zstack-size={STACK}");
        println!("cargo::rustc-link-arg=--initial-memory={INITIAL_MEMORY}");
        // The page makes the memory, with the user's limit as its maximum.
        println!("cargo::rustc-link-arg=--import-memory");
    }
}
