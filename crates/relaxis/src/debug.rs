//! `Debug` for the types whose state is large, and says nothing to a reader.

use crate::function::offline::Workspace;
use crate::function::online::{Div, Exp, Inv, Linearised, Log, Pow, Sqrt};
use crate::product::{Bank, Relaxed, SemiRelaxed, Square};
use crate::ring::Ring;
use crate::series::{Reader, System};
use std::fmt;

macro_rules! opaque {
    ($($name:ident $(<$lifetime:lifetime>)?),*) => {$(
        impl<R: Ring> fmt::Debug for $name<$($lifetime,)? R> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

opaque!(
    Relaxed,
    SemiRelaxed,
    Square,
    Bank,
    Div,
    Exp,
    Inv,
    Linearised,
    Log,
    Pow,
    Sqrt,
    System,
    Workspace,
    Reader<'_>
);
