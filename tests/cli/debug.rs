use crate::{Desk, REVERSE};

/// The answer to the last of `commands`.
fn answer(file: &str, source: &str, commands: &str) -> String {
    let desk = Desk::new()
        .with(file, source)
        .with("in", "ab")
        .with("script", commands.replace("; ", "\n"));
    let transcript = desk.output(&format!("tapesmith debug {file} --input in < script"));
    transcript.rsplit("(tapesmith) ").next().unwrap().split_once('\n').unwrap().1.to_owned()
}

#[test]
fn breakpoints_by_label_and_line() {
    let stop = answer("r.asm", REVERSE, "break back; continue");
    assert!(stop.starts_with("breakpoint 1\nstep 12 at r.asm:10\n>   10 |     POP A\n"), "{stop}");
    assert_eq!(answer("r.asm", REVERSE, "b 13; c; c; print a"), "a = 97\n");
    assert!(
        answer("r.asm", REVERSE, "b 13; delete 1; c")
            .starts_with("output: \"ba\"\nthe program has finished\n")
    );
}

#[test]
fn going_back_undoes_input_and_output() {
    assert_eq!(answer("r.asm", REVERSE, "b 13; c; c; c; rc; output"), "output: \"b\"\n");
    assert_eq!(answer("r.asm", REVERSE, "step 6; back 5; step; p A"), "A = 97\n");
    assert_eq!(answer("a.b", "+++[-]", "c; back 2; p 0"), "0 = 1\n");
}

#[test]
fn a_watch_stops_in_both_directions() {
    assert!(
        answer("a.b", "+>>,<<+", "watch 2; c")
            .starts_with("watch 1: 2 changes from 0 to 97\nstep 4 at a.b:1:5\n")
    );
    assert!(answer("a.b", "+>>,<<+", "c; watch 2; rc").contains("\nstep 3 at a.b:1:4\n"));
    assert!(answer("a.masm", "L 7\nL 9\nD @3\nL 0", "watch @3; c").contains("from 0 to 9\nstep 3"));
}

#[test]
fn next_passes_a_loop_a_run_or_a_call() {
    assert!(answer("a.b", "+++[->+<]>.", "next 2").starts_with("step 19 at a.b:1:10\n"));
    let call = "PUSH after\nGOTO twice\nafter: GOTO end\ntwice: ADD B 2\nPOP A\nJMP A\nend:";
    assert!(answer("a.asm", call, "next 2").starts_with("step 5 at a.asm:3\n"));
}

#[test]
fn a_fault_is_shown_where_it_happened() {
    let stop = answer("a.asm", "ADD A 1\nDIV A B\nWRITE A", "c; c");
    assert!(
        stop.starts_with("the program faulted: division by zero\nstep 2 at a.asm:2\n"),
        "{stop}"
    );
}

#[test]
fn the_other_languages_step_too() {
    for (file, source, register) in
        [("a.mx", "ld 7", "r"), ("a.mcasm", "R1 = 7", "R1"), ("a.ama", "alii #0 r1 !7 r1", "r1")]
    {
        assert_eq!(answer(file, source, &format!("s; p {register}")), format!("{register} = 7\n"));
    }
}

#[test]
fn a_wrong_command_ends_a_script() {
    let desk = Desk::new().with("a.b", "+\n");
    for (command, reason) in [
        ("fly", "unknown command"),
        ("b 2", "no code follows"),
        ("b x", "label"),
        ("s x", "count"),
        ("set 0 256", "does not fit"),
        ("set 0", "needs a name"),
        ("b 1 if cell", "not a comparison"),
        ("s if 0 = 1", "unexpected `if`"),
    ] {
        desk.fails(&format!("echo {command} | tapesmith debug a.b"), 2, reason);
    }
}

#[test]
fn set_changes_the_run_until_it_is_gone_back_over() {
    assert!(
        answer("r.asm", REVERSE, "b 13; c; set A = 'x'; delete; c").starts_with("output: \"xa\"")
    );
    assert_eq!(answer("a.b", "++.", "s; set cell 64; c; back 1; p 0"), "0 = 65\n");
    assert_eq!(answer("a.b", "++.", "s; set 0 64; c; back 3; c; p 0"), "0 = 2\n");
    assert_eq!(answer("a.b", "+.", "set pointer=-2; set -2 -1; s; restart; p -2"), "-2 = 0\n");
    assert_eq!(answer("a.masm", "L @3", "set @3 0x10; p 3"), "3 = 16\n");
}

#[test]
fn a_condition_holds_a_breakpoint_or_a_watch_back() {
    assert_eq!(answer("r.asm", REVERSE, "b 13 if A == 'a'; c; output"), "output: \"b\"\n");
    assert_eq!(answer("a.b", "+++++[->++<]", "b 1:7 if cell<[1]; c; p 0"), "0 = 3\n");
    assert_eq!(answer("a.b", "+++++[->++<]", "c; b 1:7 if 1 <= 2; rc; p 0"), "0 = 4\n");
    assert_eq!(
        answer("a.b", "+++++[->++<]", "watch 1 if 1 > 6; c; info"),
        "watch 1: 1 = 7 if 1 > 6\n"
    );
}

#[test]
fn the_input_that_is_left() {
    assert_eq!(answer("a.b", ",,", "s; input"), "input: \"b\"\n");
    assert_eq!(answer("a.b", ",,", "c; input"), "no input is left\n");
}

#[test]
fn a_circle_numbers_its_cells_the_shorter_way_round() {
    let desk = Desk::new().with("a.b", "<+++.");
    let script = "printf 'watch -1\\nc\\nc\\nc\\nprint -1\\np 65535\\np pointer\\n'";
    let session = desk.output(&format!("{script} | tapesmith debug --target code-golf a.b"));
    let row = "    -9:   0   0   0   0   0   0   0   0[  3]  0   0   0   0   0   0   0\n";
    for text in ["-1 changes from 0 to 1", "\n-1 = 3\n", "\n65535 = 3\n", "pointer = -1\n", row] {
        assert!(session.contains(text), "{text}: {session}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_byte_that_is_not_utf8_is_one_bad_command() {
    let desk = Desk::new().with("a.b", "+");
    desk.fails(
        "printf '# \\xff\\n\\xff\\n' | tapesmith debug a.b",
        2,
        "line 2 of the commands: unknown",
    );
    let typing = "await() { until grep -qs \"$1\" screen; do sleep 0.05; done; }
        { await 'tapesmith)'; printf '\\xff'; await UTF-8; sleep 0.2; printf 'p 0\\r'; await '0 = 0'; sleep 0.2; printf 'q\\r'; } |
        TERM=xterm timeout 100 script -qec 'tapesmith debug a.b' /dev/null > screen";
    desk.output(&format!("timeout 120 bash -c '{}'", typing.replace('\'', "'\\''")));
}
