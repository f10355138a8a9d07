//! The batched transform, in pieces of any size.
//!
//! Points at *node* n are a polynomial modulo xᵐ − root(n)². A layer splits it into the nodes 2n
//! and 2n + 1, modulo x^(m/2) ∓ root(n). Roots of nodes with no bit in common multiply, so that
//! root(n + j) = root(n)·root(j). The inverse undoes each layer, and leaves a factor 2 for it.

use super::{Lanes, one_by_one};
use relaxis_ntt::support::widest;
use std::ops::Range;

/// The most points of a leaf. They stay in the first cache through all their layers and sums.
pub(super) const LEAF: usize = 64;

/// Writes the points of `rows`, and zeros after them.
pub(super) fn load<A: Lanes>(rows: &[A::Row], points: &mut [A::Point]) {
    let (points, rest) = points.split_at_mut(rows.len().min(points.len()));
    widest(
        #[inline(always)]
        || {
            for (point, row) in points.iter_mut().zip(rows) {
                *point = A::point(*row, Default::default());
                one_by_one();
            }
        },
    );
    rest.fill(Default::default());
}

/// The whole transform of the points at `node`, depth first. `visit` gets the spectrum of each
/// leaf in turn. With `back`, what it leaves there is transformed back.
pub(super) fn walk<A: Lanes>(
    lanes: &A,
    points: &mut [A::Point],
    (node, back): (usize, bool),
    visit: &mut dyn FnMut(&mut [A::Point]),
) {
    let (run, quarter) = ((points.len(), node), points.len() / 4);
    if points.len() <= LEAF {
        all_layers::<A, false>(lanes, points, run);
        visit(points);
        if back {
            all_layers::<A, true>(lanes, points, run);
        }
        return;
    }
    two_layers::<A, false>(lanes, points, run, 0..quarter);
    for (points, node) in points.chunks_mut(quarter).zip(4 * node..) {
        walk(lanes, points, (node, back), visit);
    }
    if back {
        two_layers::<A, true>(lanes, points, run, 0..quarter);
    }
}

/// Two layers on each run of `span` points, of which the first is at `node`. Of the four-point
/// butterflies of a run, only those in `part` are done.
pub(super) fn two_layers<A: Lanes, const INVERSE: bool>(
    lanes: &A,
    points: &mut [A::Point],
    (span, node): (usize, usize),
    part: Range<usize>,
) {
    widest(
        #[inline(always)]
        || {
            for (run, node) in points.chunks_exact_mut(span).zip(node..) {
                let top = lanes.root::<INVERSE>(node);
                let even = lanes.root::<INVERSE>(2 * node);
                let odd = lanes.root::<INVERSE>(2 * node + 1);
                let (low, high) = run.split_at_mut(span / 2);
                let ((a, b), (c, d)) = (low.split_at_mut(span / 4), high.split_at_mut(span / 4));
                for i in part.clone() {
                    let [w, x, y, z] = [a[i], b[i], c[i], d[i]];
                    [a[i], b[i], c[i], d[i]] = if INVERSE {
                        let ([w, x], [y, z]) = (merge(lanes, w, x, even), merge(lanes, y, z, odd));
                        let ([w, y], [x, z]) = (merge(lanes, w, y, top), merge(lanes, x, z, top));
                        [w, x, y, z]
                    } else {
                        let ([w, y], [x, z]) = (split(lanes, w, y, top), split(lanes, x, z, top));
                        let ([w, x], [y, z]) = (split(lanes, w, x, even), split(lanes, y, z, odd));
                        [w, x, y, z]
                    };
                    one_by_one();
                }
            }
        },
    );
}

/// The last layer, on each two points.
fn one_layer<A: Lanes, const INVERSE: bool>(lanes: &A, points: &mut [A::Point], node: usize) {
    widest(
        #[inline(always)]
        || {
            for (pair, node) in points.as_chunks_mut::<2>().0.iter_mut().zip(node..) {
                let ([a, b], root) = (*pair, lanes.root::<INVERSE>(node));
                *pair = if INVERSE { merge(lanes, a, b, root) } else { split(lanes, a, b, root) };
                one_by_one();
            }
        },
    );
}

