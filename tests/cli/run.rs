use std::io::{Read, Write};
use std::process::Stdio;

use crate::{Desk, REVERSE};

const ENGINES: [&str; 5] = ["auto", "jit", "vm", "reference", "source"];

#[test]
fn every_engine_runs_assembly_and_brainfuck() {
    let desk = Desk::new().with("r.asm", REVERSE).with("R.BF", ">,[>,]<[.<]").with("in", "abc");
    for engine in ENGINES {
        assert_eq!(desk.output(&format!("tapesmith run --engine {engine} r.asm < in")), "cba");
        assert_eq!(desk.output(&format!("tapesmith run --engine {engine} R.BF --input in")), "cba");
    }
}

#[test]
fn statuses_are_the_same_on_every_engine() {
    let desk = Desk::new();
    for engine in ENGINES {
        let run = format!("tapesmith run --engine {engine}");
        desk.fails(&format!("{run} --tape right -e '<+'"), 1, "left of the first");
        desk.fails(&format!("{run} --max-steps 99 -e '+[]'"), 3, "99 steps; --max-steps");
        desk.fails(
            &format!("{run} --max-tape 64K -e '+[>+]'"),
            3,
            "64 KiB of tape or memory; --max-tape",
        );
    }
}

#[test]
fn bad_input_is_located_and_refused() {
    let desk =
        Desk::new().with("a.b", b"\xe9\r+]").with("a.asm", "lop:\nGOTO loop").with("a.txt", "+");
    desk.fails("tapesmith run a.b", 2, "a.b:2:2");
    desk.fails("tapesmith run a.asm", 2, "a.asm:2:6");
    desk.fails("tapesmith run none.b", 2, "cannot read none.b: No such file or directory\n");
    desk.fails("tapesmith run a.txt", 2, "--lang");
    desk.fails("tapesmith run .", 2, "Is a directory");
    desk.fails("tapesmith run -e , --input .", 2, "cannot read the program's input");
    desk.fails("tapesmith run --cell 7 a.b", 2, "8, 16, 32");
}

#[test]
fn a_source_fault_is_located_and_keeps_the_output() {
    let desk = Desk::new().with("a.asm", "WRITE 'x'\nDIV A B\n");
    assert_eq!(desk.fails("tapesmith run --engine source a.asm", 1, "a.asm:2:1").out, "x");
}

#[test]
fn flags_override_a_preset() {
    let desk = Desk::new();
    let state = |flags| desk.run(&format!("tapesmith run --dump -e '<+,' {flags}")).err;
    assert!(state("").starts_with("pointer at cell -1\n"));
    assert!(state("--target tio").starts_with("pointer at cell -1\n"));
    assert!(state("--target tio").ends_with("[  0]\n"));
    assert!(state("--target code-golf").ends_with("[  1]\n"));
    assert!(state("--eof minus-one --cell 16 --target code-golf").contains("[65535]"));
}

#[test]
fn the_program_may_come_from_standard_input_or_be_a_script() {
    let desk = Desk::new().with("r.asm", REVERSE).with("in", "ab");
    assert_eq!(desk.output("tapesmith compile r.asm | tapesmith run - --input in"), "ba");
    assert_eq!(desk.output("tapesmith run --lang asm - --input in < r.asm"), "ba");
    let desk = desk.with("echo", "#!/usr/bin/env -S tapesmith run --bang\n,[.,]!hi!");
    assert_eq!(desk.output("chmod +x echo; ./echo"), "hi!");
}

#[test]
fn hash_and_bang_are_comments_unless_asked_for() {
    let desk = Desk::new().with("a.b", "++[#-]#,.!x");
    assert_eq!(desk.output("tapesmith run a.b"), "\0");
    let ran = desk.run("tapesmith run --bang --debug-hash a.b");
    let cells: Vec<_> = ran.err.lines().skip(1).step_by(2).map(|row| &row[7..12]).collect();
    assert_eq!((ran.out.as_str(), cells), ("x", vec!["[  2]", "[  1]", "[  0]"]));
}

#[test]
fn comments_in_utf16_are_not_commands() {
    let text = "\u{feff},. \u{2b50}\u{45b}".encode_utf16().flat_map(u16::to_le_bytes);
    let desk = Desk::new().with("a.b", text.collect::<Vec<_>>());
    assert_eq!(desk.output("tapesmith compile a.b"), ",.");
}

#[test]
fn a_typographic_dash_is_a_comment_and_is_named_among_commands() {
    let desk = Desk::new().with("prose.b", "+ so — thus .").with("word.b", b"+\r\n[\x96].");
    assert_eq!(desk.output("tapesmith run prose.b"), "\x01");
    assert_eq!(desk.json("tapesmith profile --json prose.b")["commands"], 2);
    desk.fails("tapesmith compile word.b", 0, "dash `–` is a comment");
}

#[test]
fn mcpc_reads_a_zero_byte_and_halts_at_the_end_of_input() {
    let desk =
        Desk::new().with("cat.mcasm", "@top\nR1 = read\nwrite R1\njump @top\n").with("in", "a\0b");
    for engine in ENGINES {
        assert_eq!(desk.output(&format!("tapesmith run --engine {engine} cat.mcasm < in")), "a\0b");
    }
    assert_eq!(desk.output("tapesmith run --eof zero cat.mcasm < in"), "a");
    desk.fails("tapesmith compile cat.mcasm", 0, "warning");
}

