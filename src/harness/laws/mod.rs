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
mod sample;
mod scale;
mod shrink;
#[cfg(test)]
mod tests;
mod trial;

use std::fmt;

use case::{Case, Point, Recipe, VARS};
use catalogue::{LAWS, Law};
pub use operators::OperatorReport;
use operators::SmallValues;
use sample::Verdict;
use trial::Trial;

use super::check::panics;
use crate::analysis::{Analysis, Kind, Options};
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

/// A small case that breaks a law.
#[derive(Clone, Debug)]
pub struct Violation {
    pub(crate) law: &'static str,
    pub(crate) problem: String,
    /// How each value that matters was built: `a = ⊤; assume(x < 0)`.
    pub(crate) recipes: Vec<String>,
    /// The number of operations in the case.
    pub(crate) size: usize,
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

/// As [`check_laws`]. An interrupted report has no exhaustive part.
pub fn check_until(domain: &Domain, seed: u64, cases: usize, interrupt: &Interrupt) -> LawReport {
    let mut report = LawReport::of_numbers(domain);
    while report.cases < cases && !interrupt.is_due() {
        report.try_random(domain, seed);
    }
    if !interrupt.is_due() {
        let exhaust = || report.exhaust(domain);
        let violation = guarded(exhaust).err().map(|problem| Violation::bare(OPERATORS, problem));
        let statement = "each operator is sound on small values";
        report.laws.push(LawResult {
            name: OPERATORS,
            statement,
            claimed: true,
            tried: true,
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
    if matches!(analysis.kind(), Kind::Numeric | Kind::Reachability) {
        let report = check_until(&analysis.domain(options), seed, cases, &options.interrupt);
        return LawReport { flags: options.flags(), ..report };
    }
    let mut report = LawReport::new(analysis.name(), Claims::ALL, |law| law.on_facts.is_some());
    while report.cases < cases && !options.interrupt.is_due() {
        report.try_program(&facts::Tested { analysis, options }, seed);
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
        report.try_random(domain, seed);
    }
    report.violations().next().map(|violation| (report.cases, violation.clone()))
}

const OPERATORS: &str = "operators";

/// A panic in a domain is one more way to break a law.
fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    panics::catch(work).unwrap_or_else(|message| Err(format!("the domain panicked: {message}")))
}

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

    fn try_random(&mut self, domain: &Domain, seed: u64) {
        let case = draw::case(seed, self.cases);
        let trial = guarded(|| Ok(Trial::new(domain, &case)));
        self.try_each(trial, Law::check, |law, problem| {
            Violation::shrunk(domain, law, case.clone(), problem)
        });
    }

    fn try_program(&mut self, tested: &facts::Tested, seed: u64) {
        let tree = facts::program(seed, self.cases);
        let runs =
            guarded(|| tested.runs(Program::check(tree.clone()).map_err(|why| why.to_string())?));
        self.try_each(
            runs,
            |law, runs| runs.check(law),
            |law, problem| tested.shrunk(law, tree.clone(), problem),
        );
    }

    /// A case that could not even be built breaks only the first law.
    fn try_each<C>(
        &mut self,
        case: Result<C, String>,
        check: impl Fn(&Law, &C) -> Verdict,
        shrunk: impl Fn(&Law, String) -> Violation,
    ) {
        self.cases += 1;
        let cases = self.cases;
        for (law, result) in self.open() {
            result.tried |= cases >= law.first_case;
            if let Err(problem) = guarded(|| check(law, case.as_ref()?)) {
                result.violation = Some(shrunk(law, problem));
            }
            if case.is_err() {
                break;
            }
        }
    }

    fn exhaust(&mut self, domain: &Domain) -> Verdict {
        let small = SmallValues::of(domain);
        let (count, case) = (small.values.len(), Case::default());
        let line: Vec<Point> = (-5..=5).map(|x| Point::default().with(VARS[0], x.into())).collect();
        for (law, result) in self.open() {
            let Some(arity) = law.arity else { continue };
            let check = |number: usize| {
                let values = [1, count, count * count]
                    .map(|unit| small.values[number / unit % count].state().clone());
                let points = if arity < 3 { line.clone() } else { Vec::new() };
                law.check(&Trial::on(domain, &case, values, points))
            };
            let problem = (0..count.pow(arity as u32)).try_for_each(check).err();
            result.tried = true;
            result.violation = problem.map(|problem| Violation::bare(law.name, problem));
        }
        self.exhausted = Some((count, small.is_complete()));
        self.operators = small.check_operators(domain)?;
        self.operators.retain(|_| domain.claims().best_abstraction);
        Ok(())
    }
}

impl Violation {
    fn bare(law: &'static str, problem: String) -> Violation {
        Violation { law, problem, recipes: Vec::new(), size: 1 }
    }

    fn shrunk(domain: &Domain, law: &Law, case: Case, problem: String) -> Violation {
        let check = |case: &Case| guarded(|| law.check(&Trial::new(domain, case)));
        let case = shrink::shrink(case, |case| check(case).is_err());
        let built = ["a", "b", "c"]
            .into_iter()
            .zip(&case.values)
            .filter(|(_, recipe)| **recipe != Recipe::Top);
        Violation {
            law: law.name,
            problem: check(&case).err().unwrap_or(problem),
            recipes: built.map(|(name, recipe)| format!("{name} = {recipe}")).collect(),
            size: case.values.iter().map(Recipe::size).sum::<usize>()
                + case.steps.len()
                + case.body.len(),
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "law `{}`: {}", self.law, self.problem)?;
        self.recipes.iter().try_for_each(|recipe| write!(f, "\n  where {recipe}"))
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
