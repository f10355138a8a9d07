//! The functions of [`function::online`](crate::function::online), with no ring to pass.

use super::{ModInts, ringless};
use crate::Result;
use crate::function::online;

ringless! {
    /// g = 1/f.
    pub struct Inv(online::Inv)
}

ringless! {
    /// g = h/f.
    pub struct Div(online::Div)
}

ringless! {
    /// g = log f.
    pub struct Log(online::Log)
}

ringless! {
    /// g = exp f.
    pub struct Exp(online::Exp)
}

ringless! {
    /// g = √f.
    pub struct Sqrt(online::Sqrt)
}

ringless! {
    /// g = f^(p/q).
    pub struct Pow(online::Pow);
}

impl<const M: u32> Pow<M> {
    /// As [`online::Pow::new`].
    pub fn new(numerator: i64, denominator: u64) -> Result<Self> {
        online::Pow::new(&ModInts::new(), numerator, denominator).map(Self)
    }
}
