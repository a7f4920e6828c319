//! Runs one case.

use std::ffi::OsString;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::Receiver;
use std::time::Duration;

use anyhow::Context;

use super::cases::Case;
use super::difference::{MAX_SHOWN, difference};
use crate::console::complain;
use crate::gram::shared::group::{self, collect};
use crate::source::characters::one_line;
use crate::source::{Decoding, Source};

const MAX_OUTPUT: u64 = 64 << 20;

const MAX_STDERR: u64 = 4096;

const MAX_STDERR_LINES: usize = 3;

/// Why a case fails, if it does. As with the graders' scripts, the exit status does not count.
pub(super) fn judge(
    Case { input, expected }: &Case,
    command: &[OsString],
    limit: Duration,
) -> anyhow::Result<Option<String>> {
    let (stdin, wanted) = match (std::fs::File::open(input), Source::read(expected, Decoding::Clean)) {
        (Ok(stdin), Ok(wanted)) => (stdin, wanted.text),
        (Err(error), _) => return Ok(Some(format!("cannot read it: {error}"))),
        (_, Err(error)) => return Ok(Some(error.to_string())),
    };
    let mut child: Child = group::spawn(
        Command::new(&command[0])
            .args(&command[1..])
            .stdin(stdin)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped()),
    )
    .with_context(|| format!("cannot run {}", command[0].display()))?;
    let stdout: Receiver<Vec<u8>> = collect(child.stdout.take(), MAX_OUTPUT);
    let stderr: Receiver<Vec<u8>> = collect(child.stderr.take(), MAX_STDERR);
    let printed: Option<Vec<u8>> = stdout.recv_timeout(limit).ok();
    let signal: Option<String> = group::end(&mut child);
    let mut failure: String = match printed {
        None => format!("it ran past the time limit of {} s", limit.as_secs_f64()),
        Some(bytes) if bytes.len() as u64 == MAX_OUTPUT => {
            return Ok(Some("it printed more than the limit of 64 MiB".to_owned()));
        }
        Some(bytes) => {
            let text: String = Source::from_bytes(String::new(), bytes, Decoding::Clean)
                .map_or("(binary output)".to_owned(), |source| source.text);
            let Some(difference) = difference(&wanted, &text) else {
                if let Some(signal) = signal {
                    complain(&format!(
                        "note: {} passes, but was ended by a signal: {signal}\n",
                        input.display()
                    ));
                }
                return Ok(None);
            };
            difference
        }
    };
    // A crash, or what the program said, often tells why the output is wrong.
    if let Some(signal) = signal {
        failure += &format!("\n  it was ended by a signal: {signal}");
    }
    let said: Vec<u8> = stderr.recv_timeout(Duration::from_secs(1)).unwrap_or_default();
    for line in
        String::from_utf8_lossy(&said).lines().filter(|line| !line.trim().is_empty()).take(MAX_STDERR_LINES)
    {
        failure += &format!("\n  stderr: {}", one_line(line, MAX_SHOWN));
    }
    Ok(Some(failure))
}
