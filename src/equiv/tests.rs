use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::{Eof, TapeShape};
use tapesmith_passes::lang::Language;

use super::*;
use crate::behaviour::End;
use crate::syntax::{self, Source};

fn options() -> Options {
    Options {
        dialect: Dialect::RUNNING,
        alphabet: Alphabet::all(),
        max_length: None,
        samples: Vec::new(),
        seed: 0,
        max_rounds: 1 << 30,
        max_steps: None,
    }
}

/// A text is brainfuck, unless it starts with an extension and a newline.
fn verdict(texts: [&str; 2], options: &Options) -> Verdict {
    let parsed = texts.map(|text| {
        let (extension, body) = text.split_once('\n').unwrap_or_default();
        match Language::ALL.into_iter().find(|language| language.extension() == extension) {
            Some(language) => {
                Ok(syntax::parse(language, &Source::new("test", body), &Default::default())
                    .unwrap()
                    .program)
            }
            None => Err(Code::parse(text.as_bytes()).unwrap()),
        }
    });
    let programs = parsed
        .each_ref()
        .map(|parsed| parsed.as_ref().map_or_else(Comparand::Brainfuck, Comparand::Source));
    compare(programs, options, &mut |progress| progress.inputs < 5_000_000).verdict
}

fn telling_input(texts: [&str; 2], options: &Options) -> Vec<u8> {
    match verdict(texts, options) {
        Verdict::Different(evidence) => evidence.input,
        other => panic!("{other:?}"),
    }
}

fn is_proved(texts: [&str; 2], options: &Options) -> bool {
    matches!(verdict(texts, options), Verdict::Proved { .. })
}

#[test]
fn two_ways_to_add_are_proved_the_same() {
    let verdict = verdict([",>,[<+>-]<.", ",>,<[>+<-]>."], &options());
    assert!(matches!(verdict, Verdict::Proved { runs: 65_793 }), "{verdict:?}");
}

#[test]
fn filters_are_proved_on_inputs_of_every_length() {
    let cat = "asm\nloop: READ A\nNEQ A 0\nGOTO end\nWRITE A\nGOTO loop\nend:";
    assert!(is_proved([",[.,]", ",[[->+<]>.[-]<,]"], &options()));
    assert!(is_proved([",[.,]", cat], &options()));
}

#[test]
fn merging_states_hides_no_late_difference() {
    let letter = || Options { alphabet: "a".parse().unwrap(), ..options() };
    // The second keeps count, and prints once more after exactly 200 bytes.
    let counting = format!(",[.>+<,]>{}>+<[>-]>[.>]", "-".repeat(200));
    assert_eq!(telling_input([",[.,]", &counting], &letter()), [b'a'; 200]);
    // The second prints each byte late, and loses the last.
    assert_eq!(telling_input([",[.,]", ",>,[<.[-]>[-<+>],]"], &letter()), b"a");
}

#[test]
fn the_one_input_of_five_bytes_is_found() {
    let secret = b"k\xe9Y7\x02";
    let each = |code: &dyn Fn(usize) -> String| {
        secret.iter().map(|&byte| code(byte.into())).collect::<String>()
    };
    let nested =
        each(&|byte| format!(",{}>+<[>-<[-]]>[-<", "-".repeat(byte))) + "." + &">]<".repeat(5);
    let one_flag = format!("+>{}<[.-]", each(&|byte| format!(",{}[<[-]>[-]]", "-".repeat(byte))));
    let table: String = secret.iter().map(|&byte| "+".repeat(byte.into()) + ">>>").collect();
    let looped = format!(
        ">>>{table}<<<[<<<]>>>[>,<[->-<]+>[>+<[-]]>>]<<<[>>[-<<<+>>>]<<<<<]+>>[<<->>[-]]<<[.-]"
    );
    for guarded in [nested, one_flag, looped] {
        assert_eq!(telling_input(["", &guarded], &options()), secret, "{guarded}");
    }
}

#[test]
fn compared_values_lead_to_a_decimal_number() {
    let guarded = "mx\ninu\nleq 48879\nbeq end\noutc 33";
    assert_eq!(telling_input(["", guarded], &options()), b"48879");
}

#[test]
fn the_alphabet_and_the_length_bound_the_search() {
    let within = |alphabet: &str, max_length| Options {
        alphabet: alphabet.parse().unwrap(),
        max_length,
        ..options()
    };
    assert_eq!(telling_input([",[.,]", ",[.,[.,[.[-]]]]"], &within("x-z", None)), b"xxxx");
    assert!(is_proved([",[.,]", ",[.,[.,[.[-]]]]"], &within("x-z", Some(3))));
    assert!(is_proved([",[.,]", ",[+[-.[-]],]"], &within(r"\x01-\xfe", None)));
}

#[test]
fn running_out_of_steps_is_never_agreement() {
    let limited = || Options { max_steps: Some(10_000), ..options() };
    for programs in [["+[]", "+[]"], [",[-]", ",[--]"]] {
        let Verdict::Undecided(evidence) = verdict(programs, &limited()) else {
            panic!("{programs:?}")
        };
        assert_eq!(evidence.behaviours[1].end, End::StepLimit);
    }
    assert_eq!(telling_input(["+[.]", "+."], &limited()), b"");
}

#[test]
fn endings_count_but_not_what_follows_a_source_fault() {
    let dialect = |dialect| Options { dialect, ..options() };
    assert!(is_proved(["<+", ""], &options()));
    assert_eq!(
        telling_input(["<+", ""], &dialect(Dialect { tape: TapeShape::Right, ..Dialect::RUNNING })),
        b""
    );
    assert_eq!(
        telling_input(["+,.", ",."], &dialect(Dialect { eof: Eof::Unchanged, ..Dialect::RUNNING })),
        b""
    );
    assert_eq!(telling_input(["ama\nexit #1", "ama\nnop"], &options()), b"");

    let faulty = "asm\nREAD A\nWRITE A\nPOP B";
    assert!(is_proved([faulty, ",.+[.,]"], &options()));
    assert_eq!(telling_input([faulty, ","], &options()), b"");
}
