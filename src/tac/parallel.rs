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

/// `items.iter().map(work)`, on every core. `size` estimates the whole job in quads.
pub fn map<T: Sync, R: Send>(items: &[T], size: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let in_turn = || items.iter().map(&work).collect();
    if size < WORTH_THREADS || items.len() < 2 {
        return in_turn();
    }
    POOL.with(|pool| match pool {
        // Functions differ widely in size, so each is a job of its own.
        Some(pool) => pool.install(|| items.par_iter().with_max_len(1).map(&work).collect()),
        None => in_turn(),
    })
}
