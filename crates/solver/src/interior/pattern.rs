//! The symbolic part of a sparse LDLᵀ factorisation: the order of the pivots, and where the factor has entries.
//!
//! The order is by approximate minimum degree. Any order that keeps each column before its parent in the elimination
//! tree fills in alike, so it is then rearranged. First come the *twigs*: the short columns with only such columns below
//! them, which in a network is nearly all. They are sorted into batches of one length that do not wait for each other.
//! What is left is the *trunk*.

use super::batch::{Batch, SHORT, batches, span};

/// A column with more entries than this is worth eliminating together with its like.
const LONG: usize = 12;
/// Twigs are sorted among this many neighbours, whose entries stay in the cache.
const TILE: usize = 2048;
const NO_PARENT: u32 = u32::MAX;

/// The pattern of a symmetric matrix and of its factor, in elimination order.
#[derive(Debug, Default)]
pub(super) struct Pattern {
    /// The original index of each pivot, and the reverse.
    pub order: Vec<u32>,
    pub rank: Vec<u32>,
    /// The factor by columns. The matrix is stored in the same places, its *slots*.
    pub starts: Vec<u32>,
    pub rows: Vec<u32>,
    /// The matrix's own entries: the two original indices, and the slot.
    pub entries: Vec<[u32; 3]>,
    /// All columns, and the twigs alone.
    pub columns: Vec<Batch>,
    pub twigs: Vec<Batch>,
    /// For each pair of entries of each twig, the slot that their product goes to.
    pub targets: Vec<u32>,
    /// The first column of the trunk.
    pub trunk: usize,
    /// The trunk by rows, from that one on: each entry's column and slot.
    pub row_starts: Vec<u32>,
    pub row_entries: Vec<(u32, u32)>,
    /// Whether each column and the three after it are long, and have the same rows below themselves: a supernode.
    pub leads_four: Vec<bool>,
}

/// The strict upper triangle of a pattern, by columns. Entries may repeat.
struct Triangle {
    starts: Vec<u32>,
    rows: Vec<u32>,
}

impl Triangle {
    /// With each index renamed to its rank.
    fn new(entries: &[(u32, u32)], rank: &[u32]) -> Self {
        let ranked = entries.iter().map(|&(i, j)| (rank[i as usize], rank[j as usize]));
        let mut starts = vec![0; rank.len() + 2];
        ranked.clone().for_each(|(i, j)| starts[i.max(j) as usize + 2] += 1);
        (2..starts.len()).for_each(|j| starts[j] += starts[j - 1]);
        let mut rows = vec![0; entries.len()];
        for (i, j) in ranked {
            let next = &mut starts[i.max(j) as usize + 1];
            rows[*next as usize] = i.min(j);
            *next += 1;
        }
        starts.pop();
        Self { starts, rows }
    }

    fn size(&self) -> usize {
        self.starts.len() - 1
    }

    /// Visits each entry of the factor by its row and column, row by row. Returns the elimination tree.
    ///
    /// A row of the factor is what the matrix's entries in it reach by walking up that tree.
    fn for_each_fill(&self, mut visit: impl FnMut(u32, usize)) -> Vec<u32> {
        let (mut parents, mut seen) = (vec![NO_PARENT; self.size()], vec![u32::MAX; self.size()]);
        for k in 0..self.size() as u32 {
            seen[k as usize] = k;
            for &i in &self.rows[span(&self.starts, k as usize)] {
                let mut j = i as usize;
                while seen[j] != k {
                    seen[j] = k;
                    visit(k, j);
                    parents[j] = parents[j].min(k);
                    j = parents[j] as usize;
                }
            }
        }
        parents
    }

    fn minimum_degree(mut self) -> Option<Vec<u32>> {
        // The ordering library expects sorted columns without repeats, and with the diagonal.
        let (mut ends, mut full) = (vec![0_i32], Vec::with_capacity(self.rows.len() + self.size()));
        for j in 0..self.size() {
            let column = &mut self.rows[span(&self.starts, j)];
            column.sort_unstable();
            full.extend(column.chunk_by(u32::eq).map(|same| same[0] as i32).chain([j as i32]));
            ends.push(full.len() as i32);
        }
        let is_trivial = full.len() < self.size() + 2;
        let ordered =
            (!is_trivial).then(|| amd::order(self.size() as i32, &ends, &full, &amd::Control::default()));
        Some(ordered?.ok()?.0.into_iter().map(|i| i as u32).collect())
    }
}

fn inverse(order: &[u32]) -> Vec<u32> {
    let mut rank = vec![0; order.len()];
    order.iter().enumerate().for_each(|(k, &i)| rank[i as usize] = k as u32);
    rank
}

