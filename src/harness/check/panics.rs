//! Turns a panic in the code under test into a finding.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::Once;

thread_local! {
    /// `Some` while this thread is inside [`catch`]; it then receives the panic's message.
    static CAUGHT: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs `work`. If it panics, gives the message and its place instead of printing them.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    // Only the process-wide hook learns where a panic happened. Other panics go on to the old one.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let others = panic::take_hook();
        panic::set_hook(Box::new(move |info| match CAUGHT.take() {
            Some(_) => CAUGHT.set(Some(describe(info))),
            None => others(info),
        }));
    });
    let outer = CAUGHT.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let message = CAUGHT.replace(outer);
    result.map_err(|_| message.unwrap_or_default())
}

fn describe(info: &PanicHookInfo) -> String {
    let message = info.payload_as_str().unwrap_or("no message");
    match info.location() {
        Some(place) => format!("{message} ({}:{})", place.file(), place.line()),
        None => message.to_owned(),
    }
}
