//! Water that entered a pipe at one temperature, and has cooled since.

/// A drop in it is at `base_c` + `excess_k` · exp(−z), where z is linear along it.
///
/// That form is exact for water that enters at a constant flow and temperature, whatever ambient does later.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slug {
    pub kg: f64,
    /// What a drop that entered at ambient would be at now.
    pub base_c: f64,
    /// How far above ambient it entered.
    pub excess_k: f64,
    /// z, a drop's age over the pipe's time constant, at its two ends.
    pub ages: [f64; 2],
}

/// The mean of exp(−z) between two values of z.
#[inline]
pub(super) fn mean_decay(from: f64, to: f64) -> f64 {
    let span = (to - from).abs();
    if span < 0.01 {
        (-0.5 * (from + to)).exp() * (1.0 + span * span / 24.0)
    } else {
        (-from.min(to)).exp() * -(-span).exp_m1() / span
    }
}

impl Slug {
    pub fn uniform(kg: f64, celsius: f64) -> Self {
        Self { kg, base_c: celsius, excess_k: 0.0, ages: [0.0; 2] }
    }

    /// z at a share of the way from its first end to its second.
    #[inline]
    pub fn age_at(&self, along: f64) -> f64 {
        self.ages[0] + along * (self.ages[1] - self.ages[0])
    }

    pub fn celsius_at(&self, along: f64) -> f64 {
        self.base_c + self.excess_k * (-self.age_at(along)).exp()
    }

    pub fn mean_c(&self) -> f64 {
        self.base_c + self.excess_k * mean_decay(self.ages[0], self.ages[1])
    }

    /// The part between two shares of the way along it.
    pub fn part(&self, from: f64, to: f64) -> Self {
        Self { kg: self.kg * (to - from), ages: [self.age_at(from), self.age_at(to)], ..*self }
    }
}

/// Joins neighbours `[kg, °C]` until there are at most `most`, first those between which least heat moves.
pub(super) fn thin(slugs: &mut Vec<[f64; 2]>, most: usize) {
    let moved = |[a, b]: [[f64; 2]; 2]| a[0] * b[0] / (a[0] + b[0]) * (a[1] - b[1]).abs();
    while slugs.len() > most.max(1) {
        let costs: Vec<f64> = slugs.windows(2).map(|pair| moved([pair[0], pair[1]])).collect();
        let mut order: Vec<usize> = (0..costs.len()).collect();
        order.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        // Each slug joins one neighbour a round, and only the cheapest pairs take part.
        let (mut is_used, mut is_gone) = (vec![false; slugs.len()], vec![false; slugs.len()]);
        for &i in &order[..(slugs.len() - most.max(1)).min(slugs.len().div_ceil(4))] {
            if !is_used[i] && !is_used[i + 1] {
                (is_used[i], is_used[i + 1], is_gone[i + 1]) = (true, true, true);
                slugs[i] = joined(slugs[i], slugs[i + 1]);
            }
        }
        let mut gone = is_gone.into_iter();
        slugs.retain(|_| gone.next() == Some(false));
    }
}

pub(super) fn joined([a_kg, a_c]: [f64; 2], [b_kg, b_c]: [f64; 2]) -> [f64; 2] {
    [a_kg + b_kg, a_c + (b_c - a_c) * b_kg / (a_kg + b_kg)]
}
