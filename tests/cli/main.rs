//! The binary, used as people use it. These are one test program because linking is slow.

mod bench;
mod compile;
mod debug;
mod docs;
mod emit_c;
mod equiv;
mod fuzz;
mod golf;
mod help;
mod limits;
mod masfix;
mod minify;
mod output;
mod page;
mod profile;
mod released;
mod run;
mod signals;
mod suites;
mod test;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const BINARY: &str = env!("CARGO_BIN_EXE_tapesmith");

/// Prints its input backwards, through the stack.
const REVERSE: &str = "\
; word: u8
    PUSH #0
more:
    READ A
    NEQ A 0
    GOTO back
    PUSH A
    GOTO more
back:
    POP A
    NEQ A 0
    GOTO done
    WRITE A
    GOTO back
done:
";

/// An empty folder in which shell commands find `tapesmith`.
struct Desk(TempDir);

#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn shell(&self, script: &str) -> Command {
        let folder = Path::new(BINARY).parent().unwrap().display();
        let mut command = Command::new("bash");
        command.args(["-o", "pipefail", "-c", script]).current_dir(self.0.path());
        command.env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()));
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").stdin(Stdio::null());
        command
    }

    /// A prefix that runs `./tapesmith` as a user whom permissions and limits bind.
    fn unprivileged(&self) -> &'static str {
        fs::copy(BINARY, self.path("tapesmith")).unwrap();
        self.output("chmod -R a+rX .");
        let is_root = self.output("id -u") == "0\n";
        if is_root { "setpriv --reuid 65534 --regid 65534 --clear-groups" } else { "" }
    }

    fn run(&self, script: &str) -> Ran {
        let output = self.shell(script).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let status = output.status.code().unwrap_or(-1);
        Ran { status, out: text(&output.stdout), err: text(&output.stderr) }
    }

    /// The standard output of a script that succeeds without a word on standard error.
    #[track_caller]
    fn output(&self, script: &str) -> String {
        let ran = self.run(script);
        assert!(ran.status == 0 && ran.err.is_empty(), "{script}: {ran:?}");
        ran.out
    }

    #[track_caller]
    fn json(&self, script: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(script).out).unwrap()
    }

    /// Checks a script's status, and that its standard error holds `message`.
    #[track_caller]
    fn fails(&self, script: &str, status: i32, message: &str) -> Ran {
        let ran = self.run(script);
        assert!(ran.status == status && ran.err.contains(message), "{script}: {ran:?}");
        ran
    }
}
