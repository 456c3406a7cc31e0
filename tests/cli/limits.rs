//! The limits, under a cap on memory, so that a regression fails here and swamps nothing.

#![cfg(target_os = "linux")]

use crate::Desk;

/// A script under a cap on its writable memory. Address space that is only reserved does not count.
fn capped(megabytes: u32, script: &str) -> String {
    format!("ulimit -d {}; export RAYON_NUM_THREADS=2; {script}", megabytes * 1024)
}

#[test]
fn a_file_over_256_mib_is_refused_unread() {
    let desk = Desk::new();
    desk.output("truncate -s 257M big.b big.asm");
    for command in ["run big.b", "compile big.asm", "minify big.b", "profile big.b", "debug big.b"]
    {
        desk.fails(&capped(32, &format!("tapesmith {command}")), 2, "limit of 256 MiB");
    }
    desk.fails(&capped(1024, "tapesmith run - < /dev/zero"), 2, "limit of 256 MiB");
}

#[test]
fn a_file_of_256_mib_runs() {
    let desk = Desk::new().with("big.b", "+.");
    assert_eq!(desk.output(&capped(600, "truncate -s 256M big.b; tapesmith run big.b")), "\x01");
}

#[test]
fn a_million_instructions_run_and_one_more_is_refused() {
    let source = "ADD A 1\n".repeat(1_000_000);
    let desk = Desk::new().with("more.asm", source.clone() + "ADD A 1").with("most.asm", source);
    desk.fails(&capped(512, "tapesmith run --engine source --dump most.asm"), 0, "A=16960");
    desk.fails(&capped(512, "tapesmith compile more.asm"), 2, "instructions");
}

#[test]
fn a_million_nested_loops_need_no_stack() {
    let (open, close) = ("[".repeat(1_000_000), "]".repeat(1_000_000));
    let desk = Desk::new()
        .with("deep.b", format!(",{open}.-{close}"))
        .with("open.b", open)
        .with("in", [1]);
    let script = |command: &str| capped(1024, &format!("ulimit -s 1024; tapesmith {command} < in"));
    for engine in ["auto", "jit", "vm", "reference"] {
        assert_eq!(desk.output(&script(&format!("run deep.b --engine {engine}"))), "\x01");
    }
    for command in ["compile --emit folded", "compile --emit bytecode", "profile"] {
        let bytes: u64 = desk
            .output(&format!("{} | wc -c", script(&format!("{command} deep.b"))))
            .trim()
            .parse()
            .unwrap();
        assert!((100..400_000_000).contains(&bytes), "{command}: {bytes} bytes");
    }
    assert!(desk.fails(&script("run open.b"), 2, "unmatched").err.len() < 100_000);
}

#[test]
fn the_tape_is_touched_only_as_used() {
    for engine in ["auto", "jit", "vm", "reference"] {
        let run = |flags: &str| capped(64, &format!("tapesmith run --engine {engine} {flags}"));
        assert_eq!(Desk::new().output(&run("-e '<+.>>+.'")), "\x01\x01");
        Desk::new().fails(&run("--max-tape 4M -e '+[>>>>+]'"), 3, "limit of 4 MiB");
    }
}

#[test]
fn the_tape_ends_at_1_gib() {
    let runaway = format!("tapesmith run -e '+[{}+]'", ">".repeat(1 << 16));
    Desk::new().fails(&capped(2600, &runaway), 3, "limit of 1 GiB");
    Desk::new().fails(&capped(64, &runaway), 3, "memory");
}

#[test]
fn the_source_engine_has_the_same_limit() {
    let desk = Desk::new().with("a.asm", "top: PUSH A\nGOTO top");
    desk.fails(&capped(64, "tapesmith run --engine source --max-tape 1M a.asm"), 3, "--max-tape");
}

#[test]
fn twenty_megabytes_of_brainfuck_fit_in_forty_times_that() {
    let desk = Desk::new().with("big.b", ",[->+>+<<]>>[-<<+>>]<.[-]<".repeat(770_000));
    assert_eq!(desk.output(&capped(800, "tapesmith run big.b")).len(), 770_000);
}

#[test]
fn fifty_thousand_instructions_compile_in_half_a_gigabyte() {
    let source = "READ A\nADD B A\nGT B 9\nWRITE B\nMOV C B\n".repeat(10_000);
    let desk = Desk::new().with("long.asm", source).with("in", [4, 5, 1]);
    assert_eq!(desk.output(&capped(512, "tapesmith run long.asm < in")), "\x04\x09");
}

#[test]
fn refused_memory_is_a_message_in_every_command() {
    let desk = Desk::new().with("push.asm", "WRITE 'a'\ntop: PUSH A\nGOTO top");
    let desk = desk.with("big.b", ",[->+>+<<]>>[-<<+>>]<.[-]<".repeat(300_000));
    for command in
        ["minify big.b", "profile big.b", "equiv big.b big.b", "compile --emit folded big.b"]
    {
        desk.fails(&capped(40, &format!("tapesmith {command}")), 3, "the system refused");
    }
    let run =
        desk.fails(&capped(24, "tapesmith run --engine source push.asm"), 3, "the system refused");
    assert_eq!(run.out, "a");
    let desk = desk.with("walk.b", format!("+[{}+]", ">".repeat(1 << 12)));
    for engine in ["auto", "vm"] {
        let script = format!("tapesmith run --max-tape 8G walk.b --engine {engine}");
        desk.fails(&capped(24, &script), 3, "the system refused");
    }
    for file in ["push.asm", "walk.b"] {
        desk.fails(
            &capped(4, &format!("echo c | tapesmith debug {file}")),
            3,
            "the system refused",
        );
    }
}

#[test]
fn one_thread_gives_the_same_bytes() {
    let desk = Desk::new().with("r.asm", crate::REVERSE).with("a.b", "+++++[>+++++<-]>+-.");
    let user = desk.unprivileged();
    for command in ["compile r.asm", "run r.asm --arg ab", "text hi", "minify a.b"] {
        let alone = desk.run(&format!("{user} prlimit --nproc=1 ./tapesmith {command}"));
        assert_eq!((alone.status, alone.out), (0, desk.run(&format!("tapesmith {command}")).out));
    }
}
