//! The branch-and-bound loop: which node comes next, and when to stop.

use super::history::Interruption;
use super::state::Search;
use crate::Stop;
use crate::mip::domain::Mark;
use crate::mip::tree::Node;

impl Search<'_, '_, '_> {
    /// Works on nodes until none is open, an epoch is due, or this search's turn in one is over.
    pub(super) fn explore(&mut self) -> Result<(), Interruption> {
        let mut next = self.select()?;
        while let Some(node) = next {
            // The root makes its changes permanent, which leaves no other mark valid.
            let parent = if node.depth == 0 { Mark::default() } else { self.relaxation.domain.mark() };
            next = match self.visit(&node) {
                Ok(Some(child)) => Some(child),
                Ok(None) => self.select()?,
                Err(interruption) if self.is_growing() => {
                    self.tree.push(Node { bound: self.current_bound, ..node }, parent);
                    self.tree.pop_nearby(&mut self.relaxation.domain, None);
                    return Err(interruption);
                }
                Err(interruption) => return Err(interruption),
            };
        }
        Ok(())
    }

    /// Works on a node if the limits allow, and returns the child to go on with.
    fn visit(&mut self, node: &Node) -> Result<Option<Node>, Interruption> {
        self.current_bound = node.bound;
        self.check_limits()?;
        self.report_progress()?;
        if self.incumbent.options().node_limit.is_some_and(|limit| self.effort().nodes >= limit) {
            return Err(Stop::MethodLimit.into());
        }
        self.nodes += 1;
        self.plunge_length += 1;
        self.process(node)
    }

    /// Moves the LP to a node's parent, and sheds the rows that have long been slack.
    fn move_lp_to(&mut self, node: &Node) {
        if let Some(basis) = &node.basis {
            self.relaxation.load_basis(basis);
        }
        self.relaxation.rows.remove_old(&mut self.relaxation.lp);
    }

    /// Picks the next open node, and moves the domain and the LP to its parent.
    fn select(&mut self) -> Result<Option<Node>, Interruption> {
        let threshold =
            self.plunge_threshold().filter(|_| !self.is_root_due() && !self.is_heuristic_due() && !self.is_turn_over());
        while let Some(node) = self.tree.pop_nearby(&mut self.relaxation.domain, threshold) {
            if !self.prune(node.bound) {
                self.move_lp_to(&node);
                return Ok(Some(node));
            }
        }
        (self.plunge_length, self.current_bound) = (0, f64::INFINITY);
        while self.tree.len() > 0 && !(self.is_growing() && self.incumbent.is_proved_by(self.tree.open_bound())) {
            if !self.root.enter(self.relaxation, self.incumbent.limit()) {
                self.tree.clear();
            } else if self.is_root_due() {
                self.revisit_root()?;
            }
            if self.is_turn_over() || self.is_epoch_due() {
                break;
            }
            let Some((node, path)) = self.tree.pop_best() else { break };
            if self.prune(node.bound) {
                self.tree.clear();
            } else if self.relaxation.domain.follow(&path) {
                self.move_lp_to(&node);
                return Ok(Some(node));
            }
        }
        Ok(None)
    }
}
