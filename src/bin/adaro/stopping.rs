//! The limits, Ctrl-C and SIGTERM, from the first byte that is read to the last that is written.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, process, thread};

use adaro::{Control, Stop};
use adaro_solver::io::is_standard_stream;

use crate::arguments::Limits;
use crate::exit::Exit;

/// A second Ctrl-C ends the process, but not this soon after the first: some launchers deliver one signal twice.
const REPEATED_SIGNAL: Duration = Duration::from_secs(1);
/// How often a wait for the reader looks at the clock and for Ctrl-C.
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// Reading gets this long under any time limit, so that a small file's faults are reported even with a limit of 0.
const LEAST_READING_TIME: Duration = Duration::from_millis(200);
/// A plain file of this many bytes is read in a few milliseconds.
const SMALL_FILE: u64 = 256 << 10;
/// The first byte of a gzipped file, which no text begins with.
const GZIP_START: u8 = 0x1f;
/// How long after Ctrl-C a reader of our output may keep us waiting.
const LAST_WRITING_TIME: Duration = Duration::from_millis(300);

static FIRST_SIGNAL: OnceLock<Instant> = OnceLock::new();
static IS_WRITING_TO_STREAM: AtomicBool = AtomicBool::new(false);

/// The limits of one run, which count from its start.
pub(crate) struct Watch {
    started: Instant,
    pub(crate) control: Control,
}

impl Watch {
    pub(crate) fn start(limits: &Limits) -> Self {
        // If no handler can be set, Ctrl-C ends the process as usual.
        let _ = ctrlc::set_handler(|| on_signal(Exit::Abandoned));
        #[cfg(unix)]
        let _ = catch_termination();
        let control = Control::default().with_check(|| FIRST_SIGNAL.get().map(|_| Stop::Interrupted));
        let control = if let Some(limit) = limits.time_limit { control.with_time_limit(limit) } else { control };
        let control = if let Some(bytes) = limits.memory_limit { control.with_memory_limit(bytes) } else { control };
        Self { started: Instant::now(), control }
    }

    /// Runs `read` on a thread of its own, which is left behind on a stop: a read from a stalled pipe cannot be polled.
    /// Small `files` are spared the thread, which would be a tenth of their whole run.
    pub(crate) fn read<T: Send + 'static>(
        &self,
        files: &[PathBuf],
        read: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Stop> {
        if files.iter().all(|path| is_quick_to_read(path)) {
            return Ok(read());
        }
        let (sender, receiver) = mpsc::channel();
        let reader = thread::spawn(move || drop(sender.send(read())));
        loop {
            match (receiver.recv_timeout(POLL_INTERVAL), self.control.poll()) {
                (Ok(outcome), _) => return Ok(outcome),
                (Err(RecvTimeoutError::Disconnected), _) => {
                    panic::resume_unwind(reader.join().expect_err("a reader sends unless it panics"))
                }
                (_, Err(Stop::TimeLimit)) if self.started.elapsed() < LEAST_READING_TIME => {}
                (_, verdict) => verdict?,
            }
        }
    }
}

fn is_quick_to_read(path: &Path) -> bool {
    let mut first = [0];
    !is_standard_stream(path)
        && path.metadata().is_ok_and(|file| file.is_file() && file.len() <= SMALL_FILE)
        && File::open(path).and_then(|mut file| file.read_exact(&mut first)).is_ok()
        && first != [GZIP_START]
}

/// Runs a write that lasts for as long as the other end of a pipe likes. Ctrl-C gives it up, and ends the process.
pub(crate) fn unless_interrupted<T>(write: impl FnOnce() -> T) -> T {
    IS_WRITING_TO_STREAM.store(true, Ordering::Relaxed);
    let outcome = write();
    IS_WRITING_TO_STREAM.store(false, Ordering::Relaxed);
    outcome
}

/// Treats SIGTERM, which cluster schedulers send, as Ctrl-C. `ctrlc` can do so only along with SIGHUP, which would undo
/// `nohup`.
#[cfg(unix)]
fn catch_termination() -> std::io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])?;
    thread::Builder::new().spawn(move || signals.forever().for_each(|_| on_signal(Exit::Terminated))).map(drop)
}

/// The handler has a thread to itself, so it may wait. `exit` is the code if the process has to end with no result.
fn on_signal(exit: Exit) {
    let is_writing = || IS_WRITING_TO_STREAM.load(Ordering::Relaxed);
    let is_repeated = FIRST_SIGNAL.get_or_init(Instant::now).elapsed() > REPEATED_SIGNAL;
    let stays_blocked = || {
        thread::sleep(LAST_WRITING_TIME);
        is_writing()
    };
    if is_repeated || is_writing() && stays_blocked() {
        process::exit(exit as i32);
    }
}
