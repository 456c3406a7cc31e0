//! On a circular tape, the compiler says where memory or the stack may go round.

/// What `compile` says of a program on a circle of 65,536 cells.
fn warning(language: &str, source: &str) -> String {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("tapesmith");
    command.args(["compile", "--target", "tio", "--lang", language, "-"]).write_stdin(source);
    String::from_utf8(command.assert().success().get_output().stderr.clone()).unwrap()
}

#[test]
fn a_far_address_is_named() {
    let constant = warning("masfix", "inu\nmovr\nstr 300\nmov 65535\nstr 7\nmovr\noutum\n");
    assert!(constant.contains("this address may pass") && constant.contains(":5:1"), "{constant}");
    let source = "; word: u16\nREAD A\nADD A 40000\nMOV $A A\nREAD A\nWRITE $A\nMUL A A\nWRITE $A";
    let ranged = warning("asm", source);
    assert!(ranged.contains("this address may pass") && ranged.contains(":4:1"), "{ranged}");
}

#[test]
fn a_deep_stack_is_named() {
    let source = "; word: u32\nREAD B\nup: PUSH B\nADD A 1\nEQ A 70000\nGOTO up\nPOP B\nWRITE B";
    let deep = warning("asm", source);
    assert!(deep.contains("the stack may pass") && deep.contains(":3:5"), "{deep}");
}

#[test]
fn what_fits_gets_no_warning() {
    assert_eq!(warning("asm", "READ A\nADD A 900\nMOV $A A\nREAD A\nADD A 900\nWRITE $A"), "");
    let reverse =
        "PUSH 0\nin: READ A out\nPUSH A\nGOTO in\nout: POP A\nNEQ A 0\nHALT\nWRITE A\nGOTO out";
    assert_eq!(warning("asm", reverse), "");
}
