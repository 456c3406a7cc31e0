use encoding_rs::WINDOWS_1252;

use super::*;
use crate::syntax::Decoded;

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

/// The text in both byte orders, with and without a byte-order mark.
fn in_utf16(text: &str) -> Vec<Vec<u8>> {
    let texts = [text.to_owned(), format!("\u{feff}{text}")];
    let orders = [u16::to_le_bytes, u16::to_be_bytes];
    let encode = |text: &String| orders.map(|order| text.encode_utf16().flat_map(order).collect());
    texts.iter().flat_map(encode).collect()
}

#[test]
fn utf16_is_found_among_comments_in_any_script() {
    let comments = ["Это комментарий", "孝字对一个程序的说明", "यह एक टिप्पणी है", "⬫ ␫ 😀"];
    for comment in comments {
        for text in [
            format!("{comment}\n++++[>++<-]>."),
            format!("{}\n,[.,]", comment.repeat(1_000)),
            format!("; {}\nWRITE #65\n", comment.repeat(50)),
        ] {
            for file in in_utf16(&text) {
                assert!(Decoded::new(file).as_bytes() == text.as_bytes(), "{comment}");
            }
        }
    }
}

#[test]
fn zeros_in_a_file_of_bytes_do_not_make_it_utf16() {
    let arguments = [b",[.,]!".as_slice(), &b"a\0".repeat(100)].concat();
    let files = [&arguments, b",.!a\0b\0c\0d".as_slice(), b"a\0++++.", b"++.\0\0\0", b"+ + .\0"];
    for file in files {
        assert_eq!(Decoded::new(file.to_vec()).as_bytes(), file);
    }
}

#[test]
fn the_input_after_a_bang_is_split_off_after_decoding() {
    for file in in_utf16("Слово ,[.,]!héllo") {
        let mut decoded = Decoded::new(file);
        assert_eq!(decoded.split_off_input(0), Some("héllo".into()));
        assert_eq!(decoded.text(), "Слово ,[.,]");
    }
    let mut binary = Decoded::new(b"\xef\xbb\xbf,[.,]!\xff\0\r\n".to_vec());
    assert_eq!(binary.split_off_input(0), Some(b"\xff\0\r\n".into()));
}

#[test]
fn a_string_keeps_its_typography() {
    let text = "WRITE\u{a0}\"it’s \\\"–\u{a0}\" ; it’s\nWRITE '\"'\u{a0}; \"\nWRITE “a”";
    case(Language::SixRegister, text).prints("it’s \"–\u{a0}\"a");
}
