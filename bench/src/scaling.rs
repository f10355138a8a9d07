//! The cost of a coefficient against the length.

use crate::data::N;
use crate::jobs::headline;
use crate::measure::{Job, minima, print_header, print_row};
use plotters::prelude::*;
use std::error::Error;

const PLOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/target/cost.svg");

pub fn report() {
    // Just past a power of two is where a new block, or a new level, begins.
    let lengths: Vec<usize> =
        (8..24).flat_map(|e| [1 << e, (1 << e) + 1, 3 << (e - 1)]).chain([1 << 24]).collect();
    let mut jobs: Vec<Job> = lengths.iter().flat_map(|&n| headline(n)).collect();
    let times = minima(&mut jobs, 4);
    let names: Vec<&str> = jobs[..3].iter().map(|job| job.name.as_str()).collect();
    let cost = |n: usize, job: usize| {
        times[3 * lengths.partition_point(|&other| other < n) + job] * 1e9 / n as f64
    };

    print_header(&[&["ns a coefficient (against 2²⁰)"], &names[..]].concat());
    for (label, n) in [("2²⁰", N), ("2²⁰ + 1", N + 1), ("1.5·2²⁰", 3 * N / 2), ("2²⁴", 16 * N)]
    {
        let cells =
            (0..3).map(|job| format!("{:.1} ({:.2})", cost(n, job), cost(n, job) / cost(N, job)));
        print_row(&[label.to_owned()].into_iter().chain(cells).collect::<Vec<_>>());
    }
    // The shortest runs only warm the caches after the longest.
    let curves = (0..3).map(|job| {
        (
            names[job],
            lengths
                .iter()
                .filter(|&&n| n >= 1 << 10)
                .map(|&n| ((n as f64).log2(), cost(n, job)))
                .collect(),
        )
    });
    plot(curves.collect()).expect("the plot can be written");
    println!("\nThe plot is in bench/target/cost.svg.");
}

fn plot(curves: Vec<(&str, Vec<(f64, f64)>)>) -> Result<(), Box<dyn Error>> {
    let top = curves.iter().flat_map(|(_, points)| points).map(|point| point.1).fold(0.0, f64::max);
    let area = SVGBackend::new(PLOT, (760, 400)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(15)
        .x_label_area_size(45)
        .y_label_area_size(55)
        .build_cartesian_2d(10.0..24.0, 0.0..1.1 * top)?;
    let (whole, font) = (|value: &f64| format!("{value:.0}"), ("sans-serif", 16));
    let mut mesh = chart.configure_mesh();
    mesh.x_desc("log₂ n")
        .y_desc("ns a coefficient")
        .x_label_formatter(&whole)
        .y_label_formatter(&whole);
    mesh.max_light_lines(0).label_style(font).draw()?;
    for ((name, points), colour) in
        curves.into_iter().zip([RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)])
    {
        let stroke = colour.stroke_width(2);
        chart
            .draw_series(LineSeries::new(points, stroke))?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], stroke));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .background_style(WHITE)
        .label_font(font)
        .draw()?;
    Ok(area.present()?)
}
