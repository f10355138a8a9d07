//! An online product over whichever ring was chosen, behind one interface.

use crate::console::{Console, Term};
use crate::failure::Outcome;
use crate::input::Literal;
use crate::memory::Budget;
use relaxis::equation::Domain;
use relaxis::product::{Method, Relaxed, SemiRelaxed};
use relaxis::ring::{AccuracyCheck, Mod32, Mod64, Rational, Rationals, Reals, Ring};

pub trait Filter {
    /// The most memory that a term of the kernel takes while it is read.
    fn bytes_per_kernel_term(&self) -> u64;

    /// Appends a term to the kernel, before the first push. An error says what is wrong with it.
    fn extend_kernel(&mut self, term: Literal) -> Result<(), String>;

    /// Takes a_k, and b_k unless there is a kernel.
    fn push(&mut self, a: Literal, b: Option<Literal>) -> Result<(), String>;

    /// Writes the answers that are waiting, and refuses to go on if memory will not last.
    fn drain(&mut self, console: &Console, budget: Budget) -> Outcome;
}

pub fn new(domain: Domain, fast: bool, method: Method) -> relaxis::Result<Box<dyn Filter>> {
    Ok(match domain {
        Domain::Modulo(modulus) => match u32::try_from(modulus) {
            Ok(modulus) => Box::new(Product::new(Mod32::new(modulus)?, method)),
            Err(_) => Box::new(Product::new(Mod64::new(modulus)?, method)),
        },
        Domain::Float if fast => Box::new(Product::new(Reals::fast(), method)),
        Domain::Float => Box::new(Shadowed {
            product: Product::new(Reals::new(), method),
            shadow: Some(Product::new(Reals::new().perturbed(), method)),
            check: AccuracyCheck::new(),
        }),
        _ => Box::new(Product::new(Rationals::new(), method)),
    })
}

/// A ring that takes the numbers of a file.
trait Target: Ring<Elem: Term> {
    /// About the most memory that a product takes for each output, without the digits of long
    /// numbers.
    const BYTES_PER_TERM: u64;

    fn image(&self, number: Literal) -> Result<Self::Elem, String>;
}

fn exact(number: Literal) -> Rational {
    match number {
        Literal::Unsigned(value) => value.into(),
        Literal::Signed(value) => value.into(),
        Literal::Exact(value) => value,
        Literal::Float(_) => unreachable!("floats are read only for the float ring"),
    }
}

macro_rules! residue_target {
    ($ring:ty, $bytes:expr) => {
        impl Target for $ring {
            const BYTES_PER_TERM: u64 = $bytes;

            #[inline]
            fn image(&self, number: Literal) -> Result<Self::Elem, String> {
                let value = match number {
                    Literal::Signed(value) => return Ok(self.integer(value)),
                    // The product reduces what it is given.
                    Literal::Unsigned(word) => match word.try_into().ok() {
                        Some(word) => return Ok(word),
                        None => word.into(),
                    },
                    other => exact(other),
                };
                let residue = value.modulo(self.characteristic());
                residue.map(|word| word as Self::Elem).map_err(|error| error.to_string())
            }
        }
    };
}
residue_target!(Mod32, 64);
residue_target!(Mod64, 160);

impl Target for Reals {
    const BYTES_PER_TERM: u64 = 96;

    fn image(&self, number: Literal) -> Result<f64, String> {
        Ok(if let Literal::Float(value) = number { value } else { exact(number).to_f64() })
    }
}

impl Target for Rationals {
    const BYTES_PER_TERM: u64 = 400;

    fn image(&self, number: Literal) -> Result<Rational, String> {
        Ok(exact(number))
    }
}

enum Running<R: Ring> {
    Full(Relaxed<R>),
    Semi(SemiRelaxed<R>),
    Renewed(Renewed<R>),
}

/// A filter on a schedule that keeps every input. Now and then it begins again from the inputs that
/// the kernel still reaches, which bounds its memory.
struct Renewed<R: Ring> {
    product: SemiRelaxed<R>,
    kernel: Vec<R::Elem>,
    /// What the product has taken.
    inputs: Vec<R::Elem>,
}

impl<R: Ring> Renewed<R> {
    fn period(&self) -> usize {
        (4 * self.kernel.len()).next_power_of_two().max(1 << 10)
    }

