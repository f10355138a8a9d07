//! Finds interleaved sequences of very different sizes, such as the even and the odd terms of
//! tan x + exp x. No line bounds both closely, so they are multiplied apart.

use super::Wide;

/// The longest period that is looked for.
const MAX_PERIOD: usize = 16;

/// Strands count as apart from this many bits on.
const APART: f64 = 100.0;

/// For each place in a period, whether its strand is among the larger ones, if there are strands.
pub(super) fn find(values: &[Wide]) -> Option<Vec<bool>> {
    let last = values.len().checked_sub(3 * MAX_PERIOD)?;
    let mut trials = (2..=MAX_PERIOD).flat_map(|period| [last, 0].map(|start| (period, start)));
    trials.find_map(|(period, start)| at(values, period, start - start % period))
}

/// Judges by the three periods from `start` on.
fn at(values: &[Wide], period: usize, start: usize) -> Option<Vec<bool>> {
    let (mut heights, mut slope, mut bend) = ([None; MAX_PERIOD], None, 0f64);
    for (place, height) in heights[..period].iter_mut().enumerate() {
        let strand = [0, 1, 2].map(|round| values[start + round * period + place]);
        match strand.iter().filter(|x| x.is_zero()).count() {
            0 => {}
            3 => continue,
            _ => return None,
        }
        let [first, second, third] = strand.map(|x| x.exponent as f64);
        let slope = *slope.get_or_insert((third - first) / (2 * period) as f64);
        bend = bend.max((first - 2.0 * second + third).abs());
        *height = Some(second - slope * place as f64);
    }
    let extreme = |pick: fn(f64, f64) -> f64| heights.iter().flatten().copied().reduce(pick);
    let (top, bottom) = (extreme(f64::max)?, extreme(f64::min)?);
    let is_large = |height: &Option<f64>| height.is_some_and(|x| x > top.midpoint(bottom));
    // Within a strand the sizes must run smoothly, beside the distance and the digits of a double.
    let doubt = 8.0 * bend + 1e-9 * top.abs();
    (top - bottom > APART + doubt).then(|| heights[..period].iter().map(is_large).collect())
}
