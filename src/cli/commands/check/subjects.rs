//! The flags that say which of our own analyses `check` and `fuzz` test.

use crate::analysis::Analysis;
use crate::cli::flags::DomainFlags;
use crate::harness::check::Subject;
use crate::harness::faults::Fault;

#[derive(Clone, Default, clap::Args)]
pub struct OwnFlags {
    #[command(flatten)]
    domains: DomainFlags,
    /// Plant a fault in the analysis that it belongs to (`soundcheck faults` lists them)
    #[arg(long, value_name = "NAME")]
    pub fault: Option<Fault>,
}

impl OwnFlags {
    /// The faulty analysis, then those that `-d` names, each once.
    pub fn subjects(&self) -> Vec<Subject> {
        let named = self.domains.domains.iter().cloned().map(Subject::Analysis);
        let mut seen = rustc_hash::FxHashSet::default();
        let all = self.fault.map(Subject::from).into_iter().chain(named);
        all.filter(|subject| seen.insert(subject.name())).collect()
    }
}

pub fn every_analysis() -> Vec<Subject> {
    Analysis::all().into_iter().map(Subject::Analysis).collect()
}
