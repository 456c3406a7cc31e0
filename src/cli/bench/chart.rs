//! A benchmark as an SVG bar chart.

use super::report::{Measurement, Outcome, ProgramReport, Role, ratio_text, time_text};
use super::summary::Report;
use super::table::{MEAN_LABEL, MEDIAN_LABEL};
use crate::cli::style::escaped;

const BAR_HEIGHT: f64 = 11.0;
const GROUP_GAP: f64 = 9.0;
const LINE_HEIGHT: f64 = 18.0;
const MARGIN: f64 = 14.0;
const PLOT_WIDTH: f64 = 520.0;
const LABEL_ROOM: f64 = 170.0;
const LABEL_GAP: f64 = 4.0;
/// From the top of a bar to the baseline of its label.
const SMALL_BASELINE: f64 = 8.5;
const CHARACTER_WIDTH: f64 = 7.0;
/// Bars are cut off at this ratio to the best peer, so that one slow run flattens no others.
const MAX_RATIO: f64 = 2.0;

const ENGINE_COLOURS: [&str; 4] = ["#e8590c", "#c2255c", "#f59f00", "#9c36b5"];
const PEER_COLOURS: [&str; 4] = ["#4c8dc9", "#868e96", "#3aa58b", "#7c83db"];
const STYLE: &str = "text{font:12px sans-serif;fill:#222}.small{font-size:10px}\
    .paper{fill:#fff}line{stroke:#222;stroke-dasharray:3 3;opacity:.4}\
    @media(prefers-color-scheme:dark){text{fill:#ddd}.paper{fill:#16181d}line{stroke:#ddd}}";

struct Bar {
    /// As a share of the plot's width; beyond 1 the bar is cut off.
    length: f64,
    /// A time-out or a bound is drawn as an outline.
    is_measured: bool,
    label: String,
}

/// One group of bars for each program: times relative to the best peer, or plain times without one.
pub fn chart(report: &Report) -> String {
    let relative = report.measurements().any(|result| result.ratio.is_some());
    let groups = groups(report, relative);
    let colours = colours(report);
    let longest_name =
        groups.iter().map(|(name, _)| escaped(name).chars().count()).max().unwrap_or(0);
    let left = 2.0 * MARGIN + CHARACTER_WIDTH * longest_name as f64;

    let title = match relative {
        true => "Time relative to the best peer (dashed); shorter is faster",
        false => "Median time; shorter is faster",
    };
    let mut y = MARGIN + LINE_HEIGHT / 2.0;
    let mut body = text(left, y, r#"font-weight="bold""#, title);
    for (mean, colour) in report.summaries.iter().zip(&colours) {
        y += LINE_HEIGHT;
        body += &rectangle(left, y - BAR_HEIGHT + 1.0, BAR_HEIGHT, &format!(r#"fill="{colour}""#));
        body += &text(left + LINE_HEIGHT, y, "", &mean.name);
    }
    y += LINE_HEIGHT;
    let top = y;
    for (name, bars) in &groups {
        let middle = y + BAR_HEIGHT * bars.len() as f64 / 2.0 + 4.0;
        body += &text(left - MARGIN / 2.0, middle, r#"text-anchor="end""#, name);
        for (bar, colour) in bars.iter().zip(&colours) {
            body += &draw(bar, left, y, colour);
            y += BAR_HEIGHT;
        }
        y += GROUP_GAP;
    }
    if relative {
        let x = left + PLOT_WIDTH / MAX_RATIO;
        body += &format!("<line x1=\"{x}\" x2=\"{x}\" y1=\"{}\" y2=\"{y}\"/>\n", top - 4.0);
    }
    if let Some(note) = report.coverage_note() {
        y += LINE_HEIGHT;
        body += &text(left, y, "", &note);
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
    let bar = |seconds: Option<f64>, ratio: Option<f64>, is_bound: bool| {
        let time = seconds.map_or("none".into(), time_text);
        let (length, label) = match ratio {
            Some(ratio) => (ratio / MAX_RATIO, format!("{} · {time}", ratio_text(ratio, is_bound))),
            None if relative => (0.0, time),
            None => (seconds.map_or(0.0, |seconds| seconds / slowest), time),
        };
        Bar { length, is_measured: !is_bound, label }
    };
    let unmeasured = |length, label: &str| Bar { length, is_measured: false, label: label.into() };
    let program_bars = |program: &ProgramReport| {
        let result_bar = |result: &Measurement| match result.outcome {
            Outcome::Ok => {
                bar(result.median_seconds, result.ratio, program.ratios_are_upper_bounds)
            }
            Outcome::TimedOut => unmeasured(1.0, "timed out"),
            Outcome::Wrong => unmeasured(0.0, "wrong output"),
            Outcome::LeftOut => unmeasured(0.0, "left out"),
        };
        program.results.iter().map(result_bar).collect()
    };
    let summaries = || report.summaries.iter();
    let means = summaries().map(|one| bar(one.seconds, one.ratio, false));
    let medians = summaries().map(|one| bar(one.median_seconds, one.median_ratio, false));
    let programs = report.programs.iter().map(|one| (one.program.as_str(), program_bars(one)));
    programs.chain([(MEAN_LABEL, means.collect()), (MEDIAN_LABEL, medians.collect())]).collect()
}

/// The bar and its label. One that is cut off ends in an arrowhead.
fn draw(bar: &Bar, x: f64, y: f64, colour: &str) -> String {
    let width = PLOT_WIDTH * bar.length.min(1.0);
    let paint = if bar.is_measured {
        format!(r#"fill="{colour}""#)
    } else {
        format!(r#"fill="none" stroke="{colour}" stroke-dasharray="2 2""#)
    };
    let mut svg = rectangle(x, y, width, &paint);
    let mut end = x + width + LABEL_GAP;
    let mut label = bar.label.clone();
    if bar.length > 1.0 {
        let half = (BAR_HEIGHT - 1.0) / 2.0;
        svg += &format!(
            "<path d=\"M{end:.1} {y}l{BAR_HEIGHT} {half}l-{BAR_HEIGHT} {half}z\" {paint}/>\n"
        );
        end += BAR_HEIGHT + LABEL_GAP;
        label += " (clipped)";
    }
    svg + &text(end, y + SMALL_BASELINE, r#"class="small""#, &label)
}

fn colours(report: &Report) -> Vec<&'static str> {
    let (mut engines, mut peers) = (ENGINE_COLOURS.iter().cycle(), PEER_COLOURS.iter().cycle());
    let next = |role| if role == Role::Engine { engines.next() } else { peers.next() };
    report.summaries.iter().map(|mean| mean.role).filter_map(next).copied().collect()
}

fn rectangle(x: f64, y: f64, width: f64, paint: &str) -> String {
    let height = BAR_HEIGHT - 1.0;
    format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width:.1}\" height=\"{height}\" {paint}/>\n")
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    // XML allows neither `]]>` nor these two code points in text.
    let content = escaped(content).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{content}</text>\n")
}
