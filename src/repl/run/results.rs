//! A program's analyses and its collection, each computed when it is first wanted.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::analysis::{self, Analysis, Invariant, Outcome};
use crate::cfg::Cfg;
use crate::concrete::{self, CollectOptions, Collection};
use crate::interrupt::Interrupt;
use crate::repl::reply::INTERRUPTED;
use crate::repl::setup::Setup;
use crate::syntax::PointId;
use crate::views::analyze::ending;

pub struct Results {
    pub cfg: Arc<Cfg>,
    pub options: analysis::Options,
    pub bounds: CollectOptions,
    outcomes: Cache<String, Rc<Outcome>>,
    /// Without and with the points of definitions.
    collections: Cache<bool, Rc<Collection>>,
    abstractions: Cache<(String, PointId), Invariant>,
}

type Cache<K, V> = RefCell<FxHashMap<K, V>>;

impl Results {
    pub fn new(cfg: Cfg, setup: &Setup, interrupt: &Interrupt) -> Results {
        let from: Vec<_> = setup.from.iter().map(|named| Setup::resolve(&cfg, named)).collect();
        let mut options = setup.analysis.clone();
        (options.starts, options.record, options.interrupt) =
            (from.clone(), true, interrupt.clone());
        let bounds =
            CollectOptions { from, interrupt: interrupt.clone(), ..setup.collection.clone() };
        let (outcomes, collections, abstractions) = Default::default();
        Results { cfg: Arc::new(cfg), options, bounds, outcomes, collections, abstractions }
    }

    pub fn outcome(&self, analysis: &Analysis) -> Result<Rc<Outcome>, String> {
        self.cached(&self.outcomes, analysis.name().to_owned(), || {
            analysis.run(&self.cfg, &self.options).map(Rc::new).map_err(|why| why.to_string())
        })
    }

    /// The outcome, if the solver reached a fixpoint.
    pub fn invariants(&self, analysis: &Analysis) -> Result<Rc<Outcome>, String> {
        let outcome = self.outcome(analysis)?;
        if !outcome.is_stable() {
            return Err(format!("{} found no invariant: {}", analysis.name(), ending(&outcome)));
        }
        Ok(outcome)
    }

    pub fn collection(&self, definitions: bool) -> Result<Rc<Collection>, String> {
        self.cached(&self.collections, definitions, || {
            let options = CollectOptions { definitions, ..self.bounds.clone() };
            Ok(Rc::new(concrete::collect(&self.cfg, &options)))
        })
    }

    /// α(collected) at a point; `None` for an analysis that is about traces and not states.
    pub fn best(&self, analysis: &Analysis, point: PointId) -> Result<Option<Invariant>, String> {
        if analysis.needs_traces() {
            return Ok(None);
        }
        let best = self.cached(&self.abstractions, (analysis.name().to_owned(), point), || {
            let collection = self.collection(analysis.tracks_definitions())?;
            let outcome = self.outcome(analysis)?;
            let mut abstraction = outcome.abstraction(point, collection.at(point).len());
            let mut reader = collection.reader(&self.cfg);
            for &id in collection.at(point) {
                self.heed_interrupt()?;
                abstraction.add(&outcome.snapshot(reader.read(id)));
            }
            Ok(abstraction.finish())
        });
        best.map(Some)
    }

    pub fn heed_interrupt(&self) -> Result<(), String> {
        if self.options.interrupt.is_due() { Err(INTERRUPTED.into()) } else { Ok(()) }
    }

    /// What Ctrl-C cut short is not kept.
    fn cached<K: Eq + std::hash::Hash, V: Clone>(
        &self,
        cache: &Cache<K, V>,
        key: K,
        compute: impl FnOnce() -> Result<V, String>,
    ) -> Result<V, String> {
        if let Some(value) = cache.borrow().get(&key) {
            return Ok(value.clone());
        }
        self.heed_interrupt()?;
        let value = compute()?;
        self.heed_interrupt()?;
        cache.borrow_mut().insert(key, value.clone());
        Ok(value)
    }
}
