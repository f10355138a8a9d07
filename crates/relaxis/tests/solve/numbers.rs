//! The elements of the exact rings, and their block products.

use fastrand::Rng;
use relaxis::product::{Method, Relaxed, SemiRelaxed};
use relaxis::ring::{Integer, Integers, Rational, Rationals, Ring};

fn rational(text: &str) -> Rational {
    text.parse().unwrap()
}

fn integer(rng: &mut Rng, bytes: usize) -> Integer {
    Integer::from_le_bytes(&(0..bytes).map(|_| rng.u8(..)).collect::<Vec<_>>())
}

#[test]
fn text_is_read_strictly_and_reduced() {
    assert_eq!(rational("6/-4").to_string(), "-3/2");
    assert_eq!(rational("+8/2").to_string(), "4");
    for bad in ["", "-", "--1", "-+1", "1_0", "0x10", "1.5", "1/0", "1/2/3", " 1"] {
        assert!(bad.parse::<Rational>().is_err(), "{bad}");
    }
}

#[test]
fn bytes_are_twos_complement() {
    for value in [0, 1, -1, 127, 128, -128, -129, 1 << 64, -(1 << 64), i128::MIN, i128::MAX] {
        let number = Integer::from(value);
        assert_eq!(Integer::from_le_bytes(&value.to_le_bytes()), number);
        assert_eq!(Integer::from_le_bytes(&number.to_le_bytes()), number);
    }
}

#[test]
fn roots_and_quotients_exist_only_when_exact() {
    let (ring, root) = (Rationals::new(), |a, degree| Rationals::new().root(&rational(a), degree));
    assert_eq!(root("4/9", 2), Some(rational("2/3")));
    assert_eq!(root("-8/27", 3), Some(rational("-2/3")));
    assert_eq!(
        [root("2", 2), root("-4", 2), root("4/3", 2), root("2", u64::MAX)],
        [const { None }; 4]
    );
    assert_eq!(ring.pow(&rational("-1"), u64::MAX), rational("-1"));
    assert_eq!(ring.pow(&rational("-1"), u64::MAX - 1), rational("1"));
    assert_eq!(Integers::new().divide(&6.into(), &(-3).into()), Some((-2).into()));
    assert_eq!(Integers::new().divide(&7.into(), &3.into()), None);
}

fn assert_as_naive<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem]) {
    let pairs = || a.iter().cloned().zip(b.iter().cloned());
    let expected = Relaxed::with_method(ring, Method::Naive).extend(pairs());
    assert!(Relaxed::new(ring).extend(pairs()) == expected);
    assert!(SemiRelaxed::new(ring, b).extend(a.iter().cloned()) == expected);
}

#[test]
fn integer_blocks_carry_and_borrow_between_slots() {
    let (ring, rng) = (Integers::new(), &mut Rng::with_seed(1));
    for bytes in [1, 8, 9, 70] {
        let mut random = || (0..530).map(|_| integer(rng, bytes)).collect::<Vec<_>>();
        assert_as_naive(&ring, &random(), &random());
    }
    // The most negative values fill their slots; zeros pass a borrow on.
    for bits in 28..36 {
        let extreme = vec![Integer::from(-(1i64 << bits)); 400];
        let signs: Vec<_> = (0..400).map(|k| Integer::from([-1, 0, 0, 1, 0][k % 5])).collect();
        assert_as_naive(&ring, &extreme, &extreme);
        assert_as_naive(&ring, &extreme, &signs);
    }
}

#[test]
fn one_huge_value_among_small_ones() {
    let rng = &mut Rng::with_seed(2);
    let uneven: Vec<_> = (0..300).map(|k| integer(rng, if k == 70 { 20_000 } else { 2 })).collect();
    assert_as_naive(&Integers::new(), &uneven, &uneven);
}

#[test]
fn rational_blocks_share_a_denominator() {
    let rng = &mut Rng::with_seed(3);
    let mut fraction = |_| Rational::new(integer(rng, 3), rng.i64(1..30).into()).unwrap();
    let [a, b] = [0; 2].map(|_| (0..300).map(&mut fraction).collect::<Vec<_>>());
    assert_as_naive(&Rationals::new(), &a, &b);
}

#[test]
fn blocks_of_words_are_exact_at_every_width() {
    for bits in 1..=63 {
        let largest = i64::MAX >> (63 - bits);
        for (a, b) in [(largest, largest), (-largest - 1, largest), (-largest - 1, -largest - 1)] {
            let mut product = Relaxed::new(&Rationals::new());
            let term = Rational::from(a) * Rational::from(b);
            for count in 1..=260 {
                assert_eq!(product.push(a.into(), b.into()), &term * &Rational::from(count));
            }
        }
    }
}

#[test]
fn fractions_have_residues_where_the_denominator_is_a_unit() {
    let long = format!("-{}/{}", "7".repeat(60), "3".repeat(31));
    for text in ["0", "-1", "5/3", "-18446744073709551616/7", &long] {
        for modulus in [998_244_353, (1 << 61) - 1] {
            assert_eq!(rational(text).modulo(modulus.into()), Ok(crate::reduce(text, modulus)));
        }
    }
    assert_eq!(rational("-1/3").modulo(1 << 64), Ok(u64::MAX / 3));
    assert_eq!(rational("2/3").modulo(1), Ok(0));
    for modulus in [0, 6, (1 << 64) + 1] {
        assert!(rational("2/3").modulo(modulus).is_err(), "{modulus}");
    }
}
