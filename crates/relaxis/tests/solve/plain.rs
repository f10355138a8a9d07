//! Truncated series modulo a prime by the schoolbook formulas. It shares no code with the crate.

#[derive(Clone, Copy)]
pub struct Field(pub u64);

impl Field {
    pub fn integer(self, value: i64) -> u64 {
        i128::from(value).rem_euclid(self.0.into()) as u64
    }

    pub fn add(self, a: u64, b: u64) -> u64 {
        ((u128::from(a) + u128::from(b)) % u128::from(self.0)) as u64
    }

    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.add(a, self.0 - b)
    }

    pub fn mul(self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    pub fn pow(self, a: u64, exponent: u64) -> u64 {
        if exponent == 0 {
            return 1;
        }
        let even = self.pow(self.mul(a, a), exponent / 2);
        if exponent % 2 == 1 { self.mul(even, a) } else { even }
    }

    pub fn inverse(self, a: u64) -> u64 {
        self.pow(a, self.0 - 2)
    }

    /// Σ a[i]·b[last − i]. The prime is below 2^61, so 64 products fit 128 bits.
    fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        a.chunks(64).zip(b.rchunks(64)).fold(0, |total, (a, b)| {
            let products = a.iter().zip(b.iter().rev()).map(|(&x, &y)| x as u128 * y as u128);
            self.add(total, (products.sum::<u128>() % u128::from(self.0)) as u64)
        })
    }

    pub fn product(self, f: &[u64], g: &[u64]) -> Vec<u64> {
        (0..f.len()).map(|k| self.dot(&f[..=k], &g[..=k])).collect()
    }

    pub fn quotient(self, f: &[u64], g: &[u64]) -> Vec<u64> {
        let (mut q, unit) = (Vec::new(), self.inverse(g[0]));
        for k in 0..f.len() {
            q.push(self.mul(self.sub(f[k], self.dot(&q, &g[1..=k])), unit));
        }
        q
    }

    /// x·f′.
    pub fn pointed(self, f: &[u64]) -> Vec<u64> {
        (0..).zip(f).map(|(k, &value)| self.mul(k, value)).collect()
    }

    /// The g with x·g′ = f and no constant term.
    pub fn unpointed(self, f: &[u64]) -> Vec<u64> {
        (0..).zip(f).map(|(k, &value)| self.mul(self.inverse(k), value)).collect()
    }

    /// For f with no constant term.
    pub fn exp(self, f: &[u64]) -> Vec<u64> {
        let (mut g, slope) = (vec![1], self.pointed(f));
        for k in 1..f.len() {
            g.push(self.mul(self.dot(&g, &slope[1..=k]), self.inverse(k as u64)));
        }
        g
    }

    /// For f with constant term 1.
    pub fn log(self, f: &[u64]) -> Vec<u64> {
        self.unpointed(&self.quotient(&self.pointed(f), f))
    }
}
