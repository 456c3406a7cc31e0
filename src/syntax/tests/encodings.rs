use encoding_rs::WINDOWS_1252;

use super::*;

const PROGRAM: &str = "; café\nMOV A -3\nADD A 'K'\nWRITE A\nWRITE ' '\n";

#[track_caller]
fn reads_the_same(bytes: &[u8]) {
    Case { source: Source::decode("test", bytes), ..case(Language::SixRegister, "") }.prints("H ");
}

#[test]
fn every_encoding_gives_the_same_text() {
    let marked = format!("\u{feff}{PROGRAM}");
    let mut files = vec![marked.clone().into_bytes(), WINDOWS_1252.encode(PROGRAM).0.into_owned()];
    for text in [PROGRAM, &marked] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    for file in files {
        assert_eq!(Source::decode("test", &file).text(), PROGRAM);
    }
}

#[test]
fn line_ends_spaces_and_typography_change_nothing() {
    let changes =
        [("\n", "\r\n"), ("\n", "\r"), ("A ", "A\t"), (" ", "\u{a0}"), ("'", "’"), ("-", "–")];
    for (typed, saved) in changes {
        let text = PROGRAM.replace(typed, saved);
        reads_the_same(text.as_bytes());
        reads_the_same(&WINDOWS_1252.encode(&text).0);
    }
    reads_the_same(PROGRAM.replace('-', "−").replace("'K'", "‘K’").as_bytes());
    reads_the_same(PROGRAM.trim_end().as_bytes());
    reads_the_same(format!("{PROGRAM}\x1a").as_bytes());
}

#[test]
fn a_crlf_is_one_line_of_micro_assembly() {
    case(Language::Micro, "L 65\r\n= 65\r\nW\r\nJ 6\r\nW\r\n+ 1\r\nW").prints("B");
}
