use super::*;
use crate::analysis::Analysis;
use crate::domains::value::ValueDomain;
use crate::domains::{Claims, Domain};
use crate::expr::{BinaryOp, Expr};
use crate::harness::check::Property;
use crate::harness::outside::DomainTest;
use crate::int::Int;
use crate::lattice::Lattice;

/// Knows only whether there is a value. It panics on a division, and loses the results of `^`.
#[derive(Clone, Debug, PartialEq)]
struct Fragile(bool);

impl Lattice for Fragile {
    fn is_bottom(&self) -> bool {
        !self.0
    }
    fn leq(&self, other: &Self) -> bool {
        self.0 <= other.0
    }
    fn join(&self, other: &Self) -> Self {
        Fragile(self.0 || other.0)
    }
    fn meet(&self, other: &Self) -> Self {
        Fragile(self.0 && other.0)
    }
}

impl std::fmt::Display for Fragile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl ValueDomain for Fragile {
    fn top() -> Self {
        Fragile(true)
    }
    fn bottom() -> Self {
        Fragile(false)
    }
    fn of(_: &Int) -> Self {
        Fragile(true)
    }
    fn contains(&self, _: &Int) -> bool {
        self.0
    }
    fn condition(&self, _: &Expr) -> Expr {
        i64::from(self.0).into()
    }
    fn binary(op: BinaryOp, x: &Self, y: &Self) -> Self {
        assert!(op != BinaryOp::Div, "cannot divide");
        Fragile(x.0 && y.0 && op != BinaryOp::BitXor)
    }
}

#[test]
fn a_panic_and_an_escape_are_distinct_failures_and_both_are_shrunk() {
    let analysis = Analysis::from(Domain::of_values::<Fragile>("fragile", Claims::ALL));
    let summary = Campaign::new(vec![Subject::Analysis(analysis)], 0, 100).run();
    assert_eq!(summary.programs, 100);
    for (property, symbol) in [(Property::Panic, '/'), (Property::Membership, '^')] {
        let failure = summary.failures.iter().find(|it| it.violation.property == property).unwrap();
        assert!(failure.statements == 1 && failure.text.contains(symbol), "{}", failure.text);
        assert_eq!(failure.setup.flags(), [""; 0]);
    }
}

#[test]
fn a_domain_test_reports_a_shrunk_program() {
    let fault = crate::harness::faults::Fault::named("mul-two-corners").unwrap();
    let failures = DomainTest::new(fault.domain().unwrap()).cases(20).run();
    assert!(failures.last().unwrap().contains("a reachable state escapes"), "{failures:?}");
}

/// Wherever the deadline falls, the campaign stops there and reports no failure of its own making.
#[test]
fn a_deadline_at_any_moment_ends_a_campaign_cleanly() {
    for polls in (0..12).map(|step| step * step * step) {
        let subjects = ["interval", "live"].map(|name| Subject::Analysis(name.parse().unwrap()));
        let endless = Campaign::new(subjects.into(), polls, u64::MAX);
        let summary = Campaign { interrupt: Interrupt::after_polls(polls), ..endless }.run();
        assert!(summary.stop == Stop::Interrupted && summary.failures.is_empty());
        assert!(summary.programs <= polls);
    }
}

#[test]
fn every_product_gets_a_turn() {
    let campaign = Campaign::of_everything(0, 1);
    let tested = (1..=400).flat_map(|number| campaign.subjects_for(number));
    let names = Vec::from_iter(tested.map(|id| campaign.subjects[id].name()).unique());
    assert_eq!(names.len(), campaign.subjects.len());
    assert!(portfolio::analyses().all(|(name, _)| names.iter().any(|it| it == name)));
}

#[test]
fn blame_names_the_kind_of_step_that_each_fault_is_in() {
    let cases = [
        ("mul-two-corners", "a = input(-1, 0); b = input(0, 1); x = 1 + a * b;", "assign", 1),
        ("negation-strict", "x = input();\nif (x < 2) skip; else skip;", "assume", 2),
        ("join-keeps-missing", "x = input();\nif (input(0, 1)) x = 1;\nskip;", "join", 3),
        ("threshold-below", "x = 0;\nwhile (x < 5) x = x + 3 + 3;", "widen", 2),
        ("goto-no-widening-point", "x = 0; L: x++; goto L;", "solver", 1),
        ("array-first-store", "a = new int[2]; a[0] = 1;\na[1] = 2;", "store", 1),
        ("globals-survive-call", "f() { g = 1; }\ng = 0; f();", "return", 2),
        ("recursion-entry-context", "f(n) {\nif (n > 0) f(n - 1); }\nf(1);", "call", 2),
    ];
    for (name, text, step, line) in cases {
        let mut settings = Setup::plain(Init::Any).settings(&Interrupt::default());
        settings.options.widening = crate::analysis::Widening::Thresholds;
        settings.options.max_iterations = Some(50);
        let evidence = settings.evidence(crate::syntax::parse(text).unwrap());
        let subject = Subject::from(crate::harness::faults::Fault::named(name).unwrap());
        let violations = subject.check(&evidence, &settings.options).unwrap().violations;
        let blame =
            violations[0].blame.as_ref().unwrap_or_else(|| panic!("{name}: {violations:?}"));
        assert_eq!((blame.step.name().as_str(), blame.line), (step, line), "{name}: {blame:?}");
        if name == "mul-two-corners" {
            assert_eq!(blame.explanation, "[-1, 0] * [0, 1] gave [0, 0], but -1 * 1 = -1");
            assert_eq!(blame.code, "x = 1 + a * b");
        }
    }
}

#[test]
fn a_domain_from_outside_is_blamed_too() {
    let fragile = Domain::of_values::<Fragile>("fragile", Claims::ALL);
    let program = crate::program::Program::parse("x = 1;\ny = x ^ 3;").unwrap();
    let findings = crate::harness::Checker::new(fragile).check(&program).unwrap().findings;
    let blame = findings[0].blame.as_ref().unwrap();
    assert_eq!((blame.line, blame.code.as_str()), (2, "y = x ^ 3"));
    assert!(findings[0].to_string().ends_with("but 1 ^ 3 = 2"), "{}", findings[0]);
}
