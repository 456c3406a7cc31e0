//! Findings as files. `NAME.case` is JSON and holds everything; the others are in the layout of
//! `tapesmith test`, for trying the program by hand or on another tool.

use serde::{Deserialize, Serialize};
use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};
use tapesmith_passes::generate::{Case, Form, Reading};
use tapesmith_passes::lang::{Language, Word};

use super::campaign::Finding;
use super::stages::peer::{Peer, Role};
use super::stages::{Run, Stage, Symptom, Trial};
use crate::behaviour::End;

const FORMAT: &str = "tapesmith fuzz case";
const VERSION: u32 = 1;

const EOFS: [(&str, Eof); 3] =
    [("zero", Eof::Zero), ("unchanged", Eof::Unchanged), ("minus-one", Eof::MinusOne)];

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

/// In the strings that hold bytes, each character from U+0000 to U+00FF is one byte.
#[derive(Serialize, Deserialize)]
struct Record {
    #[serde(flatten)]
    header: Header,
    #[serde(default)]
    stage: String,
    /// For the reader.
    #[serde(default)]
    problem: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    peer: Option<SavedPeer>,
    /// The extension of a program of this kind.
    kind: String,
    damaged: bool,
    word: Option<String>,
    literal: bool,
    meta: String,
    cell: u32,
    eof: String,
    tape: String,
    /// Hexadecimal, since many readers of JSON round large numbers.
    choices: String,
    inputs: Vec<String>,
    /// Line by line, each with its line end.
    program: Vec<String>,
}

impl Finding {
    /// The flags with which `run` and `compile` treat the program as the case does.
    pub fn flags(&self) -> String {
        Record::of(&self.case).flags()
    }
}

/// The extension and the contents of each file.
pub type Files = Vec<(&'static str, Vec<u8>)>;

/// The files that save a finding, the `case` file first.
pub fn files(finding: &Finding, peer: Option<SavedPeer>) -> Files {
    let record = Record {
        stage: finding.failure.culprit().to_owned(),
        problem: finding.description().lines().map(|line| line.trim().to_owned()).collect(),
        peer: peer.filter(|_| finding.failure.stage == Stage::Peer),
        ..Record::of(&finding.case)
    };
    let json = serde_json::to_string_pretty(&record).expect("a record is plain data") + "\n";
    let test = test_files(&finding.case, finding.failure.problem.expected.as_ref());
    [("case", json.into())].into_iter().chain(test).collect()
}

/// A program, its flags, its input and, if that is known, its right output.
pub(super) fn test_files(case: &Case, run: Option<&Run>) -> Files {
    let flags = Record::of(case).flags() + "\n";
    let mut files = vec![(case.form.extension(), case.bytes.clone()), ("args", flags.into())];
    let input = run.map(|run| &run.input).or(case.inputs.first());
    files.extend(input.map(|input| ("in", input.clone())));
    let finished = run.filter(|run| matches!(run.behaviour.end, End::Finished | End::Exited(_)));
    files.extend(finished.map(|run| ("out", run.behaviour.output.clone())));
    files
}

/// The other tool that failed on a case.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SavedPeer {
    pub role: Role,
    /// For the reader. It is never run.
    pub command: String,
}

/// A `case` file that has been read.
pub struct Saved {
    case: Case,
    stage: String,
    peer: Option<SavedPeer>,
}

impl Saved {
    pub fn read(file: &[u8]) -> Result<Self, String> {
        let record = read(file)?;
        let case = record.case().map_err(|field| format!("the case's `{field}` is not valid"))?;
        Ok(Self { case, stage: record.stage, peer: record.peer })
    }

    /// Whether it was another tool that failed on it.
    pub fn is_of_peer(&self) -> bool {
        self.stage == Stage::Peer.name()
    }

