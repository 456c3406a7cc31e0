//! Masfix programs of several files.

use crate::Desk;

const PRINT: &str = "%macro print(c) {\n    outc %c\n}\n";
const MAIN: &str = "%include \"print\"\ninc\n%print('a')\noutcr\n";

#[test]
fn an_include_is_looked_for_beside_its_file_and_then_under_each_folder() {
    let desk = Desk::new()
        .with("src/main.mx", "%include \"near\"\n%include \"far.mx\"\n%include \"lib/top\"\noutu 5")
        .with("src/near.mx", "outu 1")
        .with("lib/near.mx", "outu 9")
        .with("lib/a/b/far.mx", "outu 3\n%include \"../next\"")
        .with("lib/a/next.mx", "outu 2")
        .with("lib/top.mx", "outu 4");
    assert_eq!(desk.output("tapesmith run -I none -I lib src/main.mx"), "12345");
    desk.fails("tapesmith run src/main.mx", 2, "cannot find `far.mx`");
}

#[test]
fn every_command_takes_the_folders_and_shows_the_users_lines() {
    let desk = Desk::new().with("lib/print.mx", PRINT).with("main.mx", MAIN);
    let desk = desk.with("main.in", "b").with("main.out", "ab");
    assert!(
        desk.output("tapesmith compile -I lib --annotate main.mx").contains("3: %print('a')\n ")
    );
    assert!(desk.output("tapesmith profile -I lib main.mx").contains("%print('a')"));
    let debugged = desk.run("printf 'step\\n' | tapesmith debug -I lib main.mx");
    assert!((debugged.out + &debugged.err).contains("%print('a')"));
    assert_eq!(desk.run("tapesmith test -I lib main.mx").status, 0);
    assert_eq!(desk.run("tapesmith equiv -I lib main.mx main.mx").status, 0);
}

#[test]
fn a_file_is_read_once_and_may_not_include_the_program() {
    let desk = Desk::new()
        .with("main.mx", "%include \"one\"\n%include \"./two\"\noutu %two")
        .with("one.mx", "%include \"two\"\noutu 1")
        .with("two.mx", "%include \"one\"\n%define two 3\noutu 2");
    assert_eq!(desk.output("tapesmith run main.mx"), "213");
    let ran = desk.fails("tapesmith run one.mx", 2, "include cycle");
    assert!(ran.err.contains("one.mx:1:1") && ran.err.contains("two.mx:1:1"), "{ran:?}");
}

#[test]
fn a_compile_time_call_may_run_included_code() {
    let desk = Desk::new().with("double.mx", "jmp past\n:double ldar\njmpm\n:past").with(
        "main.mx",
        "%include \"double\"\n%macro f(n) {\nld %n\nstr end\njmp double\n}\noutu !f(21)",
    );
    assert_eq!(desk.output("tapesmith run main.mx"), "42");
}

#[test]
fn an_error_shows_each_file_on_its_way() {
    let desk = Desk::new()
        .with("bad.mx", "\n%macro bad() { jmp nowhere }")
        .with("main.mx", "%include \"bad\"\n\n%bad()");
    let ran = desk.fails("tapesmith run main.mx", 2, "unknown label `nowhere`");
    assert!(ran.err.contains("main.mx:3:1") && ran.err.contains("bad.mx:2:20"), "{ran:?}");
}
