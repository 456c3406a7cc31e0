//! Buffering, and errors from the reader and the writer.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::thread;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_vm::io::{Buffered, Port, SharedOutput};
use tapesmith_vm::{Config, Ending, Runner};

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

struct Sender(mpsc::Sender<Vec<u8>>);

impl Write for Sender {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.to_vec()).map_err(|_| ErrorKind::BrokenPipe)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn another_thread_can_flush_shared_output_at_any_moment() {
    // Prints 255 down to 1, 255 times: several buffers.
    let program = Code::parse(b"-[>-[.-]<-]").unwrap();
    let expected: Vec<u8> = (0..255).flat_map(|_| (1..=255).rev()).collect();
    for engine in every_engine() {
        let (sender, received) = mpsc::channel();
        let (output, done) = (SharedOutput::new(Sender(sender)), AtomicBool::new(false));
        thread::scope(|scope| {
            scope.spawn(|| {
                while !done.load(Ordering::Relaxed) {
                    output.flush().unwrap();
                    thread::yield_now();
                }
            });
            let mut runner = Runner::new(&program, &Config::new(engine, Dialect::RUNNING));
            let ending = runner.run_on(&mut Buffered::shared(&mut io::empty(), &output));
            done.store(true, Ordering::Relaxed);
            assert_eq!(ending.unwrap(), Ending::Finished);
        });
        assert!(received.try_iter().flatten().eq(expected.iter().copied()), "{engine:?}");
    }
}

#[test]
fn shared_output_is_written_without_the_program_flushing() {
    let (sender, received) = mpsc::channel();
    let (output, mut input) = (SharedOutput::new(Sender(sender)), io::empty());
    let mut port = Buffered::shared(&mut input, &output);
    port.write(b'A').unwrap();
    output.flush().unwrap();
    assert_eq!(received.try_recv().unwrap(), b"A");

    drop(received);
    port.write(b'B').unwrap();
    assert!(output.flush().is_err());
    assert_eq!(port.flush().unwrap_err().kind(), ErrorKind::BrokenPipe);
}

#[test]
fn numeric_cells_are_read_and_printed_in_decimal() {
    for engine in every_engine() {
        let config = Config { numeric: true, ..Config::new(engine, Dialect::RUNNING) };
        let (_, output) = crate::run(",.,.,.,.,.", &config, b" 12,x-1\n256 7");
        assert_eq!(output, b"12\n255\n0\n7\n0\n");
    }
}
