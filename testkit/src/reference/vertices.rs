//! Every vertex of a polytope, for each choice of its whole values, by double description (Motzkin and others, 1953).

use super::simplex::Tableau;
use super::{Cost, Interval, NoReference, Number, Program, Terms, evaluate};

/// More would make one test case take seconds.
const MOST_VERTICES: usize = 150;

struct Vertex {
    point: Vec<Number>,
    /// One bit for each half-space so far whose boundary holds the point.
    tight: u128,
}

/// A list whose convex hull is that of the set.
pub(super) fn vertices(set: &Program) -> Result<Vec<Vec<Number>>, NoReference> {
    let mut boxed = set.clone();
    for column in 0..set.bounds.len() {
        let least = |sign: Number| match Tableau::new(&Program { costs: vec![(column, sign)], ..set.clone() }).solve() {
            Cost::Finite(cost) => Ok(cost),
            _ => Err(NoReference::BadSet),
        };
        boxed.bounds[column] = Interval { lower: Some(least(Number::ONE)?), upper: Some(-least(Number::NEG_ONE)?) };
    }
    let mut found = Vec::new();
    fix_integers(&mut boxed, &set.integers, &mut found)?;
    if found.is_empty() { Err(NoReference::BadSet) } else { Ok(found) }
}

fn ends(bounds: &Interval) -> [Number; 2] {
    [false, true].map(|upwards| bounds.end(upwards).expect("the set is boxed").clone())
}

fn fix_integers(set: &mut Program, integers: &[usize], found: &mut Vec<Vec<Number>>) -> Result<(), NoReference> {
    let Some((&column, rest)) = integers.split_first() else {
        found.extend(polytope(set)?);
        return if found.len() > MOST_VERTICES { Err(NoReference::TooLarge) } else { Ok(()) };
    };
    let bounds = set.bounds[column].clone();
    let [lower, upper] = ends(&bounds);
    let mut value = Number::from(lower.ceil());
    while value <= upper {
        set.bounds[column] = Interval::point(value.clone());
        if Tableau::new(set).solve() != Cost::Infeasible {
            fix_integers(set, rest, found)?;
        }
        value += Number::ONE;
    }
    set.bounds[column] = bounds;
    Ok(())
}

/// Starts from a simplex that holds the whole box, and cuts it by each half-space in turn.
fn polytope(set: &Program) -> Result<Vec<Vec<Number>>, NoReference> {
    let ends: Vec<[Number; 2]> = set.bounds.iter().map(ends).collect();
    let open: Vec<usize> = (0..ends.len()).filter(|&column| ends[column][0] != ends[column][1]).collect();
    let corner: Vec<Number> = ends.iter().map(|[lower, _]| lower.clone()).collect();
    let reach = ends.iter().fold(Number::ONE, |total, [lower, upper]| total + upper - lower);
    let (lower_bounds, far_side) = ((1 << open.len()) - 1, 1 << open.len());
    let mut vertices = vec![Vertex { point: corner.clone(), tight: lower_bounds }];
    for (bit, &column) in open.iter().enumerate() {
        let mut point = corner.clone();
        point[column] += &reach;
        vertices.push(Vertex { point, tight: lower_bounds ^ (1 << bit) | far_side });
    }

    let mut half_spaces: Vec<(Terms, Number)> = Vec::new();
    for (terms, sides) in &set.rows {
        let negated = || terms.iter().map(|(column, factor)| (*column, -factor)).collect();
        half_spaces.extend(sides.upper.iter().map(|upper| (terms.clone(), upper.clone())));
        half_spaces.extend(sides.lower.iter().map(|lower| (negated(), -lower)));
    }
    half_spaces.extend(open.iter().map(|&column| (vec![(column, Number::ONE)], ends[column][1].clone())));
    for (bit, (terms, limit)) in (open.len() as u32 + 1..).zip(half_spaces) {
        let flag = 1_u128.checked_shl(bit).filter(|_| vertices.len() <= MOST_VERTICES).ok_or(NoReference::TooLarge)?;
        vertices = cut(vertices, &terms, &limit, flag);
    }
    Ok(vertices.into_iter().map(|vertex| vertex.point).collect())
}

/// Keeps the side `terms <= limit`. New vertices lie where an edge crosses the boundary.
fn cut(vertices: Vec<Vertex>, terms: &Terms, limit: &Number, flag: u128) -> Vec<Vertex> {
    let slacks: Vec<Number> = vertices.iter().map(|vertex| limit - evaluate(terms, &vertex.point)).collect();
    let mut kept = Vec::new();
    for (outside, excess) in vertices.iter().zip(&slacks).filter(|pair| *pair.1 < Number::ZERO) {
        for (inside, room) in vertices.iter().zip(&slacks).filter(|pair| *pair.1 > Number::ZERO) {
            // Two vertices span an edge when no third lies on all the boundaries that they share.
            let shared = inside.tight & outside.tight;
            if vertices.iter().filter(|vertex| vertex.tight & shared == shared).nth(2).is_none() {
                let share = room / (room - excess);
                let point = inside.point.iter().zip(&outside.point).map(|(from, to)| from + &share * (to - from));
                kept.push(Vertex { point: point.collect(), tight: shared | flag });
            }
        }
    }
    for (vertex, slack) in vertices.into_iter().zip(slacks).filter(|pair| pair.1 >= Number::ZERO) {
        kept.push(Vertex { tight: if slack.is_zero() { vertex.tight | flag } else { vertex.tight }, ..vertex });
    }
    kept
}
