//! Masfix's macro layer, but for includes, which are tested with the command line.

use super::*;

fn masfix(text: &str) -> Case {
    case(Language::Masfix, text)
}

/// `!next()` gives 1, 2, 3 and so on.
const COUNTER: &str = "%macro next() {\nmov 0\nstra 1\nldm\n}\n";

#[test]
fn a_constant_is_a_number_a_character_or_an_expansion() {
    masfix(r"%define n 7 \ %define c 'A' \ %define copy (%n) \ outu %copy \ outc %c").prints("7A");
    masfix(r"%define n 2 \ %define (row_(%n)) [ \ 9 \ ] \ outu %row_2 \ outu %(row_(%n))")
        .prints("99");
    masfix(r"%define n 1 \ %define copy %n").says("%", "goes in brackets");
}

#[test]
fn arguments_may_be_any_tokens_and_whole_lines() {
    let twice = r"%macro twice(body) { \ %body \ %body \ } \ ";
    masfix(&format!(r"{twice}%twice(outc 'a' \ %twice(outc 'b'))")).prints("abbabb");
    masfix(&format!(r"{twice}%twice() \ %twice[outu 1] outu 2")).prints("112");
    masfix(r"%macro both(a, b) { \ %b \ %a \ } \ %both{ \ outu 1 \ , \ outu 2 \ }").prints("21");
}

#[test]
fn names_and_mnemonics_are_pasted() {
    masfix(r#"%macro test(of, how) { l(%of)(%how) 3 } \ str 2 \ %test(m, "lt") \ out('u')r"#)
        .prints("1");
    masfix(r"%define n 4 \ jmp to_(%n) \ outc 'x' \ : (to)_(%n) outu 1(%n)").prints("14");
    masfix(r"%define n 4 \ jmp to_%n").says("%", "use brackets");
    masfix("ld(a b) 1").says("b", "no space");
}

#[test]
fn a_body_sees_the_namespace_of_its_definition() {
    let text = r"%define n 1 \ %namespace a { \ %define n 2 \ %namespace inner { \
                 %macro show() { outu %n } \ outu 0 \ } \ } \ %a:inner:show() \ outu %n \ outu %a:n";
    masfix(&text.replace("\\\n", "\n")).prints("0212");
}

#[test]
fn using_is_not_transitive() {
    let text = r"%namespace a { \ %define n 5 \ } \ %namespace c { \ %using a \ outu %n \ } \ ";
    masfix(&format!(r"{text}%using a \ outu %n")).prints("55");
    masfix(&format!(r"{text}%using c \ outu %n")).says("n", "unknown constant or macro `n`");
    masfix(&format!("{text}outu %a")).says("%a", "a namespace");
}

#[test]
fn a_macro_defines_in_the_namespace_that_uses_it() {
    let text = r"%macro field(name) { \ %define (%name) (!next()) \ } \ ";
    masfix(&format!(r"{COUNTER}{text}%namespace p {{ \ %field(x) \ %field(y) \ }} \ outu %p:y"))
        .prints("2");
}

#[test]
fn compile_time_calls_share_a_machine_that_the_program_does_not() {
    masfix(&format!(r"{COUNTER}outu !next() \ outu !next() \ outum \ outur \ outup"))
        .prints("12004");
    let sum = r"%macro sum(a, c) { \ ld %a \ lda %c \ } \ ";
    masfix(&format!("{sum}outu !sum(!sum(1, 2), 'A')")).prints("68");
    masfix(r"%macro early() { \ ld 3 \ jmp end \ ld 4 \ } \ outu !early() \ outu end").prints("32");
}

#[test]
fn what_is_printed_at_compile_time_comes_first_and_once() {
    let say = r"%macro say(c) { outc %c } \ ";
    masfix(&format!(r"{say}lda 1 \ outur \ sbl 2 \ bmne begin \ ld !say('>')")).prints(">12");
    masfix(&format!("{say}%define x (!say('>'))")).prints(">");
}

#[test]
fn compile_time_calls_read_only_their_own_input() {
    let mut case = masfix(r"%macro ask() { inu } \ outu !ask() \ inu \ outur").input("2");
    case.says("!ask()", "--macro-input");
    case.options.macro_input = Some(b"41".into());
    case.prints("412");
}

#[test]
fn a_macro_may_recur_through_a_pasted_name() {
    let more = r"%macro more() { \ %next() \ lbl 1000 \ } \ ";
    let steps = r"%macro go_0() {} \ %macro go_1() { \ lda 1 \ %(go_(!more()))() \ } \ ";
    masfix(&format!(r"{COUNTER}{more}{steps}%go_1() \ outur")).prints("1000");
}

#[test]
fn an_error_in_a_macro_shows_the_use_and_the_definition() {
    let case = masfix("%macro put() {\n    outx 1\n}\n%put()\n");
    let expected = "\
error: unknown instruction `outx`; did you mean `outu`?
  ┌─ test:4:1
  │
2 │     outx 1
  │     ---- in this macro's body
3 │ }
4 │ %put()
  │ ^^^^^^

";
    assert_eq!(case.source.render_plain(&case.diagnostics()), expected);
    masfix(r"%macro put(c) {} \ %put(1, 2)").says("%put(1, 2)", "defined here");
    masfix(r"%macro here() { :x } \ %here() \ %here()").says("%here()", "first used here");
}

