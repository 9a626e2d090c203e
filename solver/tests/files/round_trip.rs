//! What is written reads back the same, and no damage to it makes a reader panic or return less.

use adaro_solver::io::{self, Format};
use adaro_solver::{Column, Model, Product, Row, Sense, Sos1};
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use proptest::test_runner::RngSeed;

use crate::{INFINITY, column_names, parse};

const FORMATS: [Format; 2] = [Format::Lp, Format::Mps];

/// Names that both formats allow, though most look like something else.
const NAMES: [&str; 16] = [
    "x", "y[1,a]", "été", "e1", "end", "End", "gen", "bin", "st", "free", "S1", "RHS", "obj", "$a", "Binaries",
    "ENDATA",
];

fn coefficient() -> impl Strategy<Value = f64> {
    prop_oneof![select(&[1.0, -1.0, 0.1, 1e-30, -3e25]), -1e3..1e3]
        .prop_filter("zeros are dropped", |&value| value != 0.0)
}

/// Quarters, so that a range is exact.
fn interval() -> impl Strategy<Value = (f64, f64)> {
    let side =
        |infinite: f64| prop_oneof![Just(infinite), Just(0.0), Just(1.0), (-9..9).prop_map(|n| f64::from(n) / 4.0)];
    (side(-INFINITY), side(INFINITY))
}

fn model_over(names: Vec<&'static str>) -> impl Strategy<Value = Model> {
    let count = names.len();
    let some_columns = move || subsequence((0..count).collect::<Vec<_>>(), 0..=count);
    let coefficients = move || prop::collection::vec(coefficient(), count);
    let columns = prop::collection::vec((prop_oneof![Just(0.0), coefficient()], interval(), any::<bool>()), count);
    let rows = prop::collection::vec((interval(), some_columns(), coefficients()), 0..=count);
    let sets = prop::collection::vec(some_columns().prop_shuffle(), 0..=count.min(2));
    let products = prop::collection::vec(prop::option::of((0..count, 0..count, coefficient())), 0..4);
    (columns, rows, sets, products, any::<bool>(), coefficient()).prop_map(move |parts| {
        let (columns, rows, sets, products, maximise, offset) = parts;
        let mut model = Model::default();
        (model.sense, model.offset) = (if maximise { Sense::Maximize } else { Sense::Minimize }, offset);
        for (name, (cost, (lower, upper), integer)) in names.iter().zip(columns) {
            let column = Column::new(cost, lower, upper).named(*name);
            model.add_column(if integer { column.integer() } else { column });
        }
        for (name, ((a, b), columns, values)) in names.iter().zip(rows) {
            model.add_row(Row::new(a.min(b), a.max(b), columns.into_iter().zip(values)).named(*name));
        }
        for (name, members) in names.iter().zip(sets) {
            let mut set = Sos1::new(members);
            set.name = (*name).to_owned();
            model.sos1.push(set);
        }
        let places = [None].into_iter().chain((0..model.rows.len()).map(Some));
        for (row, product) in places.zip(products) {
            model.products.extend(product.map(|(first, second, value)| Product::new(row, [first, second], value)));
        }
        model
    })
}

fn model() -> impl Strategy<Value = Model> {
    subsequence(&NAMES[..], 1..8).prop_shuffle().prop_flat_map(model_over)
}

fn config() -> ProptestConfig {
    ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_written_model_reads_back_the_same(model in model(), format in select(&FORMATS)) {
        let text = io::to_string(&model, format).unwrap();
        prop_assert_eq!(parse(&text, format).0, model, "{}", text);
    }

    #[test]
    fn a_file_cut_short_is_an_error(model in model(), format in select(&FORMATS), cut: Index) {
        let text = io::to_string(&model, format).unwrap();
        let kept = &text.as_bytes()[..cut.index(text.len() - 1)];
        prop_assert!(io::parse(kept, format).is_err(), "{}", String::from_utf8_lossy(kept));
    }

    #[test]
    fn a_damaged_file_is_an_error_or_a_valid_model(
        model in model(),
        format in select(&FORMATS),
        edits in prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), select(&b" \n[]()*:-e1$"[..])]), 1..4),
    ) {
        let mut bytes = io::to_string(&model, format).unwrap().into_bytes();
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        match io::parse(&bytes, format) {
            Ok(parsed) => prop_assert!(parsed.model.validate().is_ok()),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}

#[test]
fn missing_names_are_made_up_and_unfit_column_names_refused() {
    let mut model = Model::default();
    model.columns = ["", "C1"].map(|name| Column::new(1.0, 0.0, 1.0).named(name)).into();
    model.rows = ["a b", "r", "r"].map(|name| Row::new(0.0, 0.0, [(0, 1.0)]).named(name)).into();
    for format in FORMATS {
        let (read, _) = parse(&io::to_string(&model, format).unwrap(), format);
        assert_eq!(column_names(&read), ["C1_", "C1"]);
        assert_eq!(read.rows.iter().map(|row| row.name.as_str()).collect::<Vec<_>>(), ["R1", "r", "R3"]);
        for (name, fault) in [("a b", "`a b` is not allowed"), ("C1", "`C1` is used twice")] {
            let mut unfit = model.clone();
            unfit.columns[0].name = name.into();
            assert!(io::to_string(&unfit, format).unwrap_err().to_string().contains(fault));
        }
    }
}
