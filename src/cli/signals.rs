//! Ctrl-C and requests to terminate.
//!
//! A signal raises the interrupt, so that a child process is ended and long work can show what it
//! has. The main thread only watches: it ends the process if the command does not stop in time.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::interrupt::Interrupt;

/// How often the main thread looks for a signal.
const TICK: Duration = Duration::from_millis(25);

/// How long a command may go on after a signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Patience {
    /// It has nothing to show, and needs only the time to end its child processes.
    #[default]
    None,
    /// After Ctrl-C it shows what it has, if it can within a second.
    Brief,
    /// It outlives Ctrl-C.
    Interactive,
    /// Whatever the signal, it gives its summary and saves its findings.
    Campaign,
}

#[derive(Clone)]
pub struct Signals {
    pub interrupt: Interrupt,
    received: Arc<AtomicUsize>,
    patience: Arc<Mutex<Patience>>,
}

impl Signals {
    /// While the interrupt is raised, another Ctrl-C ends the process at once.
    pub fn catch() -> Signals {
        let (interrupt, received) = (Interrupt::new(), Arc::<AtomicUsize>::default());
        let raised = interrupt.flag().unwrap_or_default();
        // If a handler cannot be set, the signal still stops the work, by ending the process.
        let _ = flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, raised.clone());
        // Under `nohup` there is no terminal, and a hang-up must stay ignored.
        let hang_up = HANG_UP.filter(|_| std::io::stderr().is_terminal());
        for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up) {
            let _ = flag::register(signal, raised.clone());
            let _ = flag::register_usize(signal, received.clone(), signal as usize);
        }
        Signals { interrupt, received, patience: Arc::default() }
    }

    pub fn allow(&self, patience: Patience) {
        let mut current = self.patience.lock().unwrap_or_else(PoisonError::into_inner);
        *current = patience.max(*current);
    }

    /// Waits until the sender of `running` is dropped, or ends the process as the signal would have.
    pub fn watch(&self, running: &mpsc::Receiver<()>) {
        let mut since = None;
        while running.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
            let signal @ 1.. = self.received.load(Ordering::Relaxed) as i32 else { continue };
            let waited = since.get_or_insert_with(Instant::now).elapsed();
            if waited >= self.grace(signal) {
                let _ = low_level::emulate_default_handler(signal);
            }
        }
    }

    fn grace(&self, signal: i32) -> Duration {
        match (*self.patience.lock().unwrap_or_else(PoisonError::into_inner), signal) {
            (Patience::Campaign, _) | (Patience::Interactive, SIGINT) => Duration::MAX,
            (Patience::Brief, SIGINT) => Duration::from_millis(900),
            _ => 2 * TICK,
        }
    }
}

#[cfg(unix)]
const HANG_UP: Option<i32> = Some(signal_hook::consts::SIGHUP);
#[cfg(not(unix))]
const HANG_UP: Option<i32> = None;
