//! Programs written against release 0.1.0 of the library. They must compile and pass unchanged.

use std::error::Error as _;
use std::hash::Hash;
use std::io;
use std::num::NonZeroU32;
use std::panic::{RefUnwindSafe, UnwindSafe};

use tapesmith::{
    Ending, Engine, Eof, Error, Language, Options, Program, Report, TapeShape, Width, Word,
};

fn run(source: &str, language: Language, options: &Options, input: &[u8]) -> (Ending, Vec<u8>) {
    let program = Program::parse("program", source, language, options).unwrap();
    let mut output = Vec::new();
    (program.run(&mut { input }, &mut output).unwrap(), output)
}

#[test]
fn every_option_keeps_its_type_and_default() {
    let mut options = Options::default();
    options.cell = Width::W8;
    options.eof = None::<Eof>;
    options.tape = None::<TapeShape>;
    options.word = None::<Word>;
    options.literal = false;
    options.meta = Vec::<u8>::new();
    options.optimise = true;
    options.engine = Engine::Auto;
    options.max_steps = None::<u64>;
    options.max_tape = 1_u64 << 30;
    options.line_buffered = false;
    assert_eq!(options, Options::default());
}

#[test]
fn the_exhaustive_types_gain_nothing() {
    let Word { width, signed } = Word::from_name("i16").unwrap();
    let bits = match width {
        Width::W8 => 8,
        Width::W16 => 16,
        Width::W32 => 32,
    };
    let stored = match Eof::default() {
        Eof::Zero => Some(0),
        Eof::MinusOne => Some(-1),
        Eof::Unchanged => None,
    };
    let cells = match TapeShape::Wrap(NonZeroU32::MIN) {
        TapeShape::Right | TapeShape::Both => None,
        TapeShape::Wrap(cells) => Some(cells.get()),
    };
    assert_eq!((bits, signed, stored, cells), (16, true, Some(0), Some(1)));

    let words = [Word::U8, Word::I8, Word::U16, Word::I16, Word::U32, Word::I32];
    assert_eq!((Word::ALL, Word::unsigned(Width::W8)), (words, Word::U8));
    assert_eq!((Word::I8.to_string(), Word::I8.number(255)), ("i8".into(), -1));
    let byte = Width::ALL[0];
    assert_eq!((byte.bits(), byte.mask(), byte.modulus(), byte.sign_bit()), (8, 255, 256, 128));
    assert_eq!((byte.wrap(257), byte.signed(255)), (1, -1));
}

#[test]
fn every_language_compiles_and_runs() {
    let mut options = Options::default();
    options.optimise = false;
    for (name, source, language) in [
        ("a.asm", "WRITE 'A'", Language::SixRegister),
        ("a.masm", "L 65\nW", Language::Micro),
        ("a.mx", "outc 65", Language::Masfix),
        ("a.mcasm", "R1 = 65\nwrite R1", Language::Mcpc),
        ("a.BF", "-[>+<---]>--------------------.", Language::Brainfuck),
    ] {
        assert_eq!(Language::of_path(name), Some(language));
        let program: Program = Program::parse(name, source.as_bytes(), language, &options).unwrap();
        let (warnings, code): (Option<Report>, String) =
            (program.warnings(), program.compile().unwrap());
        assert_eq!(warnings, None);
        for engine in [Engine::Auto, Engine::Vm, Engine::Reference, Engine::Source] {
            options.engine = engine;
            assert_eq!(run(source, language, &options, b""), (Ending::Finished, b"A".to_vec()));
            assert_eq!(run(&code, Language::Brainfuck, &options, b"").1, b"A");
        }
    }
    assert_eq!(
        ["a.ama", "a.xap"].map(Language::of_path),
        [Some(Language::Ama), Some(Language::Xap)]
    );
}

#[test]
fn runs_end_and_fail_as_they_did() {
    let mut options = Options::default();
    (options.max_steps, options.max_tape, options.tape) = (Some(999), 64, Some(TapeShape::Right));
    let ending = |source| run(source, Language::Brainfuck, &options, b"").0;
    assert_eq!([ending("+[]"), ending("+[>+]")], [Ending::StepLimit, Ending::TapeLimit]);
    assert!(matches!(ending("<+"), Ending::Fault(report) if report.to_string().contains("left")));
    assert_eq!((ending("#!+[]\n"), ending("!+[]")), (Ending::Finished, Ending::StepLimit));

    let refused = Program::parse("a.b", "[", Language::Brainfuck, &options);
    assert!(
        matches!(refused, Err(Error::Refused(report)) if report.to_string().contains("a.b:1:1"))
    );
    let printer = Program::parse("a.b", ".", Language::Brainfuck, &options).unwrap();
    let error = printer.run(&mut io::empty(), &mut [0_u8; 0].as_mut_slice()).unwrap_err();
    assert!(error.source().is_some() && matches!(error, Error::Output(_)));
}

// These hold if they compile.
const _: () = {
    const fn shareable<T: Send + Sync + Unpin + std::fmt::Debug + 'static>() {}
    const fn value<T: Clone + Eq + Send + Sync + UnwindSafe + RefUnwindSafe + std::fmt::Debug>() {}
    const fn key<T: Copy + Eq + Hash + Send + Sync + std::fmt::Debug>() {}
    shareable::<(Program, Error)>();
    value::<(Options, Ending, Report)>();
    key::<(Language, Engine, Word, Width, Eof, TapeShape)>();
    let _: (_, fn(io::Error) -> Error, _) = (Engine::Jit, Error::Input, &Ending::Exited(0));
};
