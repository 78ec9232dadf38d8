//! Linear forms and constraints with exact integer coefficients.

use std::ops::{Add, Neg, Sub};

use smallvec::{SmallVec, smallvec};

use super::{BinaryOp, CompareOp, Expr, MAX_BITS, UnaryOp, Var};
use crate::int::Int;

/// `a₁·x₁ + … + aₙ·xₙ + constant`
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    /// Ascending by variable, with no coefficient 0.
    terms: SmallVec<[(Var, Int); 2]>,
    /// The term without a variable.
    pub constant: Int,
}

impl Linear {
    /// The sum of `terms` and `constant`.
    pub fn new(terms: impl IntoIterator<Item = (Var, Int)>, constant: Int) -> Linear {
        let mut terms: SmallVec<[_; 2]> = terms.into_iter().filter(|(_, a)| !a.is_zero()).collect();
        terms.sort_unstable_by_key(|(var, _)| *var);
        if terms.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            let mut sum = Linear::from(constant);
            terms.iter().for_each(|(var, a)| sum.add_term(*var, a));
            return sum;
        }
        Linear { terms, constant }
    }

    /// The form of an expression that is linear as it stands.
    pub fn of(expr: &Expr) -> Option<Linear> {
        let mut sum = Linear::default();
        sum.add_expr(&Int::ONE, expr)?;
        Some(sum)
    }

    /// Adds `factor · expr` in place, which is much quicker than building a form for each operand.
    fn add_expr(&mut self, factor: &Int, expr: &Expr) -> Option<()> {
        match expr {
            Expr::Const(value) => self.constant = &self.constant + factor * value,
            Expr::Var(var) => self.add_term(*var, factor),
            Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), a, b) => {
                self.add_expr(factor, a)?;
                self.add_expr(&if *op == BinaryOp::Add { factor.clone() } else { -factor }, b)?;
            }
            Expr::Binary(op, a, b) => match (op, a.as_const()) {
                (BinaryOp::Mul, Some(a)) if a.bits() + factor.bits() < 64 => {
                    self.add_expr(&(a * factor), b)?
                }
                _ => *self = self.plus(factor, &Linear::of(a)?.binary(*op, &Linear::of(b)?)?),
            },
            Expr::Unary(op, a) => *self = self.plus(factor, &Linear::of(a)?.unary(*op)),
            _ => return None,
        }
        Some(())
    }

    fn add_term(&mut self, var: Var, a: &Int) {
        match self.terms.binary_search_by_key(&var, |(other, _)| *other) {
            Ok(place) if self.terms[place].1 == -a => drop(self.terms.remove(place)),
            Ok(place) => self.terms[place].1 = &self.terms[place].1 + a,
            Err(_) if a.is_zero() => {}
            Err(place) => self.terms.insert(place, (var, a.clone())),
        }
    }

    pub(crate) fn unary(&self, op: UnaryOp) -> Linear {
        match op {
            UnaryOp::Neg => -self,
            UnaryOp::BitNot => (-self).offset(&Int::small(-1)),
        }
    }

    /// `self op other`, if that is linear and within the limit on the size of integers.
    pub(crate) fn binary(&self, op: BinaryOp, other: &Linear) -> Option<Linear> {
        let times = |form: &Linear, factor: &Int| {
            (form.bits() + factor.bits() <= MAX_BITS).then(|| form.scaled(factor))
        };
        match (op, self.as_constant(), other.as_constant()) {
            (BinaryOp::Add, ..) => Some(self + other),
            (BinaryOp::Sub, ..) => Some(self - other),
            (_, Some(a), Some(b)) => op.apply(a, b).ok().map(Linear::from),
            (BinaryOp::Mul, Some(factor), _) => times(other, factor),
            (BinaryOp::Mul, _, Some(factor)) => times(self, factor),
            (BinaryOp::Shl, _, Some(count)) => times(self, &op.apply(&Int::ONE, count).ok()?),
            _ => None,
        }
    }

    /// Each variable and its coefficient, ascending by variable. No coefficient is 0.
    pub fn terms(&self) -> &[(Var, Int)] {
        &self.terms
    }

    /// The variables, ascending.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().map(|(var, _)| *var)
    }

    /// The coefficient of `var`, unless it is 0.
    pub fn coefficient(&self, var: Var) -> Option<&Int> {
        self.terms.iter().find(|(other, _)| *other == var).map(|(_, a)| a)
    }

    /// The value, if there is no variable.
    pub fn as_constant(&self) -> Option<&Int> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// The terms whose variable `keep` accepts, without the constant.
    pub(crate) fn part(&self, keep: impl Fn(Var) -> bool) -> Linear {
        let terms = self.terms.iter().filter(|(var, _)| keep(*var)).cloned().collect();
        Linear { terms, constant: Int::ZERO }
    }

    /// `self + amount`
    pub fn offset(mut self, amount: &Int) -> Linear {
        self.constant = &self.constant + amount;
        self
    }

    /// `factor · self`
    pub fn scaled(&self, factor: &Int) -> Linear {
        Linear::default().plus(factor, self)
    }

    /// `self + factor · other`
    pub fn plus(&self, factor: &Int, other: &Linear) -> Linear {
        let mut terms = SmallVec::new();
        let mut own = self.terms.iter().peekable();
        for (var, b) in &other.terms {
            terms.extend(std::iter::from_fn(|| own.next_if(|(x, _)| x < var).cloned()));
            let sum = match own.next_if(|(x, _)| x == var) {
                Some((_, a)) => a + factor * b,
                None => factor * b,
            };
            if !sum.is_zero() {
                terms.push((*var, sum));
            }
        }
        terms.extend(own.cloned());
        Linear { terms, constant: &self.constant + factor * &other.constant }
    }

    /// The size of the largest number in it.
    pub(crate) fn bits(&self) -> u64 {
        self.terms.iter().map(|(_, a)| a.bits()).fold(self.constant.bits(), u64::max)
    }

    /// As people write it: `2 * x - y + 1`.
    pub fn to_expr(&self) -> Expr {
        let term = |var: Var, a: Int| match a.to_i64() {
            Some(1) => Expr::Var(var),
            Some(-1) => -Expr::Var(var),
            _ => Expr::Const(a) * Expr::Var(var),
        };
        let Some(((first, a), rest)) = self.terms.split_first() else {
            return self.constant.clone().into();
        };
        let constant =
            (!self.constant.is_zero()).then(|| (self.constant.abs().into(), &self.constant));
        let rest = rest.iter().map(|(var, a)| (term(*var, a.abs()), a)).chain(constant);
        rest.fold(
            term(*first, a.clone()),
            |sum, (next, sign)| {
                if sign.is_negative() { sum - next } else { sum + next }
            },
        )
    }
}

