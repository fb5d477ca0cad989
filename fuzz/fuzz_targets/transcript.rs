//! Any text gets a verdict, and an altered file blames nobody.
#![no_main]

use card_salesman_table::audit::{Options, Verdict, audit_text};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (report, _) = audit_text(text, Options::default());
    assert!(report.verdict != Verdict::Altered || report.culprit.is_none());
    assert!(!report.detail.contains(char::is_control));
});
