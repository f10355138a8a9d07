//! Typed form to typed form: what is not yet a problem in power series becomes one.

mod denominators;
mod families;
mod gain;
mod poles;

use super::form::{Model, Role};
use crate::Result;

/// A problem with the same first `length` terms.
pub(super) fn of(model: &Model, length: usize) -> Result<Model> {
    let mut model =
        if model.has_role(Role::Family) { families::unroll(model, length)? } else { model.clone() };
    poles::remove(&mut model);
    if model.has_parameter() {
        model.change(&mut denominators::last);
    }
    Ok(model)
}
