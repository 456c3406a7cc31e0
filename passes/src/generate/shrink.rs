//! Shrinking a failing case by delta debugging: large cuts first, then small ones, then lower
//! numbers, simpler inputs and the default dialect.

use std::ops::Range;

use fxhash::FxHashSet;

use super::source::LINE_NUMBER_MARK;
use super::{Case, Form, Reading};
use crate::brainfuck::dialect::Dialect;
use crate::brainfuck::{Code, Command, Partners};
use crate::lang::Language;

impl Case {
    /// The cases that are one step simpler, the largest steps first. Brackets still match, but a
    /// source program may no longer parse.
    pub fn shrinks(&self) -> impl Iterator<Item = Self> + use<> {
        let case = self.clone();
        edits(self).into_iter().filter_map(move |edit| edit.apply(&case))
    }
}

/// Applies every simplification after which `still_fails` holds, until none does or `give_up`.
pub fn shrink(
    mut case: Case,
    mut still_fails: impl FnMut(&Case) -> bool,
    give_up: impl Fn() -> bool,
) -> Case {
    loop {
        let before = case.clone();
        let mut edits = edits(&case);
        // After a success the search goes on from the same place, since what came before just failed.
        let mut next = 0;
        while let Some(edit) = edits.get(next) {
            if give_up() {
                return case;
            }
            if let Some(candidate) = edit.apply(&case).filter(&mut still_fails) {
                case = candidate;
                let fewer = self::edits(&case);
                next = fewer
                    .iter()
                    .position(|later| later.rank() >= edit.rank())
                    .unwrap_or(fewer.len());
                edits = fewer;
            } else {
                next += 1;
            }
        }
        if case == before {
            return case;
        }
    }
}

/// One step towards a simpler case. None can be undone by another, so shrinking ends.
#[derive(Clone)]
enum Edit {
    KeepInput(usize),
    /// Removes lines of a source program, or bytes of anything else.
    Cut(Range<usize>),
    /// Removes two stretches of commands that belong together, the second after the first.
    CutPair(Range<usize>, Range<usize>),
    /// Replaces the digits at these bytes with a smaller number.
    Lower(Range<usize>, u64),
    CutInput(Range<usize>),
    LowerInput(usize, u8),
    SetDialect(Dialect),
    SetReading(Reading),
}

/// In the order of their [rank](Edit::rank): the largest steps first.
fn edits(case: &Case) -> Vec<Edit> {
    let mut edits = Vec::new();
    if case.inputs.len() > 1 {
        edits.extend((0..case.inputs.len()).map(Edit::KeepInput));
    }
    if is_lines(case) {
        edits.extend(chunks(lines(&case.bytes).count()).map(Edit::Cut));
        edits.extend(numbers(&case.bytes));
    } else {
        // Within a run of one byte, all cuts of one size give the same result.
        let runs = run_lengths(&case.bytes);
        let is_repeat = |cut: &Range<usize>| cut.start > 0 && runs[cut.end - 1] > 2 * cut.len();
        edits.extend(chunks(case.bytes.len()).filter(|cut| !is_repeat(cut)).map(Edit::Cut));
    }
    if case.form == Form::Brainfuck {
        edits.extend(pairs(&case.bytes));
    }
    if let [input] = case.inputs.as_slice() {
        edits.extend(chunks(input.len()).map(Edit::CutInput));
        for (at, &byte) in input.iter().enumerate() {
            edits.extend(smaller(byte.into()).map(|lower| Edit::LowerInput(at, lower as u8)));
        }
    }
    let (now, plain) = (case.dialect, Dialect::GENERATING);
    let dialects = [
        Dialect { cell: plain.cell, ..now },
        Dialect { eof: plain.eof, ..now },
        Dialect { tape: plain.tape, ..now },
    ];
    edits.extend(dialects.into_iter().filter(|&dialect| dialect != now).map(Edit::SetDialect));
    if let Form::Source(now) = &case.form {
        let readings = [
            Reading { literal: false, ..now.clone() },
            Reading { meta: Vec::new(), ..now.clone() },
        ];
        edits.extend(readings.into_iter().filter(|reading| reading != now).map(Edit::SetReading));
    }
    edits.sort_by_key(Edit::rank);
    edits
}