impl From<Int> for Linear {
    fn from(constant: Int) -> Linear {
        Linear { terms: SmallVec::new(), constant }
    }
}

impl From<Var> for Linear {
    fn from(var: Var) -> Linear {
        Linear { terms: smallvec![(var, Int::ONE)], constant: Int::ZERO }
    }
}

impl Add for &Linear {
    type Output = Linear;
    fn add(self, other: &Linear) -> Linear {
        self.plus(&Int::ONE, other)
    }
}

impl Sub for &Linear {
    type Output = Linear;
    fn sub(self, other: &Linear) -> Linear {
        self.plus(&Int::small(-1), other)
    }
}

impl Neg for &Linear {
    type Output = Linear;
    fn neg(self) -> Linear {
        let terms = self.terms.iter().map(|(var, a)| (*var, -a)).collect();
        Linear { terms, constant: -&self.constant }
    }
}

/// `form = 0` or `form ≤ 0`
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constraint {
    /// What is compared with 0.
    pub form: Linear,
    /// Whether it must be 0, and not only at most 0.
    pub is_equality: bool,
}

impl Constraint {
    /// `form = 0`
    pub fn zero(form: Linear) -> Constraint {
        Constraint { form, is_equality: true }
    }

    /// `form ≤ 0`
    pub fn at_most_zero(form: Linear) -> Constraint {
        Constraint { form, is_equality: false }
    }

