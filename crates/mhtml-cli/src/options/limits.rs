//! The options that bound a render.

use std::time::Duration;

use mhtml_eval::Limits;

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitOptions {
    /// How deeply calls, includes and rescans may nest [default: 10000]
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,

    /// The memory that a page may use, as in 64M [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<usize>,

    /// How many calls and loop rounds a page may run
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// How long a page may run
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub(crate) timeout: Option<Duration>,
}

impl LimitOptions {
    /// The given limits, and `defaults` for the rest.
    pub(crate) fn over(&self, defaults: Limits) -> Limits {
        let limits = self.max_depth.into_iter().fold(defaults.naming_flags(), Limits::depth);
        let limits = self.max_memory.into_iter().fold(limits, Limits::memory);
        let limits = self.max_steps.into_iter().fold(limits, Limits::steps);
        self.timeout.into_iter().fold(limits, Limits::timeout)
    }
}

/// Reads a number of bytes, or of `K`, `M` or `G`, which are powers of 1024.
pub(crate) fn parse_size(text: &str) -> Result<usize, &'static str> {
    const FORM: &str = "expected a whole number, with K, M or G after it or not";
    let unit = text.trim_start_matches(|character: char| character.is_ascii_digit());
    let number = &text[..text.len() - unit.len()];
    let shift = match unit.to_ascii_uppercase().as_str() {
        _ if number.is_empty() => return Err(FORM),
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return Err(FORM),
    };
    let size = number.parse().ok().and_then(|number: usize| number.checked_mul(1 << shift));
    size.ok_or("the size is too large")
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above zero")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_powers_of_1024() {
        let sizes = ["5", "2k", "64M", "1GiB"].map(parse_size);
        assert_eq!(sizes, [Ok(5), Ok(2048), Ok(64 << 20), Ok(1 << 30)]);
    }

    #[test]
    fn malformed_sizes_and_times_are_refused() {
        for size in ["", "M", "-1", "1.5G", "3X", "é", "99999999999999999999", "99999999999G"] {
            assert!(parse_size(size).is_err(), "{size}");
        }
        for time in ["", "0", "-1", "NaN", "inf", "1e300", "2s"] {
            assert!(parse_seconds(time).is_err(), "{time}");
        }
    }
}
