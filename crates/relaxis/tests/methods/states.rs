//! Copies and saved states.

use crate::banks::{LAYOUTS, entries};
use crate::suite::methods;
use fastrand::Rng;
use relaxis::product::{Bank, Layout, Method, Relaxed, SemiRelaxed, Square, Storable};
use relaxis::ring::{Mod32, Mod64};

/// Replaces a product by its copy, or by its saved state, at the `stops`. Its outputs must print as
/// those of one that was left alone, which for floats means the same bits.
macro_rules! check {
    ($ring:expr, $kind:ident, $make:expr, $stops:expr, $step:expr) => {{
        let [mut original, mut copy]: [$kind<_>; 2] = [(); 2].map(|()| $make);
        for k in 0..$stops[$stops.len() - 1] + 600 {
            if let Some(stop) = $stops.iter().position(|&stop| stop == k) {
                copy = [
                    |_, copy: &$kind<_>| copy.clone(),
                    |ring, copy: &$kind<_>| $kind::resume(ring, &copy.save()).unwrap(),
                ][stop % 2]($ring, &copy);
                assert_eq!(copy.index(), k);
            }
            let [expected, found] = [&mut original, &mut copy].map(|product| $step(product, k));
            let differs = expected != found && format!("{expected:?}") != format!("{found:?}");
            assert!(
                !differs,
                "{:?} {}: {k} is {found:?}, not {expected:?}",
                $ring,
                stringify!($kind)
            );
        }
    }};
}

fn check_ring<R: Storable>(ring: &R, methods: &[Method], values: &[R::Elem]) {
    let value = |k: usize| values[k % values.len()].clone();
    let list = |n: usize| (0..n).map(|j| value(3 * j + 1)).collect::<Vec<_>>();
    for &method in methods {
        let with_hint = || {
            let mut product = Relaxed::with_method(ring, method);
            product.history();
            product.expect_length(300);
            product
        };
        check!(ring, Relaxed, with_hint(), [0, 1, 256, 700], |product: &mut Relaxed<R>, k| {
            (product.history(), product.push(value(k), value(2 * k)))
        });
        let square = |product: &mut Square<R>, k| product.push(value(k));
        check!(ring, Square, Square::with_method(ring, method), [5, 513], square);
        for length in [0, 90, 256, 350, 1024] {
            let (kernel, stops) = (list(length), [0, 0, 300, 384, 767, 1536, 2100, 2559]);
            let step =
                |product: &mut SemiRelaxed<R>, k| (product.history(), product.push(value(k)));
            check!(ring, SemiRelaxed, SemiRelaxed::with_method(ring, &kernel, method), stops, step);
        }
    }
    LAYOUTS.into_iter().for_each(|layout| check_bank(ring, Bank::new, layout, values));
}

type Maker<R, E> = fn(&R, &[E], Layout) -> relaxis::Result<Bank<R>>;

fn check_bank<R: Storable>(ring: &R, make: Maker<R, R::Elem>, layout: Layout, values: &[R::Elem]) {
    let list = |start, n| values.iter().cycle().skip(start).take(n).cloned().collect::<Vec<_>>();
    let step = |bank: &mut Bank<R>, k: usize| {
        let [mut history, mut outputs] = [(); 2].map(|()| vec![ring.zero(); layout.outputs()]);
        bank.history(&mut history).unwrap();
        bank.push(&list(k * 23 % values.len(), layout.inputs()), &mut outputs).unwrap();
        (history, outputs)
    };
    let kernel = list(0, 400 * entries(layout));
    check!(ring, Bank, make(ring, &kernel, layout).unwrap(), [0, 7, 256, 768, 1029, 1600], step);
}

#[test]
fn residues_go_on_as_before() {
    let rng = &mut Rng::with_seed(1);
    let words: Vec<_> = (0..5003).map(|_| rng.u32(..)).collect();
    check_ring(&Mod32::new(998_244_353).unwrap(), &methods(), &words);
    let words: Vec<_> = (0..5003).map(|_| rng.u64(..)).collect();
    check_ring(&Mod64::new((1 << 61) - 1).unwrap(), &[Method::Auto, Method::Realtime], &words);
}

#[cfg(feature = "float")]
#[test]
fn floats_go_on_bit_for_bit() {
    use relaxis::ring::{Complex64, Complexes, Reals};
    let rng = &mut Rng::with_seed(2);
    let noise: Vec<_> = (0..5003).map(|_| rng.f64() - 0.5).collect();
    // Bursts that fade, so that some outputs fail the check of the accurate mode.
    let bursts: Vec<_> = noise.iter().zip(0..).map(|(x, k)| x * 0.9f64.powi(k % 700)).collect();
    check_ring(&Reals::fast(), &methods(), &noise);
    check_ring(&Reals::new(), &methods(), &bursts);
    check_bank(&Reals::fast(), Bank::single, Layout::Channels(9), &noise);
    let complex: Vec<_> = noise.iter().zip(&bursts).map(|(&x, &y)| Complex64::new(x, y)).collect();
    check_ring(&Complexes::new(), &[Method::Auto, Method::Realtime], &complex);
    check_bank(&Complexes::fast(), Bank::single, Layout::Shared(9), &complex);
    let mut wild = noise;
    wild[1200] = f64::INFINITY;
    check_ring(&Reals::fast(), &[Method::Auto, Method::Realtime], &wild);
}

