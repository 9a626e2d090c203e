//! Numbers, counts and paths as people read them.

use std::path::Path;

use adaro_solver::io::printable;

/// Enough to tell bounds apart at any usual gap, and few enough to hide rounding. JSON has every digit.
const SIGNIFICANT_DIGITS: usize = 9;

pub(crate) fn number(value: f64) -> String {
    rounded(value, SIGNIFICANT_DIGITS)
}

pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let value = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    if value == 0.0 || (1e-4..1e12).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

pub(crate) fn optional(value: Option<f64>) -> String {
    value.map_or_else(|| "-".into(), number)
}

pub(crate) fn percentage(share: Option<f64>) -> String {
    match share.map(|share| 100.0 * share) {
        None => "-".into(),
        Some(..1e-7) => "0%".into(),
        Some(percent) => rounded(percent, 3) + "%",
    }
}

/// `1 row` or `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn path_text(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_noise_is_hidden() {
        assert_eq!([33_679.999_999_999_9, -0.0, 0.1 + 0.2, 2.5e-7].map(number), ["33680", "0", "0.3", "2.5e-7"]);
        assert_eq!([None, Some(1e-16), Some(0.123_456)].map(percentage), ["-", "0%", "12.3%"]);
    }
}
