use crate::Desk;

#[test]
fn bang_keeps_the_data_as_it_is() {
    let desk = Desk::new().with("cat.b", "[-],[.,]!a, b. c+-");
    assert_eq!(desk.run("tapesmith minify --bang cat.b").out, ",[.,]!a, b. c+-");
}

#[test]
fn an_empty_result_gets_a_warning_that_names_the_cell_width() {
    let desk = Desk::new().with("wide.b", "++++++++++++++++[->++++++++++++++++<]>[[-]<,[.,]>]");
    assert_eq!(desk.fails("tapesmith minify wide.b", 0, "--cell").out, "");
    assert!(!desk.run("tapesmith minify --cell 16 wide.b").err.contains("warning"));
}

#[test]
fn cells_that_may_not_wrap_are_refused() {
    let desk = Desk::new().with("cat.b", ",[.,]");
    for command in ["minify cat.b", "text hi"] {
        desk.fails(&format!("tapesmith {command} --overflow fault"), 2, "needs cells to wrap");
    }
}