    /// If the case names another tool: how to replay it.
    pub fn needs_peer(&self) -> Option<String> {
        let SavedPeer { command, .. } = self.peer.as_ref()?;
        Some(format!(
            "it is a failure of `{command}`; replay it with `tapesmith fuzz --replay FILE --against COMMAND`"
        ))
    }

    /// What another tool is to do with the case, unless the user has said.
    pub fn role(&self, chosen: Option<Role>) -> Result<Role, String> {
        let role = chosen.or(self.peer.as_ref().map(|peer| peer.role));
        match (&self.case.form, role) {
            (Form::Source(_), None | Some(Role::Compiler)) if !self.case.damaged => {
                Ok(Role::Compiler)
            }
            (Form::Brainfuck, None | Some(Role::Interpreter | Role::Optimiser))
                if !self.case.damaged =>
            {
                Ok(role.unwrap_or(Role::Interpreter))
            }
            _ => Err("this case is not one for that kind of tool".into()),
        }
    }

    /// Tries the case on the peer, or else on all of our own stages, and says what fails. The error
    /// says why the peer cannot be run.
    pub fn check(&self, peer: Option<&Peer>) -> Result<Option<String>, String> {
        let trial = Trial::new(&self.case, peer);
        let is_of_proofs = self.stage == Stage::Proofs.name();
        match if is_of_proofs { trial.only(Stage::Proofs) } else { trial }.run() {
            Ok(()) => Ok(None),
            Err(failure) if failure.problem.symptom == Symptom::Unavailable => {
                Err(failure.problem.detail)
            }
            Err(failure) => Ok(Some(failure.to_string())),
        }
    }
}

fn read(file: &[u8]) -> Result<Record, String> {
    let unreadable = |error: serde_json::Error| format!("not a saved fuzz case: {error}");
    let header: Header = serde_json::from_slice(file).map_err(unreadable)?;
    if header.format != FORMAT {
        return Err(format!("not a saved fuzz case: its format is `{}`", header.format));
    }
    if header.version != VERSION {
        return Err(format!(
            "this case has format version {}, and this tapesmith reads version {VERSION}",
            header.version
        ));
    }
    serde_json::from_slice(file).map_err(unreadable)
}

impl Record {
    fn of(case: &Case) -> Self {
        let reading = if let Form::Source(reading) = &case.form { Some(reading) } else { None };
        let eof =
            EOFS.iter().find(|(_, eof)| *eof == case.dialect.eof).map_or("", |(name, _)| name);
        Self {
            header: Header { format: FORMAT.to_owned(), version: VERSION },
            stage: String::new(),
            problem: Vec::new(),
            peer: None,
            kind: case.form.extension().to_owned(),
            damaged: case.damaged,
            word: reading.map(|it| if it.natural { "nat".into() } else { it.word.to_string() }),
            literal: reading.is_some_and(|reading| reading.literal),
            meta: reading.map(|reading| as_characters(&reading.meta)).unwrap_or_default(),
            cell: case.dialect.cell.bits(),
            eof: eof.to_owned(),
            tape: match case.dialect.tape {
                TapeShape::Right => "right".to_owned(),
                TapeShape::Both => "both".to_owned(),
                TapeShape::Wrap(cells) => format!("wrap:{cells}"),
            },
            choices: format!("{:x}", case.choices),
            inputs: case.inputs.iter().map(|input| as_characters(input)).collect(),
            program: case.bytes.split_inclusive(|&byte| byte == b'\n').map(as_characters).collect(),
        }
    }

    fn flags(&self) -> String {
        let mut flags = format!("--cell {} --eof {} --tape {}", self.cell, self.eof, self.tape);
        if let Some(word) =
            self.word.as_ref().filter(|_| matches!(self.kind.as_str(), "asm" | "masm"))
        {
            flags += &format!(" --word {word}");
        }
        if self.literal {
            flags += " --literal";
        }
        if !self.meta.is_empty() {
            flags += &format!(" --meta {}", self.meta);
        }
        flags
    }

