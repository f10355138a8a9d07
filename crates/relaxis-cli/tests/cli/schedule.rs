//! `schedule`.

use crate::run;

#[test]
fn the_naive_table_has_each_pair_at_its_sum() {
    assert_eq!(run(&["schedule", "--method", "naive", "-n", "3"]).answer(), "0 1 2\n1 2 3\n2 3 4");
}

#[test]
fn a_picture_has_a_shape_for_each_tile() {
    let run = run(&["schedule", "--method", "naive", "-n", "2", "--semi", "--svg", "-"]);
    assert!(run.answer().ends_with("</svg>") && run.out.contains("naive, semi-relaxed"));
    assert!(run.out.contains(r#"<path d="M0 0H1V1H0V0Z""#), "{run:?}");
}

#[test]
fn faults_name_their_cause() {
    run(&["schedule", "-n", "1e6"]).ended(1, &["1024"]);
    run(&["schedule", "--method", "<svg>"]).ended(2, &["squares"]);
    run(&["schedule", "--svg", "absent/tiles.svg"]).ended(1, &["cannot write absent/tiles.svg"]);
}
