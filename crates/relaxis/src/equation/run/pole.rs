//! What to say of a pole.

use super::report::Report;
use super::{Domain, Problem};
use crate::equation::limits::MAX_POLE;
use crate::{Error, ErrorKind};

fn is_pole(error: &Error) -> bool {
    error.kind() == ErrorKind::NotPowerSeries && error.to_string().contains("has a pole")
}

/// Adds to the error of a pole the index from which there are terms, if there is one.
pub(super) fn with_advice(problem: &Problem, error: Error) -> Error {
    let first = problem.program.pole();
    let fits = |order: usize| {
        let mut trial = problem.aside().pole(order);
        trial.domain = if trial.domain == Domain::Float { Domain::Float } else { Domain::Exact };
        trial.run(&mut Report::new(&mut trial.collector(), 0..1)).is_ok()
    };

    let mut orders = (0..=MAX_POLE.ilog2()).step_by(2).map(|power| first + (1 << power));
    let Some(mut high) = is_pole(&error).then(|| orders.find(|&order| fits(order))).flatten()
    else {
        let advice = format!("{error}. If it is that of a name, write its definition out");
        return if is_pole(&error) && first > 0 { reworded(&error, advice) } else { error };
    };
    let mut low = first;
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if fits(middle) { &mut high } else { &mut low }) = middle;
    }
    // A pole inside a name or a sequence is only put off.
    let trial = problem.aside().pole(high);
    if trial
        .run(&mut Report::new(&mut trial.collector(), 0..high.min(64) + 2))
        .is_err_and(|own| is_pole(&own))
    {
        return error;
    }
    let message = format!(
        "the series has a pole of order {high}: start its terms at index -{high}, as with --from -{high}"
    );
    reworded(&error, message)
}

fn reworded(error: &Error, message: String) -> Error {
    error.span().into_iter().fold(Error::new(error.kind(), message), Error::at_span)
}
