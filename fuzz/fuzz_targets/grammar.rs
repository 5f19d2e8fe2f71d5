//! Any bytes give either code or an error, and every diagnostic lies within the text.
#![no_main]

use cocors::{Options, Severity, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::new("G.atg", bytes);
    // The recognizer reaches the emitter also where the actions are damaged.
    for options in [Options::default(), Options::default().recognizer()] {
        let generated = cocors::generate(&source, &options);
        let has_error =
            generated.diagnostics.iter().any(|found| found.severity() == Severity::Error);
        assert_eq!(generated.code.is_none(), has_error);
        for diagnostic in &generated.diagnostics {
            assert!(source.text().get(diagnostic.span()).is_some());
            assert!(!diagnostic.to_line(&source).contains('\n'));
        }
        if !has_error {
            break;
        }
    }
});