    fn push(&mut self, ring: &R, method: Method, a: R::Elem) -> R::Elem {
        if self.inputs.len() == self.period() {
            self.inputs.drain(..self.inputs.len() - self.kernel.len());
            self.product = SemiRelaxed::with_method(ring, &self.kernel, method);
            self.product.extend(self.inputs.iter().cloned());
        }
        self.inputs.push(a.clone());
        self.product.push(a)
    }
}

struct Product<R: Ring> {
    ring: R,
    method: Method,
    kernel: Vec<R::Elem>,
    running: Option<Running<R>>,
    /// The answers that are not written yet, of which the first has index `written`.
    answers: Vec<R::Elem>,
    written: usize,
    /// After this many terms the product takes no more memory.
    grown: usize,
}

impl<R: Ring> Product<R> {
    fn new(ring: R, method: Method) -> Self {
        let (kernel, answers) = (Vec::new(), Vec::new());
        Self { ring, method, kernel, running: None, answers, written: 0, grown: usize::MAX }
    }

    #[cold]
    fn start(&mut self, has_kernel: bool) -> Running<R> {
        if !has_kernel {
            return Running::Full(Relaxed::with_method(&self.ring, self.method));
        }
        let kernel = std::mem::take(&mut self.kernel);
        let product = SemiRelaxed::with_method(&self.ring, &kernel, self.method);
        if matches!(self.method, Method::Auto | Method::Multiway { .. } | Method::Realtime) {
            self.grown = 2 * kernel.len();
            return Running::Semi(product);
        }
        let renewed = Renewed { product, kernel, inputs: Vec::new() };
        self.grown = renewed.period();
        Running::Renewed(renewed)
    }
}

impl<R: Target> Filter for Product<R> {
    fn bytes_per_kernel_term(&self) -> u64 {
        // The list doubles, and the product copies it.
        3 * size_of::<R::Elem>() as u64
    }

    fn extend_kernel(&mut self, term: Literal) -> Result<(), String> {
        self.kernel.push(self.ring.image(term)?);
        Ok(())
    }

    fn push(&mut self, a: Literal, b: Option<Literal>) -> Result<(), String> {
        let (a, b) = (self.ring.image(a)?, b.map(|b| self.ring.image(b)).transpose()?);
        let running = match &mut self.running {
            Some(running) => running,
            None => {
                let running = self.start(b.is_none());
                self.running.insert(running)
            }
        };
        self.answers.push(match running {
            Running::Full(product) => product.push(a, b.unwrap_or_else(|| self.ring.zero())),
            Running::Semi(product) => product.push(a),
            Running::Renewed(product) => product.push(&self.ring, self.method, a),
        });
        Ok(())
    }

    fn drain(&mut self, console: &Console, budget: Budget) -> Outcome {
        console.terms(&self.answers)?;
        console.flush()?;
        let before = self.written;
        self.written += self.answers.len();
        self.answers.clear();
        console.progress(self.written, None);
        // Stores double, and an allocation that fails would abort: so look ahead now and then.
        if self.written >> 18 > before >> 18 && self.written < self.grown {
            let purpose = format!("going on past {} terms", self.written);
            budget.allow(self.written as u64 * R::BYTES_PER_TERM / 2, &purpose)?;
        }
        Ok(())
    }
}

/// A float product beside a second one with other rounding errors, until the two disagree.
struct Shadowed {
    product: Product<Reals>,
    shadow: Option<Product<Reals>>,
    check: AccuracyCheck,
}

impl Filter for Shadowed {
    fn bytes_per_kernel_term(&self) -> u64 {
        2 * self.product.bytes_per_kernel_term()
    }

    fn extend_kernel(&mut self, term: Literal) -> Result<(), String> {
        self.shadow.iter_mut().try_for_each(|shadow| shadow.extend_kernel(term.clone()))?;
        self.product.extend_kernel(term)
    }

    fn push(&mut self, a: Literal, b: Option<Literal>) -> Result<(), String> {
        self.shadow.iter_mut().try_for_each(|shadow| shadow.push(a.clone(), b.clone()))?;
        self.product.push(a, b)
    }

    fn drain(&mut self, console: &Console, budget: Budget) -> Outcome {
        let others = self.shadow.as_mut().map(|shadow| std::mem::take(&mut shadow.answers));
        let doubt = others.and_then(|others| self.check.compare(&self.product.answers, &others));
        let drained = self.product.drain(console, budget);
        if let Some(doubt) = doubt {
            console.remark("warning", &doubt.to_string());
            self.shadow = None;
        }
        drained
    }
}
