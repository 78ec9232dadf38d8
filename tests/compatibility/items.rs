//! The public items of the first release, with their signatures. Most of this test is that it compiles.

use std::fmt::Display;
use std::sync::Arc;

use soundcheck::{
    BinaryOp, Check, CheckKind, Claims, CompareOp, Congruence, Domain, DomainTest, Error, Expr,
    Galois, Int, Interval, Invariants, Lattice, LawReport, LawViolation, Numeric, ParseIntError,
    Program, StateDomain, Thresholds, UnaryOp, ValueDomain, Var, Verdict, check_laws,
};

type Names = &'static dyn Fn(Var) -> String;
type Parts<'a> = Option<(&'a Int, &'a Int)>;
type Rows<'a> = &'a [&'a [Option<Int>]];

macro_rules! items {
    ($($item:expr => $signature:ty;)*) => { $(let _: $signature = $item;)* };
}

fn lattice<L: Lattice>() {
    items! {
        L::is_bottom => fn(&L) -> bool;
        [L::leq, L::equivalent] => [fn(&L, &L) -> bool; 2];
        [L::join, L::meet, L::narrow] => [fn(&L, &L) -> L; 3];
        L::widen => fn(&L, &L, &Thresholds) -> L;
    }
}

fn value_domain<V: ValueDomain>() {
    items! {
        [V::top, V::bottom] => [fn() -> V; 2];
        V::of => fn(&Int) -> V;
        V::contains => fn(&V, &Int) -> bool;
        V::condition => fn(&V, &Expr) -> Expr;
        V::range => fn(&V) -> Interval;
        V::class => fn(&V) -> Congruence;
        V::restrict => fn(&V, &Interval, &Congruence) -> V;
        V::unary => fn(UnaryOp, &V) -> V;
        V::binary => fn(BinaryOp, &V, &V) -> V;
        V::backward => fn(BinaryOp, &V, &V, &V) -> (V, V);
        V::filter => fn(CompareOp, &V, &V) -> (V, V);
        V::describe => fn(&V, &str) -> String;
        Domain::of_values::<V> => fn(&str, Claims) -> Domain;
    }
}

fn state_domain<S: StateDomain>() {
    items! {
        S::assign => fn(&mut S, Var, &Expr);
        S::assume => fn(&mut S, &Expr);
        S::forget => fn(&mut S, Var);
        S::variables => fn(&S) -> Vec<Var>;
        S::contains => fn(&S, &dyn Fn(Var) -> Int) -> bool;
        S::condition => fn(&S) -> Expr;
        S::alpha => fn(&S, &[Var], Rows) -> S;
        S::retain => fn(&mut S, &dyn Fn(Var) -> bool);
        S::rename => fn(&mut S, Var, Var);
        S::range => fn(&S, &Expr) -> Interval;
        S::congruence => fn(&S, Var) -> Congruence;
        S::relations => fn(&S, Var) -> Vec<Expr>;
        S::restrict => fn(&mut S, Var, &Interval, &Congruence);
        S::describe => fn(&S, Names) -> Vec<String>;
        S::describe_var => fn(&S, Var) -> String;
        S::over_budget => fn(&S) -> bool;
    }
}

#[test]
fn each_function_keeps_its_signature() {
    lattice::<Numeric>();
    state_domain::<Numeric>();
    value_domain::<Interval>();
    value_domain::<Congruence>();
    items! {
        Program::parse => fn(&str) -> Result<Program, Error>;
        Program::analyze => fn(&Program, &str) -> Result<Invariants, Error>;
        Program::analyze_with => fn(&Program, &Domain) -> Result<Invariants, Error>;
        Invariants::at => fn(&Invariants, &str) -> Option<String>;
        Invariants::checks => fn(&Invariants) -> Vec<Check>;
        |it| it.points().collect() => fn(&Invariants) -> Vec<&str>;
        |it| (it.kind, it.line, it.verdict) => fn(Check) -> (CheckKind, u32, Verdict);
        Verdict::is_safe => fn(Verdict) -> bool;
        CheckKind::name => fn(CheckKind) -> &'static str;
        str::parse => fn(&str) -> Result<Int, ParseIntError>;
        Int::to_i64 => fn(&Int) -> Option<i64>;
        [Int::is_zero, Int::is_negative, Int::is_positive] => [fn(&Int) -> bool; 3];
        Int::abs => fn(&Int) -> Int;
        [Int::checked_div, Int::checked_rem] => [fn(&Int, &Int) -> Option<Int>; 2];
        check_laws => fn(&Domain, u64, usize) -> LawReport;
        LawReport::holds => fn(&LawReport) -> bool;
        |it| it.violations().collect() => fn(&LawReport) -> Vec<&LawViolation>;
        DomainTest::new => fn(Domain) -> DomainTest;
        [DomainTest::seed, DomainTest::programs] => [fn(DomainTest, u64) -> DomainTest; 2];
        DomainTest::cases => fn(DomainTest, usize) -> DomainTest;
        DomainTest::run => fn(&DomainTest) -> Vec<String>;
        DomainTest::assert_sound => fn(&DomainTest);
        Domain::named => fn(&str) -> Option<Domain>;
        Domain::name => fn(&Domain) -> &str;
        [Domain::top, Domain::bottom] => [fn(&Domain) -> Numeric; 2];
        |top| Domain::new("", Claims::ALL, top) => fn(fn() -> Numeric) -> Domain;
        |it| [it.lattice, it.best_abstraction, it.monotone] => fn(Claims) -> [bool; 3];
        Congruence::new => fn(i64, Int) -> Congruence;
        Congruence::parts => fn(&Congruence) -> Parts;
        Congruence::as_constant => fn(&Congruence) -> Option<&Int>;
        Interval::new => fn(Option<Int>, Option<Int>) -> Interval;
        Interval::between => fn(i64, Int) -> Interval;
        [Interval::low, Interval::high, Interval::as_constant] => [fn(&Interval) -> Option<&Int>; 3];
        [Thresholds::above, Thresholds::below] => [for<'a> fn(&'a Thresholds, &Int) -> Option<&'a Int>; 2];
        Thresholds::values => fn(&Thresholds) -> &[Int];
        CompareOp::holds => fn(CompareOp, &Int, &Int) -> bool;
        [CompareOp::negated, CompareOp::flipped] => [fn(CompareOp) -> CompareOp; 2];
        Expr::binary => fn(Expr, BinaryOp, Expr) -> Expr;
        Expr::compare => fn(Expr, CompareOp, Expr) -> Expr;
        [Expr::all, Expr::any] => [fn(Vec<Expr>) -> Expr; 2];
        Expr::for_each_var => fn(&Expr, &mut dyn FnMut(Var));
        |it, names| Box::new(it.display(names)) => fn(&Expr, Names) -> Box<dyn Display + '_>;
        |it| Var::new(it).index() => fn(u32) -> usize;
    }
    assert_eq!(
        Program::parse("x = 1;").unwrap().analyze("sign").unwrap().at("exit").unwrap(),
        "x > 0"
    );
}

#[test]
fn each_constant_and_variant_is_still_there() {
    use BinaryOp::*;
    use CompareOp::*;
    let one = || Arc::new(Expr::Const(Int::ONE));
    let _ = (Claims::NONE, Thresholds::NONE, Congruence::TOP, Congruence::BOTTOM, UnaryOp::BitNot);
    let _ = ([Add, Sub, Mul, Div, Rem, BitAnd, BitOr, BitXor, Shl, Shr], [Eq, Ne, Lt, Le, Gt, Ge]);
    let _ = [Verdict::Unreachable, Verdict::Proved, Verdict::MayFail, Verdict::AlwaysFails];
    let _ = [Expr::Var(Var::new(0)), Expr::Unary(UnaryOp::Neg, one()), Expr::Not(one())];
    let _ = [Expr::Binary(Add, one(), one()), Expr::Compare(Lt, one(), one())];
    let _ = [Expr::And([].into()), Expr::Or([].into()), Expr::Conditional(one(), one(), one())];
    let kinds = [CheckKind::Assert, CheckKind::Division, CheckKind::Bounds, CheckKind::Null];
    assert_eq!(kinds.map(CheckKind::name), ["assert", "division", "bounds", "null"]);
    assert_eq!([Expr::FALSE, Expr::TRUE], [Int::ZERO, Int::ONE].map(Expr::Const));
    assert!(Interval::BOTTOM.leq(&Interval::TOP));
}

#[test]
fn galois_connections_are_still_built_in_the_same_ways() {
    let range =
        || Galois::from_extraction(vec![0, 1], Interval::BOTTOM, |&n| Interval::between(n, n));
    let same = Galois::new(Vec::<i64>::clone, Vec::clone);
    let both = same.then(range().direct_product(range()));
    assert_eq!(both.insertion_witness([both.alpha(&vec![1])]), None);
    let boxes = Galois::per_variable(1).then(range().pointwise()).independent(range());
    assert_eq!(boxes.gamma(&boxes.alpha(&(vec![vec![0]], vec![1]))), (vec![vec![0]], vec![1]));
}

/// A domain with only the methods that the first release required.
#[derive(Clone, Debug)]
struct Reached(bool);

impl Lattice for Reached {
    fn is_bottom(&self) -> bool {
        !self.0
    }
    fn leq(&self, other: &Reached) -> bool {
        self.0 <= other.0
    }
    fn join(&self, other: &Reached) -> Reached {
        Reached(self.0 || other.0)
    }
    fn meet(&self, other: &Reached) -> Reached {
        Reached(self.0 && other.0)
    }
}

impl StateDomain for Reached {
    fn assign(&mut self, _: Var, _: &Expr) {}
    fn assume(&mut self, condition: &Expr) {
        self.0 &= *condition != Expr::FALSE;
    }
    fn forget(&mut self, _: Var) {}
    fn variables(&self) -> Vec<Var> {
        Vec::new()
    }
    fn contains(&self, _: &dyn Fn(Var) -> Int) -> bool {
        self.0
    }
    fn condition(&self) -> Expr {
        if self.0 { Expr::TRUE } else { Expr::FALSE }
    }
}

#[test]
fn a_domain_needs_no_new_method() {
    let domain = Domain::new("reached", Claims::NONE, || Reached(true));
    let result = Program::parse("assume(false);").unwrap().analyze_with(&domain).unwrap();
    assert_eq!(result.at("exit").unwrap(), "false");
}
