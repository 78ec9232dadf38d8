//! A new domain, written outside the crate: the possible residues of an integer modulo 3.
//!
//! `cargo test --example residues` checks its laws and fuzzes it. Break an operator to see a
//! shrunk counterexample.

use std::fmt;

use soundcheck::{
    BinaryOp, Claims, CompareOp, Domain, DomainTest, Expr, Int, Lattice, ValueDomain,
};

/// Bit `r` is set if the residue `r` is possible.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Residues(u8);

impl Residues {
    fn members(self) -> impl Iterator<Item = i64> {
        (0..3).filter(move |residue| self.0 & (1 << residue) != 0)
    }
}

impl Lattice for Residues {
    fn is_bottom(&self) -> bool {
        self.0 == 0
    }
    fn leq(&self, other: &Self) -> bool {
        self.0 & !other.0 == 0
    }
    fn join(&self, other: &Self) -> Self {
        Residues(self.0 | other.0)
    }
    fn meet(&self, other: &Self) -> Self {
        Residues(self.0 & other.0)
    }
}

impl ValueDomain for Residues {
    fn top() -> Self {
        Residues(0b111)
    }
    fn bottom() -> Self {
        Residues(0)
    }
    fn of(value: &Int) -> Self {
        let remainder = value.checked_rem(&3.into()).and_then(|it| it.to_i64()).unwrap_or(0);
        Residues(1 << remainder.rem_euclid(3))
    }
    fn contains(&self, value: &Int) -> bool {
        self.members().any(|r| (value - Int::from(r)).checked_rem(&3.into()) == Some(Int::ZERO))
    }
    fn condition(&self, subject: &Expr) -> Expr {
        let rest = |r: i64| (subject.clone() - r.into()).binary(BinaryOp::Rem, 3.into());
        Expr::any(self.members().map(|r| rest(r).compare(CompareOp::Eq, 0.into())))
    }
    fn binary(op: BinaryOp, x: &Self, y: &Self) -> Self {
        let pairs = x.members().flat_map(|a| y.members().map(move |b| (a, b)));
        let results = pairs.map(|(a, b)| match op {
            BinaryOp::Add => Self::of(&(a + b).into()),
            BinaryOp::Sub => Self::of(&(a - b).into()),
            BinaryOp::Mul => Self::of(&(a * b).into()),
            _ => Self::top(),
        });
        results.fold(Self::bottom(), |all, one| all.join(&one))
    }
}

impl fmt::Display for Residues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} mod 3", Vec::from_iter(self.members()))
    }
}

fn domain() -> Domain {
    Domain::of_values::<Residues>("residues", Claims::ALL)
}

fn main() {
    DomainTest::new(domain()).programs(10_000).assert_sound();
    println!("`residues` keeps its laws, and is sound on 10,000 programs");
}

#[test]
fn residues_are_sound() {
    DomainTest::new(domain()).assert_sound();
}
