//! The call stack: the innermost frame, above a list of callers that copies share.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Slot;
use crate::cfg::{CallId, Cfg, RoutineId};

/// An acyclic call path, outermost call first.
pub type Path = SmallVec<[CallId; 4]>;

#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub routine: RoutineId,
    /// The call that made this frame; `None` for the outermost.
    pub call: Option<CallId>,
    /// The acyclic call path to this frame; kept only if the program has an allocation site.
    pub path: Path,
    /// One for each variable of the routine's `frame`.
    pub slots: Vec<Slot>,
}

#[derive(Clone)]
pub struct Stack {
    pub top: Frame,
    callers: Callers,
    depth: usize,
}

#[derive(Clone, Default)]
struct Callers(Option<Arc<(Frame, Callers)>>);

impl Frame {
    /// The frame that `call` makes above `caller`, with every slot discarded.
    pub fn called(cfg: &Cfg, caller: &Frame, call: CallId) -> Frame {
        let routine = cfg.call(call).callee;
        let path = match cfg.sites.is_empty() {
            true => Path::new(),
            false => Path::from_slice(&cfg.extend_path(&caller.path, call)),
        };
        let slots = cfg.routine(routine).frame.iter().map(|_| Slot::Discarded).collect();
        Frame { routine, call: Some(call), path, slots }
    }
}

impl Stack {
    pub fn new(outermost: Frame) -> Stack {
        Stack { top: outermost, callers: Callers(None), depth: 0 }
    }

    /// The number of calls that have not returned.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The frames, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        let links = std::iter::successors(self.callers.0.as_deref(), |link| link.1.0.as_deref());
        std::iter::once(&self.top).chain(links.map(|link| &link.0))
    }

    pub fn push(&mut self, frame: Frame) {
        let caller = std::mem::replace(&mut self.top, frame);
        self.callers = Callers(Some(Arc::new((caller, std::mem::take(&mut self.callers)))));
        self.depth += 1;
    }

    /// Removes the innermost frame, unless it is the only one.
    pub fn pop(&mut self) -> Option<Frame> {
        let (caller, callers) = Arc::unwrap_or_clone(self.callers.0.take()?);
        self.callers = callers;
        self.depth -= 1;
        Some(std::mem::replace(&mut self.top, caller))
    }
}

/// A loop, since the derived recursion would overflow the host's stack on a deep one of ours.
impl Drop for Callers {
    fn drop(&mut self) {
        while let Some((_, mut rest)) = self.0.take().and_then(Arc::into_inner) {
            self.0 = rest.0.take();
        }
    }
}

impl PartialEq for Stack {
    fn eq(&self, other: &Stack) -> bool {
        self.frames().eq(other.frames())
    }
}

impl fmt::Debug for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.frames()).finish()
    }
}
