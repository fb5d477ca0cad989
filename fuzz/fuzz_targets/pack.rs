//! Whatever is read as a pack must be one that a table accepts.
#![no_main]

use card_salesman_rules::pack::{Pack, Reading};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(pack) = Pack::parse(text, &Reading::default()) {
        assert!(pack.check().is_ok());
    }
});
