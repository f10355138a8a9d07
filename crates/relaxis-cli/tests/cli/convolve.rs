//! `convolve`, against direct sums.

use crate::{BINARY, run_with, utf16};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

#[test]
fn each_answer_comes_before_the_next_line_is_sent() {
    let mut command = Command::new(BINARY);
    command.args(["convolve", "--mod", "998244353"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    // Each Catalan number is the last coefficient of the square of those before it.
    let mut catalan = String::from("1");
    for _ in 0..15 {
        input.write_all(format!("{catalan} {catalan}\r\n").as_bytes()).unwrap();
        catalan = answers.next().unwrap().unwrap();
    }
    drop(input);
    assert_eq!(catalan, "9694845");
    assert!(child.wait().unwrap().success());
}

#[test]
fn every_ring_and_method_agrees_with_the_direct_sum() {
    let mut random = fastrand::Rng::with_seed(1);
    let [a, b] = [(); 2].map(|()| (0..300).map(|_| random.i128(0..1000)).collect::<Vec<_>>());
    let column =
        |values: &[i128]| values.iter().map(|value| format!("{value}\n")).collect::<String>();
    let pairs: String = a.iter().zip(&b).map(|(a, b)| format!("{a} {b}\n")).collect();
    let rings: [(&[&str], i128); 4] = [
        (&[], i128::MAX),
        (&["--mod", "641"], 641),
        (&["--mod", "2^64"], 1 << 64),
        (&["--float"], i128::MAX),
    ];
    for (ring, modulus) in rings {
        for method in
            ["auto", "naive", "cdq", "blocks", "squares", "multiway:4", "nested", "realtime"]
        {
            let args = [&["convolve", "--method", method], ring].concat();
            let semi = run_with(&[&args[..], &["--kernel", "f"]].concat(), column(&b), column(&a));
            for run in [run_with(&args, "", &pairs), semi] {
                let found: Vec<_> = run
                    .answer()
                    .lines()
                    .map(|c| c.parse::<f64>().unwrap().round() as i128)
                    .collect();
                let sum = |k: usize| (0..=k).map(|i| a[i] * b[k - i]).sum::<i128>() % modulus;
                assert_eq!(found, (0..300).map(sum).collect::<Vec<_>>(), "{args:?}");
            }
        }
    }
}

#[test]
fn a_kernel_far_shorter_than_the_input_agrees_with_the_direct_sum() {
    let mut random = fastrand::Rng::with_seed(2);
    let a: Vec<_> = (0..5000).map(|_| random.u64(..641)).collect();
    let column = |values: &[u64]| values.iter().map(|v| format!("{v}\n")).collect::<String>();
    for b in [&a[..1], &a[..3], &a[..256], &a[..300]] {
        let sum = |k: usize| b.iter().zip(a[..=k].iter().rev()).map(|(b, a)| a * b).sum::<u64>();
        let expected = column(&(0..a.len()).map(|k| sum(k) % 641).collect::<Vec<_>>());
        for method in ["auto", "naive", "cdq", "blocks", "squares", "nested", "realtime"] {
            let args = ["convolve", "--kernel", "f", "--mod", "641", "--method", method];
            assert_eq!(run_with(&args, column(b), column(&a)).out, expected, "{method}");
        }
    }
}

#[test]
fn any_number_is_brought_into_the_ring() {
    let values = "-1\n18446744073709551615\n-100000000000000000000000\n1/2\n128.0\n";
    let with = |modulus| run_with(&["convolve", "--kernel", "f", "--mod", modulus], "1", values);
    assert_eq!(with("7").answer(), "6\n1\n2\n4\n2");
    assert_eq!(
        with("10^12+39").answer(),
        "1000000000038\n72990128599\n899999999883\n500000000020\n128"
    );
    with("10").ended(1, &["line 4", "not invertible"]);
}

#[test]
fn a_malformed_line_is_reported_after_the_earlier_answers() {
    for bad in ["1", "1 2 3", "1 x", "x y", "1,,2", "0,5 0,25"] {
        let input = format!("a b\n{}{bad}\n1 1\n", "1 0\n".repeat(20_000));
        let run = run_with(&["convolve", "--mod", "7"], "", input);
        run.ended(1, &["standard input, line 20002:"]);
        assert_eq!(run.out, "0\n".repeat(20_000));
    }
}

#[test]
fn streams_come_as_people_save_them() {
    let streams = [
        b"1 3\n2 -4".to_vec(),
        b"Title\r\n\r\na;b\r\n\"1\";\"3\"\r\n2;-4\r\n;\r\n".to_vec(),
        b"n,a,b\n0,1,3\n1,2,-4\n".to_vec(),
        b"Note,B,A\nso so,3,1\n,-4,2\n".to_vec(),
        b"(1, 3)\n(2, -4)\n".to_vec(),
        utf16("\u{feff}1\t3\r\n2\t−4\r\n", u16::to_le_bytes),
    ];
    for stream in streams {
        assert_eq!(run_with(&["convolve"], "", &stream).answer(), "3\n2", "{stream:?}");
    }
    for stream in ["0\n1\n2\n", "[0, 1, 2]", "0, 1, 2\n", "1 1\n2 2\n", "n,a\n1,1\n2,2\n"] {
        assert_eq!(run_with(&["convolve", "--kernel", "f"], "3 -4", stream).answer(), "0\n3\n2");
    }
}

#[test]
fn cancellation_in_floats_is_a_warning() {
    let run = run_with(&["convolve", "--float"], "", "0.1 1\n-0.3 3\n");
    assert!(run.answer().starts_with("0.1\n") && run.err.contains("from index 1"), "{run:?}");
    assert_eq!(run_with(&["convolve", "--float"], "", "0.1 1\n0.3 3\n").err, "");
}
