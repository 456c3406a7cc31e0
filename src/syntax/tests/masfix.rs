//! The first five tests check the results that the specification works out.

use tapesmith_passes::brainfuck::dialect::Eof;

use super::*;

fn masfix(text: &str) -> Case {
    case(Language::Masfix, text)
}

#[test]
fn basic_instructions_are_assignments() {
    masfix(r"ld 5 \ outur").prints("5");
    masfix(r"str 9 \ movm \ outuh").prints("9");
    masfix(r"ld 5 \ strrs 2 \ outum").prints("3");
    masfix(r"ld 5 \ str 4 \ ldamt 2 \ outur").prints("13");
    masfix(r"ld 8 \ lda 1 \ str 6 \ strtrs 5 \ outum").prints("24");
}

#[test]
fn branches_compare_with_zero() {
    masfix(r"beq x \ outc 78 \ :x outc 89").prints("Y");
    masfix(r"lds 1 \ bmge x \ outc 78 \ :x outc 89").prints("Y");
    let beyond = Fault::BeyondEnd { target: 1 << 15, end: 3 };
    assert_eq!(masfix(r"lds 1 \ str 1 \ brltm< 15").fault().0, beyond);
    masfix(r"str 1 \ brltm< 15 \ outc 89").prints("Y");
}

#[test]
fn condition_loads_give_0_or_1() {
    masfix(r"ld 56 \ seq 56 \ outum \ seq 57 \ outum").prints("10");
    masfix(r"ld 3 \ str 9 \ lmltra 7 \ outur \ ld 2 \ lmltra 7 \ outur").prints("10");
}

#[test]
fn input_is_taken_and_peeked() {
    let reads =
        r"inc \ outcr \ incm \ outcm \ inum \ inl \ inc \ outcr \ ipc \ outcr \ inu \ outur";
    masfix(&format!("{reads}\ninc\noutcr")).input("xa065Ab\n-u \n").prints("xa-u0u");
    masfix(r"inum \ inl \ inc \ swap \ outcr \ outcmt 2 \ outurs 30")
        .input("065Ab\n-")
        .prints("AZ35");
    // Run whole, the example has 0 in r when it swaps, and not the '-' that its comments assume.
    masfix(r"inc \ incm \ inum \ inl \ inc \ ipc \ inu \ swap \ outcr \ outcmt 2 \ outurs 30")
        .input("xa065Ab\n-u \n")
        .prints("A\x0035");
}

#[test]
fn bitwise_operations_on_13() {
    let results = [
        ("ldr& 10", 0b1000),
        ("ldr| 17", 0b11101),
        ("ld^ 6", 0b1011),
        ("ld> 2", 0b11),
        ("ld< 3", 0b1101000),
        ("ld. 2", 1),
        ("ld. 1", 0),
    ];
    for (instruction, result) in results {
        masfix(&format!("ld 13\n{instruction}\noutur")).prints(result.to_string());
    }
}

#[test]
fn counts_are_taken_modulo_32() {
    masfix(r"ld 3 \ outur< 33 \ outur< 16 \ str 33 \ ld<m \ outur \ str 31 \ ld>m \ outur")
        .prints("6060");
}

#[test]
fn literal_counts_are_taken_modulo_64() {
    masfix(r"ld 3 \ outur< 33 \ outur> 32 \ outur. 32 \ outur< 65 \ str 33 \ ld<m \ outur")
        .literal()
        .prints("00060");
    masfix(r"ld 1 \ outup< 33").literal().prints("0");
}

#[test]
fn a_character_is_an_immediate() {
    masfix(
        r"outc 'o' \ outc'k' \ outc ';' ; a comment \ outc ' ' \ outc '%' \ ld '(' \ outcra '\t'",
    )
    .prints("ok; %1");
    masfix(r#"outc '\n' \ outc '\r' \ outc '\0' \ outc '\\' \ outc '\"' \ outc '"' \ outc '\''"#)
        .prints("\n\r\0\\\"\"'");
    masfix("outc 'ab'").says("'ab'", "one ASCII character");
    masfix("outc 'é'").says("'é'", "one ASCII character");
    masfix(r"outc '\q'").says("q", "the escapes are");
    masfix("outc 'a").says("'", "not closed");
    masfix(r#"outc "a""#).says(r#""a""#, "single quotes");
}

#[test]
fn literal_comparisons_overflow() {
    let text = r"ld 32768 \ slt 1 \ outum \ sgt 1 \ outum \ sab 1 \ outum";
    masfix(text).prints("101");
    masfix(text).literal().prints("011");
}

#[test]
fn numbers_saturate_and_lines_end_with_the_input() {
    let mut case = masfix(r":x inu \ outur \ outc 32 \ inl \ ipc \ lda 1 \ lab 1 \ bne x")
        .input("65535\n65536\n65540\n9999999\nx\n65529");
    for eof in [Eof::Zero, Eof::MinusOne] {
        case.dialect.eof = eof;
        case.prints("65535 65535 65535 65535 0 65529 ");
    }
}

#[test]
fn the_head_wraps_and_p_is_the_current_instruction() {
    masfix(r"movs 1 \ strp \ outum \ outuh \ jmpa 2 \ outc 78 \ outu end").prints("1655357");
}

#[test]
fn a_jump_beyond_end_is_a_fault() {
    masfix(r"jmp 2 \ outc 78").prints("");
    assert_eq!(masfix("jmp 2").fault(), (Fault::BeyondEnd { target: 2, end: 1 }, "jmp 2"));
}

#[test]
fn every_malformed_instruction_is_refused() {
    let bad = "ld, ld7, ldr 9, ldr&, ld&, ldaa 1, ld 1 2, ld -5, ld 65536, ld 0x10, outca 5, b 1, \
               beqa 1, lheq 1, inch, inc 1, inlr, swapr, jmppp, LD 1, ld nowhere";
    assert_eq!(masfix(&bad.replace(", ", "\n")).bad_lines(), Vec::from_iter(1..=21));
    masfix("loop:").says("loop:", "as in `:loop`");
    masfix("ld m").says("m", "a register is a suffix");
    masfix("l eq").says("eq", "as in `lmeq 5`, `lmeqr` or `lmeqrt 5`");
    masfix("ld 05").says("05", "leading zero");
}

#[test]
fn a_label_needs_a_name_of_its_own() {
    assert_eq!(masfix(r": x \ :swapa \ :movat \ :b \ :_1 ld b").diagnostics(), []);
    let bad = r": \ :1x \ :a-b \ :end \ :begin \ :ld \ :ldam \ :sab \ :swap \ :x :y \ :x";
    assert_eq!(masfix(bad).bad_lines(), Vec::from_iter(1..=11));
}

#[test]
fn an_instruction_number_must_fit_the_word() {
    let filler = "swap\n".repeat(65536);
    masfix(&format!("jmp end\n{filler}")).says("end", "is instruction 65537");
    masfix(&format!("{filler}jmpa 1")).says("jmpa 1", "`p` is 65536");
}
