//! Work on many functions at once, with results that do not depend on the schedule.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Less work than this, counted in quads, is done before a thread would have started.
const WORTH_A_THREAD: usize = 4000;

/// `items.iter().map(work)`, on every core. `size` estimates the whole job in quads.
pub fn map<T: Sync, R: Send>(items: &[T], size: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let wanted: usize = (size / WORTH_A_THREAD).min(items.len());
    if wanted < 2 {
        return items.iter().map(work).collect();
    }
    let threads: usize = std::thread::available_parallelism().map_or(1, usize::from).min(wanted);
    let next: AtomicUsize = AtomicUsize::new(0);
    let worker = || -> Vec<(usize, R)> {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        claimed.map_while(|index| Some((index, work(items.get(index)?)))).collect()
    };
    let mut results: Vec<(usize, R)> = std::thread::scope(|scope| {
        // A thread that cannot be started only leaves more to the others.
        let helpers: Vec<_> = (1..threads)
            .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, worker).ok())
            .collect();
        let mut results: Vec<(usize, R)> = worker();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
