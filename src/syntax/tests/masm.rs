use tapesmith_passes::brainfuck::dialect::{Eof, Width};

use super::*;

fn masm(text: &str) -> Case {
    case(Language::Micro, text)
}

#[test]
fn spaces_are_free_and_s_is_d() {
    masm(r"L65 \ S @ 7 \ l 7 \ D@1 \ L *1 \ +1 \ W").prints("B");
}

#[test]
fn a_skip_passes_one_line_even_a_blank_one() {
    masm("L 65\n= 65\n\nW\n< 66\n; a comment\nW\n> 64\nW").prints("AA");
}

#[test]
fn comparisons_are_unsigned_and_words_wrap() {
    masm(r"L 0 \ - 1 \ > 65534 \ W \ + 66 \ W").prints("A");
}

#[test]
fn a_jump_outside_the_program_halts() {
    for jump in ["J 0", "J 4", "J 99999999999", "J @0"] {
        masm(&format!("L 65\n{jump}\nW")).prints("");
    }
}

#[test]
fn an_address_may_exceed_the_word_but_an_immediate_may_not() {
    masm(r"; word: u8 \ L 65 \ D @256 \ L @0 \ W \ L @256 \ W").prints("\0A");
    masm(r"; word: u8 \ L 256").says("256", "does not fit");
    masm("L -1").says("-", "expected a number, `@` or `*`");
    masm("D 5").says("5", "expected `@` or `*`");
    masm("X 5").says("X", "unknown instruction");
}

#[test]
fn under_minus_one_the_byte_255_ends_input_only_on_8_bit_cells() {
    let mut case = masm(r"R \ = 65535 \ W \ R \ = 65535 \ W").input([255]);
    case.dialect.eof = Eof::MinusOne;
    case.prints("");
    case.dialect.cell = Width::W16;
    case.prints([255]);
}
