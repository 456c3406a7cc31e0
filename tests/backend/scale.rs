//! Long programs and large memories.

use tapesmith::{Language, Width};

use crate::{compile, run};

#[test]
fn a_computed_jump_reaches_any_of_thousands_of_instructions() {
    const COUNT: usize = 3000;
    let additions = "stra 1\n".repeat(COUNT);
    let code = compile(&format!("inu\njmpr\n{additions}outum\n"), Language::Masfix);
    assert!(code.len() < 2 * COUNT, "{} commands", code.len());
    for target in [2, 17, 256, 2047, COUNT + 2] {
        let printed = run(&code, Width::W8, target.to_string().as_bytes());
        assert_eq!(printed, (COUNT + 2 - target).to_string().as_bytes());
    }
    assert_eq!(run(&code, Width::W8, b"60000"), b"", "a jump out of the program halts");
}

#[test]
fn every_masfix_address_is_a_cell_of_its_own() {
    let store = "inu\nmovr\ninc\nstrr\n";
    let load = "inu\nmovr\ninc\noutcm\n";
    let code = compile(&(store.repeat(4) + &load.repeat(5)), Language::Masfix);
    assert_eq!(run(&code, Width::W8, b"0a255b256c65535d65535 256 1 255 0 "), b"dc\0ba");
}

#[test]
fn branches_nest_thousands_deep() {
    let source = "READ A\nNEQ A 0\nGOTO end\nWRITE A\n".repeat(3000) + "end:\n";
    assert_eq!(run(&compile(&source, Language::SixRegister), Width::W8, b"deep"), b"deep");
}

#[test]
fn a_stack_at_the_top_of_a_32_bit_memory_is_within_reach() {
    let push = "L @4294967296\n- 1\nD @4294967296\nR\nD *4294967296\n";
    let source =
        format!("; word: u32\nR\nD @4294967296\n{push}{push}L @4294967295\nW\nL *4294967296\nW\n");
    assert_eq!(run(&compile(&source, Language::Micro), Width::W8, b"\0xy"), b"xy");
}
