//! Residues with operators, and the products, functions and graph on them with no ring to pass.
//!
//! ```
//! use relaxis::modint::{ModInt998244353 as Mint, Square};
//!
//! let (mut square, mut catalan) = (Square::new(), Mint::new(1));
//! for _ in 0..10 {
//!     catalan = square.push(catalan);
//! }
//! assert_eq!(catalan.val(), 16796);
//! ```
//!
//! Each type here dereferences to the general one of the same name, which has the methods. For
//! anything else that takes a ring, there is [`ModInts`].

mod factorials;
mod functions;
pub mod online;
pub mod poly;
mod ring;
mod series;

pub use factorials::Factorials;
pub use functions::{compose, div, exp, inv, log, middle_product, pow, product, revert, sqrt};
pub use relaxis_ntt::ModInt;
pub use ring::ModInts;
pub use series::System;

/// The integers modulo 998244353, which has the fastest transforms.
pub type ModInt998244353 = ModInt<998_244_353>;

/// The integers modulo 10⁹ + 7.
pub type ModInt1000000007 = ModInt<1_000_000_007>;

/// Defines a type that is a general one over [`ModInts`]. Without `;` it gets a `new()` too.
macro_rules! ringless {
    ($(#[$doc:meta])* pub struct $name:ident($($general:ident)::+);) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<const M: u32>($($general)::+<$crate::modint::ModInts<M>>);

        impl<const M: u32> std::ops::Deref for $name<M> {
            type Target = $($general)::+<$crate::modint::ModInts<M>>;
            #[inline]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl<const M: u32> std::ops::DerefMut for $name<M> {
            #[inline]
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }
    };
    ($(#[$doc:meta])* pub struct $name:ident($($general:ident)::+)) => {
        ringless! { $(#[$doc])* pub struct $name($($general)::+); }

        #[expect(clippy::new_without_default, reason = "the general type has none")]
        impl<const M: u32> $name<M> {
            /// An empty one.
            pub fn new() -> Self {
                Self($($general)::+::new(&$crate::modint::ModInts::new()))
            }
        }
    };
}
use ringless;

ringless! {
    /// The product of two series that both arrive one coefficient at a time.
    #[derive(Clone)]
    pub struct Relaxed(crate::product::Relaxed)
}

ringless! {
    /// The square of a series that arrives one coefficient at a time.
    #[derive(Clone)]
    pub struct Square(crate::product::Square)
}

ringless! {
    /// The product of a series that arrives one coefficient at a time and a known kernel.
    #[derive(Clone)]
    pub struct SemiRelaxed(crate::product::SemiRelaxed);
}

impl<const M: u32> SemiRelaxed<M> {
    /// An empty product. The kernel is zero past its end.
    pub fn new(kernel: &[ModInt<M>]) -> Self {
        Self(crate::product::SemiRelaxed::new(&ModInts::new(), kernel))
    }
}
