//! A way to stop long work from outside: by Ctrl-C, or at a deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Copies share one flag. The default is never due.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    flag: Option<Arc<AtomicBool>>,
    deadline: Option<Instant>,
}

impl Interrupt {
    /// One that [`Interrupt::raise`] can make due.
    pub fn new() -> Interrupt {
        Interrupt { flag: Some(Arc::default()), deadline: None }
    }

    /// The same flag, also due from `deadline` on.
    pub fn until(&self, deadline: Instant) -> Interrupt {
        let deadline = self.deadline.map_or(deadline, |earlier| earlier.min(deadline));
        Interrupt { flag: self.flag.clone(), deadline: Some(deadline) }
    }

    /// For a signal handler to raise.
    #[cfg(unix)]
    pub fn flag(&self) -> Option<Arc<AtomicBool>> {
        self.flag.clone()
    }

    pub fn raise(&self) {
        self.set(true);
    }

    pub fn clear(&self) {
        self.set(false);
    }

    fn set(&self, raised: bool) {
        if let Some(flag) = &self.flag {
            flag.store(raised, Ordering::Relaxed);
        }
    }

    /// Whether to stop. With a deadline this reads the clock, so a hot loop asks only now and then.
    pub fn is_due(&self) -> bool {
        self.flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
