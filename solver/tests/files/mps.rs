//! Corners of the MPS format.

use adaro_solver::io::Format::Mps;
use adaro_solver::{Product, Sense};

use crate::{INFINITY, assert_refused, column_bounds, column_names, parse, row_sides};

/// A model of eight lines with the columns `x` and `y` and the row `c`, then `rest`.
fn ending_in(rest: &str) -> String {
    format!("NAME t\nROWS\n N obj\n L c\nCOLUMNS\n x obj 1 c 2\n y c 3\nRHS\n{rest}\nENDATA\n")
}

#[test]
fn names_with_spaces_are_read_by_position() {
    let text = "ROWS\n N  cost\n G  row é\nCOLUMNS\n    col é     row é              2.5   cost                1.\n\
                RHS\n              row é               4.\nBOUNDS\n UP           col é               9.\nENDATA";
    let (model, _) = parse(text, Mps);
    assert_eq!((column_names(&model), column_bounds(&model)), (vec!["col é"], vec![(0.0, 9.0)]));
    assert_eq!((row_sides(&model), &model.rows[0].entries[..]), (vec![(4.0, INFINITY)], &[(0, 2.5)][..]));
    assert_refused(&text.replace("4.", "4,"), Mps, "line 7: expected a number");
}

#[test]
fn ranges_follow_the_row_type_and_their_sign() {
    let text = "ROWS\n N o\n L a\n G b\n E c\n E d\nCOLUMNS\nRHS\n r a 10 b 10\n r c 10 d 1D1\n r o 5\n\
                RANGES\n r a -4 b -4\n r c 4 d -4\nENDATA";
    let (model, _) = parse(text, Mps);
    assert_eq!((row_sides(&model), model.offset), (vec![(6.0, 10.0), (10.0, 14.0), (10.0, 14.0), (6.0, 10.0)], -5.0));
}

#[test]
fn disputed_bounds_get_a_stated_choice() {
    for (bounds, expected, warning) in [
        (" UP b x -2", (0.0, -2.0), "line 10: `x`: a negative upper bound"),
        (" UP b x 4\n UP b x 6", (0.0, 4.0), "line 11: `x`: this bound was given before"),
        (" UP b x 4\n LO other x 1", (0.0, 4.0), "line 11: `other`: only the first set"),
        (" UP b x -2\n MI b x", (-INFINITY, -2.0), ""),
        (" FR b x\n UP b x 3", (-INFINITY, 3.0), ""),
        (" bv x 1", (0.0, 1.0), ""),
    ] {
        let (model, warnings) = parse(&ending_in(&format!("BOUNDS\n{bounds}")), Mps);
        assert_eq!(column_bounds(&model)[0], expected, "{bounds}");
        assert!(warnings.starts_with(warning) && warnings.is_empty() == warning.is_empty(), "{warnings}");
    }
}

#[test]
fn disputed_sections_get_a_stated_choice() {
    let text = "OBJSENS\nMAX\nOBJNAME\n alt\nROWS\n N obj\n N alt $ note\n L c\nCOLUMNS\n m 'MARKER' 'INTORG'\n\
                x obj 1 alt 2\n x c 1 * note\n y c 1\n x c 3\nRHS\nRHS c 4\nRHS2 c 5\nENDATA\nleft over";
    let (model, warnings) = parse(text, Mps);
    assert_eq!((model.sense, model.columns[0].cost, model.columns[0].upper), (Sense::Maximize, 2.0, 1.0));
    assert_eq!((&model.rows[0].entries[..], model.rows[0].upper), (&[(0, 1.0), (1, 1.0)][..], 4.0));
    for expected in ["`OBJSENS`", "`OBJNAME`", "`N` row is not", "two entries", "`RHS2`", "as binary", "after `ENDATA`"]
    {
        assert!(warnings.contains(expected), "{warnings} lacks {expected}");
    }
    let (model, warnings) = parse(&format!("*SENSE:Maximize\n{}", ending_in("")), Mps);
    assert!(model.sense == Sense::Minimize && warnings.contains("MINIMISED"));
}

#[test]
fn each_quadratic_section_has_its_own_factor() {
    for (section, row) in
        [("QUADOBJ\n x y 6", None), ("QMATRIX\n x y 6\n y x 6", None), ("QCMATRIX c\n x y 3\n y x 3", Some(0))]
    {
        assert_eq!(parse(&ending_in(section), Mps).0.products, [Product::new(row, [0, 1], 6.0)]);
    }
    assert_eq!(parse(&ending_in("QUADOBJ\n x x 6"), Mps).0.products, [Product::new(None, [0, 0], 3.0)]);
    let (model, warnings) = parse(&ending_in("QSECTION c\n x y 6\n x x 6\nQSECTION obj\n x y 1\n y x 1"), Mps);
    let expected = [(Some(0), [0, 1], 6.0), (Some(0), [0, 0], 3.0), (None, [0, 1], 2.0)];
    assert_eq!(model.products, expected.map(|(row, columns, value)| Product::new(row, columns, value)));
    assert!(warnings.contains("lists one triangle"));
}

#[test]
fn the_writer_decides_the_constants_sign_and_the_names() {
    let (model, warnings) = parse(&format!("* Non-zeros:  2\n{}", ending_in(" r obj 7\nLAZYCONS 3\n L d")), Mps);
    assert!(model.offset == 7.0 && model.rows.len() == 2 && warnings.contains("the sign that GLPK means"));
    let escaped = ending_in("").replace(" x ", " @_2[New@20York]@40 ");
    assert_eq!(column_names(&parse(&format!("* Names escaped using: @\n{escaped}"), Mps).0), ["2[New York]@", "y"]);
}

#[test]
fn set_members_take_every_spelling() {
    for set in [" S1 s\n x 2\n y 1", " S1 SOS s 1\n s x 2\n s y 1", " s1 s\n x:2\n y:1", " S1 SOS s\n s x:2\n s y:1"] {
        let (model, _) = parse(&ending_in(&format!("SOS\n{set}")), Mps);
        assert_eq!((model.sos1[0].name.as_str(), model.sos1[0].members()), ("s", &[1, 0][..]));
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    for (rest, expected) in [
        (" r c nan", "line 9: NaN"),
        (" r d 1", "line 9: there is no row `d`"),
        (" r c -1e30", "line 9: `c` must be infinite"),
        ("BOUND\n UP b x 1", "line 9: `BOUND` is not a known section"),
        ("BOUNDS\n UP b z 1", "line 10: there is no column `z`"),
        ("BOUNDS\n UP b x", "line 10: expected a number"),
        ("BOUNDS\n SC b x 1", "line 10: semi-continuous"),
        ("ROWS\n G c", "line 10: the row `c` is declared twice"),
        ("COLUMNS\n z c inf", "line 10: a coefficient or constant is infinite"),
        ("SOS\n S2 s", "line 10: SOS-2"),
        ("INDICATORS", "line 9: indicator constraints"),
        ("ENDATA\nQUADOBJ\n x y 1", "line 10: the section `QUADOBJ` comes after `ENDATA`"),
    ] {
        assert_refused(&ending_in(rest), Mps, expected);
    }
}
