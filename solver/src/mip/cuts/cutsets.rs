//! Cutset inequalities: the links across a cut of a network must carry all demand that it separates, in whole units.
//!
//! Nodes are merged along the links with the most room first, and each cluster on the way gives a cut. Its rows are
//! added up and rounded like any other combination.

use std::collections::HashSet;

use super::generator::{Base, Generator};
use super::network::{Arc, Commodity, Partition, orientation};
use super::point::{DISTANCE_TOLERANCE, Position};
use crate::mip::random::Random;
use crate::mip::sparse::Accumulator;

/// How often the nodes of a network are merged in one round, each time in another order.
const PASSES: usize = 8;
/// The random share in the order of the links, whose room and price each count up to one.
const JITTER: f64 = 0.6;
/// A smaller supply is what rounding leaves of none.
const MIN_SUPPLY: f64 = 1e-9;

/// The ways in which a link crosses a cut, as bits.
const OUTWARD: u8 = 1;
const INWARD: u8 = 2;

struct Cutsets<'a, 'b> {
    generator: &'a mut Generator<'b>,
    /// By row of the model: its index in the LP, and how it crosses the cut.
    indices: Vec<Option<usize>>,
    crossings: Vec<u8>,
    /// The links of the cut, and the cuts so far.
    links: Vec<usize>,
    seen: HashSet<Vec<usize>>,
    parts: Partition,
    /// By part of a commodity: its supply, and how the links that lead out of it cross the cut.
    supplies: Vec<(f64, u8)>,
    equation: Accumulator,
    base: Base,
}

/// Whether an arc on no link is unused, as one for unmet demand often is. It then joins no nodes, and stays in the cut.
fn is_idle(arc: &Arc, positions: &[Position]) -> bool {
    arc.link.is_none() && positions[arc.column].distance() <= DISTANCE_TOLERANCE
}

/// Derives cuts for about `allowance` of effort.
pub(super) fn separate(generator: &mut Generator, networks: &[Vec<Commodity>], random: &mut Random, allowance: u64) {
    if networks.is_empty() {
        return;
    }
    let (work_limit, indices) = (generator.work + allowance, generator.relaxation.rows.model_row_indices());
    let mut cutsets = Cutsets {
        crossings: vec![0; indices.len()],
        indices,
        links: Vec::new(),
        seen: HashSet::new(),
        parts: Partition::default(),
        supplies: Vec::new(),
        equation: Accumulator::new(generator.positions.len()),
        base: Base::default(),
        generator,
    };
    for network in networks.iter().cycle().skip(random.below(networks.len())).take(PASSES * networks.len()) {
        if cutsets.generator.work <= work_limit {
            cutsets.merge_nodes(network, random, work_limit);
        }
    }
}

impl Cutsets<'_, '_> {
    /// The first commodity's arcs, from those on links with room to those on dear ones.
    fn order_arcs(&mut self, graph: &Commodity, random: &mut Random) -> Vec<(f64, usize, usize)> {
        let Generator { relaxation, positions, .. } = &*self.generator;
        let rate = |link: Option<usize>| {
            let index = self.indices[link?]?;
            let room = positions[relaxation.problem.num_columns() + index].distance();
            Some((relaxation.lp.duals()[index].abs(), room))
        };
        let rates: Vec<_> = graph.arcs.iter().map(|arc| rate(arc.link)).collect();
        let tiny = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        let most = rates.iter().flatten().fold(tiny, |most, rate| (most.0.max(rate.0), most.1.max(rate.1)));
        let keys = rates.iter().map(|rate| {
            rate.map_or(f64::NEG_INFINITY, |(price, room)| price / most.0 - room / most.1 + JITTER * random.unit())
        });
        let used = keys.zip(&graph.arcs).filter(|(_, arc)| !is_idle(arc, positions));
        let mut arcs: Vec<_> = used.map(|(key, arc)| (key, arc.tail, arc.head)).collect();
        arcs.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.generator.work += 50 * arcs.len() as u64;
        arcs
    }

