//! The schedules as data, and their names.

use crate::suite::methods;
use relaxis::ErrorKind;
use relaxis::product::{Method, Tiling};

fn table(tiling: relaxis::Result<Tiling>) -> Vec<Vec<usize>> {
    tiling.unwrap().rows().map(<[usize]>::to_vec).collect()
}

#[test]
fn each_pair_is_multiplied_once_and_in_time() {
    for (method, n) in
        methods().into_iter().flat_map(|m| (0..=34).chain([63, 64, 65, 150]).map(move |n| (m, n)))
    {
        for semi in [false, true] {
            let tiling =
                if semi { Tiling::semi_relaxed(method, n) } else { Tiling::relaxed(method, n) };
            let (tiling, case) = (tiling.unwrap(), format!("{method}, n = {n}, semi: {semi}"));
            let mut steps = vec![vec![None; n]; n];
            for tile in tiling.tiles() {
                for (i, j) in tile.pairs() {
                    assert_eq!(steps[i][j].replace(tile.step), None, "{case}: ({i}, {j}) twice");
                    let first = if semi { i } else { i.max(j) };
                    assert!((first..=i + j).contains(&tile.step), "{case}: ({i}, {j}) in {tile:?}");
                }
            }
            let rows = tiling.rows().map(|row| row.iter().copied().map(Some).collect::<Vec<_>>());
            assert_eq!(steps, rows.collect::<Vec<_>>(), "{case}");
            assert!(tiling.tiles().is_sorted_by_key(|tile| tile.step), "{case}");
        }
    }
}

#[test]
fn squares_follow_van_der_hoevens_table() {
    let expected = [
        [0, 1, 2, 3, 4, 5, 6],
        [1, 2, 2, 4, 4, 6, 6],
        [2, 2, 2, 4, 4, 6, 6],
        [3, 4, 4, 6, 6, 6, 6],
        [4, 4, 4, 6, 6, 6, 6],
        [5, 6, 6, 6, 6, 6, 6],
        [6, 6, 6, 6, 6, 6, 6],
    ];
    assert_eq!(table(Tiling::relaxed(Method::Squares, 7)), expected);
}

#[test]
fn two_way_branching_is_divide_and_conquer() {
    let binary = Method::multiway(2).unwrap();
    assert_eq!(table(Tiling::relaxed(binary, 40)), table(Tiling::relaxed(Method::Cdq, 40)));
}

#[test]
fn the_methods_have_different_tables() {
    let mut tables: Vec<_> = Method::ALL.iter().map(|&m| table(Tiling::relaxed(m, 64))).collect();
    tables.sort();
    tables.dedup();
    assert_eq!(tables.len(), Method::ALL.len());
}

#[test]
fn a_tiling_has_a_largest_size() {
    assert_eq!(table(Tiling::relaxed(Method::Auto, Tiling::MAX_SIZE)).len(), Tiling::MAX_SIZE);
    assert_eq!(Tiling::relaxed(Method::Cdq, usize::MAX).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn names_read_back() {
    for method in methods() {
        assert_eq!(method.to_string().parse(), Ok(method));
    }
    assert_eq!("CDQ".parse(), Ok(Method::Cdq));
    assert_eq!("multiway".parse(), Method::multiway(16));
}

#[test]
fn bad_names_are_explained() {
    for (name, cause) in [
        ("fft", "the methods are auto, naive, cdq"),
        ("", "unknown method"),
        ("cdq:2", "takes no parameter"),
        ("multiway:0", "power of two"),
        ("multiway:12", "power of two"),
        ("multiway:2048", "to 1024"),
        ("multiway:", "whole number"),
        ("nested:1", "from 2 to 64"),
        ("nested:-3", "whole number"),
    ] {
        let error = name.parse::<Method>().unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(cause),
            "{error}"
        );
    }
}
