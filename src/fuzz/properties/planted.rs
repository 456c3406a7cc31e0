//! Faults planted in small tools of our own. A short campaign must find each of them.

use std::num::NonZeroU32;

use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};
use tapesmith_passes::brainfuck::{Code, to_text};
use tapesmith_passes::generate::{Case, Constraints, Form};
use tapesmith_passes::lang::Language;
use tapesmith_passes::{codegen, lower};
use tapesmith_vm::{Config, Engine, Runner};

use crate::behaviour::{Behaviour, End};
use crate::fuzz::peer::{Exit, Peer, Reply, Role, Tool};
use crate::fuzz::stages::parse;
use crate::fuzz::{Campaign, Finding, Menu, Quirk, Subject};

/// The rarest of the faults shows in about one case in 300.
const CASES: u64 = 3000;

/// What a tool does wrong to the program's text and to its dialect, before it does its job right.
struct Planted(Role, fn(Vec<u8>, &mut Dialect) -> Vec<u8>);

impl Tool for Planted {
    fn run(&self, case: &Case, input: &[u8], max_output: usize) -> Result<Reply, String> {
        let mut dialect = case.dialect;
        let text = self.1(case.bytes.clone(), &mut dialect);
        let output = match (&case.form, self.0) {
            (Form::Source(reading), _) => parse(reading, &text).ok().and_then(|program| {
                let options = lower::Options { eof: dialect.eof, runner_halts_at_eof: false };
                let plain = codegen::Options::new(dialect, codegen::Level::Plain);
                let compiled = codegen::compile(&lower::lower(&program, options), &plain).ok()?;
                Some(to_text(&compiled.listing.commands).into())
            }),
            (_, Role::Interpreter) => Code::parse(&text).ok().and_then(|code| {
                let config =
                    Config { max_steps: Some(1 << 18), ..Config::new(Engine::Reference, dialect) };
                let run =
                    Behaviour::of_brainfuck(&mut Runner::new(&code, &config), input, max_output);
                (run.end == End::Finished).then_some(run.output)
            }),
            _ => Some(text),
        };
        let exit = if output.is_some() { Exit::Success } else { Exit::Failure("failed".into()) };
        Ok(Reply { output: output.unwrap_or_default(), exit })
    }
}

fn campaign(subject: Subject, tool: Planted, waived: &[Quirk]) -> Campaign {
    let constraints = Constraints::of_dialect(Dialect::GENERATING);
    let constraints = Constraints { no_additions: true, plain: true, ..constraints };
    let menu = Menu { subjects: vec![subject], constraints, waived: waived.into() };
    let peer = Peer { role: tool.0, tool: Box::new(tool), waived: waived.into() };
    Campaign { menu, c_compiler: None, peer: Some(peer), seed: 0 }
}

fn findings(campaign: &Campaign, cases: u64) -> impl Iterator<Item = Finding> {
    (0..cases).filter_map(|number| campaign.check(number).unwrap().finding)
}

fn replaced(text: &[u8], from: &str, to: &str) -> Vec<u8> {
    String::from_utf8_lossy(text).replace(from, to).into()
}

fn ends_at_bang(text: Vec<u8>, _: &mut Dialect) -> Vec<u8> {
    text.into_iter().take_while(|&byte| byte != b'!').collect()
}

fn keeps_the_cell_at_eof(text: Vec<u8>, dialect: &mut Dialect) -> Vec<u8> {
    dialect.eof = Eof::Unchanged;
    text
}

#[test]
fn every_planted_fault_is_found() {
    use Role::{Compiler, Interpreter, Optimiser};
    let [six_register, micro, mcpc] =
        [Language::SixRegister, Language::Micro, Language::Mcpc].map(Subject::Source);
    let interpreters = [
        ("`!` ends the code", Planted(Interpreter, ends_at_bang)),
        ("the end of input changes nothing", Planted(Interpreter, keeps_the_cell_at_eof)),
        (
            "30,000 cells in a circle",
            Planted(Interpreter, |text, dialect| {
                dialect.tape = TapeShape::Wrap(NonZeroU32::new(30_000).unwrap());
                text
            }),
        ),
        (
            "a stack of 16 brackets",
            Planted(Interpreter, |text, _| {
                let mut depths = text.iter().scan(0, |depth, &byte| {
                    *depth += i32::from(byte == b'[') - i32::from(byte == b']');
                    Some(*depth)
                });
                if depths.any(|depth| depth > 16) { b"[".into() } else { text }
            }),
        ),
        (
            "64 KiB of source",
            Planted(Interpreter, |text, _| text[..text.len().min(1 << 16)].into()),
        ),
        (
            "cells of 16 bits",
            Planted(Interpreter, |text, dialect| {
                dialect.cell = Width::W16;
                text
            }),
        ),
        (
            "the high bit of a comment is dropped",
            Planted(Optimiser, |text, _| text.iter().map(|byte| byte & 0x7f).collect()),
        ),
        (
            "a read before a clear is dead",
            Planted(Optimiser, |text, _| replaced(&text, ",[-]", "[-]")),
        ),
        (
            "a loop after a move is dead",
            Planted(Optimiser, |text, _| replaced(&text, "]>[-]", "]>")),
        ),
    ];
    let compilers = [
        ("LTE is LT", six_register, Planted(Compiler, |text, _| replaced(&text, "LTE", "LT"))),
        (
            "a store through a pointer is direct",
            micro,
            Planted(Compiler, |text, _| replaced(&text, "D *", "D @")),
        ),
        (
            "a rotation is a shift",
            mcpc,
            Planted(Compiler, |text, _| replaced(&text, "rotate", "shift")),
        ),
    ];
    let brainfuck = interpreters.into_iter().map(|(fault, tool)| (fault, Subject::Brainfuck, tool));
    for (fault, subject, tool) in brainfuck.chain(compilers) {
        let found = findings(&campaign(subject, tool, &[]), CASES).next();
        println!("{fault}: case {}", found.unwrap_or_else(|| panic!("missed: {fault}")).number);
    }
}

#[test]
fn tools_without_a_fault_pass() {
    let sources = Language::ALL.map(|language| (Subject::Source(language), Role::Compiler, 4));
    let brainfuck = [Role::Interpreter, Role::Optimiser].map(|role| (Subject::Brainfuck, role, 40));
    for (subject, role, cases) in sources.into_iter().chain(brainfuck) {
        let found = findings(&campaign(subject, Planted(role, |text, _| text), &[]), cases).next();
        assert_eq!(found.map(|finding| finding.description()), None, "{subject:?}");
    }
}

#[test]
fn one_fault_has_one_signature_and_can_be_waived() {
    for fault in [ends_at_bang, keeps_the_cell_at_eof] {
        let faulty = campaign(Subject::Brainfuck, Planted(Role::Interpreter, fault), &[]);
        let shrunk = |finding: Finding| {
            let smallest = std::cell::RefCell::new(finding.clone());
            faulty.shrink(&finding, || false, |smaller| *smallest.borrow_mut() = smaller);
            smallest.into_inner()
        };
        let found: Vec<Finding> = findings(&faulty, CASES).take(3).map(shrunk).collect();
        let signatures: Vec<String> = found.iter().map(Finding::signature).collect();
        assert!(signatures.iter().all(|it| *it == signatures[0]), "{signatures:?}");

        let waived = [found[0].quirk().unwrap()];
        let lenient = campaign(Subject::Brainfuck, Planted(Role::Interpreter, fault), &waived);
        assert!(findings(&lenient, found[2].number + 1).next().is_none(), "{waived:?}");
    }
}
