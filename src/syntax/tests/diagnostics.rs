use tapesmith_passes::brainfuck::dialect::Eof;
use tapesmith_passes::lang::{MAX_INSTRUCTIONS, Word};

use super::*;
use crate::syntax::end_of_input_warning;

fn asm(text: &str) -> Case {
    case(Language::SixRegister, text)
}

#[test]
fn an_error_shows_its_line_and_a_suggestion() {
    let case = asm("loop:\n    GOTO lop\n");
    let expected = "\
error: unknown label `lop`; did you mean `loop`?
  ┌─ test:2:10
  │
2 │     GOTO lop
  │          ^^^

";
    assert_eq!(case.source.render_plain(&case.diagnostics()), expected);
}

#[test]
fn a_bad_line_hides_no_other_and_keeps_its_label() {
    assert_eq!(asm(r"x: FROB \ GOTO x \ x: NOP \ ADD A \ GOTO y").bad_lines(), [1, 3, 4, 5]);
}

#[test]
fn the_first_fifty_errors_are_reported_from_either_pass() {
    let case = asm(&"FROB\nx:\n".repeat(200));
    assert_eq!(case.bad_lines(), [1].into_iter().chain(3..=51).collect::<Vec<_>>());
    assert_eq!(case.diagnostics()[50].message, "only the first 50 errors are shown");
    assert_eq!(asm(&"FROB\n".repeat(50)).diagnostics().len(), 50);
}

#[test]
fn too_many_instructions_are_refused() {
    let case = asm(&"NOP\n".repeat(MAX_INSTRUCTIONS + 1));
    case.says("NOP", "limit of 1000000 instructions");
    assert_eq!(case.bad_lines(), [MAX_INSTRUCTIONS + 1]);
}

#[test]
fn a_huge_or_binary_line_is_not_echoed() {
    for text in ["x".repeat(100_000), format!("PUSH {}", "1 ".repeat(100_000)), "\x1b[2J".into()] {
        let case = asm(&text);
        let rendered = case.source.render_plain(&case.diagnostics());
        assert!(rendered.contains("test:1:") && rendered.len() < 300, "{rendered}");
        assert!(!rendered.contains('\x1b'));
    }
}

#[test]
fn the_flag_overrides_the_word_line() {
    let mut case = asm(r"NOP \ ;Word : U8 is enough \ ; word: a thing that we read");
    assert_eq!(case.program().word(), Word::U8);
    case.options.word = Some(Word::I32);
    assert_eq!(case.program().word(), Word::I32);
    assert_eq!(asm("").program().word(), Word::I16);
}

#[test]
fn a_word_that_the_language_lacks_is_refused() {
    asm("; word: u64").says("u64", "has no word `u64`");
    asm(r"; word: u8 \ ; word: i8").says("i8", "already `u8`");
    case(Language::Micro, "; word: i8").says("i8", "it has u16, u8, u32");
    let mut masfix = case(Language::Masfix, "ld 1");
    masfix.options.word = Some(Word::U8);
    masfix.says("", "Masfix has no word `u8`, which `--word` asks for");
}

#[test]
fn a_compiled_mcpc_read_is_warned_of() {
    let warning = |text, eof| end_of_input_warning(&case(Language::Mcpc, text).program(), eof);
    assert!(warning("R1 = read", Eof::Zero).unwrap().message.contains("the byte 0,"));
    assert!(warning("R1 = read", Eof::MinusOne).unwrap().message.contains("the byte 255,"));
    assert_eq!(warning("R1 = poll", Eof::Zero), None);
}
