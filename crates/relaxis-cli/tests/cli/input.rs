//! Files of numbers: each gives the right terms, or a message with the cause and the line.

use crate::{CATALAN, Run, run, run_with, utf16};

pub fn read(file: impl AsRef<[u8]>) -> Run {
    run_with(&["solve", "G", "--input", "G=f", "-n", "5"], file, "")
}

#[test]
fn every_layout_gives_the_same_terms() {
    let files = [
        "0 3 -1/2 1430",
        "0,3,-0.5,1430",
        "0; 3; −1/2; 1.43e3;",
        "0\t+3\t-.5\t１４３０",
        "0\r3\r\r-5E-1\r \r1430.0\r",
        "0, 3,\n-1/2, 1430\n",
        "0 3 -1/2\n1430\n",
        "Weights\n\n0 # none\n3\n-1/2\n1430",
        "# A b-file\n1 3\n2 -1/2\n\n3 1430\n",
        "n a(n)\n1\t3\n2\t-1/2\n3\t1430\n",
        "[0, 3, -0.5, 1430]",
        "// note\n[\n  0,\n  \"3\",\n  \"-1/2\",\n  1430,\n]",
        "g = [0, np.int64(3), Fraction(-1, 2), Decimal('1430')]",
        "array([ 0.00e+00,  3.00e+00,\n  -5.00e-01,  1.43e+03], dtype=float32)",
        "(0, 3, -1/2, 1430)",
        "{0, 3, -1/2, 1430}",
        "```json\n{\"offset\": 1, \"data\": [3, -0.5, 1430]}\n```",
        "0; 3; -0,5; 1.430\n",
        "1\t3\n2\t-0,5\n3\t1\u{a0}430\n",
        r#"{"3":1430,"1":3.0,"2":-0.5}"#,
        r#"{"w": {"0": 0, "1": 3, "2": "-1/2", "3": 1430}}"#,
        r#"{"name":null,"index":[0,1,2,3],"data":[0,3,-0.5,1430]}"#,
        "c(0, 3L, -0.5, 1.43e+03)",
        "g <- c(0, 3,\n-0.5, 1430\n)",
        "? g\n%12 = [0, 3, -1/2, 1430]~\n? ",
        "[0.E-38, 3, -5.0000 E-1, 1.4300 E3]",
        "# Stripped\nA999999 ,0,3,-1/2,1430,\n",
        "1    3.0\n2   -0.5\n3    1430.0\nName: g, dtype: float64\n",
        "weight\n0\n3\n-0.5\n1430\n",
        "n,weight\n1,3\n2,-0.5\n,\n3,1430\n,\n",
        "Report 2\nRows,3\n\n\"Weight\";\"N\";note\n3;1;a b\n-0.5;2;\n1430;3;\"c;d\"\n",
        "sep=,\nt,g,h,\ns,kg,kg,\n7,0,1,\n8,3,1,\n9,-0.5,1,\n10,1430,1,\n",
        "\"\",\"x\"\n\"1\",0\n\"2\",3\n\"3\",-0.5\n\"4\",1430\n",
        "Values,\nn,w\n1,3\n2,-0.5\n3,1430\n",
        "G,\nn,w\n1,3\n2,-0.5\n3,1430\n",
        "Index,Values\nn,w\n1,3\n2,-0.5\n3,1430\n",
        "day,w\nMon,0\nTue,3\nWed,-0.5\nThu,1430\n",
        "| n | w |\n|---|---|\n| 1 | 3 |\n| 2 | -0.5 |\n| 3 | 1430 |\n",
    ];
    for file in files {
        assert_eq!(read(file).answer(), "0, 3, -1/2, 1430, 0", "{file}");
    }
}

#[test]
fn every_encoding_gives_the_same_terms() {
    let (plain, marked) = ("Größe\r\n1\r\n−2\r\n", "\u{feff}Größe\r\n1\r\n−2\r\n");
    let mut files = vec![marked.as_bytes().to_vec(), b"Gr\xf6\xdfe\n1\n-2".to_vec()];
    for text in [plain, marked] {
        files.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    }
    for file in files {
        assert_eq!(read(&file).answer(), "1, -2, 0, 0, 0", "{file:?}");
    }
}

