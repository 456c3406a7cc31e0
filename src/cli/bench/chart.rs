//! A benchmark as an SVG bar chart.

use super::report::time_text;
use super::{Measurement, Outcome, Report, Role};

const BAR_HEIGHT: f64 = 11.0;
const GROUP_GAP: f64 = 9.0;
const LINE_HEIGHT: f64 = 18.0;
const MARGIN: f64 = 14.0;
const PLOT_WIDTH: f64 = 520.0;
const LABEL_ROOM: f64 = 110.0;
const CHARACTER_WIDTH: f64 = 7.0;
/// Bars are cut off at this ratio to the best peer, so that one slow run flattens no others.
const MAX_RATIO: f64 = 2.0;

const ENGINE_COLOURS: [&str; 4] = ["#e8590c", "#c2255c", "#f59f00", "#9c36b5"];
const PEER_COLOURS: [&str; 4] = ["#4c8dc9", "#868e96", "#3aa58b", "#7c83db"];
const STYLE: &str = "text{font:12px sans-serif;fill:#222}.small{font-size:10px}\
    .paper{fill:#fff}line{stroke:#222;stroke-dasharray:3 3;opacity:.4}\
    @media(prefers-color-scheme:dark){text{fill:#ddd}.paper{fill:#16181d}line{stroke:#ddd}}";

struct Bar {
    /// As a share of the plot's width.
    length: f64,
    label: String,
}

/// One group of bars for each program: times relative to the best peer, or plain times without one.
pub fn chart(report: &Report) -> String {
    let relative = report.measurements().any(|result| result.ratio.is_some());
    let groups = groups(report, relative);
    let colours = colours(report);
    let longest_name = groups.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let left = 2.0 * MARGIN + CHARACTER_WIDTH * longest_name as f64;

    let title = match relative {
        true => "Time relative to the best peer (dashed); shorter is faster",
        false => "Median time; shorter is faster",
    };
    let mut y = MARGIN + LINE_HEIGHT / 2.0;
    let mut body = text(left, y, r#"font-weight="bold""#, title);
    for (mean, colour) in report.geometric_means.iter().zip(&colours) {
        y += LINE_HEIGHT;
        body += &rectangle(left, y - BAR_HEIGHT + 1.0, BAR_HEIGHT, colour);
        body += &text(left + LINE_HEIGHT, y, "", &mean.name);
    }
    y += LINE_HEIGHT;
    let top = y;
    for (name, bars) in &groups {
        let middle = y + BAR_HEIGHT * bars.len() as f64 / 2.0 + 4.0;
        body += &text(left - MARGIN / 2.0, middle, r#"text-anchor="end""#, name);
        for (bar, colour) in bars.iter().zip(&colours) {
            let width = PLOT_WIDTH * bar.length.min(1.0);
            body += &rectangle(left, y, width, colour);
            y += BAR_HEIGHT;
            body += &text(left + width + 4.0, y - 2.5, r#"class="small""#, &bar.label);
        }
        y += GROUP_GAP;
    }
    if relative {
        let x = left + PLOT_WIDTH / MAX_RATIO;
        body += &format!("<line x1=\"{x}\" x2=\"{x}\" y1=\"{}\" y2=\"{y}\"/>\n", top - 4.0);
    }
    let (width, height) = (left + PLOT_WIDTH + LABEL_ROOM, y + MARGIN);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\">\n<title>{title}</title>\n\
         <style>{STYLE}</style>\n<rect class=\"paper\" width=\"100%\" height=\"100%\"/>\n{body}</svg>\n"
    )
}

fn groups(report: &Report, relative: bool) -> Vec<(&str, Vec<Bar>)> {
    let slowest = report.measurements().filter_map(|one| one.median_seconds).fold(0.0, f64::max);
    let bar = |seconds: Option<f64>, ratio: Option<f64>| {
        let time = seconds.map(time_text).unwrap_or_default();
        match ratio {
            Some(ratio) => {
                Bar { length: ratio / MAX_RATIO, label: format!("{ratio:.2} · {time}") }
            }
            None if relative => Bar { length: 0.0, label: time },
            None => Bar { length: seconds.map_or(0.0, |seconds| seconds / slowest), label: time },
        }
    };
    let result_bar = |result: &Measurement| match result.outcome {
        Outcome::Ok => bar(result.median_seconds, result.ratio),
        Outcome::TimedOut => Bar { length: 1.0, label: "timed out".into() },
        Outcome::Wrong => Bar { length: 0.0, label: "wrong output".into() },
    };
    let means = report.geometric_means.iter().map(|mean| bar(mean.seconds, mean.ratio));
    let programs = report.programs.iter();
    programs
        .map(|program| (program.program.as_str(), program.results.iter().map(result_bar).collect()))
        .chain([("geometric mean", means.collect())])
        .collect()
}

fn colours(report: &Report) -> Vec<&'static str> {
    let (mut engines, mut peers) = (ENGINE_COLOURS.iter().cycle(), PEER_COLOURS.iter().cycle());
    let next = |role| if role == Role::Engine { engines.next() } else { peers.next() };
    report.geometric_means.iter().map(|mean| mean.role).filter_map(next).copied().collect()
}

fn rectangle(x: f64, y: f64, width: f64, colour: &str) -> String {
    let height = BAR_HEIGHT - 1.0;
    format!(
        "<rect x=\"{x}\" y=\"{y}\" width=\"{width:.1}\" height=\"{height}\" fill=\"{colour}\"/>\n"
    )
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let content = content.replace(char::is_control, " ").replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{content}</text>\n")
}
