//! The system's C compiler, `$CC` or else `cc`, for the stage that tests `--emit c`.

use std::env;
use std::ffi::OsString;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, io};

use super::tool::reply;
use crate::cli::external::{self, Limits};
use crate::cli::scratch;
use crate::fuzz::c::{Built, CCompiler};
use crate::fuzz::peer::{Exit, Reply};

/// For one build or one run: far more than either needs, even on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(25);
const MAX_COMPILER_OUTPUT: usize = 1 << 16;
const FLAGS: [&str; 4] = ["-std=c99", "-O1", "-Wall", "-Werror"];

pub struct SystemCompiler(OsString);

impl SystemCompiler {
    /// `None` unless it can build and run a program that does nothing.
    pub fn find() -> Option<Self> {
        let compiler = Self(env::var_os("CC").unwrap_or_else(|| "cc".into()));
        let probe = "#include <stdio.h>\nint main(void) { return 0; }\n";
        let Ok(Built::Ran(replies)) = compiler.try_both(probe, &[(&[], 0)]) else { return None };
        matches!(replies[0].exit, Exit::Success).then_some(compiler)
    }

    fn try_both(&self, source: &str, runs: &[(&[u8], usize)]) -> io::Result<Built> {
        let folder = scratch::create(|folder| tempfile::tempdir_in(folder))?;
        let text = folder.path().join("case.c");
        let executable = folder.path().join(format!("case{}", env::consts::EXE_SUFFIX));
        fs::write(&text, source)?;
        let mut build = Command::new(&self.0);
        build.args(FLAGS).arg(text).arg("-o").arg(&executable);
        let built = run(build, Stdio::null(), MAX_COMPILER_OUTPUT)?;
        if !matches!(built.exit, Exit::Success) {
            return Ok(Built::Failed(built.exit));
        }
        let replies = runs.iter().map(|&(input, max_output)| {
            run(Command::new(&executable), external::input(input)?, max_output)
        });
        replies.collect::<io::Result<_>>().map(Built::Ran)
    }
}

impl CCompiler for SystemCompiler {
    fn build_and_run(&self, source: &str, runs: &[(&[u8], usize)]) -> Result<Built, String> {
        self.try_both(source, runs).map_err(|error| format!("cannot build and run C: {error}"))
    }
}

fn run(command: Command, input: Stdio, output: usize) -> io::Result<Reply> {
    let finished = external::run(command, input, Limits { time: Some(TIMEOUT), output })?;
    Ok(reply(finished, TIMEOUT))
}
