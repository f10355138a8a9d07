//! From expressions to nodes.

mod arithmetic;
mod binomial;
mod cancel;
mod functions;
mod isolate;
mod order;
mod powers;
mod sharpen;
mod substitute;
mod sums;
mod value;

pub(super) use order::{Assumption, Site};

use super::graph::{ExprId, Graph, Opcode, Payload, Span, locate};
use super::machine::{Flow, Machine, Stop, as_unknown};
use super::node::{Function, Linear, NodeId, Op, Rule, Stream, Termwise, Unknown};
use super::{System, decide};
use crate::hash::QuickMap;
use crate::index::UNREACHED;
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};
pub(crate) use arithmetic::SHORT;
use std::collections::BTreeMap;
use std::sync::Arc;
use value::{Term, Value};

/// Where the sites of an expression start when it is read as a whole, and as a term of a sum.
const AS_RESULT: u32 = 1 << 20;
const AS_TERM: u32 = 1 << 21;
/// How deep infinite sums may be nested. Only they use the call stack.
const MAX_NESTING: usize = 24;

/// What has been compiled, so that equal parts are shared.
pub(super) struct Compiled<E> {
    values: Vec<Option<Result<Arc<Value<E>>>>>,
    /// The unknowns whose definitions have been entered, and their nodes if they need one.
    unknowns: QuickMap<usize, Option<NodeId>>,
    linear: QuickMap<u64, Vec<NodeId>>,
    products: QuickMap<(Stream, Stream), NodeId>,
    termwise: QuickMap<Termwise, NodeId>,
    /// θ of the nodes that are integrals.
    integrands: QuickMap<NodeId, Value<E>>,
    /// The products that are powers of one stream.
    powers: QuickMap<Stream, (Stream, usize)>,
    /// The powers of each stream that were asked for, by their exponents.
    raised: BTreeMap<(Stream, u128), Stream>,
    /// What the residuals of equations are made of.
    residuals: QuickMap<NodeId, Value<E>>,
    /// The place that is being compiled.
    pub site: Site,
    pub span: Span,
    nesting: usize,
}

impl<E> Compiled<E> {
    pub fn new() -> Self {
        Self {
            values: Vec::new(),
            unknowns: QuickMap::default(),
            linear: QuickMap::default(),
            products: QuickMap::default(),
            termwise: QuickMap::default(),
            integrands: QuickMap::default(),
            powers: QuickMap::default(),
            raised: BTreeMap::new(),
            residuals: QuickMap::default(),
            site: (0, 0),
            span: None,
            nesting: 0,
        }
    }

    pub fn has(&self, expr: ExprId) -> bool {
        self.values.get(expr).is_some_and(Option::is_some)
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Whether compiling was stopped half way.
    pub fn is_unfinished(&self) -> bool {
        self.nesting > 0
    }

    fn get(&self, expr: ExprId) -> Result<Arc<Value<E>>> {
        self.values[expr].clone().expect("operands are compiled first")
    }

    fn set(&mut self, expr: ExprId, value: Result<Value<E>>) {
        if self.values.len() <= expr {
            self.values.resize_with(expr + 1, || None);
        }
        self.values[expr] = Some(value.map(Arc::new));
    }
}

/// The operands of an expression, each with whether it is subtracted. A chain of additions is one
/// sum, so that its length does not make it quadratic.
fn operands<R: Ring>(graph: &Graph<R>, expr: ExprId) -> Vec<(ExprId, bool)> {
    let is_sum = |expr: ExprId| matches!(graph.exprs[expr].kind, Opcode::Add | Opcode::Sub);
    if let Some(unknown) = as_unknown(graph, expr) {
        return graph.unknowns[unknown].definition.iter().map(|found| (found.0, false)).collect();
    }
    let (mut found, mut stack) = (Vec::new(), vec![(expr, false)]);
    while let Some((next, negated)) = stack.pop() {
        let inner = &graph.exprs[next];
        if next == expr || is_sum(expr) && is_sum(next) && inner.uses == 1 {
            stack.extend(inner.operands[1].map(|b| (b, negated != (inner.kind == Opcode::Sub))));
            stack.extend(inner.operands[0].map(|a| (a, negated)));
        } else {
            found.push((next, negated));
        }
    }
    found
}

/// Whether an operation may divide or read ahead, whatever its operands are.
fn may_divide<R: Ring>(graph: &Graph<R>, kind: Opcode) -> bool {
    use Opcode::*;
    match kind {
        Payload(index) => {
            !matches!(graph.payloads[index], self::Payload::Constant(_) | self::Payload::Data(_))
        }
        Apply(_) | Derivative | Integral | Revert | EulerProduct | Coefficient(_) => true,
        X | Integer(_) | Unknown(_) | Add | Sub | Mul | Termwise | Dirichlet | Totients
        | Positive => false,
        #[cfg(feature = "equation")]
        Skip(_) => true,
        // These say so themselves when they do.
        Div | Power(_) | Compose | Binomial => false,
    }
}

impl<R: Ring> Machine<R> {
    /// The node with the coefficients of `expr`. If there are none, it fails at once.
    pub fn node_of(&mut self, system: &System<R>, expr: ExprId) -> Flow<NodeId> {
        if let Some(&Some(node)) = self.net.work.plain.get(expr) {
            return Ok(node);
        }
        let span = system.graph.borrow().exprs[expr].span.clone();
        let made = self.at((expr, AS_RESULT), span, |this| {
            let value = this.compile(system, expr)?;
            let value = this.power_series(system, &value)?;
            this.node(&value)
        });
        let node = match made {
            Err(Stop::Failed(error)) => {
                let node = self.add(Op::Linear(Linear::new()), true, "failure")?;
                self.net.stores[node].failure = Some((0, error));
                node
            }
            other => other?,
        };
        let plain = &mut self.net.work.plain;
        plain.resize(plain.len().max(expr + 1), None);
        plain[expr] = Some(node);
        Ok(node)
    }

