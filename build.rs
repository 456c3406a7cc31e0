//! Generates the parsers from `grammar/`, and links the release binary statically where it can.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-env-changed=TAPESMITH_DYNAMIC");
    for argument in static_link_arguments(&out_dir).unwrap_or_default() {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(out_dir).process()
}

/// Loading and relocating shared libraries takes longer than many brainfuck programs do. A package
/// cannot ask for `crt-static`, so linker scripts stand in for the libraries that rustc names.
fn static_link_arguments(out_dir: &Path) -> Option<Vec<String>> {
    let is = |name: &str, value: &str| env::var(name).is_ok_and(|it| it == value);
    let is_native = ["HOST", "TARGET"].iter().all(|name| is(name, "x86_64-unknown-linux-gnu"));
    let has_own_flags = !is("CARGO_ENCODED_RUSTFLAGS", "");
    let is_wanted = is("PROFILE", "release") && env::var_os("TAPESMITH_DYNAMIC").is_none();
    (is_native && is_wanted && !has_own_flags).then_some(())?;

    let folder = out_dir.join("static");
    fs::create_dir_all(&folder).ok()?;
    for (library, script) in [
        ("libc.so", "GROUP(-l:libc.a -l:libgcc_eh.a -l:libgcc.a)"),
        ("libgcc_s.so", "INPUT(-l:libgcc_eh.a)"),
        ("libm.so", "INPUT(-l:libm.a)"),
    ] {
        fs::write(folder.join(library), script).ok()?;
    }
    let arguments = vec![format!("-L{}", folder.to_str()?), "-static".into(), "-no-pie".into()];
    links_and_runs(&folder, &arguments)?.then_some(arguments)
}

/// Not every system has the static libraries, so a small program tries them first.
fn links_and_runs(folder: &Path, arguments: &[String]) -> Option<bool> {
    const PROBE: &str = "fn main() {
        let unwinds = std::thread::spawn(|| std::panic::resume_unwind(Box::new(()))).join().is_err();
        assert!(unwinds && std::hint::black_box(2f64).ln() > 0.0);
    }";
    let (source, program) = (folder.join("probe.rs"), folder.join("probe"));
    fs::write(&source, PROBE).ok()?;
    let mut rustc = Command::new(env::var_os("RUSTC")?);
    rustc.arg(&source).arg("-o").arg(&program);
    rustc.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    let succeeds = |command: &mut Command| command.output().is_ok_and(|it| it.status.success());
    Some(succeeds(&mut rustc) && succeeds(&mut Command::new(program)))
}
