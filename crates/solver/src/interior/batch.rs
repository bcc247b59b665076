//! Sparse rows or columns of one length, side by side.
//!
//! A network's rows have two to five entries. In a loop over so few, the processor spends most of its time on having
//! guessed the loop's end wrongly. Within a batch the length is a constant, and the compiler leaves no loop.

use std::ops::Range;
use std::slice::ChunksExact;

/// Up to this length, the work on an item is unrolled.
pub(super) const SHORT: usize = 8;

/// Consecutive items with the same number of entries.
#[derive(Debug, Clone)]
pub(super) struct Batch {
    pub items: Range<usize>,
    pub length: usize,
    pub entries: Range<usize>,
}

/// The entries of an item, given where each item's begin.
#[inline]
pub(super) fn span(starts: &[u32], item: usize) -> Range<usize> {
    starts[item] as usize..starts[item + 1] as usize
}

/// Takes so many entries off the front of a list.
#[inline(always)]
pub(super) fn take<'a, T>(list: &mut &'a [T], count: usize) -> &'a [T] {
    let (front, rest) = list.split_at(count);
    *list = rest;
    front
}

/// How many pairs so many entries make.
#[inline(always)]
pub(super) fn pairs(length: usize) -> usize {
    length * length.saturating_sub(1) / 2
}

/// Divides these items into batches.
pub(super) fn batches(starts: &[u32], items: Range<usize>) -> Vec<Batch> {
    let mut batches: Vec<Batch> = Vec::new();
    for item in items {
        let entries = span(starts, item);
        match batches.last_mut() {
            Some(last) if last.length == entries.len() => {
                (last.items.end, last.entries.end) = (item + 1, entries.end)
            }
            _ => batches.push(Batch { items: item..item + 1, length: entries.len(), entries }),
        }
    }
    batches
}

impl Batch {
    /// Calls `work` with the length, as a constant if it is short. `work` must be inlined.
    #[inline(always)]
    pub fn unrolled(&self, mut work: impl FnMut(usize)) {
        match self.length {
            1 => work(1),
            2 => work(2),
            3 => work(3),
            4 => work(4),
            5 => work(5),
            6 => work(6),
            7 => work(7),
            SHORT => work(SHORT),
            length => work(length),
        }
    }

    /// Each item's part of a list of entries, given the [unrolled](Self::unrolled) length. Nothing if that is zero.
    #[inline(always)]
    pub fn chunks<'a, T>(&self, entries: &'a [T], length: usize) -> ChunksExact<'a, T> {
        entries[self.entries.clone()].chunks_exact(length.max(1))
    }
}
