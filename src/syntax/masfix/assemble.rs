//! Turns expanded tokens into labels and instructions.
//!
//! Each file, and each compile-time call's body, is one unit, which takes two passes: the first
//! defines its labels and the second reads its instructions. A unit sees its own labels and those
//! of the units before it. All labels are in one scope, whatever their namespace.

use std::collections::HashMap;

use tapesmith_passes::lang::masfix::{Instruction, MasfixProgram, Register, Target};
use tapesmith_passes::lang::{Label, Located, MAX_INSTRUCTIONS};
use tapesmith_passes::span::Span;

use super::compile_time::CompileTime;
use super::lexer::{Kind, Spacing, Symbol, Token, outermost};
use super::names::{Field, is_name};
use super::origins::Place;
use super::{Reported, Session, instruction};
use crate::syntax::text::{Text, magnitude};
use crate::syntax::token::{self, MOST_TOKENS};
use crate::syntax::{Diagnostic, Options};

pub struct Assembler<'a> {
    program: MasfixProgram,
    labels: HashMap<Symbol, (usize, Place)>,
    /// The instructions whose immediate is `end`, which moves as units are added.
    uses_of_end: Vec<(usize, Place)>,
    compile_time: CompileTime<'a>,
}

impl<'a> Assembler<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            program: MasfixProgram { literal: options.literal, ..MasfixProgram::default() },
            labels: HashMap::new(),
            uses_of_end: Vec::new(),
            compile_time: CompileTime::new(options.macro_input.as_deref()),
        }
    }

    pub fn add_file(&mut self, session: &mut Session<'_>, tokens: &[Token]) {
        for name in self.add(session, tokens).unwrap_or_default() {
            let (index, span) = (self.labels[&name.text].0, session.origins.site(name.place));
            let label = Label { name: session.symbols[name.text].to_owned(), index, span };
            session.cx.labels.define(label).expect("the name is new");
        }
    }

    /// Runs the body of the compile-time call at `call`, and gives `r`. The body is put after the
    /// files that are complete, so that it can call their code, and is taken off again.
    pub fn run(
        &mut self,
        session: &mut Session<'_>,
        body: &[Token],
        call: Place,
    ) -> Result<u16, Reported> {
        let start = self.program.instructions.len();
        let result = self.add(session, body).and_then(|_| {
            self.resolve_end(session)?;
            let run = self.compile_time.run(&self.program, start, self.uses_of_end.len());
            run.map_err(|refusal| session.stop(call, refusal.to_string()))
        });
        self.program.instructions.truncate(start);
        self.uses_of_end.truncate(self.uses_of_end.partition_point(|&(index, _)| index < start));
        result
    }

    pub fn finish(mut self, session: &mut Session<'_>) -> MasfixProgram {
        // An error is in the session.
        let _ = self.resolve_end(session);
        for (name, index) in [("begin", 0), ("end", self.program.instructions.len())] {
            let label = Label { name: name.to_owned(), index, span: Span::default() };
            session.cx.labels.define(label).expect("a program may not define these two");
        }
        self.program.print_first(self.compile_time.into_output());
        self.program
    }

    /// Adds a unit, and gives the labels that it defines. A bad instruction keeps its number.
    fn add(&mut self, session: &mut Session<'_>, tokens: &[Token]) -> Result<Vec<Field>, Reported> {
        let (mut statements, mut labels, mut outcome) = (Vec::new(), Vec::new(), Ok(()));
        for mut line in lines(tokens) {
            let index = self.program.instructions.len() + statements.len();
            match self.define_label(session, &mut line, index) {
                Ok(label) => labels.extend(label),
                Err(reported) => (outcome, line) = (Err(reported), &[]),
            }
            if index == MAX_INSTRUCTIONS && !line.is_empty() {
                let limit = format!("the limit of {MAX_INSTRUCTIONS} instructions");
                return Err(
                    session.stop(line[0].place, format!("the program has more than {limit}"))
                );
            }
            statements.extend((!line.is_empty()).then_some(line));
        }
        for statement in statements {
            if session.stopped {
                return Err(Reported);
            }
            let place =
                session.origins.join(statement[0].place, statement[statement.len() - 1].place);
            let instruction =
                self.instruction(session, statement, place).unwrap_or_else(|reported| {
                    outcome = Err(reported);
                    Instruction::Swap
                });
            self.program
                .instructions
                .push(Located { instruction, span: session.origins.site(place) });
        }
        outcome.map(|()| labels)
    }

    /// Takes a label off the front of the line, if there is one.
    fn define_label(
        &mut self,
        session: &mut Session<'_>,
        line: &mut &[Token],
        index: usize,
    ) -> Result<Option<Field>, Reported> {
        let [colon @ Token { kind: Kind::Colon, .. }, rest @ ..] = *line else { return Ok(None) };
        *line = rest;
        if rest.first().is_none_or(|it| matches!(it.kind, Kind::String | Kind::Character(_))) {
            return Err(session.error(colon.place, "expected a label's name after `:`"));
        }
        let name = session.paste(line)?;
        session.check_name(name, "a label")?;
        let what = |session: &Session<'_>| format!("label {}", session.symbols.quote(name.text));
        if matches!(&session.symbols[name.text], "begin" | "end") {
            let message = format!("{} is defined already, by the language", what(session));
            return Err(session.error(name.place, message));
        }
        if let Some(&(_, first)) = self.labels.get(&name.text) {
            return Err(session.defined_twice(&what(session), name.place, first));
        }
        self.labels.insert(name.text, (index, name.place));
        match line.first().filter(|next| next.kind == Kind::Colon) {
            Some(second) => Err(session.error(second.place, "a line may have only one label")),
            None => Ok(Some(name)),
        }
    }

    fn instruction(
        &mut self,
        session: &mut Session<'_>,
        mut tokens: &[Token],
        place: Place,
    ) -> Result<Instruction, Reported> {
        if tokens.iter().any(|token| token.kind == Kind::Error) {
            return Err(Reported);
        }
        if tokens[0].kind != Kind::Word {
            return Err(session.unexpected(tokens[0], "expected an instruction"));
        }
        let mut fields = Vec::new();
        while !tokens.is_empty() && fields.len() < MOST_TOKENS {
            fields.push(session.paste(&mut tokens)?);
        }
        if let Some(string) = fields.iter().find(|field| field.kind == Kind::String) {
            let help = "a character has single quotes";
            return Err(session.error_with_help(
                string.place,
                "a string cannot be an operand",
                help,
            ));
        }
        let mut instruction = shape(session, &fields, place)?;
        if let Some(immediate) = instruction.immediate_mut() {
            *immediate = self.immediate(session, fields[1])?;
        }
        let index = self.program.instructions.len();
        if index > u16::MAX.into() && reads_p(instruction) {
            return Err(
                session.error(place, format!("`p` is {index} here, but a word ends at 65535"))
            );
        }
        if fields.get(1).is_some_and(|operand| &session.symbols[operand.text] == "end") {
            self.uses_of_end.push((index, fields[1].place));
        }
        Ok(instruction)
    }

    fn immediate(&self, session: &mut Session<'_>, field: Field) -> Result<u16, Reported> {
        let written = Text { text: &session.symbols[field.text], span: field.place.span };
        let value = match (field.kind, written.text) {
            (Kind::Character(byte), _) => Ok(byte.into()),
            // `end` is filled in later.
            (_, "begin" | "end") => Ok(0),
            (_, name) if is_name(name) => match self.labels.get(&field.text) {
                Some(&(index, _)) => label_value(written, index),
                None => Err(self.unknown_label(session, written)),
            },
            _ => return number(session, field),
        };
        value.map_err(|error| session.report(field.place, error))
    }

    fn unknown_label(&self, session: &Session<'_>, name: Text<'_>) -> Diagnostic {
        let mut known: Vec<_> = self.labels.keys().map(|&label| &session.symbols[label]).collect();
        known.sort_unstable();
        let error = name.error(format!("unknown label {name}"));
        match name.text {
            "h" | "m" | "r" | "p" => {
                error.with_help("a register is a suffix, with no space before it")
            }
            _ => error.suggesting(name.text, ["begin", "end"].into_iter().chain(known)),
        }
    }

    fn resolve_end(&mut self, session: &mut Session<'_>) -> Result<(), Reported> {
        let end = self.program.instructions.len();
        for &(index, place) in &self.uses_of_end {
            let value = label_value(Text { text: "end", span: place.span }, end);
            let value = value.map_err(|error| session.report(place, error))?;
            let immediate = self.program.instructions[index].instruction.immediate_mut();
            *immediate.expect("its operand is `end`") = value;
        }
        Ok(())
    }
}

