//! A way to stop long work from outside: by Ctrl-C, or at a deadline.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// Trees are walked by recursion, and may be thousands deep.
pub const STACK_BYTES: usize = 256 << 20;

/// How long [`Interrupt::enforce`] lets work wind down by itself.
const GRACE: Duration = Duration::from_millis(300);

/// Tells long work when to stop. Copies share one flag, and the default is never due.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    flag: Option<Arc<AtomicBool>>,
    deadline: Option<Instant>,
    /// A deadline for tests, which needs no clock: how many more times `is_due` says no.
    countdown: Option<Arc<AtomicU64>>,
}

impl Interrupt {
    /// One that [`Interrupt::raise`] can make due.
    pub fn new() -> Interrupt {
        Interrupt { flag: Some(Arc::default()), ..Interrupt::default() }
    }

    /// One whose deadline passes once it has been asked so many times.
    #[cfg(test)]
    pub(crate) fn after_polls(polls: u64) -> Interrupt {
        Interrupt { countdown: Some(Arc::new(polls.into())), ..Interrupt::default() }
    }

    /// The same flag, also due from `deadline` on.
    pub fn until(&self, deadline: Instant) -> Interrupt {
        let deadline = self.deadline.map_or(deadline, |earlier| earlier.min(deadline));
        Interrupt { deadline: Some(deadline), ..self.clone() }
    }

    /// The same flag, also due once `time` has passed.
    pub fn within(&self, time: Duration) -> Interrupt {
        Instant::now().checked_add(time).map_or_else(|| self.clone(), |end| self.until(end))
    }

    /// For a signal handler to raise.
    pub(crate) fn flag(&self) -> Option<Arc<AtomicBool>> {
        self.flag.clone()
    }

    /// Asks the work to stop. Any thread may call this.
    pub fn raise(&self) {
        self.set(true);
    }

    /// Takes back [`Interrupt::raise`].
    pub fn clear(&self) {
        self.set(false);
    }

    fn set(&self, raised: bool) {
        if let Some(flag) = &self.flag {
            flag.store(raised, Ordering::Relaxed);
        }
    }

    /// Whether someone asked to stop, as with Ctrl-C. A deadline does not count.
    pub fn is_raised(&self) -> bool {
        self.flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Whether to stop. With a deadline this reads the clock, so a hot loop asks only now and then.
    pub fn is_due(&self) -> bool {
        let count_down = |left: &Arc<AtomicU64>| {
            left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1))
        };
        self.is_raised()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.countdown.as_ref().is_some_and(|left| count_down(left).is_err())
    }

    /// The result of `work`, or `None` if it is still going a moment after this became due.
    ///
    /// This is for steps that cannot ask [`Interrupt::is_due`], such as another crate's parser.
    /// The work runs on a thread of its own, which is left to end by itself.
    pub(crate) fn enforce<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> std::io::Result<Option<T>> {
        let (sender, result) = mpsc::channel();
        let worker = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || drop(sender.send(work())))?;
        loop {
            let is_due = self.is_due();
            match result.recv_timeout(if is_due { GRACE } else { GRACE / 10 }) {
                Ok(result) => return Ok(Some(result)),
                Err(mpsc::RecvTimeoutError::Timeout) if is_due => return Ok(None),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    return worker
                        .join()
                        .map_or_else(|it| std::panic::resume_unwind(it), |()| Ok(None));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deadline_is_due_but_not_raised() {
        let interrupt = Interrupt::new().within(Duration::ZERO);
        assert!(interrupt.is_due() && !interrupt.is_raised());
        interrupt.raise();
        assert!(interrupt.is_raised());
    }

    #[test]
    fn work_that_never_asks_is_left_behind() {
        let (_never_sends, blocked) = mpsc::channel::<()>();
        let result = Interrupt::after_polls(1).enforce(move || blocked.recv());
        assert_eq!(result.expect("a thread"), None);
        assert_eq!(Interrupt::default().enforce(|| 7).expect("a thread"), Some(7));
    }
}
