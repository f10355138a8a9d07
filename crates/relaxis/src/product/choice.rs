//! The schedule that a product was made with.
//!
//! It is kept behind a trait, so that a product on the default one, and its clones, name no other.
//! Then `relaxis bundle` can leave the others out.

use super::{Method, Relaxed, SemiRelaxed, Square};
use crate::ring::Ring;

/// The schedule of a product `P`, which is `None` for the default.
pub(super) struct Choice<P>(pub Option<Box<dyn Chosen<P>>>);

pub(super) trait Chosen<P>: Send + Sync {
    fn method(&self) -> Method;

    /// An empty product like `model`.
    fn blank(&self, model: &P) -> P;
}

impl<P> Choice<P> {
    pub fn method(&self) -> Method {
        self.0.as_ref().map_or(Method::Auto, |chosen| chosen.method())
    }

    /// An empty product like `model`, unless that has the default schedule.
    pub fn blank(&self, model: &P) -> Option<P> {
        self.0.as_ref().map(|chosen| chosen.blank(model))
    }
}

macro_rules! chosen {
    ($product:ident $(, $kernel:ident)?) => {
        impl<R: Ring> Chosen<$product<R>> for Method {
            fn method(&self) -> Method {
                *self
            }

            fn blank(&self, model: &$product<R>) -> $product<R> {
                $product::with_method(&model.ring, $(&model.$kernel,)? *self)
            }
        }
    };
}

chosen!(Relaxed);
chosen!(Square);
chosen!(SemiRelaxed, kernel);
