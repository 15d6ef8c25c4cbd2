//! Memory and work that successive blocks share.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

/// Lends `fill` so many words that this thread has used before, with what was left in them. New
/// ones would have to be cleared, which takes as long as some fills.
pub(super) fn with_words<T>(count: usize, fill: impl FnOnce(&mut [[u32; 2]]) -> T) -> T {
    thread_local!(static WORDS: Cell<Vec<[u32; 2]>> = const { Cell::new(Vec::new()) });
    let mut words = WORDS.take();
    words.resize(words.len().max(count), [0; 2]);
    let result = fill(&mut words[..count]);
    WORDS.set(words);
    result
}

/// The last few lists that blocks have worked out, by what they depend on.
pub(super) struct RecentLists<T>(Mutex<VecDeque<(u64, Arc<Vec<T>>)>>);

impl<T> RecentLists<T> {
    /// As many as the writer has blocks in hand.
    const KEPT: usize = 16;

    pub(super) fn new() -> Self {
        Self(Mutex::default())
    }

    /// Other threads go on during `make`, at the risk that two of them make the same list.
    pub(super) fn get(&self, key: u64, make: impl FnOnce() -> Vec<T>) -> Arc<Vec<T>> {
        let lists = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, list)) = lists().iter().find(|(known, _)| *known == key) {
            return Arc::clone(list);
        }
        let list = Arc::new(make());
        let mut lists = lists();
        lists.truncate(Self::KEPT - 1);
        lists.push_front((key, Arc::clone(&list)));
        list
    }
}
