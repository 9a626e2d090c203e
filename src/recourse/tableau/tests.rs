//! The tableau's recourses against the LP's.

use std::sync::Arc;

use super::Tableau;
use crate::context::with_context;
use crate::faces::{Structure, VertexList};
use crate::recourse::RecourseLp;
use crate::support::Random;
use crate::{Builder, Domain, Expression, Problem, sum};

/// A ring of ten buses with chords, of which up to three lines fail. Without `may_shed`, some failures cannot be served.
fn grid(may_shed: bool) -> Problem {
    let (mut model, mut random) = (Builder::new(), Random::new(3));
    let lines: Vec<(usize, usize)> =
        (0..10).map(|bus| (bus, (bus + 1) % 10)).chain((0..5).map(|bus| (bus, bus + 5))).collect();
    let fails = model.budget_set("fails", 0..lines.len(), Domain::BINARY, 3.0);
    let angles: Vec<_> = (0..10).map(|bus| model.recourse(format!("angle{bus}"), -50.0..=50.0)).collect();
    let mut inflows = vec![Expression::from(0.0); 10];
    for (line, &(from, to)) in lines.iter().enumerate() {
        let flow = model.recourse(format!("flow{line}"), ..);
        let miss = flow - (5.0 + 10.0 * random.fraction()) * (angles[from] - angles[to]);
        for sign in [1.0, -1.0] {
            model.constrain(format!("most{line}_{sign}"), (sign * flow).at_most(35.0 - 35.0 * fails[line]));
            model.constrain(format!("ohm{line}_{sign}"), (sign * &miss).at_most(1500.0 * fails[line]));
        }
        inflows[from] -= flow;
        inflows[to] += flow;
    }
    let mut costs = Vec::new();
    for (bus, inflow) in inflows.into_iter().enumerate() {
        let (most, price) = if bus % 4 == 0 { (70.0, 1.0) } else { (if may_shed { 12.0 } else { 0.0 }, 20.0) };
        let made = model.recourse(format!("made{bus}"), 0.0..=most);
        model.constrain(format!("bus{bus}"), (inflow + made).equals(12.0));
        costs.push(price * (1.0 + random.fraction()) * made);
    }
    model.minimize(sum(costs));
    model.build().unwrap()
}

#[test]
fn it_serves_nearly_every_vertex_and_never_claims_less_than_the_lp() {
    for may_shed in [true, false] {
        with_context(&grid(may_shed), |context| {
            let (stage, structures) =
                (Arc::new(context.form.at_plan(&[])), Structure::of_blocks(context.form, context.set));
            let mut lp = RecourseLp::new(context, Arc::clone(&stage)).unwrap();
            let mut tableau = Tableau::new(context, &stage, lp.gate()).unwrap().unwrap();
            let (mut list, mut raised) = (VertexList::default(), Vec::new());
            let count = list.count(context, &structures, 1, u64::MAX).unwrap().unwrap();
            assert_eq!(count, 1 + 15 + 105 + 455);
            let (mut feasible, mut served) = (0, 0);
            for index in 0..count {
                list.write(&structures, index, &mut raised);
                let found = tableau.serve(&raised, f64::INFINITY);
                let least = lp.certify(tableau.scenario()).unwrap();
                assert!(found.is_none_or(|cost| cost >= least * (1.0 - 1e-9)), "{found:?} is below {least}");
                assert_eq!(tableau.serve(&raised, 0.999 * least.min(1e9)), None);
                (feasible, served) = (feasible + usize::from(least.is_finite()), served + usize::from(found.is_some()));
            }
            assert_eq!(feasible == count, may_shed);
            assert!(100 * served >= 98 * feasible, "{served} of {feasible}");
        });
    }
}
