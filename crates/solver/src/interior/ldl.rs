//! Sparse LDLᵀ factorisation in a fixed fill-reducing order, analysed once and repeated many times.

/// A column with more entries than this is worth eliminating together with its like.
const LONG: usize = 12;

/// The pattern of a symmetric matrix and of its factor, in elimination order.
#[derive(Debug)]
pub(super) struct Pattern {
    /// The original index of each pivot.
    order: Vec<u32>,
    /// The strict upper triangle by columns.
    starts: Vec<u32>,
    rows: Vec<u32>,
    /// The factor by columns.
    factor_starts: Vec<u32>,
    factor_rows: Vec<u32>,
    /// The factor by rows: each entry's column, and its position in the storage by columns.
    row_starts: Vec<u32>,
    row_entries: Vec<(u32, u32)>,
    /// Whether each column and the three after it are long, and have the same rows below themselves: a supernode.
    leads_four: Vec<bool>,
}

/// Groups pairs by their second member. Returns the groups' starts, their distinct first members,
/// and where each pair went.
fn compress(size: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> (Vec<u32>, Vec<u32>, Vec<u32>) {
    let mut ends = vec![0_u32; size + 1];
    pairs.clone().for_each(|(_, column)| ends[column as usize + 1] += 1);
    (0..size).for_each(|j| ends[j + 1] += ends[j]);
    let mut grouped = vec![(0, 0); ends[size] as usize];
    for (k, (row, column)) in pairs.enumerate() {
        grouped[ends[column as usize] as usize] = (row, k as u32);
        ends[column as usize] += 1;
    }
    let (mut starts, mut rows, mut slots) = (vec![0], Vec::new(), vec![0; grouped.len()]);
    let mut begin = 0;
    for &end in &ends[..size] {
        let group = &mut grouped[begin..end as usize];
        group.sort_unstable_by_key(|entry| entry.0);
        let mut last = u32::MAX;
        for &(row, k) in &*group {
            if row != last {
                rows.push(row);
                last = row;
            }
            slots[k as usize] = rows.len() as u32 - 1;
        }
        starts.push(rows.len() as u32);
        begin = end as usize;
    }
    (starts, rows, slots)
}

fn span(starts: &[u32], j: usize) -> std::ops::Range<usize> {
    starts[j] as usize..starts[j + 1] as usize
}

impl Pattern {
    /// Analyses a matrix with these off-diagonal entries, which may repeat. Returns each one's slot.
    pub fn new(size: usize, entries: &[(u32, u32)]) -> (Self, Vec<u32>) {
        let (starts, rows, distinct) = compress(size, entries.iter().map(|&(i, j)| (i.min(j), i.max(j))));
        let ordered = if rows.len() < 2 { None } else { minimum_degree(size, &starts, &rows) };
        let order = ordered.unwrap_or_else(|| (0..size as u32).collect());
        let mut rank = vec![0; size];
        order.iter().enumerate().for_each(|(k, &i)| rank[i as usize] = k as u32);
        let permuted = (0..size).flat_map(|j| {
            let rank = &rank;
            rows[span(&starts, j)]
                .iter()
                .map(move |&i| (rank[i as usize].min(rank[j]), rank[i as usize].max(rank[j])))
        });
        let (starts, rows, slots) = compress(size, permuted);
        let mut pattern = Self {
            order,
            starts,
            rows,
            factor_starts: vec![0; size + 1],
            factor_rows: Vec::new(),
            row_starts: vec![0],
            row_entries: Vec::new(),
            leads_four: Vec::new(),
        };
        pattern.find_fill();
        pattern.find_supernodes();
        (pattern, distinct.into_iter().map(|k| slots[k as usize]).collect())
    }

    /// Row k of the factor is what its entries reach by walking up the elimination tree.
    fn find_fill(&mut self) {
        let size = self.order.len();
        let (mut parent, mut seen) = (vec![u32::MAX; size], vec![u32::MAX; size]);
        for k in 0..size {
            seen[k] = k as u32;
            let begin = self.row_entries.len();
            for &i in &self.rows[span(&self.starts, k)] {
                let mut j = i as usize;
                while seen[j] != k as u32 {
                    seen[j] = k as u32;
                    self.row_entries.push((j as u32, self.factor_starts[j + 1]));
                    self.factor_starts[j + 1] += 1;
                    parent[j] = parent[j].min(k as u32);
                    j = parent[j] as usize;
                }
            }
            self.row_entries[begin..].sort_unstable_by_key(|entry| entry.0);
            self.row_starts.push(self.row_entries.len() as u32);
        }
        (0..size).for_each(|j| self.factor_starts[j + 1] += self.factor_starts[j]);
        self.factor_rows = vec![0; self.row_entries.len()];
        for k in 0..size {
            for (column, position) in &mut self.row_entries[span(&self.row_starts, k)] {
                *position += self.factor_starts[*column as usize];
                self.factor_rows[*position as usize] = k as u32;
            }
        }
    }

    fn find_supernodes(&mut self) {
        let rows = |j: usize| &self.factor_rows[span(&self.factor_starts, j)];
        let nests = |j: usize| {
            rows(j).len() > LONG && rows(j)[0] as usize == j + 1 && rows(j).len() == rows(j + 1).len() + 1
        };
        self.leads_four = (0..self.order.len()).map(|j| (j..j + 3).all(nests)).collect();
    }

    /// The number of distinct off-diagonal entries.
    pub fn slots(&self) -> usize {
        self.rows.len()
    }
}

fn minimum_degree(size: usize, starts: &[u32], rows: &[u32]) -> Option<Vec<u32>> {
    // The ordering library expects the diagonal to be present.
    let (mut ends, mut full) = (vec![0_i32], Vec::with_capacity(rows.len() + size));
    for j in 0..size {
        full.extend(rows[span(starts, j)].iter().map(|&i| i as i32).chain([j as i32]));
        ends.push(full.len() as i32);
    }
    let (order, _, _) = amd::order(size as i32, &ends, &full, &amd::Control::default()).ok()?;
    Some(order.into_iter().map(|i| i as u32).collect())
}

/// A symmetric matrix of a fixed pattern, and its factor.
pub(super) struct Ldl {
    /// The diagonal, in the original order.
    pub diagonal: Vec<f64>,
    /// The off-diagonal entries, by slot.
    pub entries: Vec<f64>,
    factor: Vec<f64>,
    inverse_pivots: Vec<f64>,
    work: Vec<f64>,
    product: Vec<f64>,
}

impl Ldl {
    pub fn new(pattern: &Pattern) -> Self {
        let zeros = vec![0.0; pattern.order.len()];
        Self {
            diagonal: zeros.clone(),
            entries: vec![0.0; pattern.slots()],
            factor: vec![0.0; pattern.factor_rows.len()],
            inverse_pivots: zeros.clone(),
            work: zeros.clone(),
            product: zeros,
        }
    }

    /// Factorises. `settle` gets each pivot's original index and value, and returns the pivot to use.
    pub fn factorise(&mut self, pattern: &Pattern, mut settle: impl FnMut(usize, f64) -> f64) {
        let (work, factor) = (&mut self.work[..], &mut self.factor[..]);
        work.fill(0.0);
        for (k, &original) in pattern.order.iter().enumerate() {
            let column = span(&pattern.starts, k);
            for (&i, &value) in pattern.rows[column.clone()].iter().zip(&self.entries[column]) {
                work[i as usize] = value;
            }
            let mut pivot = self.diagonal[original as usize];
            let mut entries = &pattern.row_entries[span(&pattern.row_starts, k)];
            while let [(j, position), ref rest @ ..] = *entries {
                if let Some((four, rest)) =
                    entries.split_first_chunk().filter(|_| pattern.leads_four[j as usize])
                {
                    pivot -= eliminate_four(pattern, four, &self.inverse_pivots, factor, work);
                    entries = rest;
                    continue;
                }
                entries = rest;
                let value = std::mem::take(&mut work[j as usize]);
                let above = pattern.factor_starts[j as usize] as usize..position as usize;
                for (&i, &weight) in pattern.factor_rows[above.clone()].iter().zip(&factor[above]) {
                    work[i as usize] -= weight * value;
                }
                let weight = value * self.inverse_pivots[j as usize];
                factor[position as usize] = weight;
                pivot -= weight * value;
            }
            self.inverse_pivots[k] = 1.0 / settle(original as usize, pivot);
        }
    }

    /// Replaces `vector` by the factorised matrix's inverse times it.
    pub fn solve(&mut self, pattern: &Pattern, vector: &mut [f64]) {
        let work = &mut self.work[..];
        work.iter_mut().zip(&pattern.order).for_each(|(value, &i)| *value = vector[i as usize]);
        for (j, ends) in pattern.factor_starts.windows(2).enumerate() {
            let (value, column) = (work[j], ends[0] as usize..ends[1] as usize);
            for (&i, &weight) in pattern.factor_rows[column.clone()].iter().zip(&self.factor[column]) {
                work[i as usize] -= weight * value;
            }
        }
        for (j, ends) in pattern.factor_starts.windows(2).enumerate().rev() {
            let (mut value, column) = (work[j] * self.inverse_pivots[j], ends[0] as usize..ends[1] as usize);
            for (&i, &weight) in pattern.factor_rows[column.clone()].iter().zip(&self.factor[column]) {
                value -= weight * work[i as usize];
            }
            work[j] = value;
            vector[pattern.order[j] as usize] = value;
        }
    }

    /// `target −= matrix · vector`.
    pub fn subtract_product(&mut self, pattern: &Pattern, vector: &[f64], target: &mut [f64]) {
        let (work, product) = (&mut self.work[..], &mut self.product[..]);
        for (k, &original) in pattern.order.iter().enumerate() {
            let (value, column) = (vector[original as usize], span(&pattern.starts, k));
            let mut sum = self.diagonal[original as usize] * value;
            for (&i, &weight) in pattern.rows[column.clone()].iter().zip(&self.entries[column]) {
                sum += weight * work[i as usize];
                product[i as usize] += weight * value;
            }
            (work[k], product[k]) = (value, sum);
        }
        pattern.order.iter().zip(&*product).for_each(|(&i, sum)| target[i as usize] -= sum);
    }
}

/// Takes four columns of a supernode out of a row in one pass, and returns what its pivot loses. That reads each row's
/// index, and writes its entry, once instead of four times.
fn eliminate_four(
    pattern: &Pattern,
    four: &[(u32, u32); 4],
    inverse_pivots: &[f64],
    factor: &mut [f64],
    work: &mut [f64],
) -> f64 {
    let (first, mut values, mut lost) = (four[0].0 as usize, [0.0; 4], 0.0);
    for (n, &(_, position)) in four.iter().enumerate() {
        let start = pattern.factor_starts[first + n] as usize;
        values[n] = std::mem::take(&mut work[first + n]);
        (n + 1..4).for_each(|later| work[first + later] -= factor[start + later - n - 1] * values[n]);
        factor[position as usize] = values[n] * inverse_pivots[first + n];
        lost += factor[position as usize] * values[n];
    }
    let rows = &pattern.factor_rows[pattern.factor_starts[first + 3] as usize..four[3].1 as usize];
    let [a, b, c, d] = four.map(|(_, position)| &factor[position as usize - rows.len()..position as usize]);
    for (k, &i) in rows.iter().enumerate() {
        work[i as usize] -= (a[k] * values[0] + b[k] * values[1]) + (c[k] * values[2] + d[k] * values[3]);
    }
    lost
}