#[cfg(feature = "float")]
#[test]
fn long_steep_kernels_go_on_bit_for_bit() {
    let (ring, rng) = (&relaxis::ring::Reals::new(), &mut Rng::with_seed(3));
    let noise: Vec<_> = (0..31_000).map(|_| rng.f64() - 0.5).collect();
    for (method, power) in [(Method::Auto, -2), (Method::Auto, -6), (Method::Realtime, -6)] {
        let kernel: Vec<_> = (1..8000).map(|j| f64::from(j).powi(power)).collect();
        let step = |product: &mut SemiRelaxed<_>, k: usize| product.push(noise[k]);
        let stops = [13_000, 20_479, 30_000];
        check!(ring, SemiRelaxed, SemiRelaxed::with_method(ring, &kernel, method), stops, step);
    }
}

#[cfg(feature = "exact")]
#[test]
fn exact_numbers_of_any_size_are_kept() {
    use relaxis::ring::{Rational, Rationals};
    let texts = ["0", "-1/3", "255", "-340282366920938463463374607431768211457/7"];
    let values = texts.map(|text| text.parse::<Rational>().unwrap());
    let mut product = SemiRelaxed::new(&Rationals::new(), &values);
    product.extend(values.clone());
    let mut resumed = SemiRelaxed::resume(&Rationals::new(), &product.save()).unwrap();
    assert_eq!(resumed.extend(values.clone()), product.extend(values));
}

/// The kernel ((1, 2), (3, 4)) + ((5, 6), (7, 8))·x modulo 101, after the inputs (1, 10), (2, 20).
const VERSION_1: &[u8] = include_bytes!("version-1.state");

fn resume(bytes: &[u8]) -> relaxis::Result<Bank<Mod32>> {
    Bank::resume(&Mod32::new(101).unwrap(), bytes)
}

/// The fixture with a change, under a checksum that fits it.
fn changed(change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = VERSION_1[..VERSION_1.len() - 4].to_vec();
    change(&mut bytes);
    let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
    let crc = !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift));
    [&bytes[..], &crc.to_le_bytes()].concat()
}

#[test]
fn version_1_is_read_and_written() {
    let (mut bank, mut outputs) = (resume(VERSION_1).unwrap(), [0; 2]);
    assert_eq!((bank.index(), bank.layout()), (2, Layout::Matrix(2, 2)));
    assert_eq!(bank.save(), VERSION_1);
    bank.push(&[1, 1], &mut outputs).unwrap();
    assert_eq!(outputs, [(3 + 130) % 101, (7 + 174) % 101]);
}

#[test]
fn damaged_states_are_refused() {
    for at in 0..VERSION_1.len() {
        assert!(resume(&VERSION_1[..at]).is_err());
        for bit in 0..8 {
            let mut bytes = VERSION_1.to_vec();
            bytes[at] ^= 1 << bit;
            assert!(resume(&bytes).is_err(), "{at}");
        }
    }
}

#[test]
fn a_right_checksum_does_not_let_wrong_contents_through() {
    for (at, byte) in (0..VERSION_1.len() - 4).flat_map(|at| [0, 1, 3, 0x7f, 0xff].map(|b| (at, b)))
    {
        let bytes = changed(|bytes| bytes[at] = byte);
        let counted = allocation_counter::measure(|| {
            if let Ok(bank) = resume(&bytes) {
                assert_eq!(bank.save(), bytes, "{at}");
            }
        });
        assert!(counted.bytes_max < 1 << 20, "{at}");
    }
}

#[test]
fn refusals_name_their_cause() {
    let ring = Mod32::new(101).unwrap();
    for (error, cause) in [
        (resume(b"1 2 3").unwrap_err(), "do not begin as a saved state"),
        (resume(&VERSION_1[..99]).unwrap_err(), "damaged or cut short"),
        (resume(&changed(|bytes| bytes[8] = 2)).unwrap_err(), "has version 2"),
        (resume(&changed(|bytes| bytes.push(0))).unwrap_err(), "its length"),
        (
            Square::resume(&ring, VERSION_1).unwrap_err(),
            "a Bank over residues modulo 101, not a Sq",
        ),
        (Bank::resume(&Mod64::new(7).unwrap(), VERSION_1).unwrap_err(), "residues modulo 7"),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}
