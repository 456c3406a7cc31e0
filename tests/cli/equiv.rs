use serde_json::json;

use crate::{Desk, REVERSE};

fn desk() -> Desk {
    Desk::new().with("cat.b", ",[.,]").with("reverse.b", ">,[>,]<[.<]").with("reverse.asm", REVERSE)
}

#[test]
fn a_difference_comes_with_its_input_and_both_outputs() {
    let ran = desk().run("tapesmith equiv cat.b reverse.asm --alphabet a-z");
    assert_eq!(ran.status, 1);
    assert!(["\"ab\"", "\"ba\"", "byte 1"].iter().all(|part| ran.out.contains(part)), "{ran:?}");

    let report = desk().json("tapesmith equiv cat.b reverse.asm --alphabet a-b --json");
    let input: Vec<u8> = serde_json::from_value(report["input"].clone()).unwrap();
    assert!(input == b"ab" || input == b"ba");
    assert_eq!((&report["verdict"], &report["first_difference"]), (&json!("different"), &json!(0)));
    assert_eq!(
        (&report["a"]["output"], &report["b"]["output"]),
        (&json!(input), &json!([input[1], input[0]]))
    );
}

#[test]
fn sameness_is_proved_only_when_the_inputs_run_out() {
    let bounded =
        desk().json("tapesmith equiv reverse.b reverse.asm --alphabet ab --max-length 4 --json");
    assert_eq!((&bounded["proved"], &bounded["inputs"]), (&json!(true), &json!(31)));

    let out = desk().output("tapesmith equiv reverse.b reverse.asm --time 0.5");
    assert!(out.starts_with("same: no difference in ") && out.contains("coverage"), "{out}");
}

#[test]
fn a_limit_gives_no_verdict_and_names_the_input() {
    let ran = desk()
        .with("even.b", ",[--]")
        .with("any.b", ",[-]")
        .run("tapesmith equiv even.b any.b --max-steps 9999");
    assert!(
        ran.status == 3 && ran.out.contains(r#""\x01""#) && ran.out.contains("step limit"),
        "{ran:?}"
    );
}

#[test]
fn samples_are_run_and_set_the_alphabet() {
    // The second does not print the byte 255, which no text like the sample holds.
    let desk = desk().with("first.b", ",[.[-]]").with("low.b", ",[+[-.[-]]]").with("sample", "abc");
    assert_eq!(desk.run("tapesmith equiv first.b low.b").status, 1);
    assert!(desk.output("tapesmith equiv first.b low.b --input sample").contains("alphabet  a-z"));
    assert_eq!(desk.run("tapesmith equiv first.b cat.b --input sample --time 0").status, 1);
}

#[test]
fn mcpc_matches_its_translation() {
    let desk = desk().with("cat.mcasm", "@more\nR1 = read\nwrite R1\njump @more\n");
    assert!(desk.output("tapesmith equiv cat.mcasm cat.b").contains(r"\x01-\xff"));
    assert_eq!(desk.run(r"tapesmith equiv cat.mcasm cat.b --alphabet '\0a'").status, 1);
}

#[test]
fn bad_arguments_are_refused() {
    let desk = desk().with("open.b", "[");
    desk.fails("tapesmith equiv cat.b open.b", 2, "open.b:1:1");
    desk.fails("tapesmith equiv cat.b cat.b --input missing", 2, "missing");
    desk.fails("tapesmith equiv cat.b cat.b --alphabet z-a", 2, "backwards");
    desk.fails("tapesmith equiv - -", 2, "standard input");
}
