//! Values that depend on coefficients which are not determined yet.

use crate::ring::Ring;
use crate::series::decide::drops;
use relaxis_ntt::support::ShortVec;

/// An undetermined coefficient of an unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Variable {
    pub index: usize,
    pub unknown: usize,
}

impl Variable {
    /// Stands for whatever a rule might read.
    pub const OPAQUE: Self = Self { index: usize::MAX, unknown: usize::MAX };
}

/// A constant, plus a linear form, plus an unspecified function of the `tangled` variables.
///
/// Zero times anything is zero, so a form shows which variables a coefficient really depends on.
#[derive(Clone, Debug)]
pub(crate) struct Form<E> {
    pub constant: E,
    /// Sorted, with no zero factor.
    pub linear: ShortVec<(Variable, E), 1>,
    /// Sorted.
    pub tangled: Vec<Variable>,
}

/// Whether `small` is no more than the rounding error of a sum that holds `large`.
pub(crate) fn is_noise<R: Ring>(ring: &R, small: &R::Elem, large: &R::Elem) -> bool {
    // An infinite sum would make anything look small.
    R::ROUNDS
        && ring.is_zero(&ring.sub(large, large))
        && ring
            .divide(small, &ring.integer(1 << 12))
            .is_some_and(|small| ring.add(large, &small) == *large)
}

impl<E: Clone> Form<E> {
    pub fn new(constant: E) -> Self {
        Self { constant, linear: ShortVec::default(), tangled: Vec::new() }
    }

    pub fn variable<R: Ring<Elem = E>>(ring: &R, variable: Variable) -> Self {
        let mut form = Self::new(ring.zero());
        form.linear.push((variable, ring.one()));
        form
    }

    pub fn opaque<R: Ring<Elem = E>>(ring: &R) -> Self {
        Self { tangled: vec![Variable::OPAQUE], ..Self::new(ring.zero()) }
    }

    /// An unspecified function of `self`.
    pub fn tangle<R: Ring<Elem = E>>(&self, ring: &R) -> Self {
        let mut form = Self::new(ring.zero());
        form.entangle(self.variables());
        form
    }

    pub fn is_constant(&self) -> bool {
        self.linear.is_empty() && self.tangled.is_empty()
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.linear.iter().map(|term| term.0).chain(self.tangled.iter().copied())
    }

    pub fn entangle(&mut self, variables: impl Iterator<Item = Variable>) {
        for variable in variables {
            if let Err(place) = self.tangled.binary_search(&variable) {
                self.tangled.insert(place, variable);
            }
        }
    }

    pub fn scaled<R: Ring<Elem = E>>(&self, ring: &R, factor: &E) -> Self {
        let mut form = Self::new(ring.zero());
        form.add_scaled(ring, factor, self);
        form
    }

    /// Adds `factor · other`.
    pub fn add_scaled<R: Ring<Elem = E>>(&mut self, ring: &R, factor: &E, other: &Self) {
        self.constant = ring.add(&self.constant, &ring.mul(factor, &other.constant));
        self.add_variables(ring, factor, other);
    }

    /// Adds `a · b`.
    pub fn add_product<R: Ring<Elem = E>>(&mut self, ring: &R, a: &Self, b: &Self) {
        self.add_scaled(ring, &a.constant, b);
        self.add_variables(ring, &b.constant, a);
        if !a.is_constant() && !b.is_constant() {
            self.entangle(a.variables().chain(b.variables()));
        }
    }

    fn add_variables<R: Ring<Elem = E>>(&mut self, ring: &R, factor: &E, other: &Self) {
        if other.is_constant() || drops(ring, factor) {
            return;
        }
        for (variable, value) in other.linear.iter() {
            let value = ring.mul(factor, value);
            match self.linear.binary_search_by_key(variable, |term| term.0) {
                Ok(place) => {
                    let sum = ring.add(&self.linear[place].1, &value);
                    if drops(ring, &sum) || is_noise(ring, &sum, &value) {
                        self.linear[place..].rotate_left(1);
                        self.linear.pop();
                    } else {
                        self.linear[place].1 = sum;
                    }
                }
                Err(_) if drops(ring, &value) => {}
                Err(place) => {
                    self.linear.push((*variable, value));
                    self.linear[place..].rotate_right(1);
                }
            }
        }
        self.entangle(other.tangled.iter().copied());
    }
}
