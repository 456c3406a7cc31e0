//! Findings as files. `NAME.case` is JSON and holds everything; the others are in the layout of
//! `tapesmith test`, for trying the program by hand or on another tool.

use serde::{Deserialize, Serialize};
use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};
use tapesmith_passes::generate::{Case, Form, Reading};
use tapesmith_passes::lang::{Language, Word};

use super::campaign::Finding;
use super::stages::Trial;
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
    /// These two are for the reader; replaying ignores them.
    #[serde(default)]
    stage: String,
    #[serde(default)]
    problem: Vec<String>,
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

/// The extension and the contents of each file to save, the `case` file first.
pub fn files(finding: &Finding) -> Vec<(&'static str, Vec<u8>)> {
    let case = &finding.case;
    let record = Record {
        stage: finding.failure.culprit().to_owned(),
        problem: finding.description().lines().map(|line| line.trim().to_owned()).collect(),
        ..Record::of(case)
    };
    let json = serde_json::to_string_pretty(&record).expect("a record is plain data") + "\n";
    let mut files = vec![
        ("case", json.into()),
        (case.form.extension(), case.bytes.clone()),
        ("args", (record.flags() + "\n").into()),
    ];
    match &finding.failure.problem.expected {
        Some(run) => {
            files.push(("in", run.input.clone()));
            if matches!(run.behaviour.end, End::Finished | End::Exited(_)) {
                files.push(("out", run.behaviour.output.clone()));
            }
        }
        None => files.extend(case.inputs.first().map(|input| ("in", input.clone()))),
    }
    files
}

/// Puts a saved case through all of our own stages. It never runs another command.
pub fn replay(file: &[u8]) -> Result<(), String> {
    Trial::new(&read(file)?, None).run().map_err(|failure| failure.to_string())
}

fn read(file: &[u8]) -> Result<Case, String> {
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
    let record: Record = serde_json::from_slice(file).map_err(unreadable)?;
    record.case().map_err(|field| format!("the case's `{field}` is not valid"))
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
    characters.chars().map(|character| character.try_into().ok()).collect()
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

    #[test]
    fn every_kind_of_case_reads_back() {
        let menu = Menu { subjects: Subject::ALL.into(), ..Menu::default() };
        for number in 0..300 {
            let (_, case) = menu.draw(&mut Rng::numbered(0, number));
            let finding = Finding { seed: 0, number, case, failure: Failure::hang(0) };
            assert_eq!(read(&files(&finding)[0].1), Ok(finding.case));
        }
    }

    #[test]
    fn version_1_stays_readable() {
        assert_eq!(read(VERSION_1.as_bytes()).unwrap().inputs, [[255, 0]]);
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