#[test]
fn a_prompt_is_flushed_before_the_read() {
    let desk = Desk::new();
    let mut command = desk.shell("timeout 60 tapesmith run -e '+.,.'");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut prompt = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
    child.stdin.as_mut().unwrap().write_all(b"y").unwrap();
    assert_eq!((prompt, child.wait_with_output().unwrap().stdout), ([1], b"y".to_vec()));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let desk = Desk::new().with("a.asm", "top: WRITE 'y'\nGOTO top");
    for engine in ENGINES {
        assert_eq!(
            desk.output(&format!("tapesmith run --engine {engine} a.asm | head -c 2")),
            "yy"
        );
    }
}

#[test]
fn arguments_are_the_input_each_ended_by_nul() {
    let desk = Desk::new().with("a.b", ",.,.,.,.,.,.").with("a.out", "a\0\0-b\0");
    assert_eq!(desk.output("tapesmith run a.b --arg a --arg '' --arg -b"), "a\0\0-b\0");
    desk.fails("tapesmith run a.b --arg a --input a.b", 2, "cannot be used with");
}

#[test]
fn no_site_skips_an_interpreter_line() {
    let desk = Desk::new().with("a.b", "#!+++\n+.");
    assert_eq!(desk.output("tapesmith run a.b"), "\x01");
    for site in ["tio", "code-golf", "anarchy-golf"] {
        assert_eq!(desk.output(&format!("tapesmith run a.b --target {site}")), "\x04");
        assert_eq!(desk.output(&format!("tapesmith compile a.b --target {site}")), "++++.");
    }
}

#[test]
fn a_file_is_decoded_before_its_bang_is_looked_for() {
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark},[.,] \u{2b50}\u{121}!hello");
        let desk = Desk::new()
            .with("a.b", text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
        assert_eq!(desk.output("tapesmith run --bang a.b"), "hello");
        assert_eq!(desk.output("tapesmith compile --bang a.b"), ",[.,]!hello");
        assert_eq!(desk.json("tapesmith profile --json --bang a.b")["steps"], 17);
        assert!(desk.output("echo c | tapesmith debug --bang a.b").contains("output: \"hello\""));
    }
}

#[test]
fn an_overflow_is_a_located_fault_wherever_brainfuck_runs() {
    let desk =
        Desk::new().with("down.b", "+.\n+[->+<]--").with("up.b", "+[+]").with("a.asm", "WRITE A");
    for command in
        ENGINES.map(|engine| format!("run --engine {engine}")).into_iter().chain(["profile".into()])
    {
        let run = |rest| format!("tapesmith {command} --overflow fault {rest}");
        desk.fails(&run("down.b"), 1, "down.b:2:8");
        desk.fails(&run("up.b --cell 16"), 1, "this `+` takes a cell above 65535");
        desk.fails(&run("a.asm"), 2, "is for brainfuck files");
    }
    assert_eq!(desk.output("tapesmith run --overflow wrap down.b"), "\x01");
    let session = desk.output("echo c | tapesmith debug --overflow fault down.b");
    assert!(session.contains("below 0\nstep 15 at down.b:2:8"), "{session}");
    let desk = desk.with("up.out", "").with("up.exit", "1");
    assert_eq!(desk.run("tapesmith test up.b --overflow fault").status, 0);
    for command in ["compile a.asm", "text a", "minify up.b"] {
        desk.fails(&format!("tapesmith {command} --overflow fault"), 2, "needs cells to wrap");
    }
}

#[test]
fn numeric_reads_and_prints_decimal_numbers() {
    let desk = Desk::new()
        .with("sum.b", ",>,[-<+>]<.")
        .with("sum.in", "300 45\n")
        .with("sum.out", "345\n");
    let flags = "sum.b --numeric --cell 16 --input sum.in";
    for engine in ENGINES {
        assert_eq!(desk.output(&format!("tapesmith run {flags} --engine {engine}")), "345\n");
    }
    assert_eq!(desk.json(&format!("tapesmith profile --json {flags}"))["loops"][0]["rounds"], 45);
    assert!(desk.output(&format!("echo c | tapesmith debug {flags}")).contains(r#""345\n""#));
    assert_eq!(desk.run("tapesmith test sum.b --numeric --cell 16").status, 0);
}

#[test]
fn anarchy_golf_has_wide_cells_and_minus_one_at_the_end() {
    let desk = Desk::new();
    assert_eq!(desk.output("tapesmith run --target anarchy-golf --numeric -e ,."), "4294967295\n");
    desk.fails("tapesmith run --target anarchy-golf -e '<+'", 1, "left of the first");
}

#[test]
fn code_on_the_command_line_is_taken_wherever_one_source_is() {
    let desk = Desk::new();
    assert_eq!(
        desk.output("tapesmith compile -O0 --lang asm -e 'WRITE #7' | tapesmith run -"),
        "\x07"
    );
    assert_eq!(desk.run("tapesmith minify --bang -e '-+,.!x'").out, ",.!x");
    assert_eq!(desk.json("tapesmith profile --json -e '++'")["steps"], 2);
    assert!(desk.output("tapesmith debug -e +").starts_with("step 0 at <code>:1:1"));
}
