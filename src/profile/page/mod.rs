//! A profile as one self-contained web page.

use serde::Serialize;
use tapesmith_passes::brainfuck::{Command, to_text};

use super::{Report, Trace, lines_of, shorten};

/// A brainfuck file may be one line of megabytes; the other pane shows all of its commands.
const LINE_SHOWN: usize = 400;

/// What page.js reads; it describes the fields.
#[derive(Serialize)]
struct Data<'a> {
    report: &'a Report,
    source: Vec<String>,
    code: String,
    starts: Vec<usize>,
    lines: Vec<usize>,
    counts: Vec<u64>,
}

pub fn page(report: &Report, commands: &[Command], trace: Trace) -> String {
    let show = |line: &str| shorten(&line.replace('\t', "    "), LINE_SHOWN);
    let mut data = Data {
        report,
        source: trace.source.text().lines().map(show).collect(),
        code: to_text(commands),
        starts: Vec::new(),
        lines: Vec::new(),
        counts: Vec::new(),
    };
    let lines = lines_of(trace.source, trace.origins).map(Option::unwrap_or_default);
    for (index, (line, &count)) in lines.zip(trace.executions).enumerate() {
        if (data.lines.last(), data.counts.last()) != (Some(&line), Some(&count)) {
            data.starts.push(index);
            data.lines.push(line);
            data.counts.push(count);
        }
    }
    let json = serde_json::to_string(&data).expect("the data has only strings and integers");
    // Inside a script element, only `</` and `<!` mean anything to an HTML parser.
    let json = json.replace("</", "<\\/").replace("<!", "<\\u0021");
    include_str!("page.html")
        .replace("{{style}}", include_str!("page.css"))
        .replace("{{script}}", include_str!("page.js"))
        .replace("{{data}}", &json)
}
