//! Limits on the text of a problem and on the work that it may ask for.

/// Symbols (numbers, names, operators, brackets) in the text.
pub(crate) const MAX_TOKENS: usize = 1_000_000;
/// Brackets, functions and exponents inside one another.
pub(crate) const MAX_NESTING: usize = 200;
/// The deepest typed form. One level of the text makes up to four: `1 - 1/f(...)^2`.
pub(crate) const MAX_DEPTH: usize = 4 * MAX_NESTING;
/// Summation indices in scope at once, with the index of a recurrence.
pub(crate) const MAX_INDICES: usize = 12;
/// Bits in an exact constant.
pub(crate) const MAX_CONSTANT_BITS: usize = 1 << 22;
/// Bits in a constant that takes a root or a gcd, which are slower than a product.
pub(crate) const MAX_REDUCED_BITS: usize = 1 << 18;
/// Bits in an exact term of a recurrence.
pub(crate) const MAX_TERM_BITS: usize = 1 << 26;
/// Steps of direct evaluation for one constant, or for one term of a recurrence beyond
/// [`STEPS_PER_INDEX`] for each unit of its index.
pub(crate) const MAX_STEPS: u64 = 10_000_000;
/// See [`MAX_STEPS`].
pub(crate) const STEPS_PER_INDEX: u64 = 100_000;
/// Terms of finite sums and products of series that are written out, in one term of an infinite
/// one or in the rest of the problem.
pub(crate) const MAX_EXPANDED_TERMS: u64 = 100_000;
/// The order of a derivative, and the lower index of a binomial of a series.
pub(crate) const MAX_ORDER: i64 = 2_000;
/// How far beyond the terms that are asked for a problem may reach for others.
pub(crate) const MAX_REACH: u64 = 1 << 20;
/// Terms of finite sums and products that are joined by halves, and the coefficients of each.
pub(crate) const MAX_MEMBERS: u64 = 1 << 22;
/// See [`MAX_MEMBERS`].
pub(crate) const MAX_MEMBER_TERMS: usize = 64;
/// Coefficients of a polynomial that is shifted, or that is the recurrence of far terms.
pub(crate) const MAX_POLYNOMIAL_TERMS: usize = 1 << 22;
/// Series and sequences that the far terms of a linear system depend on.
pub(crate) const MAX_LINEAR_UNKNOWNS: usize = 64;
/// How far back a recurrence reaches that keeps only its last terms.
pub(crate) const MAX_LAG: i64 = 64;
/// Members of families of series that one problem may need.
pub(crate) const MAX_FAMILY: usize = 20_000;
/// Entries of tables that a sequence may need, beyond a few for each term.
pub(crate) const MAX_ENTRIES: u64 = 1 << 24;
/// Coefficients `[x^n] f` that are being found inside one another.
pub(crate) const MAX_EXTRACTIONS: usize = 16;
/// The numbers among which primes are listed and counted.
pub(crate) const MAX_SIEVE: usize = 1 << 28;
/// The order of a pole, and the columns of a row.
pub(crate) const MAX_POLE: usize = 1 << 20;
/// See [`MAX_POLE`].
pub(crate) const MAX_COLUMNS: usize = 1 << 24;
