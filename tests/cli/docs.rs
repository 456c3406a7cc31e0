//! The examples in the README and the manual.
//!
//! A `console` block is run: `$ ` starts a command, and the other lines are what it prints, where
//! `...` stands for any text, or alone for any lines. A block marked `file=NAME` is saved under that
//! name. In an `sh` block only the flags are checked.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{BINARY, Desk, ROOT};

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![Path::new(ROOT).join("README.md")];
    let mut folders = vec![Path::new(ROOT).join("docs")];
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "md") {
                pages.push(path);
            }
        }
    }
    pages
}

/// Each fenced block's first line and contents.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap_or((block, "")))
}

/// Checks that the `tapesmith` commands in a line of shell have only flags that exist.
pub fn check_flags(line: &str) {
    let words = shlex::split(line).unwrap_or_default();
    let commands = words.split(|word| ["|", ">", "<", "&&", ";", "--"].contains(&word.as_str()));
    for words in commands.filter(|words| words.first().is_some_and(|word| word == "tapesmith")) {
        if !words.iter().any(|word| word.contains('$')) {
            let output = Command::new(BINARY).args(&words[1..]).arg("--help").output().unwrap();
            assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        }
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((head, rest)) = pattern.split_once("...") else { return pattern == line };
    line.strip_prefix(head).is_some_and(|tail| {
        (0..=tail.len()).filter_map(|start| tail.get(start..)).any(|tail| line_matches(rest, tail))
    })
}

fn lines_match(patterns: &[&str], lines: &[&str]) -> bool {
    match (patterns, lines) {
        (["...", rest @ ..], _) => {
            (0..=lines.len()).any(|start| lines_match(rest, &lines[start..]))
        }
        ([pattern, patterns @ ..], [line, lines @ ..]) => {
            line_matches(pattern.trim_end(), line.trim_end()) && lines_match(patterns, lines)
        }
        _ => patterns.is_empty() && lines.is_empty(),
    }
}

/// What went otherwise than the block says.
fn run_console(desk: &Desk, block: &str) -> Vec<String> {
    let text = format!("\n{block}");
    let steps: Vec<&str> = text.split("\n$ ").skip(1).collect();
    let (mut status, mut faults) = (0, Vec::new());
    for (index, step) in steps.iter().enumerate() {
        let lines: Vec<&str> = step.trim_end().lines().collect();
        let (command, expected) =
            lines.split_at(1 + lines.iter().take_while(|line| line.ends_with('\\')).count());
        let command = command.join("\n");
        let ran = desk.run(&format!("exec 2>&1; (exit {status}); {command}"));
        status = ran.status;
        let shown = steps.get(index + 1).is_some_and(|next| next.starts_with("echo $?"));
        let printed: Vec<&str> = ran.out.trim_end().lines().collect();
        if !lines_match(expected, &printed) || (status != 0 && !shown) {
            faults.push(format!("$ {command}\n{}\n(status {status})", ran.out.trim_end()));
        }
    }
    faults
}

#[test]
fn the_examples_do_what_they_show() {
    let mut faults = Vec::new();
    for page in pages() {
        let mut desk = Desk::new();
        std::os::unix::fs::symlink(Path::new(ROOT).join("corpus"), desk.path("corpus")).unwrap();
        for (tag, block) in blocks(&fs::read_to_string(&page).unwrap()) {
            match (tag, tag.split_once(" file=")) {
                (_, Some((_, name))) => desk = desk.with(name, format!("{block}\n")),
                ("sh", _) => block.replace("\\\n", "").lines().for_each(check_flags),
                ("console", _) => {
                    let found = run_console(&desk, block).into_iter();
                    faults.extend(found.map(|fault| format!("{}:\n{fault}", page.display())));
                }
                _ => {}
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    for page in pages() {
        let name = page.strip_prefix(ROOT).unwrap().to_str().unwrap();
        assert!(
            name == "README.md" || readme.contains(&format!("]({name})")),
            "{name} is not listed"
        );
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split("\n```").step_by(2).flat_map(|part| part.split('`').step_by(2));
        for link in prose.flat_map(|part| part.split("](").skip(1)) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.contains("://") || page.with_file_name(target).exists(),
                "{name} links to {target}"
            );
        }
    }
}
