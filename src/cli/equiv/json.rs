//! The verdict of `tapesmith equiv` as JSON.

use serde_json::{Value, json};

use crate::behaviour::End;
use crate::equiv::{Coverage, Evidence, Method, Options, Proof, Report, Verdict};

/// How much of each program's output is included.
const MAX_OUTPUT_BYTES: usize = 1 << 16;

pub fn report(report: &Report, names: [&str; 2], options: &Options) -> Value {
    let (verdict, evidence, proof) = match &report.verdict {
        Verdict::Different(evidence) => ("different", Some(evidence), None),
        Verdict::Undecided(evidence) => ("no-verdict", Some(evidence), None),
        Verdict::Proved(proof) => ("same", None, Some(proof)),
        Verdict::NoDifferenceFound => ("same", None, None),
    };
    let difference = evidence.filter(|_| verdict == "different");
    let program = |side: usize| {
        let Coverage { reached, total } = report.coverage[side];
        let has_coverage = proof.is_none() && difference.is_none();
        let run = evidence.map(|evidence| &evidence.behaviours[side]);
        let end = run.map(|run| run.end);
        json!({
            "name": names[side],
            "coverage": has_coverage.then(|| json!({ "reached": reached, "total": total })),
            "output": run.map(|run| &run.output[..run.output.len().min(MAX_OUTPUT_BYTES)]),
            "output_length": run.map(|run| run.output.len()),
            "output_truncated": run.map(|run| run.output.len() > MAX_OUTPUT_BYTES),
            "ending": end.map(ending_name),
            "exit_status": if let Some(End::Exited(status)) = end { Some(status) } else { None },
            "period": if let Some(End::Cycles { period }) = end { Some(period) } else { None },
        })
    };
    let inputs = match proof {
        Some(Proof { method: Method::Enumeration { runs }, .. }) => *runs,
        _ => report.inputs,
    };
    json!({
        "verdict": verdict,
        "proved": proof.is_some(),
        "proof": proof.map(|proof| json!({ "method": proof.name(), "rests_on": proof.rests_on() })),
        "inputs": inputs,
        "complete_length": report.complete_length.filter(|_| evidence.is_none()),
        "alphabet": options.alphabet.to_string(),
        "max_length": options.max_length,
        "input": evidence.map(|evidence| &evidence.input),
        "first_difference": difference.and_then(Evidence::first_difference),
        "confirmed": difference.map(|evidence| evidence.is_confirmed),
        "agreed_bytes": evidence.map(Evidence::agreed_bytes),
        "a": program(0),
        "b": program(1),
    })
}

fn ending_name(end: End) -> &'static str {
    match end {
        End::Finished | End::Exited(_) => "finished",
        End::LeftOfTape => "left-of-tape",
        End::Overflow => "overflow",
        End::Fault => "fault",
        End::Cycles { .. } | End::Endless => "endless",
        End::StepLimit => "step-limit",
        End::MemoryLimit => "memory-limit",
        End::OutputLimit => "output-limit",
    }
}
