//! Adjacency lists in two flat arrays.

use std::ops::Range;

/// Values grouped by a small whole number, each group in the order given.
#[derive(Debug, Clone)]
pub(crate) struct Groups<T> {
    starts: Vec<usize>,
    values: Vec<T>,
}

impl<T: Copy> Groups<T> {
    pub fn new(groups: usize, members: impl Iterator<Item = (usize, T)>) -> Self {
        let members: Vec<_> = members.collect();
        let mut starts = vec![0; groups + 1];
        for &(group, _) in &members {
            starts[group] += 1;
        }
        for group in 0..groups {
            starts[group + 1] += starts[group];
        }
        let mut values: Vec<T> = members.iter().map(|member| member.1).collect();
        for &(group, value) in members.iter().rev() {
            starts[group] -= 1;
            values[starts[group]] = value;
        }
        Self { starts, values }
    }

    pub fn of(&self, group: usize) -> &[T] {
        &self.values[self.span(group)]
    }

    /// A group's positions among all values.
    pub fn span(&self, group: usize) -> Range<usize> {
        self.starts[group]..self.starts[group + 1]
    }
}
