//! A few results, each made when it is first needed.

use std::sync::OnceLock;

/// Values by key. They are only ever added, so that they can be borrowed without a lock.
pub(super) struct Memo<K, V>(OnceLock<Remembered<K, V>>);

struct Remembered<K, V> {
    key: K,
    value: V,
    next: OnceLock<Box<Remembered<K, V>>>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<K: Copy + PartialEq, V> Memo<K, V> {
    #[inline]
    pub fn get(&self, key: K, mut make: impl FnMut() -> V) -> &V {
        let mut make = || Remembered { key, value: make(), next: OnceLock::new() };
        let mut entry = self.0.get_or_init(&mut make);
        while entry.key != key {
            entry = entry.next.get_or_init(|| Box::new(make()));
        }
        &entry.value
    }
}
