//! The page's objects, whose types are in `web/src/protocol.ts`.

use std::ops::Range;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"import type { Form, Listener } from "../src/protocol";"#;

#[wasm_bindgen]
extern "C" {
    /// The fields, as they were typed.
    #[wasm_bindgen(typescript_type = "Form")]
    pub type Form;

    #[wasm_bindgen(method, getter)]
    pub fn formula(this: &Form) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn from(this: &Form) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn count(this: &Form) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn numbers(this: &Form) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn modulus(this: &Form) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn egf(this: &Form) -> bool;
    #[wasm_bindgen(method, getter)]
    pub fn param(this: &Form) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn columns(this: &Form) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn print(this: &Form) -> String;

    /// The receiver of a run's results.
    #[wasm_bindgen(typescript_type = "Listener")]
    pub type Listener;

    #[wasm_bindgen(method)]
    #[allow(clippy::too_many_arguments)]
    pub fn begin(
        this: &Listener,
        reading: Option<String>,
        name: Option<String>,
        first: f64,
        count: usize,
        modulus: Option<String>,
        egf: bool,
        rows: bool,
    );
    #[wasm_bindgen(method)]
    pub fn terms(this: &Listener, lines: &[u8]);
    #[wasm_bindgen(method)]
    pub fn progress(this: &Listener, done: usize, total: usize);
    #[wasm_bindgen(method)]
    pub fn note(this: &Listener, message: &str, is_warning: bool, place: Option<Vec<usize>>);
    #[wasm_bindgen(method)]
    pub fn fail(this: &Listener, message: &str, field: Option<&str>, place: Option<Vec<usize>>);
}

/// Why a run ends early.
pub struct Fault {
    pub message: String,
    /// The field of the form that is wrong, if it is not the formula.
    pub field: Option<&'static str>,
    /// The bytes of the formula that are.
    pub span: Option<Range<usize>>,
}

impl Fault {
    pub fn of(field: &'static str, message: impl Into<String>) -> Self {
        Self { message: message.into(), field: Some(field), span: None }
    }
}

impl From<relaxis::Error> for Fault {
    fn from(error: relaxis::Error) -> Self {
        Self { message: error.to_string(), field: None, span: error.span() }
    }
}

/// The start and end of a span of bytes, in the UTF-16 units by which JavaScript counts.
pub fn place(text: &str, span: Option<Range<usize>>) -> Option<Vec<usize>> {
    let units = |byte| {
        text.char_indices().take_while(|&(at, _)| at < byte).map(|(_, c)| c.len_utf16()).sum()
    };
    span.map(|span| vec![units(span.start), units(span.end)])
}
