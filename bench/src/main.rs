//! Times relaxis beside its peers, and prints Markdown tables. `bench/run` builds and starts it.

mod data;
mod examples;
mod floats;
mod jobs;
mod latency;
mod measure;
mod methods;
mod peers;
mod process;
mod scaling;

use relaxis_ntt::Backend;
use std::process::ExitCode;

const SECTIONS: [(&str, fn()); 11] = [
    ("peers", peers::report),
    ("threads", peers::report_threads),
    ("floats", floats::report),
    ("latency", latency::report),
    ("process", process::report),
    ("shapes", process::report_shapes),
    ("rows", process::report_rows),
    ("scaling", scaling::report),
    ("small", methods::report_small),
    ("methods", methods::report),
    ("examples", examples::report),
];

fn main() -> ExitCode {
    if cfg!(not(feature = "avx512")) && Backend::current().name() == "avx512" {
        Backend::available()[1].select();
    }
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, row] = &arguments[..]
        && flag == peers::MEMORY_FLAG
    {
        peers::print_memory(row);
    } else if let Some((_, report)) = SECTIONS.iter().find(|(name, _)| arguments == [*name]) {
        report();
    } else {
        eprintln!("name one section: {}", SECTIONS.map(|(name, _)| name).join(", "));
        return ExitCode::from(2);
    }
    ExitCode::SUCCESS
}