#[test]
fn doubt_is_refused_with_its_cause_and_line() {
    let cases = [
        ("1\n2\n3o\n4\n", 3, "not a number"),
        ("3o\n4\n", 1, "not a number"),
        ("1\n0,5\n0,25\n", 2, "decimal comma"),
        ("0,5\n1,5\n2,5\n", 1, "decimal comma"),
        ("0,5; 0,25, 1", 1, "decimal comma"),
        ("0 0,5\n1 0,25\n", 1, "decimal comma"),
        ("n;w\n0;1.5\n1;0,5\n", 3, "decimal comma"),
        ("n;w\n0;1,5\n1;0.5\n", 3, "decimal point"),
        ("n;w\n0;429\n1;1,430\n", 3, "thousands"),
        ("n\tw\n0\t429\n1\t1,430\n", 3, "thousands"),
        ("value\n0,5\n1,7\n2,3\n", 2, "decimal comma"),
        ("n,w\n0,1\n1,0,5\n", 3, "decimal comma"),
        ("429\n1,430\n", 2, "thousands"),
        ("429\n1 430\n", 2, "thousands"),
        ("429, 1,430, 4,862", 1, "thousands"),
        ("429 1\u{a0}430", 1, "thousands"),
        ("1,000,000", 1, "thousands"),
        ("n;w\n0;429\n1;1.430\n2;-80.000\n", 3, "thousands"),
        ("429; −1.430", 1, "thousands"),
        ("429; –1.430", 1, "thousands"),
        ("429\n–1 430\n", 2, "thousands"),
        ("n;day;value\n0;01.02.2024;1.430\n", 2, "thousands"),
        ("1,,2", 1, "empty"),
        ("1\t\t2", 1, "empty"),
        ("n,w\n0,1\n1,\n2,5\n", 3, "empty"),
        ("w\n1\n\"\"\n2\n", 3, "empty"),
        ("w\n\"\"\n2\n", 2, "empty"),
        ("\"\"\n2\n", 1, "empty"),
        ("w\n#N/A\n2\n", 2, "missing"),
        ("w\nn/a\n2\n", 2, "missing"),
        ("[1, null]", 1, "missing"),
        ("w\nNaN\n2\n", 2, "--float"),
        ("w\nabout 5\n2\n", 2, "title or data"),
        ("w\n(5)\n2\n", 2, "minus"),
        ("0 1\n1 1\n3 5\n", 3, "2 should follow"),
        ("0 1\n1 1\n2\n3 5\n", 3, "an index and a value"),
        ("-1 1\n0 1\n", 1, "negative"),
        ("0 1 5\n1 1 6\n", 1, "choose a column"),
        ("a,b\n5,1\n7,2\n", 1, "choose one"),
        (",Values,\nn,low,high\n0,5,1\n1,7,2\n", 2, "choose one"),
        ("day,w\nMon,5\nTue,7\nTotal,12\n", 4, "summary"),
        ("3\n5 6 7\n", 1, "number of terms"),
        ("4 1000000007\n5 6 7 8\n", 1, "number of terms"),
        ("3 97\n5\n6\n7\n", 1, "number of terms"),
        ("3 4 97\n5 6 7 8\n", 1, "number of terms"),
        ("3\n5 6 7 8\n", 1, "number of terms"),
        ("3 4\n5 6 7\n8 9 1 2\n", 1, "number of terms"),
        (r#"{"1": 5, "1": 7}"#, 1, "twice"),
        (r#"{"index": [0, 2], "data": [5, 7]}"#, 1, "PATH:KEY"),
        ("c(1, NA)", 1, "missing"),
        ("%2 = [Mod(1, 7)]", 1, "lift"),
        ("1 + 2*x + O(x^2)", 1, "formula"),
        ("A000001 ,1,2,\nA000002 ,3,4,\n", 1, "PATH:A000001"),
        ("[[0, 1], [1, 1]]", 1, "nested"),
        ("[1, 2,\n3", 1, "cut short"),
        ("[1, 2]\n[3]", 2, "after the end"),
        ("[1, 2, ..., 9]", 1, "not given"),
        ("1/0", 1, "zero"),
        ("1e999999999", 1, "limit"),
        ("", 1, "no numbers"),
        ("n,w\n", 1, "no numbers"),
    ];
    for (file, line, cause) in cases {
        let run = read(file);
        run.ended(1, &[&format!("f, line {line}:"), cause]);
        assert_eq!(run.out, "");
    }
    read(b"PK\x03\x04\x14\x00\x06\x00").ended(1, &["not text"]);
    read("99999999999999 1\n100000000000000 1\n").ended(1, &["memory"]);
    run(&["solve", "G", "--input", "G=absent"]).ended(1, &["cannot read absent"]);
}

#[test]
fn a_choice_is_never_silent() {
    let cases = [
        ("w\n1\n\n2\n", "line 3: an empty line"),
        ("l\n2\n", "line 1: `l` is skipped"),
        ("429\n1.430\n", "line 2: `1.430` is read as a decimal"),
        ("1 5 7\n9 2 4\n", "row by row"),
        ("t,w\n0,5\n1,6\n", "taken for the index"),
        ("t,g\n1,5\n2,6\n", "the first row is term 0"),
    ];
    for (file, note) in cases {
        read(file).ended(0, &["note: ", note]);
    }
}

#[test]
fn a_column_is_chosen_by_name_or_number() {
    let table = "n,a,b\n1,2,3\n2,4,5\n";
    let args = ["solve", "P + 10*Q", "--input", "P=f:b", "--input", "Q=f:2", "-n", "3"];
    assert_eq!(run_with(&args, table, "").answer(), "0, 23, 45");
    run_with(&["solve", "P", "--input", "P=f:c"], table, "").ended(1, &["`c`", "`a`, `b`"]);
}

#[test]
fn a_sequence_is_chosen_by_its_a_number() {
    let file = "A000001 ,1,2,\nA000002 ,3,-4,\nA000003 ,5,\n";
    let solve = |name, input| run_with(&["solve", name, "--input", input, "-n", "3"], file, "");
    assert_eq!(solve("G", "G=f:A000002").answer(), "3, -4, 0");
    assert_eq!(solve("G", "G=f:a000003").answer(), "5, 0, 0");
    solve("G", "G=f:A000004").ended(1, &["`A000004` is not"]);
}

#[test]
fn decimals_of_any_length_are_exact() {
    let run = read("-0.250 7. 0.00000000000000000005 9223372036854775808.5 -0.0");
    assert_eq!(run.answer(), "-1/4, 7, 1/20000000000000000000, 18446744073709551617/2, 0");
}

#[test]
fn values_are_reduced_by_the_modulus() {
    let args = ["solve", "G", "--input", "G=-", "-n", "4", "--mod", "7"];
    assert_eq!(run_with(&args, "", "-1 100000000000000000000000 1/2 0.1").answer(), "6, 5, 4, 5");
}

#[test]
fn what_solve_prints_reads_back() {
    let problems: [(&[&str], &[&str]); 6] = [
        (&[CATALAN], &[]),
        (&["sqrt(1-x)"], &[]),
        (&["T = x*exp(T)", "--egf"], &[]),
        (&[CATALAN], &["--mod", "2^64"]),
        (&["exp(-x/3)"], &["--float"]),
        (&["1/(1 + 10^20*x)"], &["--float"]),
    ];
    for (problem, ring) in problems {
        for (from, count) in [("0", "45"), ("0", "2"), ("3", "2"), ("5", "1")] {
            let solve = |source: &[&str], rest: &[&str], file: &str| {
                run_with(&[&["solve", "-n", count], source, ring, rest].concat(), file, "")
            };
            let expected = solve(problem, &["--from", from], "");
            for format in ["list", "lines", "bfile", "json"] {
                let saved = solve(problem, &["--from", from, "--format", format], "");
                // Only these two formats record where the terms begin.
                let start = if matches!(format, "bfile" | "json") { from } else { "0" };
                let again = solve(&["G", "--input", "G=f"], &["--from", start], &saved.out);
                assert_eq!(again.answer(), expected.answer(), "{}", saved.out);
            }
        }
    }
}

#[test]
fn an_index_does_not_stand_in_for_lost_values() {
    let solve = |file| run_with(&["solve", "G", "--input", "G=f", "-n", "3"], file, "");
    solve("n\n0\n1\n2\n").ended(1, &["line 1", "index"]);
    assert_eq!(solve("k\n3\n1\n2\n").answer(), "3, 1, 2");
    let filtered = run_with(&["convolve", "--kernel", "f"], "1", "n,value\n0,\n1,\n");
    filtered.ended(1, &["line 2", "empty"]);
    assert_eq!(filtered.out, "");
}

#[test]
fn a_point_is_not_doubted_where_the_file_shows_that_it_is_decimal() {
    for file in ["1.125; 0.500", "n;w\n0;1.125\n1;0.5", "1.1250\n1/2", "[1.125, 1/2]"] {
        let run = read(file);
        assert_eq!((run.answer(), &run.err[..]), ("9/8, 1/2, 0, 0, 0", ""), "{file}");
    }
}

#[test]
fn a_stream_has_the_same_doubts_as_a_file() {
    let pairs = |input| run_with(&["convolve"], "", input);
    let refused = pairs("2;3\n4;1.500\n");
    refused.ended(1, &["line 2", "thousands"]);
    assert_eq!(refused.out, "6\n");
    pairs("2 3\n4 1.500\n").ended(0, &["line 2", "`1.500` is read as a decimal"]);
    pairs("day,a,b\nMon,2,3\nSum:,2,3\n").ended(1, &["line 3", "summary"]);
    pairs("n,a\n0,5\n1,7\n").ended(1, &["line 2", "is an index"]);
    run_with(&["convolve", "--kernel", "f"], "1", "n\n1\n2\n").ended(1, &["line 2", "is an index"]);
    assert_eq!(pairs("k,m\n3,5\n").answer(), "15");
    assert_eq!(pairs("2;0.5\n4;1.500\n").answer(), "1\n5");
    run_with(&["convolve", "--kernel", "f"], "1", "a\n\"\"\n2\n").ended(1, &["line 2", "empty"]);
}

#[test]
fn a_value_below_the_range_of_doubles_is_kept() {
    let arguments = ["solve", "G*10^200*10^200", "--input", "G=f", "-n", "3", "--float"];
    let run = run_with(&arguments, "2e-400\n0.0e-400\n0.5e-399\n", "");
    let terms: Vec<f32> = run.answer().split(", ").map(|term| term.parse().unwrap()).collect();
    assert_eq!(terms, [2.0, 0.0, 5.0]);
}
