//! The equation parser neither panics nor hangs, and its errors point into the text.

#![no_main]

use relaxis::equation::Problem;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(error) = Problem::parse(text) {
        assert!(!error.to_string().is_empty());
        assert!(error.span().is_none_or(|span| text.get(span).is_some()), "{error:?}");
    }
});
