use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use tapesmith_passes::lang::xap;

use super::*;

/// Each program of a folder, with its expected output.
fn programs(folder: &str, language: Language) -> Vec<(Case, Vec<u8>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(folder);
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let load = |path: &Path| {
        let beside = |extension| fs::read(path.with_extension(extension)).unwrap_or_default();
        let mut case = case(language, "").input(beside("in"));
        case.source = Source::decode(path.display().to_string(), &fs::read(path).unwrap());
        if let Some(meta) = beside("args").strip_prefix(b"--meta ") {
            case.options.meta = meta.trim_ascii().to_vec();
        }
        (case, beside("out"))
    };
    let is_source = |path: &Path| path.extension().is_some_and(|it| it == language.extension());
    let programs: Vec<_> = paths.filter(|path| is_source(path)).map(|path| load(&path)).collect();
    assert!(!programs.is_empty());
    programs
}

fn all_programs() -> impl Iterator<Item = (Case, Vec<u8>)> {
    let folders = [
        ("yardstick/programs", Language::SixRegister),
        ("six-register", Language::SixRegister),
        ("micro", Language::Micro),
        ("masfix", Language::Masfix),
        ("ama", Language::Ama),
        ("mcpc", Language::Mcpc),
    ];
    folders.into_iter().flat_map(|(folder, language)| programs(folder, language))
}

#[test]
fn every_program_prints_its_output_without_a_warning() {
    for (case, output) in all_programs() {
        case.prints(output);
        assert_eq!(case.source.render_plain(&case.diagnostics()), "");
    }
}

#[test]
fn the_ama_programs_use_every_opcode_and_survive_xap() {
    let mut opcodes = BTreeSet::new();
    for (original, _) in programs("ama", Language::Ama) {
        let SourceProgram::Ama(program) = original.program() else { unreachable!() };
        opcodes.extend(program.instructions.iter().map(|it| it.instruction.encode().opcode));
        let text = xap::disassemble(&xap::assemble(&program)).unwrap();
        assert_eq!(
            case(Language::Ama, &text).program().to_string(),
            original.program().to_string()
        );
    }
    assert_eq!(opcodes, (0..32).collect());
}
