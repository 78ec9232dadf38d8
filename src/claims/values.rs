//! A term as an abstract value: an interval, a set, a sign, a residue class, or a tuple of these.

use super::meaning::{Meaning, Read};
use super::term::{Connective, Form, Infix, Prefix, Relation, Term};
use super::words::{self, Word};
use crate::domains::value::ValueDomain;
use crate::expr::{BinaryOp, CompareOp, Expr};
use crate::int::Int;

/// `(a - b) % modulus == 0`, which is right for negative values too.
pub fn congruent(a: Expr, b: Expr, modulus: Int) -> Expr {
    let offset = if b == Expr::from(0) { a } else { a - b };
    let rest =
        if modulus.is_zero() { offset } else { offset.binary(BinaryOp::Rem, modulus.into()) };
    rest.compare(CompareOp::Eq, 0.into())
}

impl Meaning<'_> {
    /// Whether it consists of values alone, and names no variable that they are of.
    pub fn is_anonymous(&self, term: &Term) -> bool {
        if let Some(factors) = spelt_product(term) {
            return factors.iter().all(|factor| self.is_anonymous(factor));
        }
        match &term.form {
            Form::Word(word) => words::meaning(word)
                .is_some_and(|_| word.len() > 1 || self.variable(term).is_none()),
            Form::Chain(..) => colon_ends(term).is_some(),
            Form::Call(..) | Form::Choice(_) | Form::Prefix(Prefix::Bang, _) => false,
            _ => term.parts().all(|part| self.is_anonymous(part)),
        }
    }

    /// Whether, after `=`, it is an abstract value and not a number.
    pub fn is_set(&self, term: &Term) -> bool {
        match &term.form {
            Form::Word(word) if word == "true" || word == "false" => false,
            Form::Word(_) => self.keyword(term).is_some_and(|word| word != Word::Infinity),
            Form::Signs(signs) => self.person.is_some() || signs != "-0",
            Form::Prefix(Prefix::Compare(_), _) | Form::Bits(_) => true,
            Form::Prefix(Prefix::Not, operand) => self.is_set(operand),
            Form::Brackets('(', inside, _) if inside.len() == 1 => self.is_set(&inside[0]),
            Form::Brackets(..) => !self.is_condition(term) || self.is_anonymous(term),
            Form::List(_, parts) => parts.iter().all(|part| self.is_anonymous(part)),
            Form::Infix(Infix::Binary(BinaryOp::Mul | BinaryOp::Div), a, b)
                if self.is_set(b) && self.is_set(a) =>
            {
                true
            }
            Form::Infix(Infix::Binary(_), ..) => self.class(term).is_some(),
            Form::Infix(op, ..) => !matches!(op, Infix::Mod | Infix::Modulus),
            _ => false,
        }
    }

    /// Whether it is a parity or a residue class.
    pub fn is_class(&self, term: &Term) -> bool {
        matches!(self.keyword(term), Some(Word::Parity(_)))
            || self.class(term).is_some()
            || residue(term).is_some()
    }

    /// The modulus and a member of `2ℤ + 1`.
    fn class(&self, term: &Term) -> Option<(Int, Int)> {
        let Form::Infix(Infix::Binary(op), a, b) = &term.form else { return None };
        let is_integers =
            |it: &Term| matches!(it.word(), Some("ℤ" | "Z")) && self.variable(it).is_none();
        match (op, a.constant(), b.constant()) {
            (BinaryOp::Mul, Some(modulus), _) if is_integers(b) => Some((modulus, Int::ZERO)),
            (BinaryOp::Add, Some(by), None) => {
                self.class(b).map(|(modulus, it)| (modulus, it + by))
            }
            (BinaryOp::Add, None, Some(by)) => {
                self.class(a).map(|(modulus, it)| (modulus, it + by))
            }
            (BinaryOp::Sub, None, Some(by)) => {
                self.class(a).map(|(modulus, it)| (modulus, it - by))
            }
            _ => None,
        }
    }

    pub fn has_value(&self, subject: &Expr, value: &Term) -> Read {
        self.member(subject, value, false)
    }

    /// That `subject` lies in `value`. After `∈`, the letters `Z` and `N` can only be sets of numbers.
    pub fn member(&self, subject: &Expr, value: &Term, is_after_in: bool) -> Read {
        self.spend(value, 1)?;
        let each = |parts: &[&Term]| {
            parts
                .iter()
                .map(|part| self.member(subject, part, is_after_in))
                .collect::<Read<Vec<_>>>()
        };
        let compared = |op, other: Expr| subject.clone().compare(op, other);
        if let Some((modulus, member)) = self.class(value).or_else(|| residue(value)) {
            return Ok(congruent(subject.clone(), member.into(), modulus));
        } else if let Some(word) =
            value.word().and_then(words::meaning).filter(|_| self.is_anonymous(value))
        {
            let why = "this letter may be a set of numbers or the initial of a sign; write `⊤`, `≥0`, `0` or `-`";
            let initial = value.word().and_then(words::as_initial);
            let initial = initial.filter(|_| !is_after_in && self.takes_second_sense(value, why));
            return Ok(match initial.unwrap_or(word) {
                Word::Top => Expr::TRUE,
                Word::Bottom => Expr::FALSE,
                Word::Sign(op) => compared(op, 0.into()),
                Word::Parity(rest) => congruent(subject.clone(), rest.into(), 2.into()),
                Word::Infinity => return self.refuse(value, "infinity can only be a bound"),
            });
        }
        Ok(match &value.form {
            Form::Bits(bits) => bits.condition(subject),
            Form::Signs(signs) => {
                let has = |sign: char| signs.contains([sign, if sign == '0' { sign } else { '±' }]);
                let all = [('-', CompareOp::Lt), ('0', CompareOp::Eq), ('+', CompareOp::Gt)];
                Expr::any(all.into_iter().filter(|it| has(it.0)).map(|it| compared(it.1, 0.into())))
            }
            Form::Prefix(Prefix::Compare(op), bound) => match self.infinite_sign(bound) {
                0 if *op == CompareOp::Eq => self.has_value(subject, bound)?,
                0 => compared(*op, self.number(bound)?),
                sign => i64::from(op.holds(&0, &sign)).into(),
            },
            Form::Prefix(Prefix::Not | Prefix::Bang, other) => {
                Expr::Not(self.has_value(subject, other)?.into())
            }
            Form::Infix(Infix::Range, low, high) => {
                self.interval(subject, ('[', low), (high, ']'))?
            }
            Form::Infix(Infix::Union, a, b) => Expr::any(each(&[a, b])?),
            Form::Infix(Infix::Intersection, a, b) => Expr::all(each(&[a, b])?),
            Form::Infix(Infix::Difference, a, b) => Expr::all([
                self.member(subject, a, true)?,
                Expr::Not(self.has_value(subject, b)?.into()),
            ]),
            Form::Infix(Infix::Binary(BinaryOp::Mul), a, b) if self.is_set(value) => {
                Expr::all(each(&[a, b])?)
            }
            // `even/odd`
            Form::Infix(Infix::Binary(BinaryOp::Div), a, b) if self.is_set(value) => {
                Expr::any(each(&[a, b])?)
            }
            Form::List(Connective::Or, parts) => Expr::any(each(&Vec::from_iter(parts))?),
            Form::List(Connective::Comma, parts) => self.listed(subject, value, parts)?,
            Form::List(_, parts) => Expr::all(each(&Vec::from_iter(parts))?),
            Form::Brackets(open, inside, close) => {
                self.bracketed(subject, value, (*open, inside, *close))?
            }
            _ if self.is_condition(value) => {
                return self.refuse(value, "expected a value such as `[0, 9]`");
            }
            _ => {
                self.distrust_dash(value)?;
                compared(CompareOp::Eq, self.number(value)?)
            }
        })
    }

    /// `0-10` is as likely a range as a difference.
    pub fn distrust_dash(&self, value: &Term) -> Read<()> {
        match &value.form {
            Form::Infix(Infix::Binary(BinaryOp::Sub), a, b)
                if a.constant().and(b.constant()).is_some() =>
            {
                self.distrust(value, "a range or a difference; write a range as `[0, 9]`")
            }
            _ => Ok(()),
        }
    }

    /// Several values of one variable with no brackets round them: GCC's `[0, 9][20, 30]` is their
    /// union, and Eva's `[0..9],0%2` their intersection.
    fn listed(&self, subject: &Expr, whole: &Term, parts: &[Term]) -> Read {
        let each = parts.iter().map(|part| self.has_value(subject, part));
        match parts {
            [a, b] if self.is_class(a) != self.is_class(b) => {
                Ok(Expr::all(each.collect::<Read<Vec<_>>>()?))
            }
            _ if self.person.is_none() => Ok(Expr::any(each.collect::<Read<Vec<_>>>()?)),
            _ => self
                .ambiguous(whole, "several values for one variable; write a set, as in `{0, 1}`"),
        }
    }

    fn bracketed(
        &self,
        subject: &Expr,
        whole: &Term,
        (open, inside, close): (char, &[Term], char),
    ) -> Read {
        if open == '{' {
            return self.set(subject, inside);
        } else if let Some((low, high)) = self.ends(open, inside) {
            let why = "round brackets may leave the ends out or not; write `[0, 9]`";
            let is_finite = self.infinite_sign(low) == 0 && self.infinite_sign(high) == 0;
            let is_closed = (open, close) == ('(', ')')
                && (is_finite && self.takes_second_sense(whole, why) || self.is_second_reading);
            let (open, close) = if is_closed || open == '⟨' { ('[', ']') } else { (open, close) };
            return self.interval(subject, (open, low), (high, close));
        }
        match inside {
            [] => Ok(Expr::FALSE),
            [only] => self.has_value(subject, only),
            _ if inside.iter().all(is_bare_sign) => self.set(subject, inside),
            // The parts of a product, such as `([0, 9], even)`.
            _ if open != '[' || inside.iter().any(|part| self.is_class(part)) => {
                let parts = inside.iter().map(|part| self.has_value(subject, part));
                Ok(Expr::all(parts.collect::<Read<Vec<_>>>()?))
            }
            _ if inside.iter().all(|it| it.constant().is_some() || self.is_set(it)) => {
                self.set(subject, inside)
            }
            _ => self.refuse(whole, "an interval has two ends"),
        }
    }

    /// The ends of the interval that these brackets are, if they are one.
    fn ends<'t>(&self, open: char, inside: &'t [Term]) -> Option<(&'t Term, &'t Term)> {
        let is_end = |end: &Term| {
            is_unbounded(end)
                || !self.is_set(end) && !self.is_class(end)
                || matches!(&end.form, Form::Signs(it) if it == "-0" || it == "+0")
        };
        match inside {
            // `(0, 0)` is one constant in each part of a product.
            [low, high]
                if open == '(' && low.constant().is_some() && low.constant() == high.constant() =>
            {
                None
            }
            [low, high] if is_end(low) && is_end(high) => Some((low, high)),
            [low, Term { form: Form::Ellipsis, .. }, high] => Some((low, high)),
            [Term { form: Form::Infix(Infix::Range, low, high), .. }] => Some((low, high)),
            [only] => colon_ends(only),
            _ => None,
        }
    }

    fn interval(
        &self,
        subject: &Expr,
        (open, low): (char, &Term),
        (high, close): (&Term, char),
    ) -> Read {
        let above = if open == '[' { CompareOp::Ge } else { CompareOp::Gt };
        let below = if close == ']' { CompareOp::Le } else { CompareOp::Lt };
        let end = |op: CompareOp, end: &Term| match self.infinite_sign(end) {
            _ if is_unbounded(end) => Ok(Expr::TRUE),
            1 if op == above && end.word().is_some() && self.infinite_sign(high) != -1 => {
                self.ambiguous(end, "a lower end of infinity needs its sign; write `-∞`")
            }
            0 => Ok(subject.clone().compare(op, self.number(end)?)),
            sign => Ok(i64::from(op.holds(&0, &sign)).into()),
        };
        Ok(Expr::all([end(above, low)?, end(below, high)?]))
    }

    /// `{1, 5}`, `{0, +}`, `{0, 2, …, 10}`
    fn set(&self, subject: &Expr, members: &[Term]) -> Read {
        let Some(dots) = members.iter().position(|it| matches!(it.form, Form::Ellipsis)) else {
            let is_signs = members
                .iter()
                .any(|it| matches!(it.form, Form::Signs(_)) || it.word() == Some("P"));
            let case = |member: &Term| match member.word().and_then(words::as_initial) {
                Some(Word::Sign(op))
                    if (is_signs || members.len() > 1) && self.variable(member).is_none() =>
                {
                    Ok(subject.clone().compare(op, 0.into()))
                }
                _ => self.has_value(subject, member),
            };
            return Ok(Expr::any(members.iter().map(case).collect::<Read<Vec<_>>>()?));
        };
        let (before, after) = (&members[..dots], &members[dots + 1..]);
        let numbers = |side: &[Term]| {
            let finite = side.iter().filter(|it| self.infinite_sign(it) == 0);
            finite.map(Term::constant).collect::<Option<Vec<Int>>>()
        };
        let progression =
            numbers(before).zip(numbers(after)).and_then(|(a, b)| progression(subject, &a, &b));
        progression.map_or_else(
            || self.ambiguous(&members[dots], "these dots follow no rising steps of one size"),
            Ok,
        )
    }

    /// Whether it lists a value for each of several variables.
    pub fn is_tuple(&self, term: &Term) -> bool {
        match &term.form {
            Form::Brackets('{', inside, _) => {
                !inside.is_empty() && inside.iter().all(|it| self.is_tuple(it))
            }
            Form::Brackets(_, inside, _) if inside.len() == 1 => self.is_tuple(&inside[0]),
            Form::Brackets('(' | '⟨', inside, ')' | '⟩') => {
                inside.iter().all(|it| self.infinite_sign(it) == 0)
            }
            Form::Brackets('[', inside, ']') => self.ends('[', inside).is_none(),
            Form::List(Connective::Comma, _) => true,
            Form::List(Connective::Or, parts) => parts.iter().all(|part| self.is_tuple(part)),
            Form::Infix(Infix::Union, a, b) => self.is_tuple(b) && self.is_tuple(a),
            Form::Infix(Infix::Binary(BinaryOp::Mul), ..) => {
                self.class(term).is_none() && term.any(&|it| self.is_set(it))
            }
            _ => false,
        }
    }

    /// That each of `subjects` has its value in the tuple `term`.
    pub fn have_values(&self, subjects: &[Expr], term: &Term) -> Read {
        match (subjects, term.word().and_then(words::meaning)) {
            (_, Some(Word::Top)) if term.word() != Some("Z") => return Ok(Expr::TRUE),
            (_, Some(Word::Bottom)) => return Ok(Expr::FALSE),
            ([only], _) => return self.has_value(only, term),
            _ if self.is_tuple(term) => {}
            _ if term.items().len() == 1
                && term.items()[0].word().is_some()
                && term.word().is_none() =>
            {
                return self.have_values(subjects, &term.items()[0]);
            }
            _ if matches!(term.form, Form::List(..)) => return self.condition(term),
            _ => {
                return self.ambiguous(
                    term,
                    "whose value is this? Name its variable, as in `i ∈ [0, 10]`",
                );
            }
        }
        let parts = match &term.form {
            Form::Brackets(_, inside, _) if inside.len() == 1 => {
                return self.have_values(subjects, &inside[0]);
            }
            Form::Brackets('{', ..)
            | Form::List(Connective::Or, _)
            | Form::Infix(Infix::Union, ..) => {
                let cases = term.parts().map(|case| self.have_values(subjects, case));
                return Ok(Expr::any(cases.collect::<Read<Vec<_>>>()?));
            }
            Form::Infix(..) => term.operands_of(BinaryOp::Mul),
            _ => spelt_product(term).unwrap_or_else(|| term.parts().collect()),
        };
        if parts.len() != subjects.len() {
            let (values, variables) = (parts.len(), subjects.len());
            return self
                .refuse(term, format!("there are {values} values here for {variables} variables"));
        }
        let each =
            subjects.iter().zip(parts).map(|(subject, value)| self.has_value(subject, value));
        Ok(Expr::all(each.collect::<Read<Vec<_>>>()?))
    }
}

