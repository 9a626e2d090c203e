//! idol's four-file format.

use crate::{Folder, assert_near};

const SOLVE: &str = "solve m.lp --aux m.aux --par m.par --unc set.lp";
const FILES: [(&str, &str); 4] = [
    ("m.lp", "min\n 7 __constant + 2 x + 5 y\nst\n demand: x + y >= 4\n spare: >= -1\nbounds\n __constant = 1\nend"),
    ("set.lp", "min\n __constant + 9 u\nst\n budget: u <= 1\nbounds\n __constant = 0\nend"),
    (
        "m.aux",
        "@NUMVARS\n1\n@NUMCONSTRS\n1\n@VARSBEGIN\ny\t0\n@VARSEND\n@CONSTRSBEGIN\ndemand\n@CONSTRSEND\n@NAME\nm\n",
    ),
    ("m.par", "@RHS\ndemand u 2\ndemand u 4\n@OBJ\n@MAT\n"),
];

fn write_with(folder: &Folder, old: &str, new: &str) {
    for (name, text) in FILES {
        folder.write(name, text.replace(old, new));
    }
}

#[test]
fn parameters_move_right_hand_sides_costs_and_coefficients() {
    let folder = Folder::new("idol");
    for (old, new, expected) in [
        ("@OBJ", "@OBJ", 27.0),
        ("@OBJ", "@OBJ\nx u 1", 37.0),
        ("@OBJ", "@OBJ\n__constant u 3", 30.0),
        ("@OBJ", "@OBJ\ny u -4", 24.0),
        ("@MAT", "@MAT\ndemand x u -0.5", 47.0),
    ] {
        write_with(&folder, old, new);
        let result = folder.json(SOLVE, 0);
        assert_near(&result["objective"], expected);
        assert_eq!(result["first_stage"].as_object().unwrap().len(), 1);
    }
}

#[test]
fn a_row_of_the_model_never_shrinks_the_set() {
    let folder = Folder::new("idol-row");
    write_with(&folder, "@OBJ", "spare u 2\n@OBJ");
    assert_eq!(folder.json(SOLVE, 0)["status"], "infeasible");
}

#[test]
fn what_the_solver_cannot_honour_is_refused() {
    let folder = Folder::new("idol-refused");
    for (old, new, expected) in [
        ("y\t0", "y\t1", "m.aux, line 6: column `y` has a cost of its own; bilevel"),
        ("u <= 1", "u - x <= 1", "set.lp: column `x` is also in the model"),
        ("@NUMVARS\n1", "@NUMVARS\n2", "`@NUMVARS` is 2, but 1 are listed"),
        ("@CONSTRSEND\n@NAME\nm\n", "", "cut short"),
        ("demand u 4", "demnad u 4", "m.par, line 3: there is no row `demnad`; did you mean `demand`?"),
        ("demand u 4", "demand u nan", "m.par, line 3: expected a finite number"),
        ("__constant = 1", "__constant <= 1", "must be fixed"),
    ] {
        write_with(&folder, old, new);
        folder.assert_refused(SOLVE, expected);
    }
}