    /// The constraint that no state satisfies.
    pub(crate) fn never() -> Constraint {
        Constraint::at_most_zero(Int::ONE.into())
    }

    /// `form op 0` over the integers; `None` for `!=`, which is not convex.
    pub fn comparing(form: Linear, op: CompareOp) -> Option<Constraint> {
        let constraint = match op {
            CompareOp::Ne => return None,
            CompareOp::Eq => Constraint::zero(form),
            CompareOp::Le => Constraint::at_most_zero(form),
            CompareOp::Lt => Constraint::at_most_zero(form.offset(&Int::ONE)),
            CompareOp::Ge | CompareOp::Gt => return Constraint::comparing(-&form, op.flipped()),
        };
        Some(constraint.tightened())
    }

    /// The constraint of a comparison that is linear as it stands.
    pub fn of(condition: &Expr) -> Option<Constraint> {
        let Expr::Compare(op, a, b) = condition else { return None };
        let mut form = Linear::of(a)?;
        form.add_expr(&Int::small(-1), b)?;
        Constraint::comparing(form, *op)
    }

    /// The same integer solutions, with coprime coefficients: `2x ≤ 5` becomes `x ≤ 2`.
    pub fn tightened(mut self) -> Constraint {
        let Linear { terms, constant } = &mut self.form;
        if terms.iter().any(|(_, a)| a.bits() == 1) {
            return self;
        }
        let divisor = terms.iter().fold(Int::ZERO, |divisor, (_, a)| divisor.gcd(a));
        if divisor <= Int::ONE {
            return self;
        }
        if self.is_equality && !constant.modulo(&divisor).is_zero() {
            return Constraint::never();
        }
        terms.iter_mut().for_each(|(_, a)| *a = a.div_floor(&divisor));
        *constant = constant.div_ceil(&divisor);
        self
    }

    /// The one or two forms that this says are at most 0.
    pub fn halves(&self) -> impl Iterator<Item = Linear> + use<> {
        [Some(self.form.clone()), self.is_equality.then(|| -&self.form)].into_iter().flatten()
    }

    /// The constraint as people write it, with no negative term: `j == 2 * i`, `x + y >= 5`, `i < n`.
    pub(crate) fn sides(&self) -> (Linear, CompareOp, Linear) {
        let terms = self.form.terms();
        let (form, op) = match self.is_equality {
            true if terms.last().is_some_and(|(_, a)| a.is_negative()) => {
                (-&self.form, CompareOp::Eq)
            }
            true => (self.form.clone(), CompareOp::Eq),
            false if terms.iter().all(|(_, a)| a.is_negative()) => (-&self.form, CompareOp::Ge),
            false => (self.form.clone(), CompareOp::Le),
        };
        let left =
            Linear::new(form.terms.iter().filter(|(_, a)| a.is_positive()).cloned(), Int::ZERO);
        let right = &left - &form;
        if op == CompareOp::Le && !right.terms.is_empty() && form.constant == Int::ONE {
            return (left, CompareOp::Lt, right.offset(&Int::ONE));
        }
        (left, op, right)
    }

    /// As a comparison with no negative term: `j == 2 * i`, `i < n`.
    pub fn to_expr(&self) -> Expr {
        let (left, op, right) = self.sides();
        left.to_expr().compare(op, right.to_expr())
    }
}

/// `2ⁿ` if `mask` is `2ⁿ - 1`: then `x & mask` is `x` less a multiple of it.
pub fn period_of_mask(mask: &Int) -> Option<Int> {
    let period = mask + Int::ONE;
    (period.is_positive() && (&period & mask).is_zero()).then_some(period)
}
