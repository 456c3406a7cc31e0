use crate::Desk;

/// A correct interpreter that notes each program in the file named first.
const LOGGER: &str =
    r#"{ cat "$2"; echo; } | cksum >> "$1"; exec tapesmith run --engine reference "$2""#;

#[test]
fn a_clean_campaign_reports_its_counts_and_saves_nothing() {
    let desk = Desk::new();
    let out = desk.output("tapesmith fuzz --only brainfuck,parsers --cases 40 --seed 3");
    assert!(out.starts_with("40 cases from seed 3") && out.ends_with("0 failures\n"), "{out}");
    assert!(["finished", "faulted", "ran out of steps"].iter().all(|share| out.contains(share)));
    assert!(!desk.path("fuzz-failures").exists());
}

#[test]
fn slow_arithmetic_on_long_numbers_is_no_failure() {
    let desk = Desk::new();
    let case = r#"{"format": "tapesmith fuzz case", "version": 1, "stage": "lowering", "problem": [],
        "kind": "asm", "damaged": false, "word": "nat", "literal": false, "meta": "", "cell": 8,
        "eof": "zero", "tape": "right", "choices": "0", "inputs": [""],
        "program": ["l: MOV A 107163942143183897288704\n", "SQR A\nADD B 1\nEQ B 3\nGOTO l\n"]}"#;
    std::fs::write(desk.path("long.case"), case).unwrap();
    assert!(desk.output("tapesmith test long.case 2>&1").contains("1 passed"));
}

#[test]
fn jobs_and_shards_do_not_change_the_cases() {
    let desk = Desk::new().with("log.sh", LOGGER);
    let programs = |log: &str, flags: &[&str]| {
        for flags in flags {
            desk.output(&format!(
                "tapesmith fuzz --cases 12 --timeout 60 --against 'sh log.sh {log} {{}}' {flags}"
            ));
        }
        desk.output(&format!("sort {log}"))
    };
    let whole = programs("whole", &["--jobs 1"]);
    assert!(whole.lines().count() >= 12);
    assert_eq!(programs("threads", &["--jobs 3"]), whole);
    assert_eq!(programs("shards", &["--shard 1/3", "--shard 2/3", "--shard 3/3"]), whole);
    assert_ne!(programs("other", &["--seed 1"]), whole);
}

#[test]
fn a_wrong_interpreter_is_reported_once_and_can_be_tried_again() {
    let desk = Desk::new();
    let ran = desk.run("tapesmith fuzz -j1 --max-failures 3 --timeout 60 -o 'a b' --against 'tapesmith run --eof -1 --max-steps 300000'");
    assert!(ran.status == 1 && ran.out.contains("stage `--against` disagrees"), "{ran:?}");
    assert_eq!(desk.output("cat 'a b'/*.b"), ",.");
    assert!(ran.out.contains("--waive eof") && ran.out.ends_with("\n1 failure\n"), "{ran:?}");

    let tested = desk.run("tapesmith test 'a b'");
    assert!(tested.status == 3 && tested.out.contains("--replay"), "{tested:?}");
    let replay = "tapesmith fuzz --timeout 60 --replay 'a b'";
    desk.fails(replay, 2, "--against");
    assert_eq!(desk.run(&format!("{replay} --against 'tapesmith run --eof -1'")).status, 1);
    assert!(desk.output(&format!("{replay} --against 'tapesmith run'")).contains("1 passed"));
    desk.output(
        "tapesmith fuzz --cases 8 --timeout 60 --waive eof --against 'tapesmith run --eof -1'",
    );

    desk.output(r#"sed -i 's/"version": 1/"version": 2/' 'a b'/*.case"#);
    let later = desk.run("tapesmith test 'a b'");
    assert!(later.status == 1 && later.out.contains("version 2"), "{later:?}");
}

#[test]
fn an_optimiser_is_held_to_what_its_output_does() {
    let desk = Desk::new();
    let fuzz = "tapesmith fuzz --cases 20 -j1 --max-failures 1 --timeout 60 --optimiser --against";
    desk.output(&format!("{fuzz} cat"));
    let ran = desk.run(&format!("{fuzz} 'sed s/,//'"));
    assert!(ran.status == 1 && ran.out.contains("result:"), "{ran:?}");
}

#[test]
fn a_compiler_is_held_to_the_interpreter_of_its_language() {
    let desk = Desk::new().with("wrong.sh", r#"tapesmith compile -O0 "$1"; echo ."#);
    let fuzz = "tapesmith fuzz --cases 3 -j1 --max-failures 1 --timeout 60 --compiler";
    desk.output(&format!("{fuzz} --only micro --against 'tapesmith compile -O0'"));
    let ran = desk.run(&format!("{fuzz} --only micro --against 'sh wrong.sh'"));
    assert!(ran.status == 1 && ran.out.contains("disagrees"), "{ran:?}");
    desk.fails(&format!("{fuzz} --against cat"), 2, "one source language");
}

#[test]
fn exported_cases_pass_as_tests() {
    let desk = Desk::new();
    assert!(desk.output("tapesmith fuzz --export out --cases 10").ends_with(" tests in out\n"));
    let out = desk.output("tapesmith test -O0 out");
    assert!(out.lines().count() > 10 && out.ends_with(" 0 failed\n"), "{out}");
}

#[test]
fn ctrl_c_prints_the_summary_and_keeps_the_finding() {
    // The tool is wrong at once, and asks the fuzzer to stop while that is being shrunk.
    let tool = r#"if [ -e seen ]; then kill -INT "$PPID"; sleep 60; fi; touch seen; echo wrong"#;
    let desk = Desk::new().with("tool.sh", tool);
    let ran = desk.run("tapesmith fuzz -j1 --time 600 --timeout 60 --against 'sh tool.sh {}'");
    assert!(ran.status == 1 && ran.out.ends_with("1 failure\n"), "{ran:?}");
    assert_eq!(desk.output("ls fuzz-failures/*.case | wc -l").trim(), "1");
}

#[test]
fn bad_arguments_are_refused() {
    let desk = Desk::new().with("file", "");
    desk.fails("tapesmith fuzz --against './absent {}'", 2, "cannot run ./absent");
    desk.fails("tapesmith fuzz --shard 3/2", 2, "K/N");
    desk.fails("tapesmith fuzz --only mcpc --cell 16", 2, "as wide as that cell");
    desk.fails("tapesmith fuzz -o file", 2, "not a folder");
}
