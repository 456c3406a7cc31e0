//! The library for the playground's workers: one function from a request to its reply, both JSON.
//!
//! `playground/src/protocol.ts` has the same types for the page.

mod compile;
mod host;
mod run;
mod search;
mod settings;
mod steps;

use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

/// A reply's result, or an error in words for the user.
type Outcome<T = Value> = Result<T, Box<dyn std::error::Error>>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    Compile(compile::Request),
    Trial(run::Job),
    Run(run::Job),
    BeginSteps(steps::Request),
    Step(steps::Move),
    Minify(search::Minify),
    Text(search::Text),
    Equiv(search::Equiv),
    Golf(search::Golf),
}

/// While it works it may post `{"progress": ...}`. It gives `{"result": ...}` or `{"error": ...}`.
#[wasm_bindgen]
pub fn handle(request: &str) -> String {
    host::report_panics();
    match answer(request) {
        Ok(result) => json!({ "result": result }).to_string(),
        Err(error) => json!({ "error": error.to_string() }).to_string(),
    }
}

fn answer(request: &str) -> Outcome {
    match serde_json::from_str(request)? {
        Request::Compile(request) => request.compile(),
        Request::Trial(job) => job.trial(),
        Request::Run(job) => job.run(),
        Request::BeginSteps(request) => request.begin(),
        Request::Step(movement) => movement.make(),
        Request::Minify(request) => request.minify(),
        Request::Text(request) => request.find(),
        Request::Equiv(request) => request.compare(),
        Request::Golf(request) => request.golf(),
    }
}
