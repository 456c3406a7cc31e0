use super::*;

fn asm(text: &str) -> Case {
    case(Language::SixRegister, text)
}

#[test]
fn a_bare_number_is_an_address_only_for_write_and_as_a_destination() {
    let text = r"MOV 65 #66 \ MOV A 65 \ WRITE A \ WRITE 65 \ WRITE #65 \ WRITE $65";
    asm(text).prints("ABAB");
    asm(text).literal().prints("BBAB");
}

#[test]
fn constants_have_many_spellings() {
    asm(r"write #0x48 \ WRITE #0b101 \ WRITE #-3 \ WRITE '\n' \ WRITE ';' ; 'c \ WRITE '\''")
        .prints(b"H\x05\xfd\n;'");
    asm(r"WRITE '\x1b' \ WRITE '\\' ; it's \ mov a, ',' \ WRITE a").prints("\x1b\\,");
}

#[test]
fn labels_may_end_in_a_comma_and_look_like_mnemonics() {
    asm(r"GOTO add, \ WRITE 'x' \ add, top: WRITE top \ WRITE IP").prints([3, 4]);
}

#[test]
fn division_follows_the_signedness_of_the_word() {
    let text = r"MOV A -7 \ MOV B A \ DIV A 2 \ MOD B 2 \ WRITE A \ WRITE B";
    asm(&format!("; word: i8\n{text}")).prints([253, 255]);
    asm(&format!("; word: u8\n{text}")).prints([124, 1]);
    asm(r"; word: i8 \ MOV A -128 \ DIV A -1 \ WRITE A \ ABS A \ WRITE A").prints([128, 128]);
    asm(r"; word: u8 \ MOV A -3 \ ABS A \ WRITE A").prints([253]);
}

#[test]
fn square_roots_round_down_in_every_word() {
    for (word, most) in [("u8", 15u64), ("u16", 255), ("u32", 65535)] {
        for root in [1, 2, 11, most - 1, most] {
            for (square, expected) in [(root * root - 1, root - 1), (root * root + 2 * root, root)]
            {
                let check = format!("MOV A {square}\nSQR A\nNEQ A {expected}\nWRITE 'y'");
                asm(&format!("; word: {word}\n{check}")).prints("y");
            }
        }
    }
}

#[test]
fn faults_point_at_their_instruction() {
    assert_eq!(asm(r"NOP \ x: MOD A B ; oh").fault(), (Fault::DivisionByZero, "MOD A B"));
    assert_eq!(asm("TOP A").fault(), (Fault::EmptyStack, "TOP A"));
    assert_eq!(asm(r"SUB A 4 \ SQR A").fault(), (Fault::NegativeRoot(-4), "SQR A"));
}

#[test]
fn a_computed_jump_works_beyond_line_255_of_the_plain_text() {
    let filler = "ADD B 1\n".repeat(240);
    asm(&format!("; word: u8\nMOV A far\nJMP A\n{filler}far: WRITE B\n{filler}WRITE B"))
        .prints([0, 240]);
    asm(r"JMP A \ WRITE 'x'").prints("");
}

#[test]
fn more_callers_than_a_word_can_number_still_return() {
    let calls = "ADD A 1\nMOV B A\nMUL B B\nSQR B\nMUL B 3\nWRITE B\n".repeat(300);
    let expected = (1..=300u32).map(|n| (n as u8).wrapping_mul(n as u8).isqrt() * 3);
    asm(&format!("; word: u8\n{calls}")).prints(expected.collect::<Vec<_>>());
}

#[test]
fn only_goto_reaches_a_number_beyond_the_word() {
    let program = |first: &str| asm(&format!("; word: u8\n{first}\n{}far:", "NOP\n".repeat(254)));
    program("GOTO far").prints("");
    program("JMP far").says("far", "instruction number 256 does not fit `u8`");
}

#[test]
fn mistakes_are_named() {
    asm("WRTIE A").says("WRTIE", "did you mean `WRITE`?");
    asm("ADD 1 2").says("1", "expected a register, found `1`");
    asm("ADD A").says("ADD A", "`ADD` takes a register and a value");
    asm("MOV IP 1").says("IP", "found `IP`");
    asm("NOP A").says("A", "unexpected `A`");
    asm("PUSH 65536").says("65536", "-32768 to 65535");
    asm("PUSH -32769").says("-32769", "does not fit");
    asm("PUSH 12ab").says("12ab", "not a number");
    asm("PUSH 'ab'").says("'ab'", "not a character");
    asm("PUSH “a”").says("\"a\"", "`PUSH` takes a value");
    asm(r"x: \ x:").says("x", "first defined here");
    asm("1st:").says("1st", "cannot be a label's name");
}

#[test]
fn likely_slips_are_warned_of() {
    asm("WRITE 72").says("72", "use `WRITE #72`");
    asm("b:").says("b", "means the register");
    asm("WRITE 'é'").says("'é'", "code point, 233");
    assert_eq!(asm(r"MOV 72 1 \ WRITE 72 \ WRITE $5").diagnostics(), []);
    assert_eq!(asm(r"MOV $A 1 \ WRITE 72").diagnostics(), []);
}
