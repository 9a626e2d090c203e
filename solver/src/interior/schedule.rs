//! The order of a factorisation's work: stages, whose jobs each write one panel and read only finished ones.
//!
//! The pattern alone decides in which order a panel takes its updates, so the factors are the same on any number of
//! threads.

use std::ops::Range;

use super::panels::Panels;

/// A stage ends after this many multiplications, so that the control is polled in time.
const MAX_STAGE_PRODUCTS: usize = 500_000_000;

/// What an update costs beyond its multiplications, counted as more of them: in all, and for each entry changed.
const UPDATE_OVERHEAD: usize = 300;
const ENTRY_OVERHEAD: usize = 6;

/// What a finished panel subtracts from a later one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Update {
    pub(super) source: u32,
    target: u32,
    /// The source's rows from `first` on take part, and `count` of them are columns of the target.
    pub(super) first: u32,
    pub(super) count: u32,
}

#[derive(Debug)]
pub(super) struct Job {
    pub(super) target: usize,
    pub(super) updates: Range<usize>,
    /// Whether the target gets its entries of the matrix before the updates, and is factorised after them.
    pub(super) is_first: bool,
    pub(super) is_last: bool,
}

/// Jobs with rising targets, all of which come after the sources.
#[derive(Debug, Default)]
pub(super) struct Stage {
    pub(super) jobs: Vec<Job>,
    pub(super) products: usize,
}

#[derive(Debug)]
pub(super) struct Schedule {
    pub(super) updates: Vec<Update>,
    pub(super) stages: Vec<Stage>,
}

/// Every update, by the level of its source and then by its target.
fn list_updates(panels: &Panels) -> Vec<Update> {
    let mut updates = Vec::new();
    for (source, panel) in (0..).zip(&panels.list) {
        let owner = |row: &u32| panels.owners[*row as usize];
        let mut first = panel.width as u32;
        for rows in panels.rows(panel)[panel.width..].chunk_by(|a, b| owner(a) == owner(b)) {
            updates.push(Update { source, target: owner(&rows[0]), first, count: rows.len() as u32 });
            first += rows.len() as u32;
        }
    }
    let level = |update: &Update| panels.list[update.source as usize].level;
    updates.chunk_by_mut(|a, b| level(a) == level(b)).for_each(|level| level.sort_by_key(|update| update.target));
    updates
}

impl Schedule {
    pub(super) fn new(panels: &Panels) -> Self {
        let mut schedule = Self { updates: list_updates(panels), stages: vec![Stage::default()] };
        for target in (0..panels.list.len()).take_while(|&target| panels.list[target].level == 0) {
            schedule.push(Job { target, updates: 0..0, is_first: true, is_last: true }, 0, panels);
        }
        let mut pending = vec![0; panels.list.len()];
        schedule.updates.iter().for_each(|update| pending[update.target as usize] += 1);
        let (totals, mut level) = (pending.clone(), None);
        for index in 0..schedule.updates.len() {
            let Update { source, target, first, count } = schedule.updates[index];
            let (source, target) = (&panels.list[source as usize], target as usize);
            if level.replace(source.level) != Some(source.level) {
                schedule.stages.push(Stage::default());
            }
            let entries = (source.height() - first as usize) * count as usize;
            let is_first = pending[target] == totals[target];
            pending[target] -= 1;
            let job = Job { target, updates: index..index + 1, is_first, is_last: pending[target] == 0 };
            schedule.push(job, UPDATE_OVERHEAD + entries * (source.width + ENTRY_OVERHEAD), panels);
        }
        schedule
    }

    /// Adds a job to the latest stage, as a part of the one before it if they share their target.
    fn push(&mut self, job: Job, update_products: usize, panels: &Panels) {
        let (panel, stage) = (&panels.list[job.target], self.stages.last_mut().expect("there is always a stage"));
        stage.products += update_products + usize::from(job.is_last) * panel.values.len() * panel.width;
        match stage.jobs.last_mut() {
            Some(last) if last.target == job.target => {
                (last.updates.end, last.is_last) = (job.updates.end, job.is_last)
            }
            _ => stage.jobs.push(job),
        }
        if stage.products > MAX_STAGE_PRODUCTS {
            self.stages.push(Stage::default());
        }
    }
}
