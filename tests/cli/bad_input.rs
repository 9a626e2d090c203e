//! Bad input ends with exit code 2 and a message that names the cause and the place.

use crate::{Folder, STOCK};

#[test]
fn bad_arguments() {
    let folder = Folder::new("arguments");
    for (arguments, expected) in [
        ("solve missing.lp", "missing.lp: cannot read"),
        ("solve stock.lp --recourse Y* --uncertain u", "`Y*` matches no column; did you mean `y`?"),
        ("solve stock.lp --recourse ? --uncertain u", "column `u` is in two stages"),
        ("solve stock.lp --big-m 10", "--big-m needs --method ccg"),
        ("solve stock.lp --method fast", "ccg-alpha"),
        ("solve stock.lp --gap nan", "at least 0"),
        ("solve stock.lp --time-limit -1", "at least 0"),
        ("solve stock.lp --aux stages.aux", "--par"),
        ("solve stock.lp --output missing/result.json", "missing/result.json: cannot write"),
        ("solve stock.lp --plot bounds.png", "must end in .svg"),
        ("solve stock.lp --plot .", "cannot write"),
        ("solve stock.lp --output ./stock.lp", "already uses the file"),
        ("solve stock.lp --output a --plot a", "already uses the file"),
        ("generate location --size 0", "between 1 and"),
        ("generate location --output model.txt", "must end in .lp or .mps"),
    ] {
        folder.assert_refused(arguments, expected);
    }
    assert_eq!(folder.read("stock.lp"), STOCK);
    assert_eq!(folder.0.read_dir().unwrap().count(), 2);
}

#[test]
fn bad_models_leave_an_earlier_result_alone() {
    let folder = Folder::new("models");
    folder.write("result.json", "earlier");
    for (old, new, expected) in [
        (">= 4", ">= NaN", "stock.lp, line 4: NaN"),
        ("End\n", "", "cut short"),
        ("- 6 u", "+ [ x * y ]", "row `demand` multiplies `x` by `y`"),
        ("u <= 1", "u >= 0", "unbounded along column `u`"),
        ("Bounds", " none: u >= 2\nBounds", "the uncertainty set is empty"),
    ] {
        folder.write("stock.lp", STOCK.replace(old, new));
        folder.assert_refused("solve stock.lp --output result.json", expected);
    }
    assert_eq!(folder.read("result.json"), "earlier");
}

#[test]
fn bad_stages() {
    let folder = Folder::new("stages");
    folder.write("other.lp", STOCK);
    folder.assert_refused("solve other.lp", "--recourse 'y*' --uncertain 'u*'");
    for (text, expected) in [
        ("", "no stages are declared"),
        ("recourse = [\"y\"]\nuncertain = [u]", "stock.stages.toml, line 2: "),
        ("recourses = [\"y\"]", "unknown key `recourses`"),
        ("recourse = [1]", "list of quoted patterns"),
        ("format_version = 2\nrecourse = [\"y\"]", "only `format_version` 1"),
    ] {
        folder.write("stock.stages.toml", text);
        folder.assert_refused("solve stock.lp", expected);
    }
}

#[test]
fn bad_plans() {
    let folder = Folder::new("plans");
    for (text, expected) in [
        ("{\"x\": 1", "plan.json, line 1: this is not valid JSON"),
        (r#"{"x": NaN}"#, "plan.json, line 1: NaN is not"),
        ("[1]", "an object of names and values"),
        ("{}", "no value is given for column `x`"),
        (r#"{"X": 1}"#, "no column `X`; did you mean `x`?"),
        (r#"{"x": "1"}"#, "`x` must be a number"),
        (r#"{"x": 1, "x": 2}"#, "`x` is given twice"),
    ] {
        folder.write("plan.json", text);
        folder.assert_refused("check stock.lp --first-stage plan.json", expected);
    }
}
