//! What the worker gives the module: a clock, and a way to post messages to the page.

use serde::Serialize;
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// In milliseconds.
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;

    #[wasm_bindgen(js_name = postMessage)]
    fn post_message(json: &str);
}

pub fn post_progress(progress: impl Serialize) {
    post_message(&json!({ "progress": progress }).to_string());
}

/// A panic is a trap in WebAssembly, which would lose its message.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        post_message(&json!({ "error": format!("a fault in tapesmith: {panic}") }).to_string());
    }));
}

#[derive(Clone, Copy)]
pub struct Deadline(f64);

impl Deadline {
    pub fn in_seconds(seconds: f64) -> Self {
        Self(now() + 1000.0 * seconds)
    }

    pub fn has_passed(self) -> bool {
        now() >= self.0
    }
}
