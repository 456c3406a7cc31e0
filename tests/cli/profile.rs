use serde_json::json;

use crate::{Desk, REVERSE};

#[test]
fn the_lines_add_up_to_the_compiled_program() {
    let desk = Desk::new().with("r.asm", REVERSE).with("in", "abc");
    let report = desk.json("tapesmith profile r.asm --json --input in");
    let total = |field| {
        report["lines"]
            .as_array()
            .unwrap()
            .iter()
            .map(|line| line[field].as_u64().unwrap())
            .sum::<u64>()
    };
    assert_eq!(total("commands"), desk.output("tapesmith compile r.asm").len() as u64);
    let steps = total("steps");
    assert_eq!(
        (report["steps"].as_u64(), report["ending"].as_str()),
        (Some(steps), Some("finished"))
    );
    desk.output(&format!("tapesmith run r.asm --max-steps {steps} < in"));
    desk.fails(&format!("tapesmith run r.asm --max-steps {} < in", steps - 1), 3, "--max-steps");
    assert!(desk.output("tapesmith profile r.asm < in").contains("  WRITE A\n"));
}

#[test]
fn loops_are_ranked_by_their_own_steps() {
    let desk = Desk::new().with("a.b", ",[\né >,[-]<-]").with("in", [2, 9, 9]);
    let report = desk.json("tapesmith profile a.b --json < in");
    let fields = ["line", "column", "entries", "rounds", "steps", "steps_with_inner_loops", "code"];
    let figures = |index: usize| json!(fields.map(|field| &report["loops"][index][field]));
    assert_eq!(figures(0), json!([2, 5, 2, 18, 38, 38, "[-]"]));
    assert_eq!(figures(1), json!([1, 2, 1, 2, 11, 49, "[>,[-]<-]"]));
    assert_ne!(report["loops"][0]["becomes"], report["loops"][1]["becomes"]);
}

#[test]
fn a_run_that_is_cut_short_still_has_a_profile() {
    let desk = Desk::new().with("a.b", "+[]");
    let ran = desk.fails("tapesmith profile a.b --max-steps 50", 3, "--max-steps");
    assert!(ran.out.starts_with("a.b: 3 commands, 50 steps, until the step limit\n"), "{ran:?}");
}