/// The modulus and a member of `1 mod 4`, or of Eva's `1%4`.
fn residue(term: &Term) -> Option<(Int, Int)> {
    match &term.form {
        Form::Infix(
            Infix::Mod | Infix::Modulus | Infix::Binary(BinaryOp::Rem),
            member,
            modulus,
        ) => modulus.constant().zip(member.constant()),
        _ => None,
    }
}

fn is_bare_sign(term: &Term) -> bool {
    matches!(&term.form, Form::Signs(sign) if sign.len() == 1) || term.constant() == Some(Int::ZERO)
}

/// Eva writes an end that it does not know as `--`.
fn is_unbounded(end: &Term) -> bool {
    matches!(&end.form, Form::Signs(signs) if signs == "--")
}

/// The ends of `[0:9]`.
fn colon_ends(term: &Term) -> Option<(&Term, &Term)> {
    let is_end = |end: &Term| {
        !end.any(&|it| it.word().is_some_and(|word| words::meaning(word) != Some(Word::Infinity)))
    };
    match &term.form {
        Form::Chain(ends, relations)
            if relations[..] == [Relation::Maps] && ends.iter().all(is_end) =>
        {
            Some((&ends[0], &ends[1]))
        }
        _ => None,
    }
}

/// The factors of `[0, 9] x [1, 2]`, where the letter stands for `×`.
fn spelt_product(term: &Term) -> Option<Vec<&Term>> {
    let (Form::List(Connective::Comma, items) | Form::Brackets(_, items, _)) = &term.form else {
        return None;
    };
    let is_times = |it: &Term| matches!(it.word(), Some("x" | "X"));
    let is_factor = |it: &Term| {
        matches!(it.form, Form::Brackets(..)) || it.word().and_then(words::meaning).is_some()
    };
    let factors = Vec::from_iter(items.iter().step_by(2));
    let fits =
        items.len() > 2 && items.len() % 2 == 1 && items.iter().skip(1).step_by(2).all(is_times);
    (fits && factors.iter().all(|it| is_factor(it))).then_some(factors)
}

/// The members of `{0, 2, …, 10}`, from the numbers before and after the dots.
fn progression(subject: &Expr, before: &[Int], after: &[Int]) -> Option<Expr> {
    let mut steps =
        [before, after].into_iter().flat_map(|side| side.windows(2)).map(|it| &it[1] - &it[0]);
    let step = steps.next().unwrap_or(Int::ONE);
    let (member, low, high) = (before.first().or(after.first())?, before.first(), after.last());
    let is_reached = high
        .is_none_or(|high| high >= member && (high - member).checked_rem(&step) == Some(Int::ZERO));
    let bound =
        |op, end: Option<&Int>| end.map(|end| subject.clone().compare(op, end.clone().into()));
    let class =
        (step != Int::ONE).then(|| congruent(subject.clone(), member.clone().into(), step.clone()));
    let facts = [bound(CompareOp::Ge, low), bound(CompareOp::Le, high), class];
    (step.is_positive() && is_reached && steps.all(|other| other == step))
        .then(|| Expr::all(facts.into_iter().flatten()))
}
