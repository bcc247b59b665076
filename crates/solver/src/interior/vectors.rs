//! Arithmetic on dense vectors. Sums run in several lanes, so that no addition waits for the one before.

const LANES: usize = 8;

/// Combines a term of each pair of entries, in an order that depends on the length alone.
#[inline(always)]
fn reduce(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b[..a.len()].as_chunks::<LANES>());
    let mut lanes = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for k in 0..LANES {
            lanes[k] = combine(lanes[k], term(a[k], b[k]));
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b));
    lanes.into_iter().chain(rest).fold(0.0, combine)
}

/// The sum of a term of each pair of entries.
#[inline]
pub(super) fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    reduce(a, b, term, |sum, term| sum + term)
}

/// The greatest such term that is a number, and at least zero.
#[inline]
pub(super) fn greatest_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    reduce(a, b, term, |most, term| if term > most { term } else { most })
}

pub(super) fn largest(values: &[f64]) -> f64 {
    greatest_of(values, values, |value, _| value.abs())
}

pub(super) fn sum_of_sizes(values: &[f64]) -> f64 {
    sum_of(values, values, |value, _| value.abs())
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| a * b)
}

/// `target += factor · step`.
pub(super) fn advance(target: &mut [f64], factor: f64, step: &[f64]) {
    target.iter_mut().zip(step).for_each(|(value, change)| *value += factor * change);
}

/// The longest step that keeps all `values`, which are positive, from going negative.
pub(super) fn step_to_boundary(values: &[f64], step: &[f64]) -> f64 {
    1.0 / greatest_of(values, step, |value, change| -change / value).max(1e-10)
}
