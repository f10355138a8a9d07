//! A user's own commutative ring.
