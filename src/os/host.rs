//! This process: its start, its stack and its clock, and how it becomes another program.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::Command;
pub use std::process::ExitCode;
use std::time::Duration;

use super::{signals, system};

/// It is faster for many small nodes. It is C, so other hosts do without, and need no C compiler for it.
#[cfg(target_os = "linux")]
pub use mimalloc::MiMalloc as Allocator;
#[cfg(not(target_os = "linux"))]
pub use std::alloc::System as Allocator;

/// The body of each `main`. `run` takes the command line, and gives the exit status.
pub fn main(run: fn(Vec<OsString>) -> u8) -> ExitCode {
    signals::allow_deferring();
    // A console of Windows shows colours only when it is asked to.
    #[cfg(windows)]
    anstyle_query::windows::enable_ansi_colors();
    ExitCode::from(with_large_stack(|| run(std::env::args_os().collect())))
}

/// Runs a job on a stack that is large enough for any input within the limits. WebAssembly cannot switch
/// stacks, so there the linker must give it one.
pub fn with_large_stack<T>(job: impl FnOnce() -> T) -> T {
    // Only the part that is used takes memory, and switching stacks costs less than starting a thread.
    #[cfg(not(target_family = "wasm"))]
    if let Ok(stack) = corosensei::stack::DefaultStack::new(512 << 20) {
        return corosensei::on_stack(stack, job);
    }
    job()
}

/// Starts a thread with a large stack, which is never joined. Fails for files in memory, which belong to
/// one thread.
pub fn in_background(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    require_native()?;
    std::thread::Builder::new().spawn(|| with_large_stack(work)).map(drop)
}

pub fn sleep(duration: Duration) {
    std::thread::sleep(duration);
}

/// Whether a program of this name is on PATH.
pub fn is_installed(name: &str) -> bool {
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let path: OsString = system().variable("PATH").unwrap_or("/usr/bin:/bin".into());
    std::env::split_paths(&path).any(|folder| system().is_file(&folder.join(&file)))
}

/// Whether C compilers here make Windows programs, which have no `-fPIC` and no weak definitions.
pub const LINKS_AS_WINDOWS: bool = cfg!(windows);

/// What a user of this host does to get C and C++ compilers, and make.
pub const HOW_TO_GET_COMPILERS: &str = cfg_select! {
    windows => "install MSYS2 and run `pacman -S make mingw-w64-ucrt-x86_64-gcc`, or use a Developer Command Prompt of Visual Studio",
    target_os = "macos" => "run `xcode-select --install`",
    _ => "install gcc, g++ and make, as with `sudo apt install build-essential`",
};

/// The path of the running program.
pub fn this_program() -> io::Result<PathBuf> {
    require_native()?;
    // macOS gives the path by which it was called, which may be a link.
    let path: PathBuf = std::env::current_exe()?;
    Ok(system().real_path(&path).unwrap_or(path))
}

/// Fails while the files are in memory.
pub fn require_native() -> io::Result<()> {
    if system().is_native() {
        return Ok(());
    }
    Err(io::Error::new(io::ErrorKind::Unsupported, "files in memory are out of reach of other programs"))
}

/// Hands the terminal over to a command, and gives its exit status. Where it can, the command takes this
/// process's place, so that it also gets the signals.
pub fn hand_over(mut command: Command) -> io::Result<u8> {
    require_native()?;
    cfg_select! {
        unix => Err(std::os::unix::process::CommandExt::exec(&mut command)),
        _ => Ok(command.status()?.code().map_or(1, |code| u8::try_from(code).unwrap_or(u8::MAX))),
    }
}

/// Whether the executables that the compilers write can run here.
pub const RUNS_OUR_EXECUTABLES: bool = cfg!(all(target_arch = "x86_64", target_os = "linux"));

/// Replaces this process by an executable. It runs from memory, so that no file is left behind. Returns
/// only if the system does not allow that.
pub fn become_executable(executable: &[u8]) -> io::Error {
    cfg_select! {
        target_os = "linux" => {
            let file = match file_without_name(executable) {
                Ok(file) => file,
                Err(error) => return error,
            };
            let mut command = Command::new(format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&file)));
            std::os::unix::process::CommandExt::exec(&mut command)
        }
        _ => io::Error::other(format!("these {} bytes are for Linux", executable.len())),
    }
}

/// A file with these contents, open at its start, that no path leads to.
pub(super) fn file_without_name(contents: &[u8]) -> io::Result<std::fs::File> {
    use std::io::{Seek, Write};
    let mut file: std::fs::File = cfg_select! {
        target_os = "linux" => rustix::fs::memfd_create(c"gramkit", rustix::fs::MemfdFlags::CLOEXEC).map_or_else(|_| tempfile::tempfile(), |file| Ok(file.into()))?,
        _ => tempfile::tempfile()?,
    };
    file.write_all(contents)?;
    file.rewind()?;
    Ok(file)
}

/// Ends this process at once, from any thread.
pub fn exit(status: u8) -> ! {
    std::process::exit(status.into())
}
