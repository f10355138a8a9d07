//! Tables: the header, the index and the values, for each reader of numbers.

use crate::input::read;
use crate::run_with;

/// Checks that a file gives these five terms as an input, as a kernel and as a signal.
#[track_caller]
fn gives(file: &str, terms: &str) {
    let run = read(file);
    assert_eq!((run.status, run.out.trim_end()), (Some(0), terms), "{file}\n{}", run.err);
    let filter = ["convolve", "--kernel", "f"];
    for run in [run_with(&filter, file, "1\n0\n0\n0\n0\n"), run_with(&filter, "1", file)] {
        assert_eq!(run.status, Some(0), "{file}\n{}", run.err);
        let found: Vec<_> = run.out.lines().chain(std::iter::repeat("0")).take(5).collect();
        assert_eq!(found.join(", "), terms, "{file}");
    }
}

#[test]
fn an_index_is_known_by_its_name_in_any_place_and_order() {
    for name in ["n", "Index", "degree", "Power", "lag", "lag (days)", "DAY", "exponents"] {
        for value in ["coefficient", "value", "weight"] {
            for rows in [[(1, 7), (2, 5), (4, 9)], [(4, 9), (1, 7), (2, 5)]] {
                for mark in [",", ";", "\t", " | "] {
                    let (mut table, mut turned) =
                        (format!("{name}{mark}{value}\n"), format!("{value}{mark}{name}\n"));
                    for (k, term) in rows {
                        table += &format!("{k}{mark}{term}\n");
                        turned += &format!("{term}{mark}{k}\n");
                    }
                    for file in [table, turned] {
                        assert_eq!(read(&file).answer(), "0, 7, 5, 0, 9", "{file}");
                    }
                }
            }
        }
    }
}

#[test]
fn an_index_is_known_by_what_it_holds() {
    for file in [
        "e,c\n0,7\n1,5\n4,9\n",
        "c,e\n9,4\n5,1\n7,0\n",
        "m,value\n4,9\n0,7\n1,5\n",
        "term,coefficient\n0,7\n1,5\n4,9\n",
        "e c\n0 7\n1 5\n4 9\n",
        ",e,c\n0,0,7\n1,1,5\n2,4,9\n",
    ] {
        gives(file, "7, 5, 0, 0, 9");
        read(file).ended(0, &["warning: ", "taken for the index"]);
    }
    gives("m,coefficient\n2,7\n4,5\n", "0, 0, 7, 0, 5");
    gives("w,t\n5,0\n7,1\n", "5, 7, 0, 0, 0");
}

#[test]
fn what_is_no_index_leaves_the_rows_in_order() {
    let cases = [
        ("t,value\n0,7\n10,5\n20,9\n", "note: "),
        ("year,cases\n2001,7\n2002,5\n2003,9\n", "note: "),
        ("day,cases\n45000,7\n45001,5\n45002,9\n", "note: "),
        ("lag,value\n0.5,7\n1,5\n1.5,9\n", "note: "),
        ("low,G,a,b\n0,7,7,7\n2,5,5,5\n3,9,9,9\n", "warning: "),
        ("power,G,a,b\n500,7,7,7\n730,5,5,5\n612,9,9,9\n", "warning: "),
        ("id,value\n17,7\n4,5\n9,9\n", "warning: "),
        (",w\n0,7\n2,5\n7,9\n", "warning: "),
        ("t,power\n0,7\n1,5\n2,9\n", "note: "),
        ("n,degree\n0,7\n1,5\n2,9\n", ""),
        ("date,power\n2024-01-01,7\n2024-01-02,5\n2024-01-03,9\n", ""),
    ];
    for (file, remark) in cases {
        gives(file, "7, 5, 9, 0, 0");
        assert!(read(file).err.starts_with(remark), "{file}");
    }
}

#[test]
fn an_index_that_may_have_lost_its_values_is_a_warning() {
    for file in ["lag\n1\n2\n5\n", "e,c\n1,\n2,\n5,\n"] {
        read(file).ended(0, &["warning: f, line 1", "the values are missing"]);
    }
    run_with(&["convolve"], "", "lag,x\n1,5\n").ended(0, &["warning: ", "the values are missing"]);
}

