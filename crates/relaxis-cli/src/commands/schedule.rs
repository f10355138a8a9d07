//! `relaxis schedule`.

use super::picture;
use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::flags::ScheduleFlags;
use crate::source::is_standard;
use relaxis::product::Tiling;

pub fn run(flags: &ScheduleFlags, console: &Console) -> Outcome {
    let (method, size) = (flags.method.name, flags.count);
    let (kind, tiling) = if flags.semi {
        ("semi-relaxed", Tiling::semi_relaxed(method, size)?)
    } else {
        ("fully relaxed", Tiling::relaxed(method, size)?)
    };
    let Some(path) = &flags.svg else { return console.text(table(&tiling).as_bytes()) };
    let svg = picture::draw(&tiling, &format!("{method}, {kind}"));
    if is_standard(path) {
        return console.text(svg.as_bytes());
    }
    std::fs::write(path, svg)
        .map_err(|error| Failure::io(&format!("write {}", path.display()), &error))
}

/// Row i, column j is the step that multiplies a_i·b_j.
fn table(tiling: &Tiling) -> String {
    let width = tiling.rows().flatten().max().map_or(0, |last| last.to_string().len());
    let line = |row: &[usize]| {
        row.iter().map(|step| format!("{step:width$}")).collect::<Vec<_>>().join(" ") + "\n"
    };
    tiling.rows().map(line).collect()
}
