use crate::{Desk, REVERSE};

fn desk() -> Desk {
    let desk = Desk::new().with("a/r.asm", REVERSE).with("a/r.in", "ab").with("a/r.out", "ba");
    let desk = desk
        .with("b/c/e.1.b", ",.")
        .with("b/c/e.1.args", "--eof minus-one\r\n")
        .with("b/c/e.1.out", [255]);
    desk.with("b/open.b", "[")
        .with("b/open.out", "")
        .with("b/open.exit", "2\n")
        .with("b/plain.b", "+")
}

#[test]
fn folders_are_searched_and_each_test_runs_once() {
    let listing = desk().output("tapesmith test a b ./a/r.asm b/c");
    let names: Vec<_> = listing.lines().map(|line| line.split(" (").next().unwrap()).collect();
    assert_eq!(names, ["ok   a/r.asm", "ok   b/c/e.1.b", "ok   b/open.b", "3 passed, 0 failed"]);
}

#[test]
fn any_engine_takes_any_file_and_a_test_keeps_its_own_flags() {
    for flags in ["--engine source", "--engine vm -O0 --literal --word u16", "--eof zero -j 1"] {
        let listing = desk().run(&format!("tapesmith test b {flags}")).out;
        assert!(listing.ends_with("\n2 passed, 0 failed\n"), "{flags}: {listing}");
    }
    assert_eq!(desk().run("tapesmith test a --max-steps 2").status, 1);
}

#[test]
fn each_kind_of_failure_is_explained() {
    let desk = desk().with("a/r.out", "bc").with("b/open.args", "--cel 8");
    let desk =
        desk.with("spin.b", "+[]").with("spin.out", "").with("spin.args", "--engine reference");
    let desk =
        desk.with("flood.b", "+[.]").with("flood.out", "").with("shut.b", "]").with("shut.out", "");
    let ran = desk.run("tapesmith test a b flood.b shut.b; tapesmith test spin.b --timeout 0.1");
    let expected =
        ["byte 2, in line 1", "got      \"ba\"", "b/open.args: unexpected argument '--cel'"];
    let more = [
        "printing too much",
        "exit status 2, expected 0",
        "shut.b:1:1",
        "1 passed, 4 failed",
        "timed out",
    ];
    assert!(
        ran.status == 1 && expected.iter().chain(&more).all(|text| ran.out.contains(text)),
        "{}",
        ran.out
    );
}

#[test]
fn no_tests_is_no_success() {
    let desk = desk().with("none/a.b", "");
    desk.fails("tapesmith test none", 2, "no program in none");
    desk.fails("tapesmith test none a", 0, "warning: no program in none");
    desk.fails("tapesmith test b/plain.b", 2, "there is no b/plain.out");
    desk.fails("tapesmith test missing", 2, "cannot read missing");
}

#[test]
fn a_test_may_have_arguments_which_override_the_command_line() {
    let desk = Desk::new().with("a.b", ",.,.,.").with("a.args", "--arg 'x y'").with("a.out", "x y");
    let desk = desk.with("b.b", ",.").with("b.out", "z");
    assert_eq!(desk.run("tapesmith test . --arg z").status, 0);
}
