//! A user's program runs in a process group of its own, so that whatever it starts ends with it.

use std::io::Read;
use std::process::{Child, Command, ExitStatus};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

pub fn spawn(command: &mut Command) -> std::io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    // Outside the terminal's group it gets no Ctrl-C, so it is tied to this process instead.
    // SAFETY: `prctl` is a plain system call, which is allowed between fork and exec.
    #[cfg(target_os = "linux")]
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    command.spawn()
}

/// Waits for it to end by itself. `None` if it has not done so in time.
pub fn wait(child: &mut Child, limit: Duration) -> Option<ExitStatus> {
    let start = Instant::now();
    loop {
        match child.try_wait() {
            Ok(None) if start.elapsed() < limit => {
                std::thread::sleep(Duration::from_micros(200) + start.elapsed() / 20);
            }
            outcome => return outcome.ok().flatten(),
        }
    }
}

/// Returns the signal that had ended it already, if one had.
pub fn end(child: &mut Child) -> Option<String> {
    // SAFETY: this is a plain system call. The id is not given out again while the group has a member.
    #[cfg(unix)]
    unsafe {
        libc::kill(-(child.id() as libc::pid_t), libc::SIGKILL);
    }
    _ = child.kill();
    child.wait().ok().and_then(crash)
}

#[cfg(unix)]
fn crash(status: ExitStatus) -> Option<String> {
    std::os::unix::process::ExitStatusExt::signal(&status).filter(|&it| it != libc::SIGKILL).map(signal_name)
}

pub fn signal_name(signal: i32) -> String {
    match signal {
        libc::SIGSEGV => "segmentation fault".to_owned(),
        libc::SIGABRT => "abort".to_owned(),
        libc::SIGFPE => "arithmetic error".to_owned(),
        other => format!("number {other}"),
    }
}

#[cfg(not(unix))]
fn crash(_: ExitStatus) -> Option<String> {
    None
}

/// Reads a stream in the background, until it ends or has given `limit` bytes.
pub fn collect(stream: Option<impl Read + Send + 'static>, limit: u64) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes: Vec<u8> = Vec::new();
        let mut stream = stream?;
        _ = stream.by_ref().take(limit).read_to_end(&mut bytes);
        _ = sender.send(bytes);
        // The rest is thrown away, so that the program does not wait for a reader.
        std::io::copy(&mut stream, &mut std::io::sink()).ok()
    });
    receiver
}

/// Reads a time limit from the command line.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration: Option<Duration> =
        text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| (1..=86_400_000).contains(&duration.as_millis()))
        .ok_or("give a number of seconds, from 0.001 to a day".to_owned())
}
