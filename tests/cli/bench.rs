use crate::{Desk, REVERSE};

fn desk() -> Desk {
    let desk = Desk::new().with("r.asm", REVERSE).with("r.in", "ab").with("r.out", "ba");
    let wide = "++++++++[>++++++++<-]>[<++++>-]<[>+.<[-]]";
    desk.with("a <&> b.b", wide).with("a <&> b.args", "--cell 16").with("a <&> b.out", [1])
}

#[test]
fn peers_get_brainfuck_and_its_cell_width() {
    let desk = desk();
    let peer = "--peer 'twin=tapesmith run --cell {cell} {}'";
    let report =
        desk.json(&format!("tapesmith bench . --runs 3 --engine vm,jit {peer} --json --svg c.svg"));
    for program in report["programs"].as_array().unwrap() {
        let [vm, _, twin] = &program["results"].as_array().unwrap()[..] else {
            panic!("{program}")
        };
        let median = |result: &serde_json::Value| result["median_seconds"].as_f64().unwrap();
        assert_eq!((twin["outcome"].as_str(), twin["ratio"].as_f64()), (Some("ok"), Some(1.0)));
        assert!((vm["ratio"].as_f64().unwrap() - median(vm) / median(twin)).abs() < 1e-9);
        assert_eq!(vm["seconds"].as_array().unwrap().len(), 3);
        assert!(vm["peak_memory_bytes"].as_u64().unwrap() > 100_000);
    }
    assert_eq!(report["geometric_means"][0]["programs"], 2);
    assert!(desk.read("c.svg").contains(">a &lt;&amp;&gt; b<"));
}

#[test]
fn a_wrong_or_slow_peer_gets_no_time() {
    let peers = "--peer 'mute=true {}' --peer 'slow=sh -c \"sleep 100\" {}'";
    let ran = desk().fails(
        &format!("tapesmith bench r.asm --runs 1 --timeout 2 {peers}"),
        1,
        "on mute: output differs",
    );
    assert!(
        ["wrong", "timed out", " <0."].iter().all(|text| ran.out.contains(text)),
        "{}",
        ran.out
    );
}

#[test]
fn without_an_expected_output_ours_stands_for_it() {
    let desk = Desk::new().with("a.b", "+.");
    assert!(desk.output("tapesmith bench a.b --peer 'twin=tapesmith run'").contains("1.00\n"));
    desk.fails("tapesmith bench a.b --peer cat=cat", 1, "output differs");
    desk.fails("tapesmith bench a.b --peer gone=./no-such", 2, "cannot time a: gone: No such file");
    desk.fails("tapesmith bench a.b --peer 'cat {}'", 2, "NAME=COMMAND");
}

#[test]
fn a_peer_that_fails_without_being_told_the_dialect_is_left_out() {
    let desk = Desk::new().with("e.b", ",.").with("e.args", "--eof minus-one").with("e.out", [255]);
    let peers = "--peer 'told=tapesmith run --eof {eof}' --peer 'untold=tapesmith run'";
    let ran = desk.fails(
        &format!("tapesmith bench e.b --runs 1 {peers}"),
        0,
        "not told `--eof minus-one`",
    );
    assert!(ran.out.contains(" 1.00\n") && ran.out.ends_with("left out\n"), "{}", ran.out);
}

#[test]
fn peers_get_plain_code_and_the_input_that_run_would_give() {
    let utf16 = ",[.,] \u{2b50}!hi".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let desk = Desk::new().with("bang.b", utf16).with("bang.args", "--bang").with("bang.out", "hi");
    let desk = desk.with("arg.b", "#!-\n,.,.").with("arg.args", "--arg x").with("arg.out", "x\0");
    let peer = "--peer 'site=tapesmith run --target tio'";
    let table = desk.output(&format!("tapesmith bench . --runs 1 --warmup 0 {peer}"));
    assert!(table.contains("\ngeometric mean") && table.contains("\nmedian "), "{table}");
}

#[test]
fn the_chart_marks_a_clipped_bar_and_says_what_the_means_cover() {
    let desk = Desk::new().with("a.b", "+.").with("b.b", "++.");
    let slow = "--peer 'slow=sh -c \"sleep 1; printf \\\\\\\\1\"'";
    desk.run(&format!(
        "tapesmith bench a.b b.b --runs 1 --warmup 0 --peer 'twin=tapesmith run' {slow} --svg c.svg"
    ));
    let chart = desk.read("c.svg");
    assert!(chart.contains(" s (clipped)<") && chart.contains("the 1 of 2 programs"), "{chart}");
}

#[test]
fn odd_names_are_escaped_and_never_taken_for_flags() {
    let desk = Desk::new().with("[[-]]>.b", "+.").with("-x.b", "+.").with("\x1b[2J.b", "+.");
    let flags = "--runs 1 --warmup 0 --peer 'twin=tapesmith run' --svg c.svg";
    let table = desk.output(&format!("tapesmith bench {flags} -- *.b"));
    for shown in [table, desk.read("c.svg")] {
        assert!(shown.contains(r"\u{1b}[2J") && !shown.contains('\x1b'), "{shown}");
    }
    assert!(desk.read("c.svg").contains(">[[-]]&gt;<"));
}
