//! The file tests in `corpus/passes/fold`. `TAPESMITH_BLESS=1` rewrites their expectations.
//!
//! A file has settings, a program and the expected text, with a `---` line between them.

use std::path::Path;
use std::{env, fs};

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::{Dialect, TapeShape, Width};
use tapesmith_passes::fold::{Fate, Folder, Pass, PassSet, loop_fates};
use tapesmith_vm::bytecode_text;

const RULE: &str = "---\n";

fn folded(settings: &str, code: &str) -> String {
    let program = Code::parse(code.as_bytes()).unwrap();
    let (mut dialect, mut passes) = (Dialect::RUNNING, PassSet::ALL);
    let mut counted = false;
    for line in settings.lines().filter(|line| !line.starts_with('#')) {
        match line.split_once(": ") {
            Some(("passes", names)) => {
                passes = names.split(' ').map(|name| Pass::from_name(name).unwrap()).collect()
            }
            Some(("cell", "16")) => dialect.cell = Width::W16,
            Some(("tape", "right")) => dialect.tape = TapeShape::Right,
            Some(("steps", "counted")) => counted = true,
            Some(("emit", "bytecode")) => return bytecode_text(&program, dialect),
            _ => panic!("unknown setting `{line}`"),
        }
    }
    let folder = Folder::new(&program, dialect, passes);
    if counted { folder.counting_steps() } else { folder }.text()
}

#[test]
fn each_file_folds_to_its_expectation() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../corpus/passes/fold");
    for pass in Pass::ALL {
        let has_file =
            |entry: fs::DirEntry| entry.file_name().to_string_lossy().starts_with(pass.name());
        assert!(fs::read_dir(&folder).unwrap().flatten().any(has_file), "no file for {pass:?}");
    }
    for entry in fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let [settings, code, expected] = text.splitn(3, RULE).collect::<Vec<_>>()[..] else {
            panic!("{} needs three parts", path.display());
        };
        let actual = folded(settings, code);
        if env::var_os("TAPESMITH_BLESS").is_some() {
            fs::write(&path, [settings, code, &actual].join(RULE)).unwrap();
        } else {
            assert!(actual == expected, "{} now gives\n{actual}", path.display());
        }
    }
}

#[test]
fn every_loop_has_a_fate() {
    let text = "[[.]],[-],[->+<],[>],[.[-]],[.,],[->[-]<],[->-[>+>>]>[+[-<+>]>+>>]<<<<<]";
    let fates = loop_fates(&Code::parse(text.as_bytes()).unwrap(), Dialect::RUNNING);
    let fates: Vec<(usize, Fate)> =
        fates.iter().take(11).map(|found| (found.open, found.fate)).collect();
    use Fate::*;
    let expected = [
        (0, Dead),
        (1, Dead),
        (6, Clear),
        (10, Multiply),
        (17, Scan),
        (21, Conditional),
        (23, Clear),
        (28, Loop),
        (33, ClosedForm),
        (36, Clear),
        (42, Division),
    ];
    assert_eq!(fates, expected);
}
