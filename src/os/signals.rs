//! Holds back Ctrl-C and its like while a file is half written. Only Unix has this.

use std::sync::Mutex;
use std::sync::atomic::{AtomicI32, Ordering};

static PENDING: AtomicI32 = AtomicI32::new(0);
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

extern "C" fn remember(signal: libc::c_int) {
    // Past the limit on file size the write fails too, and that error is reported instead.
    if signal != libc::SIGXFSZ {
        PENDING.store(signal, Ordering::Relaxed);
    }
}

/// Runs `work` to its end, and only then acts on a signal that would have ended the process.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    let _turn = ONE_AT_A_TIME.lock();
    let handler = remember as extern "C" fn(libc::c_int) as libc::sighandler_t;
    let signals: [libc::c_int; 5] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT, libc::SIGXFSZ];
    // SAFETY: the handler only stores to an atomic, which a signal handler may do.
    let before: [(libc::c_int, libc::sighandler_t); 5] =
        signals.map(|signal| (signal, unsafe { libc::signal(signal, handler) }));
    let result: T = work();
    // SAFETY: each disposition is one that `signal` returned above; `raise` has no precondition.
    unsafe {
        for (signal, disposition) in before {
            libc::signal(signal, disposition);
        }
        match PENDING.swap(0, Ordering::Relaxed) {
            0 => 0,
            signal => libc::raise(signal),
        };
    }
    result
}
