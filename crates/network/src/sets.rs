//! Which numbered things are connected: a union-find over numbers that need not be dense.

use std::collections::HashMap;

/// Disjoint sets of numbers, each named by its root. Every number begins in a set of its own.
#[doc(hidden)]
#[derive(Default)]
pub struct DisjointSets {
    /// A root has no entry.
    parents: HashMap<usize, usize>,
}

impl DisjointSets {
    pub fn root(&mut self, mut member: usize) -> usize {
        while let Some(&parent) = self.parents.get(&member) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(member, grandparent);
            member = grandparent;
        }
        member
    }

    /// Puts `member`'s set into `into`'s, which keeps its root. Tells whether they were apart.
    pub fn attach(&mut self, member: usize, into: usize) -> bool {
        let (member, into) = (self.root(member), self.root(into));
        member != into && self.parents.insert(member, into).is_none()
    }

    /// Unites two sets under the lower root. Tells whether they were apart.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.attach(a.max(b), a.min(b))
    }
}
