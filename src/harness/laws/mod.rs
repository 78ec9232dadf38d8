//! The algebraic laws of a domain, written once for all of them.
//!
//! Each law is tried on random cases, and a case that breaks one is shrunk. Then the small values
//! of one variable are tried exhaustively, and each operator is compared with the best possible.

mod case;
mod catalogue;
mod chains;
mod description;
mod draw;
mod facts;
mod meaning;
mod operators;
mod order;
mod programs;
mod sample;
mod scale;
mod shrink;
#[cfg(test)]
mod tests;
mod trial;
mod violation;

use std::fmt;

use crate::domains::arbitrary::{Point, VARS};
use case::Case;
use catalogue::{LAWS, Law};
pub use operators::OperatorReport;
use operators::SmallValues;
use sample::Verdict;
use trial::{Trial, until};
pub use violation::Violation;
use violation::guarded;

use crate::analysis::{Analysis, Options};
use crate::domains::{Claims, Domain};
use crate::interrupt::Interrupt;
use crate::syntax::Program;

/// What [`check_laws`] found.
#[derive(Clone, Debug)]
pub struct LawReport {
    pub(crate) domain: String,
    /// The flags that made it a direct product or a disjunction.
    pub(crate) flags: Vec<String>,
    pub(crate) laws: Vec<LawResult>,
    /// How many random cases were tried.
    pub(crate) cases: usize,
    /// How many values were tried exhaustively, and whether they are all that there are.
    pub(crate) exhausted: Option<(usize, bool)>,
    /// Empty for a domain with no best abstraction to compare with.
    pub(crate) operators: Vec<OperatorReport>,
}

#[derive(Clone, Debug)]
pub struct LawResult {
    pub name: &'static str,
    pub statement: &'static str,
    pub claimed: bool,
    pub tried: bool,
    pub violation: Option<Violation>,
}

/// Checks every law that `domain` claims, on `cases` random cases and on all its small values.
///
/// ```
/// use soundcheck::{Domain, check_laws};
///
/// let report = check_laws(&Domain::named("parity").unwrap(), 1, 50);
/// assert!(report.holds(), "{report}");
/// ```
pub fn check_laws(domain: &Domain, seed: u64, cases: usize) -> LawReport {
    check_until(domain, seed, cases, &Interrupt::default())
}

/// As [`check_laws`]. An interrupted report counts only the cases and phases that were finished.
pub fn check_until(domain: &Domain, seed: u64, cases: usize, interrupt: &Interrupt) -> LawReport {
    let mut report = LawReport::of_numbers(domain);
    while report.cases < cases && !interrupt.is_due() {
        report.try_random(domain, seed, interrupt);
    }
    if !interrupt.is_due() {
        let exhaust = || report.exhaust(domain, interrupt);
        let violation = guarded(exhaust).err().map(|problem| Violation::bare(OPERATORS, problem));
        let statement = "each operator is sound on small values";
        report.laws.push(LawResult {
            name: OPERATORS,
            statement,
            claimed: true,
            tried: !interrupt.is_due(),
            violation,
        });
    }
    report
}

/// As [`check_until`], for the lattice that an analysis computes in.
pub fn check_analysis(
    analysis: &Analysis,
    options: &Options,
    seed: u64,
    cases: usize,
) -> LawReport {
    if analysis.is_a_condition() {
        let report = check_until(&analysis.domain(options), seed, cases, &options.interrupt);
        return LawReport { flags: options.flags(), ..report };
    }
    let mut report = LawReport::new(analysis.name(), Claims::ALL, |law| law.on_facts.is_some());
    while report.cases < cases && !options.interrupt.is_due() {
        report.try_program(&programs::Tested { analysis, options }, seed);
    }
    report
}

/// Tries up to `cases` random cases until one breaks a law, and gives how many that took.
pub fn first_violation(
    domain: &Domain,
    seed: u64,
    cases: usize,
    interrupt: &Interrupt,
) -> Option<(usize, Violation)> {
    let mut report = LawReport::of_numbers(domain);
    while report.holds() && report.cases < cases && !interrupt.is_due() {
        report.try_random(domain, seed, interrupt);
    }
    report.violations().next().map(|violation| (report.cases, violation.clone()))
}

const OPERATORS: &str = "operators";

impl LawReport {
    /// Whether no law was broken.
    pub fn holds(&self) -> bool {
        self.violations().next().is_none()
    }

