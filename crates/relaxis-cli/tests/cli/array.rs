//! NumPy's `.npy` files, written here from the description of the format.

use crate::input::read;
use crate::run_with;

fn file(kind: &str, shape: &str, by_columns: bool, data: &[u8]) -> Vec<u8> {
    let order = if by_columns { "True" } else { "False" };
    let header = format!("{{'descr': {kind}, 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), data].concat()
}

fn doubles(shape: &str, by_columns: bool, values: &[f64]) -> Vec<u8> {
    let data: Vec<_> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    file("'<f8'", shape, by_columns, &data)
}

#[test]
fn numbers_of_any_width_and_byte_order_keep_their_values() {
    let cases = [
        (file("'|i1'", "2,", false, &[3, 255]), "3, -1"),
        (file("'|b1'", "1, 2", false, &[0, 1]), "0, 1"),
        (file("'>i2'", "2, 1", false, &[1, 0, 255, 254]), "256, -2"),
        (file("'<u8'", "2,", false, &[[255; 8], [0; 8]].concat()), "18446744073709551615, 0"),
        (file("'>f4'", "", false, &0.1f32.to_be_bytes()), "1/10, 0"),
        (doubles("2,", false, &[-0.1, 2f64.powi(60)]), "-1/10, 1152921504606846976"),
    ];
    for (file, terms) in cases {
        assert_eq!(read(file).answer(), format!("{terms}, 0, 0, 0"));
    }
    let args = ["solve", "G", "--input", "G=-", "-n", "2", "--float"];
    let run = run_with(&args, "", doubles("2,", false, &[0.1, 5e-324]));
    assert_eq!((run.answer(), &*run.err), ("0.1, 5e-324", ""));
}

#[test]
fn columns_are_read_in_either_order() {
    for file in
        [doubles("2, 2", false, &[1., 5., 2., 7.]), doubles("2, 2", true, &[1., 2., 5., 7.])]
    {
        assert_eq!(read(&file).answer(), "0, 5, 7, 0, 0");
        let chosen = run_with(&["solve", "G", "--input", "G=f:2", "-n", "3"], &file, "");
        assert_eq!(chosen.answer(), "5, 7, 0");
        assert_eq!(run_with(&["convolve"], "", &file).answer(), "5\n17");
        assert_eq!(run_with(&["convolve", "--kernel", "f"], &file, &file).answer(), "0\n0\n25");
    }
}

#[test]
fn a_long_array_comes_whole_through_a_pipe() {
    let values: Vec<_> = (0..50_000).map(f64::from).collect();
    let run = run_with(&["convolve", "--kernel", "f"], "1", doubles("50000,", false, &values));
    assert!(run.answer().lines().map(|line| line.parse::<f64>().unwrap()).eq(values));
}

#[test]
fn other_arrays_are_refused_with_the_cause() {
    let cases = [
        (doubles("3,", false, &[1., 2.]), "cut short"),
        (doubles("1,", false, &[1., 2.]), "more after"),
        (doubles("0,", false, &[]), "no numbers"),
        (doubles("1, 1, 1", false, &[1.]), "dimensions"),
        (doubles("2, 2", false, &[5., 1., 3., 1.]), "choose one"),
        (doubles("2,", false, &[1., f64::NAN]), "row 1: `NaN`"),
        (doubles("99999999999, 99999999999", false, &[]), "damaged"),
        (doubles("-1,", false, &[]), "damaged"),
        (file("'<c16'", "1,", false, &[0; 16]), "integers or floats"),
        (file("'|O'", "1,", false, &[0; 8]), "integers or floats"),
        (file("[('a', '<f8')]", "1,", false, &[0; 8]), "integers or floats"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff{".to_vec(), "cut short"),
        (b"\x93NUMPY".to_vec(), "cut short"),
    ];
    for (file, cause) in cases {
        read(file).ended(1, &[cause]);
    }
}
