//! A link that parses must print as one that parses to the same invite.
#![no_main]

use card_salesman_table::Invite;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(invite) = text.parse::<Invite>() {
        let link = invite.to_string();
        assert!(link.chars().all(|c| c.is_ascii_graphic()));
        assert!(link.len() > card_salesman_table::limits::URL_BYTES || link.parse() == Ok(invite));
    }
});
