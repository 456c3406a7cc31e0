//! `compile --emit c`, built by the system's compiler. Without one these tests have nothing to run.

use std::fs;
use std::path::Path;

use crate::{Desk, REVERSE, ROOT};

const STRICT: &str = "cc -std=c99 -pedantic -Wall -Wextra -Werror";
const SANITISERS: &str = "-fsanitize=address,undefined -fno-sanitize-recover=all";

/// A folder with `file` built as `./a.out`.
fn built(file: &str, text: &str, flags: &str) -> Option<Desk> {
    let desk = Desk::new().with(file, text);
    (desk.run("command -v cc").status == 0).then_some(())?;
    desk.output(&format!("tapesmith compile --emit c {flags} {file} -o a.c && {STRICT} -O1 a.c"));
    Some(desk)
}

#[test]
fn assembly_becomes_an_executable() {
    let Some(desk) = built("reverse.asm", REVERSE, "") else { return };
    assert_eq!(desk.output("printf abc | ./a.out"), "cba");
}

#[test]
fn leaving_the_tape_is_a_message_and_a_status() {
    let Some(desk) = built("left.b", ",[<+>-],.<+", "--tape right") else { return };
    assert_eq!(desk.fails(r"printf '\0A' | ./a.out", 1, "left of the first").out, "A");
    assert_eq!(desk.fails(r"printf '\1A' | ./a.out", 1, "left of the first").out, "");
    let Some(desk) = built("away.b", "+[<<<<<<<<+]", "") else { return };
    desk.fails("./a.out", 3, "TAPE_CELLS");
}

#[test]
fn a_small_circle_wraps_and_bang_data_is_built_in() {
    let Some(desk) = built("circle.b", ",>>>+.,.!AB", "--bang --tape wrap:3") else { return };
    assert_eq!(desk.output("./a.out"), "BB");
}

#[test]
#[ignore = "needs ../shared/suites"]
fn the_outside_suites_pass_under_the_sanitisers() {
    let suites =
        ["brainfuck", "pitfalls"].map(|it| Path::new(ROOT).join("../shared/suites").join(it));
    let paths = suites.iter().flat_map(|suite| fs::read_dir(suite).unwrap());
    for path in paths.map(|entry| entry.unwrap().path()) {
        let part = |extension| fs::read(path.with_extension(extension)).unwrap_or_default();
        let text = |extension| String::from_utf8(part(extension)).unwrap().trim().to_owned();
        let status = text("exit").parse().unwrap_or(0);
        // The others are refused, or need a limit on steps.
        if path.extension().is_none_or(|it| it != "b") || status > 1 {
            continue;
        }
        let desk = Desk::new().with("a.b", part("b")).with("in", part("in"));
        let flags = text("args");
        desk.output(&format!(
            "tapesmith compile --emit c {flags} a.b -o a.c && {STRICT} {SANITISERS} a.c"
        ));
        assert_eq!(desk.run("./a.out < in > out").status, status, "{}", path.display());
        assert!(fs::read(desk.path("out")).unwrap() == part("out"), "{}", path.display());
    }
}