#[test]
fn dates_label_the_rows_and_uneven_ones_are_a_warning() {
    let table = |[a, b, c]: [&str; 3]| format!("when;cases\n{a};7\n{b};5\n{c};9\n");
    for dates in [
        ["2024-02-28", "2024-02-29", "2024-03-01"],
        ["30.12.2023", "31.12.2023", "01.01.2024"],
        ["1/31/24", "2/1/24", "2/2/24"],
        ["2024/01/31", "2024/02/29", "2024/03/31"],
        ["24 Jan 2024", "31 Jan 2024", "7 Feb 2024"],
        ["Jan 30, 2024", "Jan 31, 2024", "Feb 1, 2024"],
        ["2023-12", "2024-01", "2024-02"],
        ["2023Q4", "2024Q1", "2024Q2"],
        ["11:30 AM", "12:30 PM", "1:30 PM"],
        ["2024-03-31T01:00:00+01:00", "2024-03-31T03:00:00+02:00", "2024-03-31 02:00:00Z"],
    ] {
        gives(&table(dates), "7, 5, 9, 0, 0");
        assert_eq!(read(table(dates)).err, "", "{dates:?}");
        let [a, b, c] = dates;
        read(table([c, b, a])).ended(0, &["warning: ", "dates in `when`"]);
    }
    read(table(["2023-02-27", "2023-02-28", "2023-03-02"])).ended(0, &["warning: "]);
}

#[test]
fn what_programs_write_gives_the_same_terms() {
    let files = [
        // pandas
        ",0\n0,0\n1,3\n2,-0.5\n3,1430\n",
        "\t0\n0\t0\n1\t3\n2\t-0.5\n3\t1430\n",
        "lag,0\n1,3\n2,-0.5\n3,1430\n",
        "t,0\n0,0\n1,3\n2,-0.5\n3,1430\n",
        ",Unnamed: 0,w\n0,0,0\n1,1,3\n2,2,-0.5\n3,3,1430\n",
        "n;w\n1,0;3,0\n2,0;-0,5\n3,0;1430,0\n",
        "2024-05-01,0\n2024-05-02,3\n2024-05-03,-0.5\n2024-05-04,1430\n",
        "n,w,remark\n1,3,\"a \"\"b\"\", c\"\n2,-0.5,\"two\nlines\"\n3,1430,\"\n",
        // NumPy
        "# lag,weight\n3.0e+00,1.43e+03\n1.0e+00,3.0e+00\n2.0e+00,-5.0e-01\n",
        "# degree c\n2.0e+00 -5.0e-01\n1.0e+00 3.0e+00\n3.0e+00 1.43e+03\n",
        "# n,value\n1,3\n2,-0.5\n3,1430\n",
        ",0.0,\n0.0,0,\n1.0,3,\n2.0,-0.5,\n3.0,1430,\n",
        // R
        "\"\";\"x\"\n\"1\";0\n\"2\";3\n\"3\";-0,500\n\"4\";1430\n",
        "\"\";\"lag\";\"w\"\n\"1\";1;3\n\"2\";2;-5e-01\n\"3\";3;1,43e+03\n",
        "\"x\"\n\"1\" 0\n\"2\" 3\n\"3\" -0.5\n\"4\" 1430\n",
        // Spreadsheets
        "n,w\n1,3\n2,-0.5\n3,\"1,430\"\n",
        "n,w\n1,3\n2,\"-0,5\"\n3,\"1.430,00\"\n",
        "n;w\n1;3\n2;-0,5\n3;1 430\n",
        "n;w\n1;3\n2;-0.5\n3;1'430\n",
        "n w\n1 3\n2 -0.5\n3 1,430.0\n",
        "lag,w\n-,-\n1,3\n2,-0.5\n3,1430\n",
        "lag,w\ndays,1/s\n1,3\n2,-0.5\n3,1430\n",
        "day,w\n,-\nMon,0\nTue,3\nWed,-0.5\nThu,1430\n",
        "w\n0\n3\n-0.5\n\"1,430.0\"\n",
    ];
    for file in files {
        gives(file, "0, 3, -1/2, 1430, 0");
    }
    gives("\"x\"\n0,5\n0,25\n", "1/2, 1/4, 0, 0, 0");
    gives("\"\";\"x\"\n\"1\";1,125\n", "9/8, 0, 0, 0, 0");
    gives("n value\n0 0,5\n1 1,25\n", "1/2, 5/4, 0, 0, 0");
    read("n,w\n0,\"1,430\"\n").ended(0, &["`1,430` is read as 1430"]);
}

