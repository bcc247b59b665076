//! Numbers as a reader wants them.

/// What stands for a value that there is none of.
pub(crate) const NONE: &str = "-";

/// `value` with its thousands grouped, and without a sign where it rounds to zero.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() || value.abs() >= 1e15 {
        return format!("{value:.3e}");
    }
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let negative = value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c));
    let mut text = String::from(if negative { "-" } else { "" });
    for (i, digit) in whole.chars().enumerate() {
        if i > 0 && (whole.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

pub(crate) fn money(value: f64) -> String {
    fixed(value, 2)
}

/// The decimals that show `largest` to four figures, from 1 to 4.
pub(crate) fn decimals_for(largest: f64) -> usize {
    (3.0 - largest.abs().log10().floor()).clamp(1.0, 4.0) as usize
}

pub(crate) fn amount(value: f64) -> String {
    fixed(value, decimals_for(value))
}

/// Hours to two decimals at most: "12", "0.25".
pub(crate) fn hours(value: f64) -> String {
    fixed(value, 2).trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// A share in per cent, with at least two figures down to a millionth of one.
pub(crate) fn percent(share: f64) -> String {
    let value = 100.0 * share;
    match value.abs() {
        0.0 => "0 %".to_owned(),
        size if size < 1e-6 => "<0.000001 %".to_owned(),
        size => format!("{} %", fixed(value, (1.0 - size.log10().floor()).clamp(2.0, 6.0) as usize)),
    }
}

pub(crate) fn or_none(value: Option<f64>, show: fn(f64) -> String) -> String {
    value.map_or_else(|| NONE.to_owned(), show)
}

/// "1 period", "8,784 periods".
pub(crate) fn count(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", fixed(number as f64, 0))
}

/// The least and the greatest of the finite values.
pub(crate) fn range(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// "1.5 to 2.0", or one number where the ends look the same.
pub(crate) fn span((low, high): (f64, f64), decimals: usize) -> String {
    let (low, high) = (fixed(low, decimals), fixed(high, decimals));
    if low == high { low } else { format!("{low} to {high}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_are_grouped_and_zero_has_no_sign() {
        assert_eq!(fixed(-1234567.891, 2), "-1,234,567.89");
        assert_eq!(fixed(999.996, 2), "1,000.00");
        assert_eq!(fixed(-1e-9, 2), "0.00");
    }

    #[test]
    fn a_small_share_never_reads_as_zero() {
        let shown = [0.33445, 1.1e-5, 1e-12, 0.0].map(percent);
        assert_eq!(shown[1..], ["0.0011 %", "<0.000001 %", "0 %"]);
        assert!(shown[0].starts_with("33.4"));
    }
}
