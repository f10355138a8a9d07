//! The solver as the page in `web/` calls it: fields of a form in, terms as text out.

// The fields take numbers as the command's flags do.
#[path = "../../relaxis-cli/src/flags/amount.rs"]
#[allow(dead_code, reason = "the page has no field for threads or bytes")]
mod amount;
mod page;
mod relay;
mod request;

use page::{Fault, Form, Listener};
use relay::Relay;
use request::Request;
use wasm_bindgen::prelude::wasm_bindgen;

/// Solves the problem in `form` within `memory` bytes, and tells `listener` all that comes of it.
///
/// A panic is thrown as an `Error`, and a failed allocation is a trap. Either spoils the instance.
#[wasm_bindgen]
pub fn solve(form: &Form, memory: u32, listener: &Listener) {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
    let text = form.formula();
    if let Err(fault) = run(form, &text, memory, listener) {
        listener.fail(&fault.message, fault.field, page::place(&text, fault.span));
    }
}

fn run(form: &Form, text: &str, memory: u32, listener: &Listener) -> Result<(), Fault> {
    let Request { problem, range, first, modulus } = Request::read(form, text)?;
    let problem = problem.max_memory(memory.into());
    listener.begin(
        // Where there is no plan, the run gives the reason.
        problem.explain(0..0).ok().map(|explanation| reading(&explanation)),
        problem.subject(),
        first as f64,
        range.len(),
        modulus.map(|modulus| modulus.to_string()),
        problem.is_egf(),
        problem.has_rows(),
    );
    let mut relay = Relay::new(listener, text, memory);
    let solved = problem.solve(range, &mut relay);
    relay.finish().and(solved.map_err(Fault::from))
}

/// The statements with which an explanation begins. All but the last end with a semicolon.
fn reading(explanation: &str) -> String {
    let count = explanation.lines().take_while(|line| line.ends_with(';')).count() + 1;
    explanation.lines().take(count).collect::<Vec<_>>().join("\n")
}
