use crate::Desk;

/// Prints its input without the bytes 1.
const FILTER: &str = ",[-[+.[-]],]";

#[test]
fn the_answer_goes_to_the_file_and_its_assurance_to_standard_error() {
    let desk = Desk::new().with("filter.b", FILTER);
    let ran =
        desk.fails("tapesmith golf filter.b --alphabet a-z --time 0.3 -o out.b", 0, " commands; ");
    assert!(ran.out.is_empty() && ran.err.starts_with("12 -> "), "{ran:?}");
    assert_eq!(desk.output("printf golf | tapesmith run out.b"), "golf");
}

#[test]
fn the_file_holds_an_answer_while_the_search_runs_and_an_interrupt_takes_it() {
    let desk = Desk::new().with("filter.b", FILTER);
    let script = "set -m; tapesmith golf filter.b --time 600 --shard 2/3 -o out.b & \
                  until [ -s out.b ]; do sleep 0.05; done; kill -INT $!; wait $!";
    desk.fails(script, 0, " commands; ");
    assert_eq!(desk.output(r"printf 'a\001b' | tapesmith run out.b"), "ab");
}

#[test]
fn wrong_usage_is_refused() {
    let desk = Desk::new().with("filter.b", FILTER);
    desk.fails("tapesmith golf filter.b --samples-only", 2, "needs a sample");
    desk.fails("tapesmith golf filter.b -o filter.b", 2, "would overwrite");
    desk.fails("tapesmith golf filter.b --overflow fault", 2, "needs cells to wrap");
}
