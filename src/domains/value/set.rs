//! Small sets of values, with ⊤ for any set that is too large. Constant propagation (Kildall, 1973)
//! is the case of one value.

use std::fmt;

use smallvec::SmallVec;

use super::domain::{join_all, smash};
use super::{Congruence, Interval, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, NoResult, UnaryOp};
use crate::int::Int;
use crate::lattice::Lattice;

pub type Constant = Set<1>;
pub type SmallSet = Set<8>;

/// At most `N` integers, ascending; `None` is ⊤.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set<const N: usize>(Option<SmallVec<[Int; 1]>>);

impl<const N: usize> FromIterator<Int> for Set<N> {
    fn from_iter<I: IntoIterator<Item = Int>>(values: I) -> Self {
        Set::of_results(values.into_iter().map(Ok))
    }
}

impl<const N: usize> Set<N> {
    /// α of the values that some operations gave.
    fn of_results(results: impl Iterator<Item = Result<Int, NoResult>>) -> Self {
        let mut members = SmallVec::<[Int; 1]>::new();
        for result in results {
            match result.map(|value| (members.binary_search(&value), value)) {
                Ok((Err(place), value)) if members.len() < N => members.insert(place, value),
                Ok((Err(_), _)) | Err(NoResult::TooLarge) => return Set(None),
                Ok((Ok(_), _)) | Err(NoResult::DivisionByZero | NoResult::NegativeShift) => {}
            }
        }
        Set(Some(members))
    }

    /// The members that pass `test`; of ⊤, all.
    fn keeping(&self, test: impl Fn(&Int) -> bool) -> Self {
        Set(self.0.as_ref().map(|members| members.iter().filter(|n| test(n)).cloned().collect()))
    }

    /// The members on each side that are in some pair that passes `test`.
    fn related(x: &Self, y: &Self, test: impl Fn(&Int, &Int) -> bool) -> (Self, Self) {
        let left = x.keeping(|a| y.0.as_ref().is_none_or(|ys| ys.iter().any(|b| test(a, b))));
        let right = y.keeping(|b| x.0.as_ref().is_none_or(|xs| xs.iter().any(|a| test(a, b))));
        smash(left, right)
    }

    /// `known op ⊤`, or `⊤ op known` if `known` is not on the `left`.
    fn with_top(op: BinaryOp, known: &Int, left: bool) -> Self {
        let apply =
            |other: &Int| if left { op.apply(known, other) } else { op.apply(other, known) };
        // These results depend only on operands no larger than the known one.
        let local = match op {
            BinaryOp::Div | BinaryOp::Rem | BinaryOp::Shr => left,
            BinaryOp::BitAnd => !known.is_negative(),
            BinaryOp::BitOr => known.is_negative(),
            _ => false,
        };
        if local && let Some(reach) = known.abs().to_i64().filter(|&reach| reach <= 1 << N) {
            return Set::of_results((-reach - 1..=reach + 1).map(|other| apply(&other.into())));
        }
        fn over_top<V: ValueDomain>(op: BinaryOp, known: &Int, left: bool) -> V {
            let (known, top) = (V::of(known), V::top());
            if left { V::binary(op, &known, &top) } else { V::binary(op, &top, &known) }
        }
        Set(None).restrict(&over_top(op, known, left), &over_top(op, known, left))
    }
}

impl<const N: usize> Lattice for Set<N> {
    fn is_bottom(&self) -> bool {
        self.0.as_ref().is_some_and(|members| members.is_empty())
    }

    fn leq(&self, other: &Self) -> bool {
        self.0
            .as_ref()
            .map_or(other.0.is_none(), |members| members.iter().all(|n| other.contains(n)))
    }

    fn join(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(left), Some(right)) => left.iter().chain(right).cloned().collect(),
            _ => Set(None),
        }
    }

    fn meet(&self, other: &Self) -> Self {
        if self.0.is_none() { other.clone() } else { self.keeping(|n| other.contains(n)) }
    }
}

impl<const N: usize> ValueDomain for Set<N> {
    fn top() -> Self {
        Set(None)
    }

    fn bottom() -> Self {
        Set(Some(SmallVec::new()))
    }

    fn of(value: &Int) -> Self {
        Set(Some(SmallVec::from_buf([value.clone()])))
    }

    fn contains(&self, value: &Int) -> bool {
        self.0.as_ref().is_none_or(|members| members.contains(value))
    }

    fn condition(&self, subject: &Expr) -> Expr {
        let is = |value: &Int| subject.clone().compare(CompareOp::Eq, value.clone().into());
        self.0.as_ref().map_or(Expr::TRUE, |members| Expr::any(members.iter().map(is)))
    }

    fn range(&self) -> Interval {
        self.0.as_ref().map_or(Interval::TOP, |members| join_all(members.iter().map(Interval::of)))
    }

    fn class(&self) -> Congruence {
        self.0
            .as_ref()
            .map_or(Congruence::TOP, |members| join_all(members.iter().map(Congruence::of)))
    }

    fn restrict(&self, range: &Interval, class: &Congruence) -> Self {
        match self.0 {
            Some(_) => self.keeping(|n| range.contains(n) && class.contains(n)),
            None => Set(range.members(class, N).map(SmallVec::from_vec)),
        }
    }

    fn unary(op: UnaryOp, x: &Self) -> Self {
        x.0.as_ref().map_or(Set(None), |members| members.iter().map(|n| op.apply(n)).collect())
    }

    fn binary(op: BinaryOp, x: &Self, y: &Self) -> Self {
        match (&x.0, &y.0) {
            (Some(xs), Some(ys)) => {
                Set::of_results(xs.iter().flat_map(|a| ys.iter().map(move |b| op.apply(a, b))))
            }
            (Some(xs), None) => join_all(xs.iter().map(|a| Set::with_top(op, a, true))),
            (None, Some(ys)) => join_all(ys.iter().map(|b| Set::with_top(op, b, false))),
            (None, None) => Set(None),
        }
    }

    fn backward(op: BinaryOp, x: &Self, y: &Self, result: &Self) -> (Self, Self) {
        let solve = |op, a, b| Set::binary(op, a, b);
        let (left, right) = match op {
            BinaryOp::Add => (solve(BinaryOp::Sub, result, y), solve(BinaryOp::Sub, result, x)),
            BinaryOp::Sub => (solve(BinaryOp::Add, result, y), solve(BinaryOp::Sub, x, result)),
            BinaryOp::BitXor => (solve(op, result, y), solve(op, result, x)),
            _ => (Set(None), Set(None)),
        };
        Set::related(&x.meet(&left), &y.meet(&right), |a, b| match op.apply(a, b) {
            Ok(value) => result.contains(&value),
            Err(reason) => reason == NoResult::TooLarge,
        })
    }

    fn filter(op: CompareOp, x: &Self, y: &Self) -> (Self, Self) {
        match op {
            CompareOp::Eq => (x.meet(y), x.meet(y)),
            _ => Set::related(x, y, |a, b| op.holds(a, b)),
        }
    }

    fn describe(&self, name: &str) -> String {
        match self.0.as_deref() {
            Some([only]) => format!("{name} = {only}"),
            _ => format!("{name} ∈ {self}"),
        }
    }
}

impl<const N: usize> fmt::Display for Set<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_deref() {
            None => f.write_str("⊤"),
            Some([]) => f.write_str("⊥"),
            Some([only]) if N == 1 => write!(f, "{only}"),
            Some(members) => {
                let members: Vec<String> = members.iter().map(Int::to_string).collect();
                write!(f, "{{{}}}", members.join(", "))
            }
        }
    }
}