    fn merge_nodes(&mut self, network: &[Commodity], random: &mut Random, work_limit: u64) {
        let (graph, mut clusters) = (&network[0], Partition::default());
        clusters.reset(graph.nodes.len() + 1);
        for (key, tail, head) in self.order_arcs(graph, random) {
            let ends = [tail, head].map(|node| clusters.find(node));
            if ends[0] != ends[1] && key.is_finite() && self.generator.work <= work_limit {
                ends.into_iter().for_each(|cluster| self.cut_around(network, &mut clusters, cluster));
            }
            clusters.merge(tail, head);
        }
    }

    fn cut_around(&mut self, network: &[Commodity], clusters: &mut Partition, cluster: usize) {
        self.links.drain(..).for_each(|link| self.crossings[link] = 0);
        self.generator.work += 100 + 5 * network[0].arcs.len() as u64;
        for arc in &network[0].arcs {
            let [leaves, enters] = [arc.tail, arc.head].map(|node| clusters.find(node) == cluster);
            if let Some(link) = arc.link.filter(|_| leaves != enters) {
                self.links.extend((self.crossings[link] == 0).then_some(link));
                self.crossings[link] |= if leaves { OUTWARD } else { INWARD };
            }
        }
        if self.seen.insert(self.links.clone()) {
            let is_undirected = self.links.iter().all(|&link| self.crossings[link] == OUTWARD | INWARD);
            for way in [OUTWARD, INWARD].into_iter().take(if is_undirected { 1 } else { 2 }) {
                self.equation.clear();
                network.iter().for_each(|commodity| self.add_supplies(commodity, way));
                self.add_capacities();
                if self.generator.transform(&self.equation, 1.0, &mut self.base) {
                    self.generator.derive(&self.base, None);
                }
            }
        }
    }

    /// Subtracts the equations of each part that the cut leaves with a supply to send this way.
    fn add_supplies(&mut self, Commodity { nodes, arcs }: &Commodity, way: u8) {
        let Self { crossings, parts, supplies, .. } = self;
        self.generator.work += 8 * (arcs.len() + nodes.len()) as u64;
        let crossing = |link: Option<usize>| link.map_or(0, |link| crossings[link]);
        parts.reset(nodes.len() + 1);
        for arc in arcs.iter().filter(|arc| crossing(arc.link) == 0 && !is_idle(arc, self.generator.positions)) {
            parts.merge(arc.tail, arc.head);
        }
        supplies.clear();
        supplies.resize(nodes.len() + 1, (0.0, 0));
        let outside = parts.find(nodes.len());
        for (place, node) in nodes.iter().enumerate() {
            supplies[parts.find(place)].0 += node.supply;
            supplies[outside].0 -= node.supply;
        }
        arcs.iter().for_each(|arc| supplies[parts.find(arc.tail)].1 |= crossing(arc.link));
        let potential = |part: usize| f64::from(supplies[part].0 > MIN_SUPPLY && supplies[part].1 & way != 0);
        for (place, node) in nodes.iter().enumerate() {
            let multiple = potential(outside) - potential(parts.find(place));
            if let Some(index) = self.indices[node.row].filter(|_| multiple != 0.0) {
                self.generator.add_row(&mut self.equation, index, multiple * node.factor);
            }
        }
    }

