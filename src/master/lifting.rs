//! Tightens short recourse rows by the room that a binary of the plan leaves in them.
//!
//! If a row has at least `room` to spare wherever a binary has one value, it may be asked to keep that much spare
//! there (Savelsbergh, 1994). No whole plan loses a recourse, but the master's relaxation gains: a plain limit on a
//! ramp learns that a plant which is off does not ramp, and that one which has just started is not at full output.

use adaro_solver::{Column, Control, Model, Row, Stop};

use crate::form::{Form, Link};
use crate::support::probe::{Bounds, Prober, most};
use crate::support::sparse::{merged, shifted};

/// Only rows with at most this many entries are lifted, each by at most this many binaries, of this many that bear on it.
const MAX_LENGTH: usize = 4;
const MAX_LIFTS: usize = 6;
const MAX_CANDIDATES: usize = 64;
/// The most probes, which limits their time and memory.
const MAX_LITERALS: usize = 40_000;
/// Room is used only within these multiples of the row's largest coefficient. More would bring in a big-M.
const ROOM: (f64, f64) = (1e-4, 1e2);
/// A row with a larger number is left alone, since room would be lost in its rounding.
const MAX_NUMBER: f64 = 1e4;

/// A binary with one of its values, and the bounds that follow from that.
struct Literal {
    column: usize,
    value: f64,
    implied: Vec<(usize, Bounds)>,
}

impl Literal {
    fn bounds(&self, column: usize, usual: &[Bounds]) -> Bounds {
        let place = self.implied.binary_search_by_key(&column, |entry| entry.0);
        place.map_or(usual[column], |place| self.implied[place].1)
    }

    fn implies(&self, other: &Self, usual: &[Bounds]) -> bool {
        self.column != other.column && self.bounds(other.column, usual) == (other.value, other.value)
    }
}

/// Lifts those rows of `recourse`, with their `links`, that `is_wanted` picks.
pub(super) fn lift(
    form: &Form,
    recourse: &mut Model,
    links: &mut [Link],
    is_wanted: impl Fn(usize) -> bool,
    control: &Control,
) -> Result<(), Stop> {
    let (first_y, first_u) = (form.first.columns.len(), form.first.columns.len() + recourse.columns.len());
    let whole_row = |row: &Row, link: &Link| {
        Row::new(
            row.lower,
            row.upper,
            [link.first.clone(), shifted(&row.entries, first_y), shifted(&link.uncertain, first_u)].concat(),
        )
    };
    let plain = || recourse.rows.iter().zip(&*links).enumerate().filter(|pair| pair.1.1.products.is_empty());
    let is_fit = |(index, (row, link)): &(usize, (&Row, &Link))| {
        let entries = row.entries.iter().chain(&link.first).chain(&link.uncertain).map(|entry| entry.1);
        let is_moderate = entries.chain([row.lower.abs().min(row.upper.abs())]).all(|value| value.abs() <= MAX_NUMBER);
        let is_short = row.entries.len() + link.len() <= MAX_LENGTH;
        row.lower.is_finite() != row.upper.is_finite() && is_short && is_moderate && is_wanted(*index)
    };
    let targets: Vec<usize> = plain().filter(is_fit).map(|pair| pair.0).collect();
    if targets.is_empty() {
        return Ok(());
    }
    let mut model = form.first.clone();
    model.columns.extend(recourse.columns.iter().chain(&form.set.columns).cloned());
    model.rows.extend(plain().map(|(_, (row, link))| whole_row(row, link)));
    let mut prober = Prober::new(&model);
    let (literals, usual) = (literals(&mut prober, &model.columns[..first_y], control)?, prober.bounds());
    let mut bearing = vec![Vec::new(); model.columns.len()];
    for (index, literal) in literals.iter().enumerate() {
        literal.implied.iter().for_each(|entry| bearing[entry.0].push(index));
    }
    for index in targets {
        control.poll()?;
        let (row, link) = (&mut recourse.rows[index], &mut links[index]);
        let mut candidates: Vec<usize> =
            row.entries.iter().flat_map(|entry| &bearing[first_y + entry.0]).copied().collect();
        candidates.sort_unstable();
        candidates.dedup();
        let candidates: Vec<&Literal> = candidates.iter().take(MAX_CANDIDATES).map(|&at| &literals[at]).collect();
        let (sign, whole) = (if row.upper.is_finite() { 1.0 } else { -1.0 }, whole_row(row, link));
        let entries = whole.entries.iter().map(|&(at, value)| (at, sign * value)).collect();
        let (entries, side) = lifted(entries, if sign > 0.0 { row.upper } else { -row.lower }, candidates, usual);
        link.first = entries.iter().filter(|entry| entry.0 < first_y).map(|&(at, value)| (at, sign * value)).collect();
        *if sign > 0.0 { &mut row.upper } else { &mut row.lower } = sign * side;
    }
    Ok(())
}

/// Both values of each binary among `columns`, which come first.
fn literals(prober: &mut Prober<'_>, columns: &[Column], control: &Control) -> Result<Vec<Literal>, Stop> {
    let mut literals = Vec::new();
    for (column, own) in columns.iter().enumerate() {
        if own.integer && prober.bounds()[column] == (0.0, 1.0) && literals.len() < MAX_LITERALS {
            control.poll()?;
            literals.extend([0.0, 1.0].map(|value| Literal { column, value, implied: prober.implied(column, value) }));
        }
    }
    Ok(literals)
}

/// `entries <= side`, with the room of one of `candidates` after another taken up.
fn lifted(
    mut entries: Vec<(usize, f64)>,
    mut side: f64,
    candidates: Vec<&Literal>,
    usual: &[Bounds],
) -> (Vec<(usize, f64)>, f64) {
    let largest = entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
    for _ in 0..MAX_LIFTS {
        let room = |literal: &Literal| side - most(&entries, |at| literal.bounds(at, usual));
        let rooms = candidates.iter().map(|&literal| (literal, room(literal)));
        let rooms: Vec<_> = rooms.filter(|pair| (ROOM.0 * largest..ROOM.1 * largest).contains(&pair.1)).collect();
        // A literal that implies another waits for it: the other holds more often, and still leaves it the rest.
        let rank =
            |&(literal, room): &(&Literal, f64)| (!rooms.iter().any(|other| literal.implies(other.0, usual)), room);
        let best = rooms
            .iter()
            .map(|pair| (rank(pair), pair.0))
            .reduce(|best, next| if next.0 > best.0 { next } else { best });
        let Some(((_, room), literal)) = best else { break };
        let coefficient = if literal.value == 1.0 { room } else { -room };
        side -= (1.0 - literal.value) * room;
        entries = merged(&entries, [(literal.column, coefficient)].into_iter());
    }
    (entries, side)
}
