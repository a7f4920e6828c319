//! Holds back Ctrl-C and its like while there is something to clean up: half a file, or a running child.

use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering::SeqCst};

/// Whether this is one of gramkit's own programs. A user of the library keeps its signals to itself.
static IS_ALLOWED: AtomicBool = AtomicBool::new(false);
/// How many calls of `deferred` are under way, on all threads.
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
/// The signal that waits for them to end, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

pub fn allow_deferring() {
    IS_ALLOWED.store(true, SeqCst);
}

/// Runs `work` to its end, and only then acts on a signal that would have ended the process. Long work
/// should stop early once it `is_interrupted`.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    DEFERRALS.fetch_add(1, SeqCst);
    if IS_ALLOWED.swap(false, SeqCst) {
        handlers::install();
    }
    let result: T = work();
    if DEFERRALS.fetch_sub(1, SeqCst) == 1 && is_interrupted() {
        handlers::end_process(PENDING.load(SeqCst));
    }
    result
}

/// Acts as if SIGTERM had come.
#[cfg(all(programs, unix))]
pub fn interrupt() {
    PENDING.store(libc::SIGTERM, SeqCst);
}

pub fn is_interrupted() -> bool {
    PENDING.load(SeqCst) != 0
}

#[cfg(all(programs, any(unix, windows)))]
mod handlers {
    use signal_hook::consts::signal::*;
    use signal_hook::low_level;

    use super::{DEFERRALS, PENDING, SeqCst};

    const SIGNALS: &[i32] = cfg_select! {
        unix => &[SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ],
        windows => &[SIGINT, SIGTERM, SIGBREAK],
    };

    pub fn install() {
        for &signal in SIGNALS {
            // SAFETY: `sigaction` only fills in the struct, for which zeros are valid. `handle` uses only
            // atomics and `emulate_default_handler`, as a signal handler may.
            unsafe {
                // What the caller has us ignore, as `nohup` does, stays ignored.
                #[cfg(unix)]
                {
                    let mut before: libc::sigaction = std::mem::zeroed();
                    libc::sigaction(signal, std::ptr::null(), &mut before);
                    if before.sa_sigaction == libc::SIG_IGN {
                        continue;
                    }
                }
                _ = low_level::register(signal, move || handle(signal));
            }
        }
    }

    fn handle(signal: i32) {
        // Past the limit on file size the write fails too, and that error is reported instead.
        #[cfg(unix)]
        if signal == SIGXFSZ {
            return;
        }
        PENDING.store(signal, SeqCst);
        if DEFERRALS.load(SeqCst) == 0 {
            end_process(signal);
        }
    }

    pub fn end_process(signal: i32) {
        _ = low_level::emulate_default_handler(signal);
    }
}

#[cfg(not(all(programs, any(unix, windows))))]
mod handlers {
    pub fn install() {}

    pub fn end_process(_: i32) {}
}
