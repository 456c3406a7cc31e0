//! Parsers for the values that flags take: seconds, counts, sizes, tapes and shards.

use std::time::Duration;

use tapesmith_passes::brainfuck::dialect::TapeShape;

/// Far beyond any use, and small enough to add to any instant.
const MAX_SECONDS: f64 = 1e9;

/// `2` or `0.5`.
pub fn seconds(text: &str) -> Result<Duration, String> {
    match text.strip_suffix('s').unwrap_or(text).parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.min(MAX_SECONDS))),
        _ => Err("expected a number of seconds, such as 10 or 0.5".into()),
    }
}

/// `5000`, `1_000_000` or `5e9`.
pub fn count(text: &str) -> Result<u64, String> {
    let digits = text.replace('_', "");
    let (number, power) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
    let scale = power.parse().ok().and_then(|power| 10u64.checked_pow(power));
    (scale.and_then(|scale| scale.checked_mul(number.parse().ok()?)))
        .ok_or_else(|| "expected a whole number below 2^64, such as 5000 or 1e9".into())
}

/// `30000`, `64K`, `16M` or `4GiB`.
pub fn bytes(text: &str) -> Result<u64, String> {
    let digits = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    let unit: Option<u64> = match text[digits..].to_ascii_lowercase().as_str() {
        "" | "b" => Some(1),
        "k" | "kb" | "kib" => Some(1 << 10),
        "m" | "mb" | "mib" => Some(1 << 20),
        "g" | "gb" | "gib" => Some(1 << 30),
        _ => None,
    };
    let size = unit.and_then(|unit| unit.checked_mul(text[..digits].parse().ok()?));
    size.filter(|&size| size > 0)
        .ok_or_else(|| "expected a size in bytes, such as 30000, 64K or 4G".into())
}

/// `right`, `both` or `wrap:N`.
pub fn tape(text: &str) -> Result<TapeShape, String> {
    match (text, text.strip_prefix("wrap:").map(str::parse)) {
        ("right", _) => Ok(TapeShape::Right),
        ("both", _) => Ok(TapeShape::Both),
        (_, Some(Ok(cells))) => Ok(TapeShape::Wrap(cells)),
        _ => Err(format!("expected right, both or wrap:N, with N from 1 to {}", u32::MAX)),
    }
}

/// `K/N`: the Kth of N equal parts of some work, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// Counted from 0.
    pub index: u32,
    pub count: u32,
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(k, n)| (k.parse::<u32>(), n.parse::<u32>())) {
            Some((Ok(k), Ok(count))) if (1..=count).contains(&k) => {
                Ok(Self { index: k - 1, count })
            }
            _ => Err("expected K/N with K from 1 to N, such as 2/8".into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        assert_eq!(seconds("inf"), seconds("1e300"));
        assert!(["-1", "nan", "", "1m"].iter().all(|text| seconds(text).is_err()));
    }

    #[test]
    fn counts() {
        assert_eq!(["0", "1_000", "5e9"].map(count), [Ok(0), Ok(1000), Ok(5_000_000_000)]);
        assert_eq!(count("18446744073709551615"), Ok(u64::MAX));
        assert!(["", "e3", "-1", "1.5", "1e-1", "2e19"].iter().all(|text| count(text).is_err()));
    }

    #[test]
    fn sizes() {
        assert_eq!(
            (bytes("30000"), bytes("64k"), bytes("4GiB")),
            (Ok(30000), Ok(65536), Ok(4 << 30))
        );
        assert!(["0", "K", "1T", "-1", "99999999999G"].iter().all(|text| bytes(text).is_err()));
    }

    #[test]
    fn tapes_and_shards() {
        assert_eq!(tape("wrap:7"), Ok(TapeShape::Wrap(7.try_into().unwrap())));
        assert!(["wrap:0", "wrap", "left"].iter().all(|text| tape(text).is_err()));
        assert_eq!("8/8".parse(), Ok(Shard { index: 7, count: 8 }));
        assert!(["0/8", "9/8", "1/0", "1"].iter().all(|text| text.parse::<Shard>().is_err()));
    }
}
