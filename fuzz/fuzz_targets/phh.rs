//! Any text replays or is refused.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = card_salesman_rules::phh::replay(text);
});