#[inline(always)]
fn split<A: Lanes>(lanes: &A, low: A::Point, high: A::Point, root: A::Point) -> [A::Point; 2] {
    let high = lanes.mul(high, root);
    [lanes.add(low, high), lanes.sub(low, high)]
}

#[inline(always)]
fn merge<A: Lanes>(lanes: &A, even: A::Point, odd: A::Point, inverse: A::Point) -> [A::Point; 2] {
    [lanes.add(even, odd), lanes.mul(lanes.sub(even, odd), inverse)]
}

/// All layers of each run of `span` points, of which the first is at `node`.
pub(super) fn all_layers<A: Lanes, const INVERSE: bool>(
    lanes: &A,
    points: &mut [A::Point],
    (span, node): (usize, usize),
) {
    if span == 2 {
        one_layer::<A, INVERSE>(lanes, points, node);
    } else if span > 2 {
        if INVERSE {
            all_layers::<A, true>(lanes, points, (span / 4, 4 * node));
        }
        two_layers::<A, INVERSE>(lanes, points, (span, node), 0..span / 4);
        if !INVERSE {
            all_layers::<A, false>(lanes, points, (span / 4, 4 * node));
        }
    }
}

/// Finishes the transform of one series, whose rows hold consecutive values.
///
/// After all layers, each row is still a polynomial of `WIDTH` terms. So a run of rows is cut into
/// `WIDTH` pieces, and each piece is turned into a lane. Scaling x in each lane then gives all of
/// them the nodes of the first, and more layers follow.
pub(super) struct Across<A: Lanes> {
    /// The powers of each lane's scale, and of its inverse.
    twists: [Vec<A::Point>; 2],
    pub turned: Vec<A::Point>,
}

impl<A: Lanes> Across<A> {
    /// For runs of `length` rows, which is a multiple of the width.
    pub fn new(lanes: &A, length: usize) -> Self {
        let powers = |root: fn(&A, usize) -> A::Point| {
            let scales: Vec<_> = (0..A::WIDTH).map(|j| root(lanes, j * length / 2)).collect();
            let scale = A::gather(&scales, 1, 0);
            let powers =
                std::iter::successors(Some(root(lanes, 0)), |&x| Some(lanes.mul(x, scale)));
            powers.take(A::WIDTH).collect()
        };
        let twists = [powers(A::root::<false>), powers(A::root::<true>)];
        Self { twists, turned: vec![Default::default(); length] }
    }

    /// From `rows`, of which the first is at `node`, to [`Across::turned`].
    pub fn forward(&mut self, lanes: &A, rows: &[A::Point], node: usize) {
        let (piece, twists) = (rows.len() / A::WIDTH, &self.twists[0][..A::WIDTH]);
        widest(
            #[inline(always)]
            || {
                for (i, point) in self.turned.iter_mut().enumerate() {
                    let (row, lane) = (i / A::WIDTH, i % A::WIDTH);
                    *point = lanes.mul(A::gather(&rows[row..], piece, lane), twists[lane]);
                    one_by_one();
                }
            },
        );
        all_layers::<A, false>(lanes, &mut self.turned, (A::WIDTH, node));
    }

    /// The way back.
    pub fn inverse(&mut self, lanes: &A, rows: &mut [A::Point], node: usize) {
        all_layers::<A, true>(lanes, &mut self.turned, (A::WIDTH, node));
        let (piece, twists) = (rows.len() / A::WIDTH, &self.twists[1][..A::WIDTH]);
        widest(
            #[inline(always)]
            || {
                for (row, tile) in self.turned.chunks_exact_mut(A::WIDTH).enumerate() {
                    for (point, twist) in tile.iter_mut().zip(twists) {
                        *point = lanes.mul(*point, *twist);
                        one_by_one();
                    }
                    for lane in 0..A::WIDTH {
                        rows[lane * piece + row] = A::gather(tile, 1, lane);
                        one_by_one();
                    }
                }
            },
        );
    }
}
