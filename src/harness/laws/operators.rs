//! Each operator on every pair of small values, against brute force: is it sound, and is it best?

use std::fmt;

use itertools::Itertools;

use super::description::split;
use super::trial::until;
use crate::domains::Domain;
use crate::domains::value::{Congruence, Interval, Scalar, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::lattice::Lattice;

/// The finite bounds of small values lie within ±`REACH`.
const REACH: i64 = 2;
/// Members are enumerated within ±`NEAR`, and a few [`FAR`] ones stand for the rest.
const NEAR: i64 = 9;
const FAR: [i64; 8] = [16, 17, 18, 19, 100, 101, 102, 103];
/// A loss of precision is sought within ±`PROBED`. No finite bound of a best result lies further
/// out, and the far members carry each infinite one past it.
const PROBED: i64 = 20;
/// A loss of precision is reported only if all the members within ±`DENSE` confirm it.
const DENSE: i64 = 60;

/// The values of one variable that are checked exhaustively.
pub struct SmallValues {
    /// Those with fewer and smaller members first.
    pub values: Vec<Scalar>,
    is_finite: bool,
    members: Vec<Vec<Int>>,
}

#[derive(Clone, Debug)]
pub struct OperatorReport {
    pub operator: String,
    /// The smallest case that loses precision.
    pub loss: Option<String>,
}

#[derive(Clone, Copy)]
enum Operator {
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// Gives what is left of its first operand.
    Guard(CompareOp),
}

impl SmallValues {
    pub fn of(domain: &Domain) -> SmallValues {
        let elements = Scalar::elements(domain);
        let is_finite = elements.is_some();
        let mut values = elements.unwrap_or_else(|| ranges_and_classes(domain));
        let samples = || (-NEAR..=NEAR).chain(FAR.iter().flat_map(|&n| [n, -n])).map(Int::from);
        let members = |value: &Scalar| samples().filter(|n| value.contains(n)).collect::<Vec<_>>();
        values.sort_by_cached_key(|value| weight(&members(value)));
        SmallValues { members: values.iter().map(members).collect(), values, is_finite }
    }

    /// Whether these are all the values of the domain. A direct product has more than α gives, and
    /// its operators lead to them.
    pub fn is_complete(&self, interrupt: &Interrupt) -> bool {
        let pairs = || until(interrupt, self.values.iter().cartesian_product(&self.values));
        let stays = |op: Operator| pairs().all(|(x, y)| self.values.contains(&op.on_values(x, y)));
        self.is_finite && Operator::all().all(stays)
    }

    /// `Err` is the smallest unsound case.
    pub fn check_operators(
        &self,
        domain: &Domain,
        interrupt: &Interrupt,
    ) -> Result<Vec<OperatorReport>, String> {
        let all = || 0..self.values.len();
        let mut pairs: Vec<_> = all().flat_map(|x| all().map(move |y| (x, y))).collect();
        pairs.sort_by_cached_key(|&(x, y)| {
            weight(&[&self.members[x][..], &self.members[y]].concat())
        });
        let report = |op: Operator| {
            let mut loss = None;
            for &(x, y) in until(interrupt, &pairs)
                .filter(|(x, y)| x == y || !matches!(op, Operator::Unary(_)))
            {
                let seek_loss = loss.is_none() && domain.claims().best_abstraction;
                loss = loss.or(self.check_case(domain, op, (x, y), seek_loss)?);
            }
            Ok(OperatorReport { operator: op.spell(&"x", &"y"), loss })
        };
        Operator::all().map(report).collect()
    }

    fn check_case(
        &self,
        domain: &Domain,
        op: Operator,
        (x, y): (usize, usize),
        seek_loss: bool,
    ) -> Result<Option<String>, String> {
        let (left, right) = (&self.values[x], &self.values[y]);
        let (result, all) =
            (op.on_values(left, right), op.on_sets(&self.members[x], &self.members[y]));
        let case = || format!("{} gives {}", op.spell(left, right), bracketed(&result));
        if let Some(missed) = all.iter().find(|value| !result.contains(value)) {
            return Err(format!("{}, which misses {missed}", case()));
        }
        if !seek_loss {
            return Ok(None);
        }
        let within = |reach: i64| {
            let members = |value: &Scalar| {
                (-reach..=reach).map(Int::from).filter(|n| value.contains(n)).collect::<Vec<_>>()
            };
            abstraction(domain, &op.on_sets(&members(left), &members(right)))
        };
        // The domain's own ∇ could extrapolate the sample, but it is under test itself.
        let needless = |best: &Scalar| {
            let mut probes = (0..=PROBED).flat_map(|n| [n, -n]).map(Int::from);
            (!result.leq(best)).then(|| probes.find(|n| result.contains(n) && !best.contains(n)))?
        };
        let sampled = abstraction(domain, &all);
        if needless(&sampled).is_none() {
            return Ok(None);
        }
        let best = within(DENSE).join(&sampled);
        Ok(needless(&best).map(|extra| match best.leq(&within(NEAR)) {
            true => format!("{}, not {}", case(), bracketed(&best)),
            false => format!("{}, which need not have {extra}", case()),
        }))
    }
}

/// In brackets if it has several parts, as `[0, 4] and 0 mod 2` has.
fn bracketed(value: &dyn fmt::Display) -> String {
    let text = value.to_string();
    if split(&text, " ").len() > 1 { format!("({text})") } else { text }
}

fn weight(members: &[Int]) -> (usize, Int, usize) {
    let magnitude = members.iter().fold(Int::ZERO, |sum, n| sum + n.abs());
    (members.len(), magnitude, members.iter().filter(|n| n.is_negative()).count())
}

/// α of ascending integers. Taking the last one early spares most of the joins.
fn abstraction(domain: &Domain, members: &[Int]) -> Scalar {
    members.last().into_iter().chain(members).fold(Scalar::of(domain, []), |all, n| {
        if all.contains(n) { all } else { all.join(&Scalar::of(domain, [n.clone()])) }
    })
}

fn ranges_and_classes(domain: &Domain) -> Vec<Scalar> {
    let ends = || (-REACH..=REACH).map(|end| Some(Int::from(end))).chain([None]);
    let ranges = ends().flat_map(|low| ends().map(move |high| Interval::new(low.clone(), high)));
    let classes = (2..=4)
        .flat_map(|modulus| (0..modulus).map(move |residue| Congruence::new(modulus, residue)));
    let sets = ranges.map(|range| range.condition(&Scalar::SUBJECT));
    let mut distinct = Vec::new();
    for set in sets.chain(classes.map(|class| class.condition(&Scalar::SUBJECT))) {
        let value = Scalar::satisfying(domain, &set);
        if !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    distinct
}

impl Operator {
    fn all() -> impl Iterator<Item = Operator> {
        (UnaryOp::ALL.map(Operator::Unary).into_iter())
            .chain(BinaryOp::ALL.map(Operator::Binary))
            .chain(CompareOp::ALL.map(Operator::Guard))
    }

    fn on_values(self, x: &Scalar, y: &Scalar) -> Scalar {
        match self {
            Operator::Unary(op) => Scalar::apply(|x, _| Expr::Unary(op, x.into()), x, y),
            Operator::Binary(op) => Scalar::apply(|x, y| x.binary(op, y), x, y),
            Operator::Guard(op) => Scalar::filter(op, x, y),
        }
    }

    /// The results, ascending.
    fn on_sets(self, xs: &[Int], ys: &[Int]) -> Vec<Int> {
        let mut all: Vec<Int> =
            xs.iter().flat_map(|x| ys.iter().filter_map(|y| self.on_integers(x, y))).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    fn on_integers(self, x: &Int, y: &Int) -> Option<Int> {
        match self {
            Operator::Unary(op) => Some(op.apply(x)),
            Operator::Binary(op) => op.apply(x, y).ok(),
            Operator::Guard(op) => op.holds(x, y).then(|| x.clone()),
        }
    }

    fn spell(self, x: &dyn fmt::Display, y: &dyn fmt::Display) -> String {
        let [x, y] = [x, y].map(bracketed);
        match self {
            Operator::Unary(op) => format!("{}{x}", op.symbol()),
            Operator::Binary(op) => format!("{x} {} {y}", op.symbol()),
            Operator::Guard(op) => format!("assume({x} {} {y})", op.symbol()),
        }
    }
}
