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
    assert!(desk.read("c.svg").contains(">a &lt;&amp;> b<"));
}

#[test]
fn a_wrong_or_slow_peer_gets_no_time() {
    let peers = "--peer 'mute=true {}' --peer 'slow=sh -c \"sleep 100\" {}'";
    let ran = desk().fails(
        &format!("tapesmith bench a*.b --runs 1 --timeout 2 {peers}"),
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
