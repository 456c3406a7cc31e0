//! Buffering, and errors from the reader and the writer.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Read, Write};

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_vm::{Config, Ending};

use crate::every_engine;

struct Broken(ErrorKind);

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.into())
    }
}

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Logs what is written, `|` for a flush and `?` for a read, which gives a newline.
struct Logged<'a>(&'a RefCell<String>);

impl Read for Logged<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().push('?');
        (&b"\n"[..]).read(buffer)
    }
}

impl Write for Logged<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().extend(bytes.iter().map(u8::to_string));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().push('|');
        Ok(())
    }
}

fn run(
    text: &str,
    config: &Config,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> io::Result<Ending> {
    Ok(tapesmith_vm::run(&Code::parse(text.as_bytes()).unwrap(), config, input, output)?.ending)
}

#[test]
fn output_is_flushed_before_a_read_and_by_line_on_request() {
    for engine in every_engine() {
        for (line_buffered, expected) in [(false, "12|?1011|"), (true, "12|?10|11|")] {
            let log = RefCell::default();
            let config = Config { line_buffered, ..Config::new(engine, Dialect::RUNNING) };
            run("+.+.,.+.", &config, &mut Logged(&log), &mut Logged(&log)).unwrap();
            assert_eq!(log.into_inner(), expected);
        }
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_program() {
    for engine in every_engine() {
        let config = Config::new(engine, Dialect::RUNNING);
        let result = run("+[.]", &config, &mut io::empty(), &mut Broken(ErrorKind::BrokenPipe));
        assert_eq!(result.unwrap_err().kind(), ErrorKind::BrokenPipe);
    }
}

#[test]
fn a_read_error_comes_back_after_the_output_before_it() {
    for engine in every_engine() {
        let mut input = [1; 500].chain(Broken(ErrorKind::TimedOut));
        let mut output = Vec::new();
        let result = run(",[.,]", &Config::new(engine, Dialect::RUNNING), &mut input, &mut output);
        assert_eq!((result.unwrap_err().kind(), output), (ErrorKind::TimedOut, vec![1; 500]));
    }
}
