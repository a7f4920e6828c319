//! Work on many functions at once, with results that do not depend on the schedule.

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Below this cost, counted in quads, starting threads takes longer than the work.
const MIN_PARALLEL_COST: usize = 8000;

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
    let sequentially = || items.iter().map(&work).collect();
    if items.len() < 2 || items.iter().map(&cost).sum::<usize>() < MIN_PARALLEL_COST {
        return sequentially();
    }
    // The largest goes first. It is often `main`, which comes last and would leave the other cores idle.
    let largest: usize = (0..items.len()).max_by_key(|&at| cost(&items[at])).unwrap_or(0);
    let (before, rest): (&[T], &[T]) = items.split_at(largest);
    POOL.with(|pool| {
        let Some(pool) = pool else { return sequentially() };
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
