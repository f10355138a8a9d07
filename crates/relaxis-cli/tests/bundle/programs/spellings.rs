#!/usr/bin/env rust-script
//! Many ways to name the library, and names of the program's own that are also the library's.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, dead_code, unreachable_code)]
#![allow(unused_macros, non_camel_case_types)]

use ::relaxis::product::SemiRelaxed as Filter;
use relaxis::{self, modint::ModInt, ring::*};
use {relaxis::product as p, std::fmt::Debug};

macro_rules! vec { ($($any:tt)*) => { compile_error!("not for the library") }; }
macro_rules! assert { ($($any:tt)*) => { panic!("not for the library") }; }
macro_rules! each { () => {}; }
macro_rules! a { () => {}; }
macro_rules! k { () => {}; }

macro_rules! square {
    ($ring:expr) => { relaxis::product::Square::new($ring) };
}

macro_rules! call {
    ($on:expr, $method:ident) => { $on.$method() };
}

type mint = ModInt<7>;

struct _0;

mod ring {
    pub mod inner {
        extern crate relaxis;
        use relaxis as library;

        pub fn catalan(n: usize) -> u32 {
            let mut square = square!(&library::ring::Mod32::new(998_244_353).unwrap());
            (0..n).fold(1, |c, _| square.push(c))
        }

        pub fn kind() -> impl std::fmt::Debug {
            self::relaxis::ring::Mod32::new(0).map_err(|error| (error.kind(), error))
        }
    }
}

/// The library has private methods of these names, and short ones after renaming.
trait Mine: Debug {
    fn tuning(&self) -> &str { "mine" }
    fn at_index(&self, _: usize) -> &str { "mine" }
    fn native(&self, _: usize) -> &str { "mine" }
    fn a(&self) -> &str { "mine" }
    fn k(&self) -> &str { "mine" }
}

impl<T: Debug> Mine for T {}

fn generic<R: Ring>(ring: &R) -> String {
    format!("{} {} {}", ring.tuning(), ring.a(), ring.k())
}

fn main() {
    let (ring, _) = (Mod32::new(1_000_000_007).unwrap(), _0);
    println!("{}", ring::inner::catalan(500));
    println!("{:?}", ring::inner::kind());
    println!("{}", ring.pow(&2, 100));
    println!("{:?}", Filter::new(&ring, &[1; 300]).extend(0..300).last());
    let mut product = p::Relaxed::new(&Mod64::new(1 << 64).unwrap());
    product.extend((0..200).map(|k| (!k, k)));
    println!("{} {product:?}", call!(product, history));
    println!("{}", generic(&ring));
    println!("{} {}", ring.native(1), Mod32::new(0).unwrap_err().at_index(1));
    println!("{}", relaxis::function::offline::inv(&ring, &[0], 1).unwrap_err());
    println!("{} {}", mint::new(3).inv(), mint::MODULUS);
    println!("relaxis::ring {}", stringify!(relaxis::ring));
    let relaxis = 1..ring.one();
    println!("{relaxis:?} {}", relaxis.end);
    println!("{:?}", "12".parse::<mint>());
} // The last line has no end.