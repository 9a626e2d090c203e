//! Corners of the LP format.

use adaro_solver::io::Format::Lp;
use adaro_solver::{Product, Sense};

use crate::{INFINITY, assert_refused, column_bounds, column_names, parse, row_sides};

fn with_rows(rows: &str) -> String {
    format!("min\n x + y\nst\n{rows}\nend\n")
}

#[test]
fn constants_may_stand_anywhere_in_the_objective() {
    for objective in ["3 + 2 x", "2 x + 3", "obj: 1 + x + 2 + 1 * x", "2x--3"] {
        let (model, warnings) = parse(&format!("Minimize\n {objective}\nSubject To\nEnd"), Lp);
        assert_eq!((model.offset, model.columns[0].cost, model.columns.len(), warnings.as_str()), (3.0, 2.0, 1, ""));
    }
}

#[test]
fn rows_take_every_form() {
    let rows = "a: 2 <= x + y <= 4\n 4 >= x - y >= -2\n c: x + 3 >= 8\n 1 =< x\n e: 0 >= -1\n -x => -inf\n g: = 0";
    let (model, warnings) = parse(&with_rows(rows), Lp);
    let open = [5.0, 1.0, -1.0, -INFINITY].map(|lower| (lower, INFINITY));
    assert_eq!(row_sides(&model), [&[(2.0, 4.0), (-2.0, 4.0)][..], &open, &[(0.0, 0.0)]].concat());
    assert_eq!((model.rows[1].name.as_str(), &model.rows[1].entries[..]), ("R2", &[(0, 1.0), (1, -1.0)][..]));
    assert!(warnings.contains("line 4: `a`: read as one row with two sides") && warnings.contains("1 more"));
    assert!(warnings.contains("line 6: `c`: the constant"));
}

#[test]
fn index_brackets_and_product_brackets_mix() {
    let text = "max\n y[1,a] + [ 4 u[-1] * x[New York] ]/2\nst\n c[1]: y[1,a]-[3 x[New York]*u[-1] + u[-1]^2]<=1\n\
                d: z(1,-2) + [ u[-1] * x[New York] + x[New York] * u[-1]] >= 0\nend";
    let (model, warnings) = parse(text, Lp);
    assert_eq!(column_names(&model), ["y[1,a]", "u[-1]", "x[New York]", "z(1,-2)"]);
    let expected = [(None, [1, 2], 2.0), (Some(0), [2, 1], -3.0), (Some(0), [1, 1], -1.0), (Some(1), [1, 2], 2.0)];
    assert_eq!(model.products, expected.map(|(row, columns, value)| Product::new(row, columns, value)));
    assert_eq!(warnings, "");
}

#[test]
fn an_objective_bracket_is_halved_only_if_the_file_says_so() {
    let (model, warnings) = parse("MAXIMISE\n [ 185 u * x ]\nEND", Lp);
    assert_eq!((model.sense, model.products[0].coefficient), (Sense::Maximize, 185.0));
    assert!(warnings.contains("not halved") && warnings.contains("read as `Maximize`"));
}

#[test]
fn columns_and_rows_may_be_named_like_keywords() {
    let text = "min\n gen + bin +\n end + max\nst\n bounds: gen >= 1\n gen + end >= 2\nbounds\n gen <= 4\n end free\n\
                general\n gen\n end\nbinary\nbin\nend";
    let (model, _) = parse(text, Lp);
    assert_eq!(column_bounds(&model), [(0.0, 4.0), (0.0, 1.0), (-INFINITY, INFINITY), (0.0, INFINITY)]);
    assert_eq!(model.columns.iter().map(|column| column.integer).collect::<Vec<_>>(), [true, true, true, false]);
    assert_eq!(model.rows.len(), 2);
}

#[test]
fn bounds_take_every_form() {
    let bounds = "bounds\n a <= -2\n -INF <= b <= 1e30\n 3 >= c\n d = 0\n 5 >= e >= 1\n f FREE\nbinaries\n d f";
    let (model, warnings) = parse(&format!("min\nst\n{bounds}\nsemi-continuous\nend"), Lp);
    assert_eq!(
        column_bounds(&model),
        [(0.0, -2.0), (-INFINITY, INFINITY), (0.0, 3.0), (0.0, 0.0), (1.0, 5.0), (0.0, 1.0)]
    );
    assert!(warnings.contains("`a`: a negative upper bound"));
}

