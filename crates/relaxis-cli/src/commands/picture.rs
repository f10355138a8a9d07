//! A tiling as an SVG picture.

use relaxis::product::{Tile, Tiling};

/// The side of a cell in pixels, unless the grid would then be wider than `MAX_GRID`.
const CELL: f64 = 24.0;
const MAX_GRID: f64 = 768.0;
const LEFT: f64 = 56.0;
const TOP: f64 = 76.0;
/// Room for the captions.
const MIN_WIDTH: f64 = 400.0;

pub fn draw(tiling: &Tiling, title: &str) -> String {
    let size = tiling.rows().count();
    let cell = CELL.min(MAX_GRID / size.max(1) as f64);
    let grid = cell * size as f64;
    let (width, height) = (MIN_WIDTH.max(LEFT + grid + 16.0), TOP + grid + 40.0);
    let title = title.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let mut parts = vec![
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11" fill="#222">"##
        ),
        format!("<title>{title}</title>"),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        format!(r#"<text x="{LEFT}" y="26" font-size="16" font-weight="bold">{title}</text>"#),
        format!(r#"<text x="{LEFT}" y="50">index j in b →</text>"#),
        format!(r#"<text transform="translate(14 {TOP}) rotate(90)">index i in a →</text>"#),
        format!(
            r#"<text x="{LEFT}" y="{}">A tile is multiplied at one step: yellow early, blue late.</text>"#,
            TOP + grid + 24.0
        ),
        format!(
            r##"<g transform="translate({LEFT} {TOP}) scale({cell})" stroke="#222" stroke-width="{:.4}" stroke-linejoin="round">"##,
            (1.0 / cell).min(0.12)
        ),
    ];
    let last = tiling.tiles().last().map_or(0, |tile| tile.step).max(1);
    let mut labels = Vec::new();
    for tile in tiling.tiles() {
        let rows = rows(tile);
        let Some((i, start, end)) = rows.get(rows.len() / 2) else { continue };
        let colour = colour(tile.step as f64 / last as f64);
        parts.push(format!(r#"<path d="{}" fill="{colour}"/>"#, outline(&rows)));
        if cell >= CELL {
            // A rectangle's label is at its centre; any other's is in the middle row.
            let is_box = rows.iter().all(|row| (row.1, row.2) == (*start, *end));
            let y =
                if is_box { rows[0].0 as f64 + rows.len() as f64 / 2.0 } else { *i as f64 + 0.5 };
            labels.push((LEFT + cell * (start + end) as f64 / 2.0, TOP + cell * y, tile.step));
        }
    }
    for index in (0..size).step_by(((CELL / cell).ceil() as usize).next_power_of_two()) {
        let middle = cell * (index as f64 + 0.5);
        labels.extend([(LEFT + middle, TOP - 10.0, index), (LEFT - 15.0, TOP + middle, index)]);
    }
    parts.push("</g>\n<g text-anchor=\"middle\">".into());
    let label = |(x, y, number): (f64, f64, _)| {
        format!(r#"<text x="{x:.0}" y="{:.0}">{number}</text>"#, y + 4.0)
    };
    parts.extend(labels.into_iter().map(label));
    parts.push("</g>\n</svg>\n".into());
    parts.join("\n")
}

/// The row, the first column and the end column of each row of a tile.
fn rows(tile: &Tile) -> Vec<(usize, usize, usize)> {
    let mut rows: Vec<(usize, usize, usize)> = Vec::new();
    for (i, j) in tile.pairs() {
        match rows.last_mut() {
            Some(row) if row.0 == i => row.2 = j + 1,
            _ => rows.push((i, j, j + 1)),
        }
    }
    rows
}

/// The staircase around the rows: down their right ends, and up their left ends.
fn outline(rows: &[(usize, usize, usize)]) -> String {
    let right = rows.chunk_by(|a, b| a.2 == b.2).map(|run| (run[0].2, run[0].0 + run.len()));
    let left = rows.chunk_by(|a, b| a.1 == b.1).rev().map(|run| (run[0].1, run[0].0));
    let steps: String = right.chain(left).map(|(x, y)| format!("H{x}V{y}")).collect();
    format!("M{} {}{steps}Z", rows[0].1, rows[0].0)
}

/// From yellow at 0 through green to blue at 1, darkening evenly but light enough for dark text.
fn colour(time: f64) -> String {
    const STOPS: [[f64; 3]; 3] =
        [[255.0, 246.0, 178.0], [140.0, 212.0, 178.0], [104.0, 150.0, 226.0]];
    let (from, part) = if time < 0.5 { (0, 2.0 * time) } else { (1, 2.0 * time - 1.0) };
    let [red, green, blue] =
        [0, 1, 2].map(|c| (STOPS[from][c] + part * (STOPS[from + 1][c] - STOPS[from][c])) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
