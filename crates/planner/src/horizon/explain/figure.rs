//! Amounts as a message states them: rounded so that they still cure the case.

/// A solver's result is off by less than this share, which is not worth rounding up for.
const NOISE: f64 = 1e-7;

fn decimals(value: f64) -> i32 {
    if value == 0.0 { 0 } else { (3 - value.abs().log10().floor() as i32).clamp(0, 6) }
}

/// Four significant digits, without trailing zeros.
pub(super) fn nearest(value: f64) -> String {
    let decimals = decimals(value) as usize;
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// The same, rounded up. `size` is that of the quantity which the solver worked on.
pub(super) fn up(value: f64, size: f64) -> String {
    let scale = 10_f64.powi(decimals(value));
    let noise = (NOISE * size.abs() * scale).min(0.1);
    nearest((value * scale - noise).ceil() / scale)
}

/// The same, rounded down.
pub(super) fn down(value: f64, size: f64) -> String {
    let scale = 10_f64.powi(decimals(value));
    let noise = (NOISE * size.abs() * scale).min(0.1);
    nearest((value * scale + noise).floor() / scale)
}