#[test]
fn a_doubtful_table_is_refused_with_its_cause_and_line() {
    let cases = [
        ("degree,c\n0,1\n2,5\n2,3\n", 4, "twice"),
        ("lag,value\n-1,1\n0,5\n", 2, "negative"),
        ("lag,value\n1,1\n,5\n3,2\n", 3, "not an index"),
        ("n,value\n0,1\n0.5,5\n", 3, "not an index"),
        ("lag,w\n1,\n2,\n", 1, "no column has values"),
        ("t,w\n1,5\n2,7\n", 1, "choose one"),
        ("year,power\n2001,5\n2002,x7\n", 3, "not a number"),
        ("t,w\n0,5 kg\n1,7 kg\n", 2, "not a number"),
        ("a,g\n-,-\n5,1\n7,2\n", 2, "missing"),
        ("day,w\nMon,-\nTue,3\nWed,4\n", 2, "missing"),
        ("day,w\nMon,\nTue,3\n", 2, "empty"),
        ("day,w\nMon,about 5\nTue,3\n", 2, "not a number"),
        ("id w g\na 3 5\n7 1 2\nb 4 6\n", 2, "title or data"),
        ("id g w\na 3 b\nn/a 1 x\nc 4 y\n", 2, "part of the header"),
        ("n,w\n0,about 5\n1,3\n", 2, "not a number"),
        ("date,w\n2024-01-01,\n2024-01-02,3\n", 2, "empty"),
        ("2024-01-01\n2024-01-02\n", 1, "a date"),
    ];
    for (file, line, cause) in cases {
        read(file).ended(1, &[&format!("f, line {line}:"), cause]);
    }
    let far = "n,a\n0,1\n99999999999999,1\n";
    read(far).ended(1, &["memory"]);
    run_with(&["convolve", "--kernel", "f"], "1", far).ended(1, &["line 3", "limit"]);
}

#[test]
fn a_stream_of_pairs_has_the_same_columns_as_a_file() {
    let pairs = |input| run_with(&["convolve"], "", input);
    for stream in [
        "lag,a,b\n0,1,3\n2,0.5,4\n",
        "x,y,degree\n1,3,0\n0.5,4,2\n",
        "# n a b\n0 1 3\n2 0.5 4\n",
        "n;x;y\n-;m;-\n0;1;3\n2;0,5;4\n",
        "date,x,y\n2024-01-01,1,3\n2024-01-02,0,0\n2024-01-03,0.5,4\n",
        ",0,1\n0,1,3\n1,0,0\n2,0.5,4\n",
        ",power,time\n0,1,3\n1,0,0\n2,0.5,4\n",
        "1;3\n0;0\n0,5;4\n",
    ] {
        assert_eq!(pairs(stream).answer(), "3\n0\n11/2", "{stream}");
    }
    assert_eq!(pairs("a,b,power\n1,3,500\n").answer(), "3");
    pairs("d,a,b\n2024-01-02,1,3\n2024-01-01,2,4\n").ended(0, &["warning: standard input, line 3"]);
    pairs("n,a,b\n1,1,3\n0,2,4\n").ended(1, &["line 3", "in order"]);
    pairs("n,a,b\n0,1\n").ended(1, &["line 2", "expected 3 cells"]);
    pairs("degree,coefficient\n0,1\n").ended(1, &["line 2", "is an index"]);
    pairs("lag,x,y\n1,about 5,2\n").ended(1, &["line 2", "not a number"]);
    pairs(",0\n0,1\n").ended(1, &["line 2", "is an index"]);
}
