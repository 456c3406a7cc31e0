//! Showing bytes in a report, with long runs counted.

/// How many bytes an excerpt shows.
const EXCERPT_BYTES: usize = 72;
/// A run is counted if its unit is at most this long, and it has this many units and bytes.
const MAX_UNIT: usize = 8;
const MIN_UNITS: usize = 8;
const MIN_RUN_BYTES: usize = 32;

/// Cuts bytes into pieces, each with how often it repeats. Only long runs have a count above 1.
pub fn counted(bytes: &[u8]) -> Vec<(&[u8], usize)> {
    let run = |rest: &[u8], unit: usize| {
        let count = rest.chunks_exact(unit).take_while(|chunk| *chunk == &rest[..unit]).count();
        (count >= MIN_UNITS && count * unit >= MIN_RUN_BYTES).then_some((unit, count))
    };
    let (mut pieces, mut plain, mut at) = (Vec::new(), 0, 0);
    while at < bytes.len() {
        let Some((unit, count)) = (1..=MAX_UNIT).find_map(|unit| run(&bytes[at..], unit)) else {
            at += 1;
            continue;
        };
        pieces.extend([(&bytes[plain..at], 1), (&bytes[at..at + unit], count)]);
        at += unit * count;
        plain = at;
    }
    pieces.push((&bytes[plain..], 1));
    pieces.retain(|(piece, _)| !piece.is_empty());
    pieces
}

/// Bytes in double quotes, with escapes that `printf` reads: `"ab" + "\x01" x 1024`.
pub fn quote(bytes: &[u8]) -> String {
    let piece = |(piece, count)| match count {
        1 => plain(piece),
        _ => format!("{} x {count}", plain(piece)),
    };
    let pieces: Vec<String> = counted(bytes).into_iter().map(piece).collect();
    if pieces.is_empty() { plain(&[]) } else { pieces.join(" + ") }
}

/// The part of some bytes around `focus`, quoted.
pub(super) fn excerpt(bytes: &[u8], focus: usize) -> String {
    let end = bytes.len().min(EXCERPT_BYTES.max(focus + EXCERPT_BYTES / 3));
    let start = end.saturating_sub(EXCERPT_BYTES);
    let dots = |cut| if cut { "..." } else { "" };
    format!("{}{}{}", dots(start > 0), plain(&bytes[start..end]), dots(end < bytes.len()))
}

fn plain(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii().to_string().replace("\\'", "'"))
}

#[test]
fn only_long_runs_are_counted() {
    assert_eq!(quote(b""), r#""""#);
    assert_eq!(quote(b"aaaaaaaaaa'\n"), r#""aaaaaaaaaa'\n""#);
    let long = [b"x".to_vec(), vec![1; 1024], b"ab".repeat(50), b"a".to_vec()].concat();
    assert_eq!(quote(&long), r#""x" + "\x01" x 1024 + "ab" x 50 + "a""#);
}
