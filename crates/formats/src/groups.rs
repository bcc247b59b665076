//! Which numbered things are connected: a union-find over numbers that need not be dense.

use std::collections::HashMap;

#[derive(Default)]
pub(crate) struct Groups {
    /// A group's representative has no entry.
    parents: HashMap<usize, usize>,
}

impl Groups {
    /// The lowest number in the group.
    pub fn of(&mut self, mut member: usize) -> usize {
        while let Some(&parent) = self.parents.get(&member) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(member, grandparent);
            member = grandparent;
        }
        member
    }

    /// Connects two members, and tells whether they were apart.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.of(a), self.of(b));
        if a != b {
            self.parents.insert(a.max(b), a.min(b));
        }
        a != b
    }
}
