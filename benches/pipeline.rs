//! Compiling, folding and running, on programs of the corpus.

use std::fs;
use std::path::Path;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use tapesmith::{Ending, Engine, Language, Options, Program};
use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::fold::{Folder, PassSet};

const PROGRAMS: [&str; 4] = [
    "yardstick/programs/fizzbuzz.asm",
    "six-register/calculator.asm",
    "masfix/sort.mx",
    "ama/crc32.ama",
];

struct Sample {
    name: &'static str,
    language: Language,
    source: Vec<u8>,
    input: Vec<u8>,
}

impl Sample {
    fn load(name: &'static str) -> Self {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(name);
        let input = fs::read(path.with_extension("in")).unwrap_or_default();
        let language = Language::of_path(name).unwrap();
        Self { name, language, source: fs::read(path).unwrap(), input }
    }

    fn compile(&self, optimise: bool) -> String {
        let mut options = Options::default();
        options.optimise = optimise;
        Program::parse(self.name, &self.source, self.language, &options).unwrap().compile().unwrap()
    }
}

fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    group.sample_size(10);
    for sample in PROGRAMS.map(Sample::load) {
        for (level, optimise) in [("O0", false), ("Os", true)] {
            group.bench_function(format!("{level}/{}", sample.name), |bencher| {
                bencher.iter(|| sample.compile(optimise));
            });
        }
    }
}

fn folding(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("fold");
    for sample in PROGRAMS.map(Sample::load) {
        let code = sample.compile(false);
        group.throughput(Throughput::Bytes(code.len() as u64));
        group.bench_function(sample.name, |bencher| {
            bencher.iter(|| {
                let program = Code::parse(code.as_bytes()).unwrap();
                Folder::new(&program, Dialect::RUNNING, PassSet::ALL).pieces().collect::<Vec<_>>()
            });
        });
    }
}

fn running(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("run");
    group.sample_size(20);
    for sample in PROGRAMS.map(Sample::load) {
        let code = sample.compile(false);
        for engine in [Engine::Vm, Engine::Jit] {
            let mut options = Options::default();
            options.engine = engine;
            let program =
                Program::parse(sample.name, &code, Language::Brainfuck, &options).unwrap();
            group.bench_function(format!("{engine:?}/{}", sample.name), |bencher| {
                bencher.iter(|| {
                    let ending = program.run(&mut &sample.input[..], &mut std::io::sink());
                    assert_eq!(ending.unwrap(), Ending::Finished);
                });
            });
        }
    }
}

criterion_group!(benches, compiling, folding, running);
criterion_main!(benches);