    /// One violation of each law that was broken.
    pub fn violations(&self) -> impl Iterator<Item = &Violation> {
        self.laws.iter().filter_map(|law| law.violation.as_ref())
    }

    fn new(name: &str, claims: Claims, applies: fn(&&Law) -> bool) -> LawReport {
        let untried = |law: &Law| LawResult {
            name: law.name,
            statement: law.statement,
            claimed: (law.claimed)(claims),
            tried: false,
            violation: None,
        };
        LawReport {
            domain: name.into(),
            flags: Vec::new(),
            laws: LAWS.iter().filter(applies).map(untried).collect(),
            cases: 0,
            exhausted: None,
            operators: Vec::new(),
        }
    }

    fn of_numbers(domain: &Domain) -> LawReport {
        LawReport::new(domain.name(), domain.claims(), |law| law.on_numbers.is_some())
    }

    /// The laws that are claimed and not yet broken, each with its result so far.
    fn open(&mut self) -> impl Iterator<Item = (&'static Law, &mut LawResult)> {
        let open =
            self.laws.iter_mut().filter(|result| result.claimed && result.violation.is_none());
        open.filter_map(|result| Some((Law::named(result.name)?, result)))
    }

    fn try_random(&mut self, domain: &Domain, seed: u64, interrupt: &Interrupt) {
        let case = draw::case(seed, self.cases);
        let trial = guarded(|| Ok(Trial::new(domain, &case, interrupt)));
        self.try_each(trial, interrupt, Law::check, |law, problem| {
            Violation::shrunk(domain, law, case.clone(), problem, interrupt)
        });
    }

    fn try_program(&mut self, tested: &programs::Tested, seed: u64) {
        let tree = programs::program(seed, self.cases);
        let runs =
            guarded(|| tested.runs(Program::check(tree.clone()).map_err(|why| why.to_string())?));
        self.try_each(
            runs,
            &tested.options.interrupt,
            |law, runs| runs.check(law),
            |law, problem| tested.shrunk(law, tree.clone(), problem),
        );
    }

    /// A case that could not even be built breaks only the first law.
    fn try_each<C>(
        &mut self,
        case: Result<C, String>,
        interrupt: &Interrupt,
        check: impl Fn(&Law, &C) -> Verdict,
        shrunk: impl Fn(&Law, String) -> Violation,
    ) {
        let cases = self.cases + 1;
        for (law, result) in self.open() {
            if let Err(problem) = guarded(|| check(law, case.as_ref()?)) {
                result.violation = Some(shrunk(law, problem));
            }
            if interrupt.is_due() {
                return;
            }
            result.tried |= cases >= law.first_case;
            if case.is_err() {
                break;
            }
        }
        self.cases = cases;
    }

    fn exhaust(&mut self, domain: &Domain, interrupt: &Interrupt) -> Verdict {
        let small = SmallValues::of(domain);
        let (count, case) = (small.values.len(), Case::default());
        let line: Vec<Point> = (-5..=5).map(|x| Point::default().with(VARS[0], x.into())).collect();
        for (law, result) in self.open() {
            let Some(arity) = law.arity else { continue };
            let check = |number: usize| {
                let values = [1, count, count * count]
                    .map(|unit| small.values[number / unit % count].state().clone());
                let points = if arity < 3 { line.clone() } else { Vec::new() };
                law.check(&Trial::on(domain, &case, values, points, interrupt))
            };
            let problem = until(interrupt, 0..count.pow(arity as u32)).try_for_each(check).err();
            result.tried |= !interrupt.is_due();
            result.violation = problem.map(|problem| Violation::bare(law.name, problem));
        }
        let exhausted = (count, small.is_complete(interrupt));
        self.exhausted = Some(exhausted).filter(|_| !interrupt.is_due());
        self.operators = small.check_operators(domain, interrupt)?;
        self.operators.retain(|_| domain.claims().best_abstraction && !interrupt.is_due());
        Ok(())
    }
}

impl fmt::Display for LawReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (broken, claimed) =
            (self.violations().count(), self.laws.iter().filter(|law| law.claimed).count());
        write!(f, "{}: {broken} of {claimed} laws broken, in {} cases", self.domain, self.cases)?;
        self.violations().try_for_each(|violation| write!(f, "\n{violation}"))
    }
}
