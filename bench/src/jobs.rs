//! The modular jobs that several sections time.

use crate::data::{N, P, Word, are_catalan, is_product, operands};
use crate::measure::Job;
use aligned_vec::avec;
use relaxis::product::{Method, Relaxed, SemiRelaxed};
use relaxis::ring::{Mod32, Ring};
use relaxis::series::System;

pub fn ring() -> Mod32 {
    Mod32::new(P).expect("a valid modulus")
}

/// Takes a result that stays in the buffer where it was computed.
type Receiver<'a> = &'a mut dyn FnMut(&[u32]);

/// The whole product of two series of length `N` by tfhe-ntt, with plan and buffers reused.
pub fn tfhe_product() -> impl FnMut(&[u32], &[u32], Receiver) {
    let plan = tfhe_ntt::prime32::Plan::try_new(2 * N, P).expect("the prime has this transform");
    let mut buffers = [avec![1; 2 * N], avec![1; 2 * N]];
    move |a, b, deliver| {
        for (buffer, values) in buffers.iter_mut().zip([a, b]) {
            buffer[..N].copy_from_slice(values);
            buffer[N..].fill(0);
            plan.fwd(buffer);
        }
        let [left, right] = &mut buffers;
        plan.mul_assign_normalize(left, right);
        plan.inv(left);
        deliver(left);
    }
}

/// The unit T. Its result stays in its own buffer, so the check runs it again.
pub fn unit() -> Job {
    let ([a, b], mut product) = (operands::<u32>(P.into(), N), tfhe_product());
    let check = |_: &[()]| {
        let ([a, b], mut right) = (operands(P.into(), N), false);
        tfhe_product()(&a, &b, &mut |c| right = is_product(P.into(), &a, &b, c));
        right
    };
    Job::new(
        "T: offline product by `tfhe-ntt`",
        Vec::new(),
        move |_| product(&a, &b, &mut |_| ()),
        check,
    )
}

/// An online product of random series, pushed one coefficient at a time, `repeats` times over.
pub fn online<R: Ring<Elem: Word>>(
    name: &str,
    ring: R,
    semi: bool,
    method: Method,
    n: usize,
    repeats: usize,
) -> Job {
    let modulus = ring.characteristic() as u64;
    let [a, b] = operands::<R::Elem>(modulus, n);
    let (left, right) = (a.clone(), b.clone());
    let work = move |out: &mut Vec<R::Elem>| {
        for _ in 0..repeats {
            if semi {
                let mut product = SemiRelaxed::with_method(&ring, &b, method);
                out.iter_mut().zip(&*a).for_each(|(c, &a)| *c = product.push(a));
            } else {
                let mut product = Relaxed::with_method(&ring, method);
                out.iter_mut()
                    .zip(a.iter().zip(&*b))
                    .for_each(|(c, (&a, &b))| *c = product.push(a, b));
            }
        }
    };
    Job::new(name, vec![1.into(); n], work, move |c| is_product(modulus, &left, &right, c))
}

/// C = 1 + x·C² through the series graph.
pub fn catalan(name: &str, n: usize) -> Job {
    let ring = ring();
    let work = move |out: &mut Vec<u32>| {
        let system = System::new(&ring);
        let (x, c) = (system.x(), system.unknown("C"));
        system.define(c, 1 + x * c * c).expect("a valid definition");
        *out = system.coefficients(c, 0..n).expect("the series exists");
    };
    Job::new(name, Vec::new(), work, move |c| are_catalan(c, n))
}

/// The three headline online jobs at length `n`.
pub fn headline(n: usize) -> [Job; 3] {
    [
        online("Semi-relaxed product", ring(), true, Method::Auto, n, 1),
        online("Fully relaxed product", ring(), false, Method::Auto, n, 1),
        catalan("Catalan through the series graph", n),
    ]
}
