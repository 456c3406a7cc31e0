use crate::Desk;
use crate::docs::check_flags;

fn commands(desk: &Desk) -> Vec<String> {
    let help = desk.output("tapesmith --help");
    let rows = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = rows.filter_map(|row| row.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(String::from).collect()
}

#[test]
fn every_command_has_examples_a_dialect_a_man_section_and_completions() {
    let desk = Desk::new();
    let (man, completions) =
        (desk.output("tapesmith man"), desk.output("tapesmith completions bash"));
    let commands = commands(&desk);
    assert_eq!(commands.len(), 13);
    for name in commands {
        let help = desk.output(&format!("tapesmith {name} --help"));
        let (_, examples) = help.split_once("Examples:").expect(&name);
        assert!(examples.contains(&format!("tapesmith {name}")), "{help}");
        examples.lines().for_each(check_flags);
        assert!(
            help.contains("--target") || ["man", "completions"].contains(&name.as_str()),
            "{name}"
        );
        assert!(
            man.contains(&format!("TAPESMITH {}", name.to_uppercase()))
                && completions.contains(&name)
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_colour_and_a_final_newline() {
    let desk = Desk::new().with("a.b", "+").with("bad.b", "[");
    let on_terminal =
        |command: &str| desk.run(&format!("TERM=xterm script -qec '{command}' /dev/null")).out;
    assert_eq!(on_terminal("tapesmith compile a.b"), "+\r\n");
    assert!(on_terminal("tapesmith run bad.b").contains("\x1b["));
    for plain in
        [on_terminal("NO_COLOR=1 tapesmith run bad.b"), desk.run("tapesmith run bad.b").err]
    {
        assert!(plain.starts_with("error: ") && !plain.contains('\x1b'), "{plain}");
    }
}
