//! Independent jobs on rayon's current pool, or one after the other without the feature `parallel`.

#[cfg(feature = "parallel")]
use crate::pool::Pool;

/// Runs `own` on this thread and `work` on every job, using at most `threads` at once; 0 is as many as the pool has.
/// The results are in the order of the jobs.
pub(crate) fn run_beside<A, J: Send, R: Send>(
    threads: usize,
    own: impl FnOnce() -> A,
    jobs: Vec<J>,
    work: impl Fn(J) -> R + Sync,
) -> (A, Vec<R>) {
    match threads {
        #[cfg(feature = "parallel")]
        0 | 2.. => run_on_pool(threads, own, jobs, work),
        _ => (own(), jobs.into_iter().map(work).collect()),
    }
}

/// How many threads can run at once, if at most `threads` may; 0 is as many as the pool has.
#[cfg(feature = "interior")]
pub(crate) fn available(threads: usize) -> usize {
    match threads {
        #[cfg(feature = "parallel")]
        0 => Pool::usable().size(),
        #[cfg(feature = "parallel")]
        2.. => threads.min(Pool::usable().size()),
        _ => 1,
    }
}

/// Runs `work` on every job, on one thread for each of the `spaces`, which it gets as working memory.
#[cfg(feature = "interior")]
pub(crate) fn share<S: Send, J>(
    spaces: &mut [S],
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(&mut S, J) + Sync,
) {
    if let [space] = spaces {
        return jobs.for_each(|job| work(space, job));
    }
    let queue = std::sync::Mutex::new(jobs);
    let drain = |space: &mut S| std::iter::from_fn(|| queue.lock().ok()?.next()).for_each(|job| work(space, job));
    run_beside(spaces.len(), || (), spaces.iter_mut().collect(), drain);
}

#[cfg(feature = "parallel")]
fn run_on_pool<A, J: Send, R: Send>(
    threads: usize,
    own: impl FnOnce() -> A,
    jobs: Vec<J>,
    work: impl Fn(J) -> R + Sync,
) -> (A, Vec<R>) {
    use std::sync::Mutex;

    let pool = Pool::usable();
    let threads = if threads == 0 { pool.size() } else { threads };
    let mut results: Vec<Option<R>> = jobs.iter().map(|_| None).collect();
    let others = (threads - 1).min(jobs.len());
    let queue = Mutex::new(jobs.into_iter().zip(&mut results));
    let next = || queue.lock().ok()?.next();
    let drain = || std::iter::from_fn(next).for_each(|(job, result)| *result = Some(work(job)));
    let own_result = pool.with_helpers(others, &drain, || {
        let own_result = own();
        drain();
        own_result
    });
    drop(queue);
    (own_result, results.into_iter().flatten().collect())
}
