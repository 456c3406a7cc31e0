//! Scripts and files made for release 0.1.0. They must keep working: add to this file, and change
//! nothing in it. tests/library.rs does the same for the Rust API.

use serde_json::Value;

use crate::docs::check_flags;
use crate::{Desk, ROOT};

const DIALECT: &str = "--cell 8 --cell 16 --cell 32 --eof zero --eof 0 --eof unchanged \
    --eof minus-one --eof -1 --tape right --tape both --tape wrap:9 --target tio --target code-golf";
const SOURCE: &str = "--lang six-register --lang micro --lang masfix --lang ama --lang xap \
    --lang mcpc --lang brainfuck --lang asm --lang masm --lang mx --lang mcasm --lang BF --lang b \
    --word u8 --word i8 --word u16 --word i16 --word u32 --word I32 --literal --meta -x";
const ENGINES: &str = "--engine auto --engine jit --engine vm --engine reference --engine source";
const LIMITS: &str = "--max-steps 9 --max-tape 64K";
const OUTPUT: &str = "-o a --output a --wrap 9 --time 0.5";

#[test]
fn every_flag_is_still_taken() {
    for line in [
        format!(
            "compile a {OUTPUT} {SOURCE} -O0 -Os --annotate --stats --emit bf --emit brainfuck"
        ),
        "compile a --emit micro --emit flow --emit folded --emit bytecode --emit xap".into(),
        format!(
            "run -e + --code + --input a {ENGINES} {LIMITS} {SOURCE} -O0 --dump --debug-hash --bang"
        ),
        format!("test a b -j 1 --jobs 1 --timeout 1 {ENGINES} {LIMITS} {SOURCE} -O0"),
        format!("equiv a b --alphabet a-z --max-length 1 --input a --input b --seed 1 {SOURCE}"),
        "equiv a b --time 1 --max-steps 9 --json".into(),
        "fuzz --seed 1 --time 1 --cases 1 -j 1 --jobs 1 --shard 1/2 --word u8 -o a --output a"
            .into(),
        "fuzz --only brainfuck,micro --lang masfix --max-failures 1".into(),
        "fuzz --against a --optimiser --optimizer --timeout 1".into(),
        format!("bench a --peer a=b --engine vm,jit --runs 1 --warmup 0 --timeout 1 {SOURCE} -O0"),
        "bench a --json --svg a".into(),
        format!("text --file a {OUTPUT} --shard 1/2"),
        format!("minify a {OUTPUT}"),
        format!("profile a --input a --top 1 --json --html a {LIMITS} {SOURCE} -O0"),
        format!("debug a --input a --debug-hash {LIMITS} {SOURCE}"),
    ] {
        check_flags(&format!("tapesmith {line} {DIALECT}"));
    }
}

fn desk() -> Desk {
    Desk::new().with("a.b", "+[-].").with("a.out", [0]).with("b.b", "+.").with("b.out", "")
}

#[test]
fn exit_statuses_keep_their_meaning() {
    let desk = desk();
    for (status, commands) in [
        (0, &["run a.b", "test a.b", "equiv a.b a.b", "minify a.b", "man", "completions zsh"][..]),
        (1, &["run -e '<+' --tape right", "test b.b", "equiv a.b b.b", "bench b.b"]),
        (2, &["run -e [", "run none.b", "compile a.b --cell 7", "test none", "fly"]),
        (
            3,
            &["run a.b --max-steps 1", "profile a.b --max-steps 1", "run -e '+[>+]' --max-tape 1K"],
        ),
    ] {
        for command in commands {
            assert_eq!(desk.run(&format!("tapesmith {command}")).status, status, "{command}");
        }
    }
}

/// Checks that the object at `pointer` has each of the `fields`.
#[track_caller]
fn has_fields(json: &Value, pointer: &str, fields: &str) {
    for field in fields.split(' ') {
        assert!(json.pointer(&format!("{pointer}/{field}")).is_some(), "{pointer}/{field}: {json}");
    }
}

#[test]
fn json_keeps_its_fields() {
    let desk = desk().with("a.asm", "READ A\nWRITE A");
    let profile = desk.json("tapesmith profile --json a.b");
    has_fields(&profile, "", "file commands steps ending");
    has_fields(&profile, "/lines/0", "line commands steps");
    has_fields(
        &profile,
        "/loops/0",
        "line column entries rounds steps steps_with_inner_loops becomes code",
    );
    has_fields(&desk.json("tapesmith profile --json -O0 a.asm"), "/cells/0", "position name");
    assert_eq!((&profile["ending"], &profile["steps"]), (&"finished".into(), &5.into()));

    let equiv = desk.json("tapesmith equiv --json a.b b.b");
    has_fields(
        &equiv,
        "",
        "verdict proved inputs complete_length alphabet max_length input first_difference",
    );
    has_fields(&equiv, "/a", "name coverage output ending exit_status");
    assert_eq!((&equiv["verdict"], &equiv["b"]["output"][0]), (&"different".into(), &1.into()));

    let bench = desk.json("tapesmith bench --json --runs 1 a.b");
    has_fields(&bench, "/programs/0", "program best_peer_seconds ratios_are_upper_bounds");
    let result =
        "name role outcome complaint seconds median_seconds spread peak_memory_bytes ratio";
    has_fields(&bench, "/programs/0/results/0", result);
    has_fields(&bench, "/geometric_means/0", "name role programs seconds ratio");
}

#[test]
fn stored_files_still_open() {
    let listing =
        Desk::new().run(&format!("tapesmith test --engine source '{ROOT}/corpus/released/0.1.0'"));
    assert!(listing.out.ends_with("\n4 passed, 0 failed\n"), "{listing:?}");
}
