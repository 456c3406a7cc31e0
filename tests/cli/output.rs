use crate::Desk;

fn desk() -> Desk {
    Desk::new().with("a.b", "+ .").with("old", "precious")
}

#[test]
fn a_refusal_leaves_the_old_file() {
    let desk = desk().with("bad.asm", "FLY A");
    desk.fails("tapesmith compile bad.asm -o old", 2, "FLY");
    desk.fails("tapesmith compile a.b -o ./a.b", 2, "would overwrite the source");
    assert_eq!((desk.read("old"), desk.read("a.b")), ("precious".into(), "+ .".into()));
}

#[test]
fn a_write_that_fails_part_way_leaves_the_old_file_and_no_other() {
    let desk = desk().with("a.b", "+".repeat(9999));
    desk.fails(
        "trap '' XFSZ; ulimit -f 1; tapesmith compile a.b -o old",
        2,
        "cannot write old: File too large",
    );
    assert_eq!((desk.read("old"), desk.output("ls -A")), ("precious".into(), "a.b\nold\n".into()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_gets_a_plain_message() {
    for script in ["compile a.b -o /dev/full", "compile a.b > /dev/full", "run a.b > /dev/full"] {
        desk().fails(&format!("tapesmith {script}"), 2, ": No space left on device\n");
    }
}

#[test]
fn an_unwritable_place_gets_a_plain_message() {
    desk().fails(
        "tapesmith compile a.b -o no/a.b",
        2,
        "cannot write no/a.b: No such file or directory\n",
    );
    desk().fails("tapesmith compile a.b -o .", 2, "cannot write .: Is a directory\n");
    desk().fails("ln -s x x; tapesmith compile a.b -o x", 2, "cannot write x: Too many levels");
}

#[test]
fn links_and_permissions_stay() {
    let desk = desk();
    desk.output(
        "mkdir d; ln -s ../old d/link; ln -s new dangling; chmod 750 old; umask 022
        tapesmith compile a.b -o d/link && tapesmith compile a.b -o dangling",
    );
    assert_eq!((desk.read("old"), desk.read("new")), ("+.".into(), "+.".into()));
    assert_eq!(
        desk.output("ls -l new old | cut -c -10; readlink d/link"),
        "-rw-r--r--\n-rwxr-x---\n../old\n"
    );
}

#[test]
fn streams_are_written_not_replaced() {
    let desk = desk();
    assert_eq!(desk.output("tapesmith compile a.b -o /dev/stdout | cat"), "+.");
    assert_eq!(desk.output("tapesmith compile a.b -o -"), "+.");
    assert_eq!(
        desk.output("{ echo a; tapesmith compile a.b -o /dev/stdout; echo b; } > f; cat f"),
        "a\n+.b\n"
    );
    assert_eq!(desk.output("tapesmith compile a.b -o /dev/fd/3 3>> old; cat old"), "precious+.");
    assert_eq!(desk.output("mkfifo p; cat p & tapesmith compile a.b -o p; wait"), "+.");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = desk().with("a.b", "+".repeat(1 << 20));
    assert_eq!(desk.output("tapesmith compile a.b | head -c 1"), "+");
}

#[test]
#[cfg(target_os = "linux")]
fn a_writable_file_in_a_protected_folder_is_written() {
    let desk = desk().with("d/old", "precious").with("long.b", "+".repeat(9999));
    let user = desk.unprivileged();
    desk.output("chmod 666 d/old; chmod 555 d");
    let full = format!("trap '' XFSZ; ulimit -f 1; {user} ./tapesmith compile long.b -o d/old");
    desk.fails(&full, 2, "File too large");
    assert_eq!(desk.read("d/old"), "precious");
    assert_eq!(desk.output(&format!("{user} ./tapesmith compile a.b -o d/old; cat d/old")), "+.");
    desk.fails(&format!("{user} ./tapesmith compile a.b -o d/new"), 2, "Permission denied");
    desk.output("chmod 755 d");
}