/// The tokens of each line that has any. Brackets do not end with their line.
fn lines(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    let starts = outermost(tokens).filter(|(_, token)| token.spacing == Spacing::Newline);
    let ends = starts.map(|(index, _)| index).chain([tokens.len()]);
    let lines = ends.scan(0, |start, end| Some(&tokens[std::mem::replace(start, end)..end]));
    lines.map(|line| match line {
        [Token { kind: Kind::Break, .. }, rest @ ..] => rest,
        _ => line,
    })
}

/// The instruction that the fields spell, with 0 for its immediate.
fn shape(
    session: &mut Session<'_>,
    fields: &[Field],
    place: Place,
) -> Result<Instruction, Reported> {
    let text = |field: &Field| Text { text: &session.symbols[field.text], span: field.place.span };
    let operands = fields[1..].iter().map(|field| {
        let token = match (field.kind, text(field).peek()) {
            (Kind::Character(_), _) | (_, Some('0'..='9' | '-')) => {
                token::Token::Number(text(field))
            }
            _ if is_name(text(field).text) => token::Token::Label(text(field)),
            _ => token::Token::Stray,
        };
        (token, text(field))
    });
    let joined = fields.iter().map(|field| text(field).text).collect::<Vec<_>>().join(" ");
    let statement = Text { text: &joined, span: place.span };
    instruction::parse(statement, text(&fields[0]), operands).map_err(|error| {
        // A span within the fields means something only where they all stand as written.
        let is_exact = fields.iter().all(|it| it.is_verbatim && it.place.origin == place.origin);
        let span = if is_exact { error.span } else { place.span };
        session.report(place, Diagnostic { span, ..error })
    })
}

fn number(session: &mut Session<'_>, field: Field) -> Result<u16, Reported> {
    let number = Text { text: &session.symbols[field.text], span: field.place.span };
    let Some(value) = magnitude(number.text, 10).and_then(|value| u16::try_from(value).ok()) else {
        let message = format!("{number} is not a decimal number from 0 to 65535");
        return Err(session.error(field.place, message));
    };
    if number.text.len() > 1 && number.text.starts_with('0') {
        let message = format!("{number} has a leading zero; it is read as the decimal {value}");
        session.report(field.place, Diagnostic::warning(field.place.span, message));
    }
    Ok(value)
}

fn label_value(name: Text<'_>, index: usize) -> Result<u16, Diagnostic> {
    let too_far = || format!("label {name} is instruction {index}, but a word ends at 65535");
    u16::try_from(index).map_err(|_| name.error(too_far()))
}

fn reads_p(mut instruction: Instruction) -> bool {
    matches!(instruction, Instruction::Assign(Register::P, Some(_), _))
        || matches!(
            instruction.target_mut(),
            Some(Target::Register(Register::P) | Target::Operation(Register::P, ..))
        )
}
