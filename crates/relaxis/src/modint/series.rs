//! The series graph on modints.

use super::{ModInt, ModInts, ringless};
use crate::series::Series;
use std::ops::{Add, Div, Mul, Sub};

ringless! {
    /// Power series defined by expressions and equations. They combine with a [`ModInt`] by
    /// `+ - * /`, on either side.
    pub struct System(crate::series::System)
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<const M: u32> $name<ModInt<M>> for Series<'_, ModInts<M>> {
            type Output = Self;
            fn $method(self, other: ModInt<M>) -> Self {
                self.$method(self.system.constant(other))
            }
        }

        impl<'s, const M: u32> $name<Series<'s, ModInts<M>>> for ModInt<M> {
            type Output = Series<'s, ModInts<M>>;
            fn $method(self, other: Series<'s, ModInts<M>>) -> Self::Output {
                other.system.constant(self).$method(other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);
