//! Children on Windows, where a job object holds a program and all that it starts.

use std::io::{self, PipeReader};
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::{self, HANDLE};
use windows_sys::Win32::System::JobObjects as job;
use windows_sys::Win32::System::Pipes::PeekNamedPipe;
use windows_sys::Win32::System::ProcessStatus as status;
use windows_sys::Win32::System::Threading as threading;

use super::ProcessEnd;

#[link(name = "ntdll", kind = "raw-dylib")]
unsafe extern "system" {
    /// `Child` does not lend its first thread, which `ResumeThread` would need.
    fn NtResumeProcess(process: HANDLE) -> i32;
}

pub struct Group {
    pub leader: Child,
    /// Closing it kills every member, also when this process is killed.
    job: OwnedHandle,
}

impl Group {
    pub fn start(command: &mut Command) -> io::Result<Group> {
        let mut limits = job::JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        // The second flag keeps a crash from opening a dialogue, and waiting for a click.
        limits.BasicLimitInformation.LimitFlags =
            job::JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | job::JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
        // SAFETY: the new handle has no other owner, the child's is open while `leader` lives, and `limits`
        // has the stated size.
        unsafe {
            let handle: HANDLE = job::CreateJobObjectW(null(), null());
            if handle.is_null() {
                return Err(io::Error::last_os_error());
            }
            let job = OwnedHandle::from_raw_handle(handle);
            let (class, size) = (job::JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
            job::SetInformationJobObject(handle, class, (&raw const limits).cast(), size);
            // It runs only once it is in the job, or else its first child could escape.
            let leader: Child = command.creation_flags(threading::CREATE_SUSPENDED).spawn()?;
            job::AssignProcessToJobObject(handle, leader.as_raw_handle());
            NtResumeProcess(leader.as_raw_handle());
            Ok(Group { leader, job })
        }
    }

    /// The most bytes that its processes have had committed at once.
    pub fn memory(&self) -> u64 {
        let mut usage = job::JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        let (class, size) = (job::JobObjectExtendedLimitInformation, size_of_val(&usage) as u32);
        // Wine keeps no count for a job, but has one for a process.
        let mut own = status::PROCESS_MEMORY_COUNTERS::default();
        // SAFETY: both handles are open, and each struct has the stated size.
        unsafe {
            job::QueryInformationJobObject(
                self.job.as_raw_handle(),
                class,
                (&raw mut usage).cast(),
                size,
                null_mut(),
            );
            status::K32GetProcessMemoryInfo(self.leader.as_raw_handle(), &mut own, size_of_val(&own) as u32);
        }
        usage.PeakJobMemoryUsed.max(own.WorkingSetSize) as u64
    }

    pub fn kill(mut self) {
        drop(self.job);
        _ = self.leader.kill();
        _ = self.leader.wait();
    }
}

/// Which of two pipes can be read without waiting, once one can or `timeout` is over. Windows cannot wait
/// for such a pipe, so this looks at both every millisecond.
pub fn readable(pipes: [Option<&PipeReader>; 2], timeout: Duration) -> [bool; 2] {
    let is_ready = |pipe: &PipeReader| -> bool {
        let mut waiting: u32 = 0;
        // SAFETY: the handle is open, and the only pointer is to `waiting`.
        let is_open = unsafe {
            PeekNamedPipe(pipe.as_raw_handle(), null_mut(), 0, null_mut(), &mut waiting, null_mut())
        };
        is_open == 0 || waiting > 0
    };
    let start = Instant::now();
    loop {
        let ready: [bool; 2] = pipes.map(|pipe| pipe.is_some_and(is_ready));
        if ready.contains(&true) || start.elapsed() >= timeout {
            return ready;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// A fault becomes the exit status, as a code whose highest two bits are set.
pub fn interpret(status: ExitStatus) -> ProcessEnd {
    ProcessEnd::Crash(match status.code().unwrap_or(1) {
        Foundation::STATUS_ACCESS_VIOLATION | Foundation::STATUS_STACK_OVERFLOW => {
            "segmentation fault".to_owned()
        }
        Foundation::STATUS_INTEGER_DIVIDE_BY_ZERO | Foundation::STATUS_INTEGER_OVERFLOW => {
            "arithmetic error".to_owned()
        }
        Foundation::STATUS_STACK_BUFFER_OVERRUN => "abort".to_owned(),
        code if code as u32 >> 16 == 0xc000 => format!("code {code:#x}"),
        code => return ProcessEnd::Exit(code),
    })
}

pub fn has_ended(id: u32) -> bool {
    // SAFETY: the handle is used only if it is one, and is then closed.
    unsafe {
        let process: HANDLE = threading::OpenProcess(threading::PROCESS_SYNCHRONIZE, 0, id);
        if process.is_null() {
            return Foundation::GetLastError() == Foundation::ERROR_INVALID_PARAMETER;
        }
        let process = OwnedHandle::from_raw_handle(process);
        threading::WaitForSingleObject(process.as_raw_handle(), 0) == Foundation::WAIT_OBJECT_0
    }
}

/// No process can leave its job.
pub fn without_orphans<T>(work: impl FnOnce() -> T) -> T {
    work()
}
