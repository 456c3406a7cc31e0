use crate::{Desk, REVERSE};

fn desk() -> Desk {
    Desk::new().with("r.asm", REVERSE).with("in", "abc")
}

fn commands(text: &str) -> String {
    text.chars().filter(|&c| "+-<>[],.".contains(c)).collect()
}

#[test]
fn the_output_is_the_eight_commands_and_nothing_else() {
    let desk = desk();
    let (short, plain) =
        (desk.output("tapesmith compile -Os r.asm"), desk.output("tapesmith compile -O0 r.asm"));
    assert_eq!(commands(&short), short);
    assert_eq!(desk.output("tapesmith compile r.asm"), short);
    assert!(short.len() < plain.len());
    assert!(desk.output("tapesmith compile r.asm --time 0.2").len() <= short.len());
}

#[test]
fn wrapped_and_annotated_code_has_the_same_commands() {
    let desk = desk().with("r.asm", format!("; a [b], c. d-e <f> #1!\n{REVERSE}"));
    let code = desk.output("tapesmith compile r.asm");
    let wrapped = desk.output("tapesmith compile r.asm --wrap 5");
    assert_eq!(
        (wrapped.lines().count(), commands(&wrapped)),
        (code.len().div_ceil(5), code.clone())
    );
    let annotated = desk.output("tapesmith compile r.asm --annotate");
    assert_eq!(commands(&annotated), code);
    assert!(annotated.contains("5: READ A\n") && !annotated.contains(['#', '!']), "{annotated}");
}

#[test]
fn stats_go_to_standard_error() {
    let ran = desk().run("tapesmith compile r.asm --stats");
    assert!(ran.err.starts_with(&format!("r.asm: {} commands\n", ran.out.len())), "{ran:?}");
    assert!(ran.err.contains("READ A"));
}

#[test]
fn every_stage_can_be_written() {
    let desk = desk().with("a.ama", "nop\n");
    assert_eq!(
        desk.output("tapesmith compile r.asm --emit micro -o r.masm; tapesmith run r.masm < in"),
        "cba"
    );
    assert_eq!(desk.output("tapesmith compile a.ama --emit xap -o a.xap; tapesmith run a.xap"), "");
    for stage in ["flow", "folded", "bytecode"] {
        assert!(
            desk.output(&format!("tapesmith compile r.asm --emit {stage}")).lines().count() > 3
        );
    }
    desk.fails(
        "head -c 5 a.xap > b.xap; tapesmith run b.xap",
        2,
        "b.xap: the XAP file is truncated",
    );
}

#[test]
fn requests_that_make_no_sense_are_refused() {
    let desk = desk().with("a.b", "+");
    desk.fails("tapesmith compile r.asm --emit xap", 2, "AMA");
    desk.fails("tapesmith compile a.b --emit micro", 2, "folded");
    desk.fails("tapesmith compile r.asm --emit flow --wrap 9", 2, "--emit bf");
    desk.fails(
        "tapesmith compile r.asm --cell 16",
        2,
        "8-bit word is narrower than the 16-bit cell",
    );
    desk.fails("tapesmith compile - < r.asm", 2, "--lang");
}

#[test]
fn ctrl_c_takes_the_best_so_far() {
    let desk = desk();
    let script = "timeout --foreground --preserve-status -s INT -k 100 2 tapesmith compile r.asm --time 1000 -o r.b";
    assert_eq!(desk.output(&format!("{script} && tapesmith run r.b < in")), "cba");
}
