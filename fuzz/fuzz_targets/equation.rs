//! Reading a text neither panics nor hangs, and its errors point into the text.

#![no_main]

use relaxis::equation::Problem;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Problem::parse(text) {
        // The subject is known only once every name has its role, and every statement its form.
        Ok(problem) => assert!(problem.subject().is_none_or(|name| !name.is_empty())),
        Err(error) => {
            assert!(!error.to_string().is_empty());
            assert!(error.span().is_none_or(|span| text.get(span).is_some()), "{error:?}");
        }
    }
});
