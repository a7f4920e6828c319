//! Work on many functions at once, with results that do not depend on the schedule.

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Less work than this, counted in quads, is done before a thread would have started.
const WORTH_THREADS: usize = 8000;

thread_local! {
    /// The caller works too, which saves a thread and its heap. `None` where no thread can be
    /// started, which would make rayon's global pool panic.
    static POOL: Option<ThreadPool> = ThreadPoolBuilder::new().use_current_thread().build().ok();
}

/// `items.iter().map(work)`, on every core. `cost` estimates the work for an item, in quads.
pub fn map<T: Sync, R: Send>(
    items: &[T],
    cost: impl Fn(&T) -> usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let in_turn = || items.iter().map(&work).collect();
    if items.len() < 2 || items.iter().map(&cost).sum::<usize>() < WORTH_THREADS {
        return in_turn();
    }
    // The largest goes first. It is often `main`, at the end, which one core would be left to do alone.
    let largest: usize = (0..items.len()).max_by_key(|&at| cost(&items[at])).unwrap_or(0);
    let (before, rest): (&[T], &[T]) = items.split_at(largest);
    POOL.with(|pool| {
        let Some(pool) = pool else { return in_turn() };
        // Functions differ widely in size, so each is a job of its own.
        let mut results: Vec<R> =
            pool.install(|| rest.par_iter().chain(before).with_max_len(1).map(&work).collect());
        results.rotate_right(largest);
        results
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_keep_their_order_wherever_the_largest_is() {
        let items: Vec<usize> = (0..50).collect();
        for largest in [0, 1, 20, 49] {
            assert_eq!(
                super::map(&items, |&item| if item == largest { 9000 } else { 1 }, |&item| item),
                items
            );
        }
    }
}
