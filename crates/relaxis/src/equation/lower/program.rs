//! A text, and the typed forms that have been made of it.

use std::sync::{Arc, Mutex};

use super::context::lock;
use crate::Result;
use crate::equation::form::Model;
use crate::equation::normal;
use crate::equation::paste::Pasted;
use crate::equation::resolve::{self, Options};
use crate::equation::rewrite::Rewrites;

/// How far a form has come.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Read,
    /// For so many terms.
    Normal(usize),
    Rewritten(usize, Rewrites),
}

type Rewritten = (Stage, Arc<Model>);

/// A text that follows the grammar. Its names get their meaning once the options are known.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    text: Arc<str>,
    pasted: Arc<Pasted>,
    options: Options,
    /// What may be done to make it quick. Only tests turn anything off.
    pub rewrites: Rewrites,
    pub is_steady: bool,
    /// How many terms must be right, which decides how deep a family goes.
    pub length: usize,
    /// Its form as read and as rewritten, since an exact problem is built for each of many primes.
    forms: Arc<Mutex<Vec<Rewritten>>>,
}

impl Program {
    /// Checks the grammar of a text.
    pub fn parse(text: &str) -> Result<Self> {
        let pasted = Arc::new(Pasted::of(text));
        resolve::check(&pasted)?;
        let (options, rewrites, forms) = Default::default();
        Ok(Self { text: text.into(), pasted, options, rewrites, is_steady: true, length: 0, forms })
    }

    /// The text and the options, from which it can be made again.
    pub fn source(&self) -> (&str, &Options) {
        (&self.text, &self.options)
    }

    /// Changes the options.
    pub fn options(&mut self) -> &mut Options {
        self.forms = Arc::default();
        &mut self.options
    }

    /// Whether the text or the options make term n stand for n! times coefficient n.
    pub fn is_egf(&self) -> bool {
        self.options.egf || self.pasted.egf
    }

    /// The name that the options ask for.
    pub fn printed(&self) -> Option<&str> {
        self.options.print.as_deref()
    }

    /// What the text means.
    pub fn reading(&self) -> Result<Arc<Model>> {
        self.form(Stage::Read, &|| resolve::resolve(&self.text, &self.pasted, &self.options))
    }

    /// The same, in power series alone.
    pub fn model(&self) -> Result<Arc<Model>> {
        let model = self.reading()?;
        self.form(Stage::Normal(self.length), &|| normal::of(&model, self.length))
    }

    /// For a series "in powers of x^k": k, and the program of all its coefficients.
    pub fn unstretched(&self) -> Option<(usize, Self)> {
        let (stride, _) =
            self.pasted.selection.filter(|_| self.pasted.is_stretched && self.options.pole == 0)?;
        let pasted = Arc::new(Pasted { selection: None, ..(*self.pasted).clone() });
        Some((
            stride as usize,
            Self { pasted, forms: Arc::default(), length: 4 * stride as usize, ..self.clone() },
        ))
    }

    pub fn pole(&self) -> usize {
        self.options.pole
    }

    pub fn rewritten(&self, rewrites: Rewrites) -> Result<Arc<Model>> {
        let model = self.model()?;
        self.form(Stage::Rewritten(self.length, rewrites), &|| Ok(rewrites.apply(&model)))
    }

    fn form(&self, key: Stage, make: &dyn Fn() -> Result<Model>) -> Result<Arc<Model>> {
        let mut forms = lock(&self.forms);
        if let Some((_, model)) = forms.iter().find(|form| form.0 == key) {
            return Ok(model.clone());
        }
        let model = Arc::new(make()?);
        forms.push((key, model.clone()));
        Ok(model)
    }
}
