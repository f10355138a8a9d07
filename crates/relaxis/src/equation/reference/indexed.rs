//! Entries of tables, and members of families.

use super::Reference;
use super::laurent::Laurent;
use crate::equation::form::*;
use crate::ring::exact::big::RBig;

impl<'a> Reference<'a> {
    /// The rules that hold at some indices, the one that counts first.
    fn rules(&mut self, name: NameId, at: &Indices) -> Vec<&'a Recurrence> {
        let model = self.model;
        let holds = |rule: &&Recurrence| {
            rule.guard.as_ref().is_none_or(|guard| self.integer(guard, at) != Some(0))
        };
        let mut rules: Vec<_> = model.rules_of(name).filter(holds).collect();
        rules.sort_by_key(|rule| rule.rank());
        rules
    }

    pub(super) fn entry(&mut self, name: NameId, place: [i64; 2]) -> Option<RBig> {
        if let Some(value) = self.entries.get(&(name, place)) {
            return Some(value.clone());
        }
        let at = std::array::from_fn(|slot| place.get(slot).copied().unwrap_or(0));
        let rule = self
            .rules(name, &at)
            .first()
            .copied()
            .filter(|_| place.iter().all(|&index| index >= 0));
        let value = rule.map_or(Some(RBig::ZERO), |rule| self.number(&rule.right, &at))?;
        self.entries.insert((name, place), value.clone());
        Some(value)
    }

    /// Each step to a neighbour is taken to gain a term, and a member that is too far away to be 1.
    pub(super) fn member(&mut self, name: NameId, index: i64, length: i64) -> Option<Laurent> {
        let (key, at) = (
            (name, [index, length, self.depth]),
            std::array::from_fn(|slot| if slot == 0 { index } else { 0 }),
        );
        if self.depth > length + 3 {
            return Some(Laurent::monomial(RBig::ONE, 0, length));
        } else if let Some(series) = self.members.get(&key) {
            return Some(series.clone());
        }
        let (starts, rules): (Vec<_>, Vec<_>) = self
            .rules(name, &at)
            .into_iter()
            .partition(|rule| matches!(rule.left.kind, Kind::Substitute(..)));
        self.depth += 1;
        let series = self.series(&rules.first()?.right, &at, length);
        self.depth -= 1;
        let series = match rules[0].left.kind {
            Kind::Derivative(..) => {
                series?.integral()?.plus(&self.series(&starts.first()?.right, &at, length)?)
            }
            _ => series?,
        };
        self.members.insert(key, series.clone());
        Some(series)
    }
}
