//! Doubts that the solver repeats at every coefficient.
//!
//! In a singular equation, the newest variables cancel each time. Where no node weighs a coefficient
//! by its index, the factors of those variables are the same numbers at every step, so a doubt
//! about them is the one that was settled before.

use crate::ring::Ring;
use crate::series::machine::Machine;
use crate::series::node::{Divisor, Op, Termwise};

/// The factors settle once the index is past this, and past the coefficients looked ahead at.
const SETTLED: i64 = 32;

/// How the last step of a group went.
#[derive(Default, PartialEq)]
pub(crate) struct Habit {
    drops: u64,
    reach: i64,
    nodes: usize,
}

impl<R: Ring> Machine<R> {
    /// How many variables have been dropped for a factor of zero.
    pub(super) fn drops(&self) -> u64 {
        self.ring.ledger().map_or(0, |ledger| ledger.drops.get())
    }

    /// Takes back the doubts of `drops` in the step to coefficient `index`, if they are old ones.
    pub(super) fn forgive(&self, group: &mut super::equations::Group, index: usize, drops: u64) {
        let Some(ledger) = self.ring.ledger().filter(|_| drops > 0) else { return };
        let pattern = Habit { drops, reach: group.reach, nodes: self.net.ops.len() };
        if group.pattern.0 != pattern {
            group.pattern = (pattern, self.is_steady());
        } else if group.pattern.1 && index as i64 > SETTLED + 4 * group.reach.abs() {
            ledger.doubts.set(ledger.doubts.get() - drops);
        }
    }

    fn is_steady(&self) -> bool {
        self.net.ops.iter().zip(&self.net.stores).all(|(op, store)| match op {
            _ if store.known || store.private => true,
            Op::Linear(body) => !matches!(body.divisor, Divisor::Index(_)),
            Op::Weighted(op) => op.is_plain(),
            Op::Unknown(_) | Op::Product(_) | Op::Termwise(Termwise::Stretch(..)) => true,
            _ => false,
        })
    }
}
