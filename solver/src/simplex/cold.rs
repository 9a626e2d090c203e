//! A solve with a choice of algorithm.

use super::solver::Simplex;
use super::status::{LpAlgorithm, LpStatus};

impl Simplex {
    /// Like [`solve`](Self::solve), but free to replace the basis by one from the interior-point method.
    ///
    /// This suits a large LP that has no good basis yet. With [`LpAlgorithm::Auto`], a solve that the simplex ends
    /// quickly costs nothing more. The iteration limit does not interrupt the interior-point method or the crossover.
    #[cfg_attr(not(feature = "interior"), expect(unused_variables))]
    pub fn solve_with(&mut self, algorithm: LpAlgorithm) -> LpStatus {
        let first_iteration = self.vertex.iterations;
        #[cfg(feature = "interior")]
        if algorithm != LpAlgorithm::Simplex
            && let Some(status) = self.race(algorithm, first_iteration)
        {
            self.report.status = Some(status);
            return status;
        }
        self.solve_until(first_iteration, u64::MAX)
    }
}