    /// Adds as much of each link's row as cancels the flows out along it.
    fn add_capacities(&mut self) {
        let relaxation = self.generator.relaxation;
        for index in self.links.iter().filter_map(|&link| self.indices[link]) {
            let (row, sign) = (relaxation.rows.get(index), orientation(relaxation.rows.get(index)));
            let flows =
                row.entries.iter().filter(|entry| sign * entry.1 > 0.0 && !relaxation.problem.is_integer(entry.0));
            let multiple =
                flows.map(|&(column, value)| -self.equation.get(column) / (sign * value)).fold(0.0, f64::max);
            if multiple > 0.0 {
                self.generator.add_row(&mut self.equation, index, sign * multiple);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::cuts::{implications::Implications, network::find_networks, point::locate};
    use crate::mip::problem::Problem;
    use crate::mip::relaxation::Relaxation;
    use crate::{Column, Control, Model, Options, Row, solve};

    const INFINITY: f64 = f64::INFINITY;
    const NODES: usize = 6;
    const LINKS: [(usize, usize); 9] = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0), (0, 2), (1, 4), (3, 5)];

    /// Whole modules on the links carry a commodity from each of three nodes to all others.
    ///
    /// `is_directed` gives each way of a link the whole capacity. `may_fall_short` lets demand go unmet, at a price.
    fn design(seed: usize, is_directed: bool, may_fall_short: bool) -> Model {
        let amount = |index: usize| (3 + (index + 5 * seed + 2).pow(2) * 37 % 101 % 17) as f64;
        let modules = (0..LINKS.len()).map(|link| Column::new(20.0 + amount(link), 0.0, INFINITY).integer());
        let mut model = Model { columns: modules.collect(), ..Model::default() };
        let ways = 1 + usize::from(is_directed);
        let mut loads: Vec<_> = (0..ways * LINKS.len()).map(|index| vec![(index / ways, -25.0)]).collect();
        for source in 0..3 {
            let mut balances = vec![Vec::new(); NODES];
            for (link, &(a, b)) in LINKS.iter().enumerate() {
                for (way, (tail, head)) in [(a, b), (b, a)].into_iter().enumerate() {
                    let flow = model.add_column(Column::new(0.0, 0.0, INFINITY));
                    balances[tail].push((flow, -1.0));
                    balances[head].push((flow, 1.0));
                    loads[ways * link + way % ways].push((flow, 1.0));
                }
            }
            for (node, mut entries) in balances.into_iter().enumerate().filter(|&(node, _)| node != source) {
                if may_fall_short {
                    entries.push((model.add_column(Column::new(6.0, 0.0, INFINITY)), 1.0));
                }
                let (demand, unit) = (amount(NODES * source + node + 11), [1.0, -2.0][node % 2]);
                let entries = entries.into_iter().map(|(column, value)| (column, unit * value));
                model.add_row(Row::new(unit * demand, unit * demand, entries));
            }
        }
        model.rows.extend(loads.into_iter().map(|entries| Row::new(-INFINITY, 0.0, entries)));
        model
    }

    #[test]
    fn cutsets_cut_off_the_relaxation_but_not_the_optimum() {
        for seed in 0..8 {
            let (model, control) = (design(seed, seed % 2 == 1, seed % 4 >= 2), Control::default());
            // Flows in units of their own hide the network from the solve that the cuts are held against.
            let unit =
                |column: usize| if model.columns[column].cost == 0.0 { 1.0 + (column % 7) as f64 / 8.0 } else { 1.0 };
            let mut hidden = model.clone();
            hidden.rows.iter_mut().flat_map(|row| &mut row.entries).for_each(|entry| entry.1 *= unit(entry.0));
            let optimum = solve(&hidden, &Options::default()).unwrap().values;

            let mut relaxation = Relaxation::new(Problem::new(&model, 1e-6, &control).unwrap(), &control).unwrap();
            relaxation.solve(INFINITY).unwrap();
            let positions = locate(&relaxation, &Implications::new(&relaxation.problem));
            let mut generator = Generator::new(&relaxation, &positions);
            separate(&mut generator, &find_networks(&relaxation.problem), &mut Random::default(), 1_000_000);
            assert!(!generator.cuts.is_empty(), "seed {seed}");
            for cut in &generator.cuts {
                let level = |at: &dyn Fn(usize) -> f64| {
                    cut.entries.iter().map(|&(column, value)| value * at(column)).sum::<f64>()
                };
                assert!(level(&|column| relaxation.lp.values()[column]) > cut.limit, "seed {seed}");
                assert!(level(&|column| unit(column) * optimum[column]) <= cut.limit + 1e-5, "seed {seed}");
            }
        }
    }
}