impl Edit {
    /// The kind, then the size from large to small, then the place.
    fn rank(&self) -> (u8, std::cmp::Reverse<usize>, usize) {
        let (kind, size, place) = match self {
            Self::KeepInput(index) => (0, 0, *index),
            Self::Cut(range) => (1, range.len(), range.start),
            Self::CutPair(first, _) => (2, first.len(), first.start),
            Self::CutInput(range) => (3, range.len(), range.start),
            Self::SetDialect(_) | Self::SetReading(_) => (4, 0, 0),
            Self::LowerInput(at, _) => (5, 0, *at),
            Self::Lower(range, _) => (6, 0, range.start),
        };
        (kind, std::cmp::Reverse(size), place)
    }

    /// `None` if it changes nothing, or leaves a bracket unmatched.
    fn apply(&self, original: &Case) -> Option<Case> {
        let mut case = original.clone();
        match self.clone() {
            Self::KeepInput(index) => case.inputs = vec![case.inputs.swap_remove(index)],
            Self::Cut(range) if is_lines(&case) => case.bytes = cut_lines(&case, range),
            Self::Cut(range) => _ = case.bytes.drain(range),
            Self::CutPair(first, second) => {
                _ = [second, first].map(|cut| case.bytes.drain(cut).len())
            }
            Self::Lower(range, number) => {
                _ = case.bytes.splice(range, number.to_string().into_bytes())
            }
            Self::CutInput(range) => _ = case.inputs[0].drain(range),
            Self::LowerInput(at, byte) => case.inputs[0][at] = byte,
            Self::SetDialect(dialect) => case.dialect = dialect,
            Self::SetReading(reading) => case.form = Form::Source(reading),
        }
        let needs_brackets = case.form == Form::Brainfuck && !case.damaged;
        (case != *original && (!needs_brackets || Code::parse(&case.bytes).is_ok())).then_some(case)
    }
}

fn is_lines(case: &Case) -> bool {
    matches!(case.form, Form::Source(_)) && !case.damaged
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

fn words(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(|byte| !byte.is_ascii_alphanumeric())
}

/// Halves, quarters and so on, and the shortest stretches at every place.
fn chunks(length: usize) -> impl Iterator<Item = Range<usize>> {
    let sizes = (2..usize::BITS).map(|power| 1 << power).take_while(move |&size| size <= length);
    let large = sizes.flat_map(move |size| {
        (0..=length - size).step_by(size / 2).map(move |start| start..start + size)
    });
    let small = (1..=3.min(length))
        .flat_map(move |size| (0..=length - size).map(move |start| start..start + size));
    large.chain(small)
}

fn smaller(number: u64) -> impl Iterator<Item = u64> {
    let mut candidates = vec![0, 1, number / 2];
    candidates.dedup();
    candidates.into_iter().filter(move |&candidate| candidate < number)
}

/// Lowers the numbers that stand alone, which leaves the names of registers and labels as they are.
fn numbers(bytes: &[u8]) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut start = 0;
    for word in words(bytes) {
        if let Some(number) = str::from_utf8(word).ok().and_then(|word| word.parse().ok()) {
            edits
                .extend(smaller(number).map(|lower| Edit::Lower(start..start + word.len(), lower)));
        }
        start += word.len() + 1;
    }
    edits
}

/// For each byte, how many equal ones end there.
fn run_lengths(bytes: &[u8]) -> Vec<usize> {
    bytes.chunk_by(|left, right| left == right).flat_map(|run| 1..=run.len()).collect()
}

/// Whole loops, the two brackets of each, and each move with the one that takes it back. Of a run of
/// such pairs, as in `[[[` with `]]]`, it takes 1, 2, 4 and so on at once.
fn pairs(code: &[u8]) -> Vec<Edit> {
    let brackets = Partners::by(code, |&byte| Command::from_byte(byte));
    let (mut pairs, mut moves) = (Vec::new(), Vec::<usize>::new());
    for (at, &command) in code.iter().enumerate() {
        match command {
            b']' => pairs.extend(brackets.as_ref().map(|brackets| (brackets.get(at), at))),
            b'<' | b'>' => match moves.pop_if(|&mut last| code[last] != command) {
                Some(last) => pairs.push((last, at)),
                None => moves.push(at),
            },
            _ => {}
        }
    }
    let mut edits = Vec::new();
    let encloses = |inner: &(usize, usize), outer: &(usize, usize)| {
        (outer.0 + 1, outer.1 - 1) == *inner && code[outer.0] == code[inner.0]
    };
    for run in pairs.chunk_by(encloses) {
        let (first, last) = run[run.len() - 1];
        edits.extend((code[first] == b'[').then_some(Edit::Cut(first..last + 1)));
        let counts = (0..=run.len().ilog2()).map(|power| 1 << power);
        edits.extend(counts.map(|n| Edit::CutPair(first..first + n, last + 1 - n..last + 1)));
    }
    edits
}

