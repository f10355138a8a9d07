//! The `relaxis` command.

fn main() {}