    /// The error is the name of the field that is wrong.
    fn case(&self) -> Result<Case, &'static str> {
        let dialect = Dialect {
            cell: Width::ALL.into_iter().find(|cell| cell.bits() == self.cell).ok_or("cell")?,
            eof: EOFS.iter().find(|(name, _)| *name == self.eof).ok_or("eof")?.1,
            tape: match self.tape.as_str() {
                "right" => TapeShape::Right,
                "both" => TapeShape::Both,
                other => TapeShape::Wrap(
                    other
                        .strip_prefix("wrap:")
                        .and_then(|cells| cells.parse().ok())
                        .ok_or("tape")?,
                ),
            },
        };
        let form =
            match Language::ALL.into_iter().find(|language| language.extension() == self.kind) {
                Some(language) => {
                    let natural = self.word.as_deref() == Some("nat") && self.kind == "asm";
                    let word = self.word.as_deref().and_then(Word::from_name);
                    let word = word.or(natural.then_some(Word::U32));
                    let word = word.filter(|word| language.words().contains(word)).ok_or("word")?;
                    let meta = as_bytes(&self.meta).ok_or("meta")?;
                    Form::Source(Reading { language, word, natural, literal: self.literal, meta })
                }
                None => [Form::Xap, Form::Brainfuck, Form::Text]
                    .into_iter()
                    .find(|form| form.extension() == self.kind)
                    .ok_or("kind")?,
            };
        Ok(Case {
            form,
            bytes: as_bytes(&self.program.concat()).ok_or("program")?,
            damaged: self.damaged,
            dialect,
            inputs: self
                .inputs
                .iter()
                .map(|input| as_bytes(input))
                .collect::<Option<_>>()
                .ok_or("inputs")?,
            choices: u64::from_str_radix(&self.choices, 16).or(Err("choices"))?,
        })
    }
}

fn as_characters(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

fn as_bytes(characters: &str) -> Option<Vec<u8>> {
    characters.chars().map(|character| u8::try_from(character).ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::stages::Failure;
    use crate::fuzz::{Menu, Subject};
    use tapesmith_passes::generate::Rng;

    const VERSION_1: &str = r#"{
        "format": "tapesmith fuzz case", "version": 1, "kind": "asm", "damaged": false,
        "word": "u8", "literal": false, "meta": "", "cell": 8, "eof": "zero", "tape": "wrap:300",
        "choices": "2a", "inputs": ["\u00ff\u0000"], "program": ["READ A\n", "WRITE A\n"]
    }"#;

    fn replay(file: &[u8]) -> Result<(), String> {
        Saved::read(file)?.check(None)?.map_or(Ok(()), Err)
    }

    #[test]
    fn every_kind_of_case_reads_back() {
        let menu = Menu { subjects: Subject::ALL.into(), ..Menu::default() };
        for number in 0..300 {
            let (_, case) = menu.draw(&mut Rng::numbered(0, number));
            let finding = Finding { seed: 0, number, case, failure: Failure::hang(0) };
            assert_eq!(Saved::read(&files(&finding, None)[0].1).unwrap().case, finding.case);
        }
    }

    #[test]
    fn version_1_stays_readable() {
        assert_eq!(Saved::read(VERSION_1.as_bytes()).unwrap().case.inputs, [[255, 0]]);
        assert_eq!(replay(VERSION_1.as_bytes()), Ok(()));
    }

    #[test]
    fn other_files_are_refused_with_the_reason() {
        let error = |from, to| replay(VERSION_1.replace(from, to).as_bytes()).unwrap_err();
        assert!(
            error("\"version\": 1, \"kind\"", "\"version\": 2, \"sort\"").contains("version 2")
        );
        assert!(error("wrap:300", "wrap:0").contains("`tape`"));
        assert!(error("\\u00ff", "\\u0100").contains("`inputs`"));
        assert!(error("}", "").contains("not a saved fuzz case"));
        assert!(error("READ", "REED").contains("stage `parser`"));
    }
}