#[test]
fn an_instruction_is_placed_at_the_users_own_line() {
    let case =
        masfix("%macro wrap(body) {\nswap\n%body\nswap\n}\n%wrap(\nld 1\nlda 2\n)\n%wrap(inl)");
    let spans = case.program().spans();
    let texts: Vec<_> = spans.iter().map(|span| &case.source.text()[span.range()]).collect();
    assert_eq!(texts, ["%wrap", "ld 1", "lda 2", "%wrap", "%wrap(inl)", "inl", "%wrap(inl)"]);
}

#[test]
fn each_mistake_gets_one_error() {
    let bad = [
        "%",
        "%define",
        "%define x",
        "%define 1x 1",
        "%define ldr 1",
        "%define macro 1",
        "%define one 2",
        "%define y 1 2",
        "%macro f",
        "%macro g(a, a) {}",
        "%macro h(a,) {}",
        "%macro i() { ld 1, ld 2 }",
        "%namespace j 1",
        "%using nothing",
        "%include nothing",
        "ld %nothing",
        "ld !one",
        "ld %one:two",
        "ld %put(1)",
        "%put",
        "%put(%define z 1)",
        "%put(1)x",
        "ld 1 %define w 1",
        "ld )",
        "ld (]",
        "ld x()",
        "(ld) 1",
        "ld 1, 2",
    ];
    let case = masfix(&format!("%define one 1\n%macro put(c) {{ outc %c }}\n{}", bad.join("\n")));
    assert_eq!(case.bad_lines(), Vec::from_iter(3..3 + bad.len()));
}

#[test]
fn what_never_ends_is_refused_at_a_limit() {
    masfix(r"%macro f() { %f() } \ %f()").says("%f()", "deeper than the limit of 1024");
    masfix(r"%macro f(x) { %f(%x %x) } \ %f(1)").says("%f(1)", "limit of 10000000 tokens");
    masfix(r"%macro f() { jmpp } \ ld !f()").says("!f()", "limit of 50000000 instructions");
    masfix(r"%macro f() { \ outu 9999 \ jmps 1 \ } \ ld !f()").says("!f()", "1048576 bytes");
}

#[test]
fn deep_brackets_overflow_no_stack() {
    masfix(&format!("outu 1{}2{}", "(".repeat(100_000), ")".repeat(100_000))).prints("12");
}

#[test]
fn no_file_is_read_unless_that_is_allowed() {
    masfix(r#"%include "corpus/masfix/call""#).says(r#"%include "corpus/masfix/call""#, "no file");
}
