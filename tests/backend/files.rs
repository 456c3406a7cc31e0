//! Expectations that live in the corpus. `TAPESMITH_BLESS=1` rewrites them.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use tapesmith::{Language, Options, Program};
use tapesmith_passes::codegen;

fn corpus() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus")
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn expect(path: &Path, actual: &str) {
    if std::env::var_os("TAPESMITH_BLESS").is_some() {
        fs::write(path, actual).unwrap();
    }
    let recorded = fs::read_to_string(path).unwrap();
    assert!(
        recorded == actual,
        "{} is out of date; TAPESMITH_BLESS=1 rewrites it to:\n{actual}",
        path.display()
    );
}

fn flow_after(path: &Path, passes: &str) -> String {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("tapesmith");
    let done = command.args(["compile", "--emit", "flow", "--passes", passes]).arg(path);
    String::from_utf8(done.assert().success().get_output().stdout.clone()).unwrap()
}

/// Each file has a line `; passes: …`. The last of those is the one under test, and the others
/// prepare for it. The file ends in the flow that it is given, and the flow that it must give.
#[test]
fn flow_of_each_pass() {
    const MARKS: [&str; 2] = [";< ", ";> "];
    let mut untested = codegen::pass_names();
    for path in files_in(&corpus().join("passes/flow")) {
        let text = fs::read_to_string(&path).unwrap();
        let passes = text.lines().find_map(|line| line.strip_prefix("; passes: ")).unwrap();
        let (preparation, pass) = passes.rsplit_once(',').unwrap();
        untested.retain(|&name| name != pass);
        let flows = [preparation, passes].map(|passes| flow_after(&path, passes));
        assert!(flows[0] != flows[1], "{pass} does nothing to {}:\n{}", path.display(), flows[0]);

        let source = text.lines().filter(|line| !MARKS.iter().any(|mark| line.starts_with(mark)));
        let mut expected: String = source.map(|line| format!("{line}\n")).collect();
        for (mark, flow) in MARKS.iter().zip(flows) {
            expected.extend(flow.lines().map(|line| format!("{mark}{line}\n")));
        }
        expect(&path, &expected);
    }
    assert_eq!(untested, ["lift"], "each pass needs a file");
}

#[test]
#[ignore = "compiles the whole corpus; `.ci/run` runs it"]
fn size_of_each_corpus_program() {
    let language_of = |path: &Path| match path.extension()?.to_str()? {
        "asm" => Some(Language::SixRegister),
        "masm" => Some(Language::Micro),
        "mx" => Some(Language::Masfix),
        "ama" => Some(Language::Ama),
        "mcasm" => Some(Language::Mcpc),
        _ => None,
    };
    let folders = files_in(&corpus()).into_iter().filter(|path| path.is_dir());
    let paths: Vec<_> = folders.flat_map(|folder| files_in(&folder)).collect();
    let line = |path: &PathBuf| {
        let name = path.strip_prefix(corpus()).unwrap().to_str()?.replace('\\', "/");
        let program =
            Program::parse(&name, fs::read(path).ok()?, language_of(path)?, &Options::default());
        Some(format!("{:>6} {name}\n", program.unwrap().compile().unwrap().len()))
    };
    expect(&corpus().join("sizes.txt"), &paths.par_iter().filter_map(line).collect::<String>());
}

/// The old programs have a word of one byte, and each task has its own flags.
#[test]
fn size_of_each_yardstick_program() {
    let yardstick = corpus().join("yardstick");
    let paths = ["programs", "tasks"].map(|folder| files_in(&yardstick.join(folder))).concat();
    let line = |path: &PathBuf| {
        let flags = fs::read_to_string(path.with_extension("args")).unwrap_or("--word u8".into());
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("tapesmith");
        let done =
            command.arg("compile").args(flags.split_whitespace()).arg(path).assert().success();
        let name = path.strip_prefix(&yardstick).unwrap().to_str().unwrap().replace('\\', "/");
        format!("{:>6} {name}\n", done.get_output().stdout.trim_ascii().len())
    };
    let sources = paths.iter().filter(|path| path.extension().is_some_and(|it| it == "asm"));
    expect(&yardstick.join("sizes.txt"), &sources.map(line).collect::<String>());
}
