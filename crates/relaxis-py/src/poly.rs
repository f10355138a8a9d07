//! The polynomial toolbox, behind one function that `relaxis.poly` wraps.

use crate::errors::{exception, refusal};
use crate::memory;
use crate::rings::{Choice, Object, PyRing};
use crate::sequences::{Meter, as_array};
use numpy::PyUntypedArrayMethods;
use pyo3::prelude::*;
use pyo3::types::PyList;
use relaxis::equation::Problem;
use relaxis::ring::{Mod32, Mod64, Rationals, Ring};
use relaxis::{Error, ErrorKind, poly};

/// Lists of numbers, one after another.
struct Lists<E> {
    values: Vec<E>,
    ends: Vec<usize>,
}

impl<E> Lists<E> {
    /// Reads an iterable of lists, or the rows of an array.
    fn read<R: PyRing<Elem = E>>(ring: &R, lists: &Bound<PyAny>) -> PyResult<Self> {
        if let Some(&[rows, width]) = as_array(lists).map(|array| array.shape()) {
            memory::allow(rows.saturating_mul(3 * size_of::<usize>()))?;
            let values = ring.read_all(&lists.call_method0("ravel")?)?;
            return Ok(Self { values, ends: (1..=rows).map(|row| row * width).collect() });
        }
        let (mut all, mut meter) =
            (Self { values: Vec::new(), ends: Vec::new() }, Meter::default());
        for list in lists.try_iter()? {
            let mut values = ring.read_all(&list?)?;
            meter.add(lists.py(), size_of_val(&values[..]) + 3 * size_of::<usize>())?;
            meter.check_end()?;
            all.values.append(&mut values);
            all.ends.push(all.values.len());
        }
        Ok(all)
    }

    fn each(&self) -> Vec<&[E]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.values[start..end]).collect()
    }
}

/// A routine by its name, with its arguments by kind.
struct Call<'a, 'py> {
    name: &'a str,
    groups: Vec<Bound<'py, PyAny>>,
    first: u64,
    count: usize,
}

/// The results of the routine `name`. Each of `groups` is some lists of numbers.
#[pyfunction]
#[pyo3(name = "poly")]
pub fn call<'py>(
    py: Python<'py>,
    name: &str,
    groups: Vec<Bound<'py, PyAny>>,
    first: u64,
    count: usize,
    r#mod: Option<&Bound<PyAny>>,
) -> Object<'py> {
    if count > Problem::MAX_TERMS {
        let message = format!("too many terms: the limit is {}", Problem::MAX_TERMS);
        return Err(refusal(ErrorKind::Limit, message));
    }
    let call = Call { name, groups, first, count };
    match Choice::new(r#mod, None)? {
        Choice::Modulo(modulus) => match u32::try_from(modulus) {
            Ok(modulus) => call.on(py, Mod32::new(modulus).map_err(exception)?),
            Err(_) => call.on(py, Mod64::new(modulus).map_err(exception)?),
        },
        _ => call.on(py, Rationals::new()),
    }
}

impl<'py> Call<'_, 'py> {
    fn on<R: PyRing>(self, py: Python<'py>, ring: R) -> Object<'py> {
        let Self { name, groups, first, count } = self;
        let groups = groups.iter().map(|group| Lists::read(&ring, group));
        let groups = groups.collect::<PyResult<Vec<_>>>()?;
        let terms = groups.iter().map(|group| group.values.len()).sum::<usize>();
        let digits = if R::HAS_DIGITS { growth(name, terms, count) / 8 } else { 0 };
        memory::allow(
            (terms + count).saturating_mul(digits.saturating_add(ring.bytes_per_term())),
        )?;
        let groups: Vec<_> = groups.iter().map(Lists::each).collect();
        let results = py.detach(|| run(&ring, name, &groups, first, count)).map_err(exception)?;
        let results = results.into_iter().map(|values| R::sequence(py, values));
        Ok(PyList::new(py, results.collect::<PyResult<Vec<_>>>()?)?.into_any())
    }
}

/// About how many bits an exact result has at least, from so many `terms` of a bit or two.
fn growth(name: &str, terms: usize, count: usize) -> usize {
    match name {
        "evaluate_geometric" => terms.saturating_mul(count),
        "interpolate_geometric" => terms.saturating_mul(terms),
        "div_rem" | "berlekamp_massey" => 0,
        "far_terms" | "recurrence_terms" => count / 8,
        "power_projection" => terms.min(count),
        _ => terms,
    }
}

fn run<R: Ring>(
    ring: &R,
    name: &str,
    groups: &[Vec<&[R::Elem]>],
    first: u64,
    count: usize,
) -> relaxis::Result<Vec<Vec<R::Elem>>> {
    let invalid = |message| Err(Error::new(ErrorKind::InvalidArgument, message));
    let groups: Vec<_> = groups.iter().map(Vec::as_slice).collect();
    let result = match (name, &groups[..]) {
        ("product", [factors]) => poly::product(ring, factors),
        ("sum_of_fractions", [above, below]) => {
            if above.len() != below.len() {
                let (above, below) = (above.len(), below.len());
                return invalid(format!("there are {above} numerators and {below} denominators"));
            }
            let (above, below) =
                poly::sum_of_fractions(ring, &above.iter().zip(*below).collect::<Vec<_>>());
            return Ok(vec![above, below]);
        }
        ("div_rem", [[f, g]]) => return poly::div_rem(ring, f, g).map(|(q, r)| vec![q, r]),
        ("far_terms", [[p, q]]) => poly::far_terms(ring, p, q, first, count)?,
        ("recurrence_terms", [[initial, c]]) => {
            poly::recurrence_terms(ring, initial, c, first, count)?
        }
        ("berlekamp_massey", [[terms]]) => poly::berlekamp_massey(ring, terms)?,
        ("taylor_shift", [[f, [c]]]) => poly::taylor_shift(ring, f, c),
        ("evaluate", [[f, points]]) => poly::evaluate(ring, f, points),
        ("interpolate", [[points, values]]) => poly::interpolate(ring, points, values)?,
        ("evaluate_geometric", [[f, [a, r]]]) => poly::evaluate_geometric(ring, f, a, r, count),
        ("interpolate_geometric", [[values, [a, r]]]) => {
            poly::interpolate_geometric(ring, a, r, values)?
        }
        ("shift_samples", [[values, [c]]]) => poly::shift_samples(ring, values, c, count)?,
        ("power_projection", [[weights, f]]) => poly::power_projection(ring, weights, f, count),
        _ => return invalid(format!("there is no routine {name} with such arguments")),
    };
    Ok(vec![result])
}
