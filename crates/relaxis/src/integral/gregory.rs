//! Rules of high order for ∫ φ over [0, n] from the values φ_0 … φ_n. All weights are 1, but for
//! corrections at each end that do not depend on n, so the sum stays a convolution.

/// The points of the polynomials in the first steps.
pub(super) const NODES: usize = 8;

/// The coefficients of 1/x − 1/ln(1 + x): Gregory's correction is Σ GREGORY[k]·Δᵏφ at an end.
const GREGORY: [f64; NODES - 1] = [
    -1.0 / 2.0,
    1.0 / 12.0,
    -1.0 / 24.0,
    19.0 / 720.0,
    -3.0 / 160.0,
    863.0 / 60480.0,
    -275.0 / 24192.0,
];

/// The corrections of the stiff rule fall by 0.87 a step, and are below rounding after so many.
const STIFF_LENGTH: usize = 400;

/// Corrections for the first values.
type Corrections = [f64; NODES - 1];

pub(super) struct Rule {
    /// The corrections from φ_n backwards.
    newest: Vec<f64>,
    /// Those from φ_0 on, for each n. The last hold for all larger n too.
    oldest: Vec<Corrections>,
}

impl Rule {
    /// Gregory's rule of order 8. It is stable as far as the Adams–Moulton method of that order.
    pub fn gregory() -> Self {
        let corrections = on_values(GREGORY);
        Self { newest: corrections.to_vec(), oldest: vec![corrections] }
    }

    /// The rule of order 6 whose newest end is that of the backward differentiation formula. It is
    /// stable however fast a solution decays.
    pub fn stiff() -> Self {
        // The weights are the coefficients of 1/((1 − x)·ρ(x)), with ρ = Σ (1 − x)^k/(k + 1), k < 6.
        let rho = on_values([1.0, -1.0 / 2.0, 1.0 / 3.0, -1.0 / 4.0, 1.0 / 5.0, -1.0 / 6.0, 0.0]);
        let mut inverse = vec![1.0 / rho[0]];
        for _ in 1..STIFF_LENGTH {
            let sum: f64 = inverse.iter().rev().zip(&rho[1..]).map(|(x, y)| x * y).sum();
            inverse.push(-sum / rho[0]);
        }
        let newest: Vec<f64> = tails(&inverse[1..]).iter().map(|tail| -tail).collect();
        // That end errs by Δ⁵φ_n/7. The other cancels it at first, as a stiff equation feels a jump.
        let mut oldest = GREGORY;
        oldest[5] -= 1.0 / 7.0;
        // Corrections that reach past φ_0 go to the polynomial through the first values.
        let (mut differences, mut sums) = (vec![oldest; newest.len()], newest[1..].to_vec());
        for k in 0..6 {
            sums = tails(&sums);
            let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
            differences.iter_mut().zip(&sums).for_each(|(row, sum)| row[k] += sign * sum);
        }
        Self { newest, oldest: differences.into_iter().map(on_values).collect() }
    }

    /// The weight of φ_(n − `lag`), without [`Rule::oldest`].
    #[inline]
    pub fn weight(&self, lag: usize) -> f64 {
        1.0 + self.newest.get(lag).unwrap_or(&0.0)
    }

    /// What is added to the weights of the first values.
    #[inline]
    pub fn oldest(&self, n: usize) -> &Corrections {
        &self.oldest[n.min(self.oldest.len() - 1)]
    }
}

/// The sum from each index to the end.
fn tails(values: &[f64]) -> Vec<f64> {
    let mut sums = values.to_vec();
    (1..sums.len()).rev().for_each(|k| sums[k - 1] += sums[k]);
    sums
}

/// Turns the factors of Δᵏφ_0 into those of φ_k.
fn on_values(mut factors: Corrections) -> Corrections {
    for done in 0..factors.len() {
        (done + 1..factors.len()).rev().for_each(|k| factors[k - 1] -= factors[k]);
    }
    factors
}

/// ∫ A(n − s)·B(s) ds over [0, n] is Σ A_i·B_j times entry (i, j) of this, where A and B are the
/// polynomials through their first `nodes` values. So the first steps need no lag below 0.
pub(super) fn product_weights(nodes: usize, n: usize) -> [[f64; NODES]; NODES] {
    // Gauss's rule of five points on each step, which has order 10.
    let (spread, tilt) = (2.0 * (10f64 / 7.0).sqrt(), 13.0 * 70f64.sqrt());
    let point = |side: f64, far: f64| {
        (0.5 + side * (5.0 + far * spread).sqrt() / 6.0, (322.0 - far * tilt) / 1800.0)
    };
    let middle = (0.5, 64.0 / 225.0);
    let gauss = [point(-1.0, 1.0), point(-1.0, -1.0), middle, point(1.0, -1.0), point(1.0, 1.0)];
    let mut weights = [[0.0; NODES]; NODES];
    for step in 0..n {
        for (place, weight) in gauss {
            let s = step as f64 + place;
            let (a, b) = (lagrange(nodes, n as f64 - s), lagrange(nodes, s));
            for (row, a) in weights.iter_mut().zip(a) {
                row.iter_mut().zip(b).for_each(|(sum, b)| *sum += weight * a * b);
            }
        }
    }
    weights
}

/// The factors of the first `nodes` values in their polynomial at `s`, which is not an integer.
fn lagrange(nodes: usize, s: f64) -> [f64; NODES] {
    let mut factors = [0.0; NODES];
    factors[0] = (1..nodes).map(|j| 1.0 - s / j as f64).product();
    for j in 1..nodes {
        let (left, j_real) = ((nodes - j) as f64, j as f64);
        factors[j] = factors[j - 1] * (left * (s - j_real + 1.0) / (j_real * (j_real - s)));
    }
    factors
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_is_exact_for_polynomials_below_its_order() {
        for (rule, order) in [(Rule::gregory(), 8), (Rule::stiff(), 6)] {
            for (n, degree) in (NODES..500).flat_map(|n| (0..order).map(move |k| (n, k))) {
                let weight = |j: usize| rule.weight(n - j) + rule.oldest(n).get(j).unwrap_or(&0.0);
                let sum: f64 =
                    (0..=n).map(|j| weight(j) * (j as f64 / n as f64).powi(degree)).sum();
                let exact = n as f64 / f64::from(degree + 1);
                assert!((sum / exact - 1.0).abs() < 1e-13, "order {order}: {n}, {degree}");
            }
        }
    }
}