    pub fn node_of_unknown(&self, unknown: usize) -> NodeId {
        self.net.compiled.unknowns[&unknown].expect("an unknown that is solved for has a node")
    }

    /// The difference of two sides as x^shift · stream, unless it is plainly zero.
    pub fn difference(
        &mut self,
        system: &System<R>,
        sides: (ExprId, Option<ExprId>),
        span: Span,
    ) -> Flow<Option<(Stream, i64)>> {
        self.at((sides.0, AS_RESULT), span, |this| {
            let left = this.compile(system, sides.0)?;
            let right = match sides.1 {
                Some(right) => this.compile(system, right)?.negated(&this.ring)?,
                None => Value::zero(),
            };
            let difference = this.sum(&[&left, &right])?.numerator();
            let Term { shift, stream, .. } = this.term(&difference)?;
            let residual = (!difference.is_zero()).then_some((stream, shift));
            this.net.compiled.residuals.insert(stream.node, difference);
            Ok(residual)
        })
    }

    /// Runs `work` with its assumptions and errors placed at `site` and `span`.
    fn at<T>(
        &mut self,
        site: Site,
        span: Span,
        work: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<T> {
        let compiled = &mut self.net.compiled;
        let outer = (
            std::mem::replace(&mut compiled.site, site),
            std::mem::replace(&mut compiled.span, span),
        );
        let result = match work(self) {
            Err(Stop::Failed(error)) => Err(Stop::Failed(locate(error, &self.net.compiled.span))),
            other => other,
        };
        (self.net.compiled.site, self.net.compiled.span) = outer;
        result
    }

    fn compile(&mut self, system: &System<R>, root: ExprId) -> Flow<Arc<Value<R::Elem>>> {
        if self.net.compiled.nesting + self.net.depth as usize > MAX_NESTING {
            let what = "infinite sums and products are nested too deep";
            return Err(Error::exceeded(what, MAX_NESTING, "levels").into());
        }
        self.net.compiled.nesting += 1;
        let mut stack = vec![(root, None)];
        while let Some((expr, visited)) = stack.pop() {
            self.tick(4)?;
            let (unknown, span) = {
                let graph = system.graph.borrow();
                (as_unknown(&graph, expr), graph.exprs[expr].span.clone())
            };
            let made = match (visited, unknown) {
                (Some(_), Some(unknown)) => {
                    self.at((expr, 0), span, |this| this.close_unknown(system, unknown))
                }
                _ if self.net.compiled.has(expr) => continue,
                // The unknown is met inside its own definition.
                (None, Some(unknown)) if self.net.compiled.unknowns.contains_key(&unknown) => {
                    self.at((expr, 0), span, |this| this.unknown_value(system, unknown))
                }
                (None, _) => {
                    self.net.compiled.unknowns.extend(unknown.map(|unknown| (unknown, None)));
                    let operands = operands(&system.graph.borrow(), expr);
                    stack.push((expr, Some(operands.clone())));
                    stack.extend(operands.iter().rev().map(|operand| (operand.0, None)));
                    continue;
                }
                (Some(operands), None) => {
                    self.at((expr, 0), span, |this| this.operation(system, expr, &operands))
                }
            };
            match made {
                Ok(value) => self.net.compiled.set(expr, Ok(value)),
                Err(Stop::Failed(error)) => self.net.compiled.set(expr, Err(error)),
                Err(stop) => return Err(stop),
            }
        }
        self.net.compiled.nesting -= 1;
        Ok(self.net.compiled.get(root)?)
    }

    /// The node of an unknown, made with what is stated about it if it is new.
    fn unknown_node(&mut self, system: &System<R>, unknown: usize) -> Flow<NodeId> {
        if let Some(node) = self.net.compiled.unknowns[&unknown] {
            return Ok(node);
        }
        let mut fixed = system.graph.borrow().unknowns[unknown].given.clone();
        let choice = self.facts.choices.iter().find(|choice| choice.0 == unknown);
        fixed.extend(choice.map(|choice| (0, self.ring.integer(choice.1))));
        let explicit_from = fixed.last_key_value().map_or(0, |(&last, _)| last.saturating_add(2));
        let op = Op::Unknown(Unknown { unknown, body: None, fixed, explicit_from });
        let node = self.add(op, false, "unknown")?;
        self.net.compiled.unknowns.insert(unknown, Some(node));
        if let Some(error) = self.facts.refused.get(&unknown) {
            self.net.stores[node].failure = Some((0, error.clone()));
        } else if explicit_from > 0 {
            self.net.solver.unchecked.push(unknown);
        }
        Ok(node)
    }

    fn unknown_value(&mut self, system: &System<R>, unknown: usize) -> Flow<Value<R::Elem>> {
        let node = self.unknown_node(system, unknown)?;
        Ok(Value::stream(&self.ring, Stream::of(node), 0))
    }

    /// The value of an unknown whose definition has been compiled.
    fn close_unknown(&mut self, system: &System<R>, unknown: usize) -> Flow<Value<R::Elem>> {
        let (definition, is_stated, has_equations) = {
            let graph = system.graph.borrow();
            let stated = &graph.unknowns[unknown];
            let has_equations = self.net.solver.register(&graph, unknown);
            (stated.definition.clone(), !stated.given.is_empty(), has_equations)
        };
        let Some((definition, span)) = definition else {
            return self.unknown_value(system, unknown);
        };
        let value = self.at(self.net.compiled.site, span, |this| {
            let value = this.net.compiled.get(definition)?;
            this.power_series(system, &value)
        });
        let has_node = self.net.compiled.unknowns[&unknown].is_some();
        let value = match value {
            Ok(value) if self.is_known(&value) && !(has_node || is_stated || has_equations) => {
                return Ok(value);
            }
            Err(Stop::Failed(error)) if has_node => {
                let node = self.node_of_unknown(unknown);
                self.net.stores[node].failure = Some((0, error.clone()));
                return Err(Stop::Failed(error));
            }
            other => other?,
        };
        let node = self.unknown_node(system, unknown)?;
        let body = self.linear(&value, 0, node);
        if let Op::Unknown(op) = &mut self.net.ops[node] {
            op.body = Some(body).filter(|_| !has_equations);
        }
        self.unknown_value(system, unknown)
    }

    fn operation(
        &mut self,
        system: &System<R>,
        expr: ExprId,
        operands: &[(ExprId, bool)],
    ) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        let kind = system.graph.borrow().exprs[expr].kind;
        let mut values = Vec::with_capacity(operands.len());
        for &(operand, negated) in operands {
            let value = self.net.compiled.get(operand)?;
            values.push(if negated { Arc::new(value.negated(&ring)?) } else { value });
        }
        let values: Vec<&Value<_>> = values.iter().map(|value| &**value).collect();
        if may_divide(&system.graph.borrow(), kind) {
            decide::may_divide(&ring);
        }
        Ok(match kind {
            Opcode::X => Value::monomial(&ring, ring.one(), 1),
            Opcode::Integer(0) => Value::zero(),
            Opcode::Integer(value) => Value::monomial(&ring, ring.integer(value), 0),
            Opcode::Payload(index) => self.payload(system, index, values.first().copied())?,
            Opcode::Unknown(unknown) => self.unknown_value(system, unknown)?,
            Opcode::Add | Opcode::Sub => self.sum(&values)?,
            Opcode::Mul => self.product(values[0], values[1])?,
            Opcode::Div => self.quotient(system, values[0], values[1])?,
            Opcode::Power(index) => {
                let exponent = system.graph.borrow().exponents[index];
                let root = values.get(1).and_then(|root| root.as_monomial());
                self.power(system, values[0], exponent, root.map(|root| root.1.clone()))?
            }
            Opcode::Apply(function) => self.elementary(system, function, values[0])?,
            Opcode::Derivative => self.theta(values[0])?.shifted(&ring, -1)?,
            Opcode::Integral => self.untheta(&values[0].shifted(&ring, 1)?)?,
            Opcode::Compose => self.compose(system, values[0], values[1])?,
            Opcode::Revert => self.revert(system, values[0])?,
            Opcode::Termwise | Opcode::Binomial => {
                let (f, g) =
                    (self.coefficients(system, values[0])?, self.coefficients(system, values[1])?);
                let stream = match kind {
                    Opcode::Binomial => self.binomial(system, f, g)?,
                    _ => self.termwise(Termwise::Product(f, g))?,
                };
                Value::stream(&ring, stream, 0)
            }
            Opcode::Dirichlet => {
                let (f, g) =
                    (self.power_series(system, values[0])?, self.power_series(system, values[1])?);
                self.dirichlet(&f, &g)?
            }
            Opcode::EulerProduct => {
                let f = self.power_series(system, values[0])?;
                self.euler_product(&f)?
            }
            Opcode::Totients => self.totients()?,
            Opcode::Coefficient(index) => {
                let limit = UNREACHED.ilog2().min(32);
                if index > 1 << limit {
                    let message = format!("the index passes the limit of 2^{limit}");
                    return Err(Error::new(ErrorKind::Limit, message).into());
                }
                let f = self.coefficients(system, values[0])?;
                self.first_coefficient(f.after(index))?
            }
            #[cfg(feature = "equation")]
            Opcode::Skip(count) => {
                let f = self.power_series(system, values[0])?;
                isolate::tail(self.whole(&f)?, count as i64).shifted(&ring, -(count as i64))?
            }
            Opcode::Positive => self.starting_at(system, values[0], 1, || {
                let message =
                    "the construction does not converge: its argument has a constant term";
                Error::new(ErrorKind::Divergent, message)
            })?,
        })
    }