/// The columns with the twigs first, by tile, height in the tree and length; and how many twigs there are.
fn twigs_first(parents: &[u32], lengths: &[u32]) -> (Vec<u32>, usize) {
    let (mut heights, mut is_trunk) = (vec![0_u32; parents.len()], vec![false; parents.len()]);
    for (j, &parent) in parents.iter().enumerate() {
        is_trunk[j] |= lengths[j] as usize > SHORT;
        if parent != NO_PARENT {
            let parent = parent as usize;
            is_trunk[parent] |= is_trunk[j];
            if parent / TILE == j / TILE {
                heights[parent] = heights[parent].max(heights[j] + 1);
            }
        }
    }
    let (trunk, mut columns): (Vec<u32>, Vec<u32>) =
        (0..parents.len() as u32).partition(|&j| is_trunk[j as usize]);
    let twigs = columns.len();
    for tile in columns.chunk_by_mut(|&a, &b| a as usize / TILE == b as usize / TILE) {
        tile.sort_by_key(|&j| heights[j as usize] * (SHORT as u32 + 1) + lengths[j as usize]);
    }
    columns.extend(trunk);
    (columns, twigs)
}

impl Pattern {
    /// Analyses a matrix with these off-diagonal entries, which may repeat. Returns each one's slot.
    pub fn new(size: usize, entries: &[(u32, u32)]) -> (Self, Vec<u32>) {
        let as_given: Vec<u32> = (0..size as u32).collect();
        let sparse = Triangle::new(entries, &as_given).minimum_degree().unwrap_or(as_given);
        let mut lengths = vec![0; size];
        let parents =
            Triangle::new(entries, &inverse(&sparse)).for_each_fill(|_, column| lengths[column] += 1);
        let (columns, trunk) = twigs_first(&parents, &lengths);

        let order: Vec<u32> = columns.iter().map(|&j| sparse[j as usize]).collect();
        let mut starts = vec![0; size + 1];
        columns.iter().enumerate().for_each(|(k, &j)| starts[k + 1] = starts[k] + lengths[j as usize]);
        let [columns, twigs] = [0..size, 0..trunk].map(|columns| batches(&starts, columns));
        let mut pattern =
            Self { rank: inverse(&order), order, starts, columns, twigs, trunk, ..Self::default() };
        pattern.find_rows(entries);
        pattern.find_targets();
        pattern.find_supernodes();
        let slots = pattern.find_entries(entries);
        (pattern, slots)
    }

    pub fn column(&self, j: usize) -> &[u32] {
        &self.rows[span(&self.starts, j)]
    }

    /// The slot of an entry of the factor.
    fn slot(&self, row: u32, column: u32) -> u32 {
        self.starts[column as usize]
            + self.column(column as usize).partition_point(|&above| above < row) as u32
    }

    fn find_rows(&mut self, entries: &[(u32, u32)]) {
        let (size, trunk, mut next) = (self.order.len(), self.trunk, self.starts.clone());
        self.rows = vec![0; self.starts[size] as usize];
        self.row_starts = vec![0; size - trunk + 1];
        Triangle::new(entries, &self.rank).for_each_fill(|row, column| {
            self.rows[next[column] as usize] = row;
            if column >= trunk {
                self.row_entries.push((column as u32, next[column]));
                self.row_starts[row as usize - trunk + 1] += 1;
            }
            next[column] += 1;
        });
        for k in 0..size - trunk {
            self.row_starts[k + 1] += self.row_starts[k];
            self.row_entries[span(&self.row_starts, k)].sort_unstable_by_key(|entry| entry.0);
        }
    }

    fn find_targets(&mut self) {
        let mut targets = Vec::new();
        for rows in (0..self.trunk).map(|j| self.column(j)) {
            for (k, &row) in rows.iter().enumerate() {
                targets.extend(rows[..k].iter().map(|&column| self.slot(row, column)));
            }
        }
        self.targets = targets;
    }

    fn find_supernodes(&mut self) {
        let nests = |j: usize| {
            let rows = self.column(j);
            rows.len() > LONG && rows[0] as usize == j + 1 && rows.len() == self.column(j + 1).len() + 1
        };
        self.leads_four = (0..self.order.len()).map(|j| (j..j + 3).all(nests)).collect();
    }

    fn find_entries(&mut self, entries: &[(u32, u32)]) -> Vec<u32> {
        let mut is_listed = vec![false; self.rows.len()];
        let list = |&(i, j): &(u32, u32)| {
            let [a, b] = [i, j].map(|index| self.rank[index as usize]);
            let slot = self.slot(a.max(b), a.min(b));
            if !std::mem::replace(&mut is_listed[slot as usize], true) {
                self.entries.push([i, j, slot]);
            }
            slot
        };
        entries.iter().map(list).collect()
    }
}
