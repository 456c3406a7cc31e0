//! Expectations that live in the corpus. `TAPESMITH_BLESS=1` rewrites them.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use tapesmith::{Language, Options, Program};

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

/// Each file is named for the pass that it shows, and ends in the flow that it must give.
#[test]
fn flow_of_each_pass() {
    const MARK: &str = ";= ";
    for path in files_in(&corpus().join("passes/flow")) {
        let text = fs::read_to_string(&path).unwrap();
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("tapesmith");
        let done = command.args(["compile", "--emit", "flow"]).arg(&path).assert().success();
        let flow = String::from_utf8(done.get_output().stdout.clone()).unwrap();
        let source =
            text.lines().filter(|line| !line.starts_with(MARK)).map(|line| format!("{line}\n"));
        expect(
            &path,
            &source.chain(flow.lines().map(|line| format!("{MARK}{line}\n"))).collect::<String>(),
        );
    }
}

#[test]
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