    fn coefficients(&mut self, system: &System<R>, value: &Value<R::Elem>) -> Flow<Stream> {
        let value = self.power_series(system, value)?;
        self.stream(&value)
    }

    fn payload(
        &mut self,
        system: &System<R>,
        index: usize,
        operand: Option<&Value<R::Elem>>,
    ) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        let payload = system.graph.borrow().payloads[index].clone();
        let node = match payload {
            Payload::Constant(value) => return Ok(Value::monomial(&ring, value, 0)),
            Payload::Failure(error) => return Err(error.into()),
            Payload::Sum { .. } => return self.open_sum(system, index),
            Payload::Data(data) => return self.data(&data),
            Payload::Sequence(next) => self.add(Op::Sequence(next), true, "sequence")?,
            Payload::Rule(name, rule) => {
                let rule = Rule { name, rule, system: system.id, read: Vec::new() };
                self.add(Op::Rule(rule), false, "rule")?
            }
            Payload::Function(function) => {
                let argument = self.coefficients(system, operand.unwrap_or(&Value::zero()))?;
                let op = Op::Function(Box::new(Function::new(&ring, function, argument)));
                self.add(op, self.net.stores[argument.node].known, "function")?
            }
        };
        Ok(Value::stream(&ring, Stream::of(node), 0))
    }

    fn data(&mut self, data: &[R::Elem]) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        let nonzero = || (0..).zip(data).filter(|(_, value)| !decide::may_be_zero(&ring, value));
        let first: Vec<_> =
            nonzero().take(SHORT + 1).map(|(k, value)| (k, value.clone())).collect();
        let is_short = first.len() <= SHORT;
        let kept = if is_short { &first[..] } else { &first[..1] };
        if decide::rely_on(&ring, if is_short { data.len() > kept.len() } else { kept[0].0 > 0 }) {
            kept.iter().for_each(|monomial| decide::choose(&ring, monomial.0 as u64));
        }
        if is_short {
            return Ok(Value::polynomial(first));
        }
        let node = self.add(Op::Linear(Linear::new()), true, "input")?;
        let store = &mut self.net.stores[node];
        store.values = data[first[0].0 as usize..].to_vec();
        store.support = Some(store.values.len());
        Ok(Value::stream(&ring, Stream::of(node), first[0].0))
    }
}