fn cut_lines(case: &Case, cut: Range<usize>) -> Vec<u8> {
    let is_micro =
        matches!(&case.form, Form::Source(reading) if reading.language == Language::Micro);
    let renumber = |line: &[u8]| {
        let instruction = str::from_utf8(line).ok()?.trim_end().strip_suffix(LINE_NUMBER_MARK)?;
        let (letter, number) = instruction.split_once(' ')?;
        let number: usize = number.parse().ok()?;
        let removed_before = number.saturating_sub(cut.start + 1).min(cut.len());
        Some(format!("{letter} {}{LINE_NUMBER_MARK}\n", number - removed_before).into_bytes())
    };
    let outside = || lines(&case.bytes).enumerate().filter(|(index, _)| !cut.contains(index));
    let used: FxHashSet<&[u8]> = outside().flat_map(|(_, line)| words(line)).collect();
    // A label that is still in use stays, or nearly every large cut would be refused.
    let stays = |line: &[u8]| match line.trim_ascii() {
        [b':' | b'@', name @ ..] | [name @ .., b':'] => used.contains(name),
        _ => false,
    };
    let kept =
        lines(&case.bytes).enumerate().filter(|(index, line)| !cut.contains(index) || stays(line));
    kept.flat_map(|(_, line)| renumber(line).filter(|_| is_micro).unwrap_or_else(|| line.to_vec()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn case(form: Form, program: &str, inputs: &[&[u8]]) -> Case {
        let inputs = inputs.iter().map(|input| input.to_vec()).collect();
        Case {
            form,
            bytes: program.into(),
            damaged: false,
            dialect: Dialect::RUNNING,
            inputs,
            choices: 0,
        }
    }

    #[test]
    fn program_input_and_dialect_all_shrink() {
        let large = case(Form::Brainfuck, ",>>++[-<[.,]+>]<<.[-]", &[b"abc", b"xy\xf0z"]);
        let fails = |case: &Case| {
            let high = case.inputs.concat().contains(&0xf0);
            high && case.bytes.windows(2).any(|pair| pair == b".,")
        };
        let small = shrink(large, fails, || false);
        assert_eq!(
            small,
            Case { dialect: Dialect::GENERATING, ..case(Form::Brainfuck, ".,", &[b"\xf0"]) }
        );
    }

    #[test]
    fn deep_nesting_shrinks_in_few_tries() {
        let deep = format!("+{}.-{}", "[".repeat(5000), "]".repeat(5000));
        let mut tries = 0;
        let fails = |case: &Case| {
            tries += 1;
            case.bytes.iter().filter(|&&byte| byte == b'[').count() > 300
        };
        let small = shrink(case(Form::Brainfuck, &deep, &[b""]), fails, || false);
        assert!(small.bytes.len() == 602 && tries < 500, "{} after {tries}", small.bytes.len());
    }

    #[test]
    fn a_cut_spares_the_labels_in_use() {
        let form = Form::Source(Reading::plain(Language::SixRegister));
        let program = case(form, "GOTO to1\nto2:\nGOTO to2\nto1:\n", &[]);
        assert_eq!(Edit::Cut(1..4).apply(&program).unwrap().bytes, b"GOTO to1\nto1:\n");
        assert_eq!(Edit::Cut(3..4).apply(&program), None);
    }

    #[test]
    fn micro_jumps_follow_their_lines() {
        let form = Form::Source(Reading::plain(Language::Micro));
        let program = case(form, "J 5 ; line\nR\nR\nL 3 ; line\nW\nJ 1 ; line\n", &[]);
        assert_eq!(
            Edit::Cut(1..3).apply(&program).unwrap().bytes,
            b"J 3 ; line\nL 2 ; line\nW\nJ 1 ; line\n"
        );
    }
}
