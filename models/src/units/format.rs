//! Numbers for people: few digits, a fitting unit, and never a small value shown as zero.

use super::Dimension::{self, *};

/// `value` to `digits` significant digits, with an exponent only where that is shorter to read.
pub fn significant(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return if value.is_nan() { "-" } else { "infinite" }.to_owned();
    }
    let scientific = format!("{value:.*e}", digits.saturating_sub(1));
    let Some((mantissa, Ok(exponent))) = scientific.split_once('e').map(|(m, e)| (m, e.parse::<i32>()))
    else {
        return scientific;
    };
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    match usize::try_from(digits as i32 - 1 - exponent).unwrap_or(0) {
        decimals if (-3..7).contains(&exponent) => trimmed(&format!("{value:.decimals$}")),
        _ => format!("{}e{exponent}", trimmed(mantissa)),
    }
}

/// A count with its thousands set apart.
pub fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// The unit in which values of some size are best shown.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DisplayUnit {
    /// Empty for a plain number.
    pub symbol: &'static str,
    size: f64,
}

impl DisplayUnit {
    /// The unit for SI values near `typical`.
    pub fn new(dimension: Dimension, typical: f64) -> Self {
        // Each unit, its size, and the value from which it takes over.
        let ladder: &[(&'static str, f64, f64)] = match dimension {
            Ratio => &[("", 1.0, 0.0)],
            Length => &[("mm", 1e-3, 0.0), ("m", 1.0, 0.5)],
            Volume => &[("L", 1e-3, 0.0), ("m3", 1.0, 1.0)],
            Time => &[("ms", 1e-3, 0.0), ("s", 1.0, 0.5), ("h", 3600.0, 1e4), ("years", 31_557_600.0, 1e7)],
            Angle => &[("deg", std::f64::consts::PI / 180.0, 0.0)],
            Energy => &[("J", 1.0, 0.0), ("kJ", 1e3, 1e3), ("MJ", 1e6, 1e6)],
            SpecificEnergy => &[("MJ/kg", 1e6, 0.0)],
            Pressure => &[("kPa", 1e3, 0.0), ("MPa", 1e6, 5e6)],
            GaugePressure => &[("MPa gauge", 1e6, 0.0)],
            AbsolutePressure => &[("kPa abs", 1e3, 0.0), ("MPa abs", 1e6, 5e6)],
            StressIntensity => &[("MPa sqrt(m)", 1e6, 0.0)],
            _ => &[],
        };
        let typical = if typical.is_normal() { typical.abs() } else { 1.0 };
        let rung = ladder.iter().rev().find(|(.., from)| typical >= *from);
        let (symbol, size) = rung.map_or((dimension.symbol(), 1.0), |&(symbol, size, _)| (symbol, size));
        Self { symbol, size }
    }

    /// An SI value in this unit.
    pub fn convert(self, value: f64) -> f64 {
        value / self.size
    }

    /// The number alone, for a column whose heading has the unit.
    pub fn number(self, value: f64) -> String {
        significant(self.convert(value), 4)
    }

    /// A heading such as `range (m)`.
    pub fn heading(self, name: &str) -> String {
        match self.symbol {
            "" => name.to_owned(),
            symbol => format!("{name} ({symbol})"),
        }
    }
}

impl Dimension {
    /// An SI value with a fitting unit, to five digits.
    pub fn show(self, value: f64) -> String {
        let unit = DisplayUnit::new(self, value);
        let number = significant(unit.convert(value), 5);
        match unit.symbol.is_empty() || !value.is_finite() {
            true => number,
            false => format!("{number} {}", unit.symbol),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_digits() {
        for (value, text) in [
            (3e-9, "3e-9"),
            (0.0, "0"),
            (225.5947, "225.6"),
            (-0.012_345_6, "-0.01235"),
            (9.9999, "10"),
            (20_054.4, "20054"),
            (1.234_56e12, "1.235e12"),
        ] {
            assert_eq!(significant(value, 4), text);
        }
        assert_eq!(grouped(1_002_003), "1,002,003");
        assert_eq!(GaugePressure.show(35e6), "35 MPa gauge");
    }
}