#[test]
fn any_word_before_a_colon_is_a_label() {
    let rows = "min-supply: x >= 1\n (1): x >= 2\n 1st: x >= 3\n x<=y: x >= 4\n x[8:00]+y >= 5";
    let (model, _) = parse(&with_rows(rows), Lp);
    assert_eq!(model.rows.iter().map(|row| &row.name).collect::<Vec<_>>(), ["min-supply", "(1)", "1st", "x<=y", "R5"]);
}

#[test]
fn the_writer_decides_whether_a_sign_is_part_of_a_name() {
    let text = "Minimize\n 3 a-b + 2x + (c) + 1e+06 a+b\nSubject To\n r: -2 a-b >= -1e-06\nEnd\n";
    for header in ["\\ LP format - for model browsing.\n", "\\ SCIP STATISTICS\n"] {
        let (model, warnings) = parse(&format!("{header}{text}"), Lp);
        assert_eq!(
            (column_names(&model), row_sides(&model)),
            (vec!["a-b", "2x", "(c)", "a+b"], vec![(-1e-6, INFINITY)])
        );
        assert!(warnings.contains("line 3: `a-b`: read as one name"), "{warnings}");
    }
    let (model, warnings) = parse(&text.replace(" + (c)", ""), Lp);
    assert!(column_names(&model) == ["a", "b", "x"] && warnings.contains("line 2: `a`: the `-` that touches"));
    assert_eq!(parse(&with_rows("c: x-y+z >= 1"), Lp).1, "");
}

#[test]
fn doubtful_bounds_get_a_warning() {
    for (bounds, expected) in [
        ("X <= 4", "line 5: `X`: named under `Bounds` but in no row"),
        ("x <= 4\n x <= 5", "line 6: `x`: this bound was given before"),
        ("x >= 1\n x free", "line 6: `x`: this bound was given before"),
        ("x free\n x >= 1\n x <= 4\n x <= 4", ""),
    ] {
        let (_, warnings) = parse(&with_rows(&format!("bounds\n {bounds}")), Lp);
        assert!(warnings.starts_with(expected) && warnings.is_empty() == expected.is_empty(), "{warnings}");
    }
}

#[test]
fn set_members_are_ordered_by_weight() {
    let (model, _) = parse(&with_rows("sos\n s: S1:: x:2 y:1\n S1 :: x : 1 z : 2\n t: s1:: z:1"), Lp);
    let sets: Vec<_> = model.sos1.iter().map(|set| (set.name.as_str(), set.members())).collect();
    assert_eq!(sets, [("s", &[1, 0][..]), ("", &[0, 2]), ("t", &[2])]);
}

#[test]
fn faults_name_their_line_and_cause() {
    for (rows, expected) in [
        ("c: nan x >= 1", "line 4: NaN"),
        ("c: x >= NaN", "line 4: NaN"),
        ("c: 1e999 x >= 1", "line 4: a coefficient or constant is infinite"),
        ("c: x >= +inf", "line 4: `c` must be infinite"),
        ("c: x y >= 1", "line 4: expected `+`, `-`, `<=`, `>=` or `=`, found `y`"),
        ("c: x >= 1 - y\n - x <= 2", "line 4: expected the end of the row"),
        ("c: x >= y", "line 4: expected a number, found `y`"),
        ("c: x + 1,5y >= 1", "found `,`"),
        ("c: 2(x+y) >= 1", "found `(`"),
        ("c: −x >= 1", "line 4: `−` in `−x`"),
        ("c: x + y; >= 1", "line 4: `;` in `y;`"),
        ("c: x + Rgc = 1\n c: y + Rgc = 2", "two ranged rows are called `c`"),
        ("c: x * y >= 1", "line 4: a product needs square brackets"),
        ("c: [ x * y + x ] >= 1", "brackets hold only products"),
        ("c: [ x * y ] / 0 >= 1", "infinite"),
        ("c: 1 <= x >= 0", "two comparisons"),
        ("c: x = 1 -> y >= 2", "indicator constraints"),
        ("semi\n x", "line 5: semi-continuous"),
        ("sos\n s: S2:: x:1 y:2", "line 5: SOS-2"),
        ("end\n c: x >= 1", "line 5: expected nothing after `End`"),
    ] {
        assert_refused(&with_rows(rows), Lp, expected);
    }
}
