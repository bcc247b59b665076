//! Numbers as they are written into a case.

/// To so many significant digits, which hides the noise of converting units.
pub(super) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// To four significant digits, and never so that a flow carries less than its load.
pub(super) fn rounded_up(flow: f64) -> f64 {
    let nearest = rounded(flow, 4);
    if nearest >= tidy(flow) {
        nearest
    } else {
        rounded(nearest + 10_f64.powf(flow.log10().floor() - 3.0), 4)
    }
}

pub(super) fn tidy(value: f64) -> f64 {
    rounded(value, 10)
}
