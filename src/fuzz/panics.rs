//! Panics as findings rather than as the end of a campaign.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::{Mutex, PoisonError};

/// Where each message was raised. It is shared because a panic may come from a pass's own threads.
static PLACES: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());

/// A panic hook that prints nothing, and lets a finding name the place of its panic.
pub fn note_place(info: &PanicHookInfo) {
    if let (Some(message), Some(place)) = (info.payload_as_str(), info.location()) {
        let mut places = PLACES.lock().unwrap_or_else(PoisonError::into_inner);
        places.insert(message.to_owned(), place.to_string());
    }
}

/// The error is the panic's message.
pub(super) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
        match PLACES.lock().unwrap_or_else(PoisonError::into_inner).get(message) {
            Some(place) => format!("at {place}: {message}"),
            None => message.to_owned(),
        }
    })
}
