//! Transcripts of every format version and protocol must go on getting the same report.

use std::path::Path;

use card_salesman_table::audit::{Options, audit_text};
use serde_json::Value;

#[test]
fn every_stored_transcript_gets_its_stored_report() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples");
    let paths = std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    let transcripts: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "jsonl")).collect();
    assert!(transcripts.len() >= 5);
    for path in transcripts {
        let (report, _) = audit_text(&std::fs::read_to_string(&path).unwrap(), Options::default());
        let report = serde_json::to_value(report).unwrap();
        let stored: Value =
            serde_json::from_slice(&std::fs::read(path.with_extension("report.json")).unwrap())
                .unwrap();
        // A later release may add fields.
        for (field, value) in stored.as_object().unwrap() {
            assert_eq!(&report[field], value, "{field} of {}", path.display());
        }
    }
}
