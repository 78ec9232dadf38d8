//! A term as a condition: comparisons, names with their values, and lists of these.

use itertools::Itertools;

use super::meaning::{Meaning, Read};
use super::term::{Connective, Form, Infix, Prefix, Relation, Term};
use super::values::congruent;
use super::words::{self, Word};
use crate::expr::{BinaryOp, CompareOp, Expr};

const NUMBER_ALONE: &str =
    "a number alone is no fact; name its variable, as in `i = 10` or `i ∈ [0, 10]`";

impl Meaning<'_> {
    /// A person's whole answer, which may also be a tuple of values with no names.
    pub fn answer(&self, term: &Term) -> Read {
        if matches!(&term.form, Form::Brackets('{' | '[', inside, _) if inside.is_empty()) {
            let why = "no state, or no restriction; write `⊥` or `⊤`";
            return Ok(i64::from(self.takes_second_sense(term, why)).into());
        }
        let Some(scope) = self.person.filter(|_| self.is_anonymous(term)) else {
            return self.condition(term);
        };
        let why = "the order of the variables is not given; write each with its name";
        let in_doubt = scope.order != scope.other_order && self.takes_second_sense(term, why);
        let order = if in_doubt { scope.other_order } else { scope.order };
        self.have_values(&Vec::from_iter(order.iter().map(|&var| Expr::from(var))), term)
    }

    /// Whether it is written like a condition, and not like a number or a value.
    pub fn is_condition(&self, term: &Term) -> bool {
        match &term.form {
            Form::Chain(..) | Form::List(..) | Form::Prefix(Prefix::Not | Prefix::Bang, _) => true,
            Form::Brackets(_, inside, _) => inside.iter().any(|it| self.is_condition(it)),
            Form::Call(predicate, _) => words::meaning(predicate).is_some(),
            Form::Infix(
                Infix::Binary(BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor),
                a,
                b,
            ) => self.is_condition(b) && self.is_condition(a),
            _ => false,
        }
    }

    pub fn condition(&self, term: &Term) -> Read {
        self.spend(term, 1)?;
        let each =
            |terms: &[&Term]| terms.iter().map(|it| self.condition(it)).collect::<Read<Vec<_>>>();
        Ok(match &term.form {
            Form::List(Connective::AndAlso, parts) => {
                self.conjunction(parts, Connective::AndAlso)?
            }
            Form::List(Connective::Or, parts) => self.disjunction(parts)?,
            Form::List(..) => self.conjunction(&flattened(term), Connective::And)?,
            Form::Brackets('(', inside, _) if inside.len() == 1 => self.condition(&inside[0])?,
            Form::Brackets(_, inside, _) if inside.len() > 1 && self.is_bare_value(term) => {
                return self.truth(term);
            }
            Form::Brackets(_, inside, _) => {
                let items = Vec::from_iter(inside.iter().flat_map(flattened));
                self.conjunction(&items, Connective::And)?
            }
            Form::Chain(terms, relations) => self.chain(term, &Vec::from_iter(terms), relations)?,
            Form::Prefix(Prefix::Not | Prefix::Bang, operand) => {
                Expr::Not(self.condition(operand)?.into())
            }
            Form::Prefix(Prefix::Tilde, operand)
                if self.person.is_some() && self.is_condition(operand) =>
            {
                Expr::Not(self.condition(operand)?.into())
            }
            Form::Infix(Infix::Union, a, b) => Expr::any(each(&[a, b])?),
            Form::Infix(Infix::Intersection, a, b) => Expr::all(each(&[a, b])?),
            Form::Infix(Infix::Binary(op), ..) if self.is_condition(term) => {
                let parts = term.operands_of(*op);
                match op {
                    BinaryOp::BitOr if !self.is_separator(term, &parts) => Expr::any(each(&parts)?),
                    // A person's `^` is a `∧` that the keyboard lacks.
                    BinaryOp::BitXor if self.person.is_none() => self.number(term)?,
                    _ => Expr::all(each(&parts)?),
                }
            }
            Form::Call(predicate, name) if words::meaning(predicate).is_some() => {
                let word = |text: &String| Term::new(Form::Word(text.clone()), term.at.clone());
                self.has_value(&self.number(&word(name))?, &word(predicate))?
            }
            Form::Choice(_) => self.number(term)?,
            _ => return self.truth(term),
        })
    }

    /// A term that is no condition, where one is needed.
    fn truth(&self, term: &Term) -> Read {
        match self.keyword(term) {
            Some(Word::Top) => return Ok(Expr::TRUE),
            Some(Word::Bottom) => return Ok(Expr::FALSE),
            _ if self.person.is_none() => {}
            _ if term.constant().is_some() => return self.refuse(term, NUMBER_ALONE),
            _ if self.is_anonymous(term) => {
                return self.ambiguous(term, "whose value is this? Name its variable");
            }
            _ => self.distrust(term, "this is a number, not a fact; compare it with something")?,
        }
        self.number(term)
    }

    /// Whether the bars in `x: [0, 9] | y: ⊤` only set its parts apart.
    fn is_separator(&self, whole: &Term, parts: &[&Term]) -> bool {
        let entry = |part: &&Term| match &part.form {
            Form::Chain(terms, relations) if relations.len() == 1 && relations[0].binds() => {
                let is_entry = relations[0] == Relation::Maps || self.is_set(&terms[1]);
                self.variable(&terms[0]).filter(|_| is_entry)
            }
            _ => None,
        };
        let entries: Option<Vec<_>> = parts.iter().map(entry).collect();
        self.person.is_some() && entries.is_some_and(|names| names.iter().all_unique())
            || self.takes_second_sense(
                whole,
                "`|` may be \"or\" or a separator; write `||` or a comma",
            )
    }

    /// The variable that a fact starts with.
    fn subject<'t>(&self, fact: &'t Term) -> Option<&'t Term> {
        let Form::Chain(terms, _) = &fact.form else { return None };
        let mut variables = terms.iter().filter(|term| self.variable(term).is_some());
        variables.next().filter(|_| variables.next().is_none())
    }

    /// In `x ∈ [0, 1] or [5, 6]`, the second value is one of `x` too.
    fn disjunction(&self, parts: &[Term]) -> Read {
        let subject = self.subject(&parts[0]);
        let of_sets = parts[0].parts().last().is_some_and(|value| self.is_set(value));
        let case = |part: &Term| match subject {
            Some(name) if self.is_bare_value(part) && (of_sets || part.constant().is_none()) => {
                self.has_value(&self.number(name)?, part)
            }
            _ => self.condition(part),
        };
        Ok(Expr::any(parts.iter().map(case).collect::<Read<Vec<_>>>()?))
    }

    fn is_bare_value(&self, term: &Term) -> bool {
        self.person.is_some()
            && self.variable(term).is_none()
            && self.is_anonymous(term)
            && !matches!(self.keyword(term), Some(Word::Top | Word::Bottom))
    }

    /// Facts that all hold. They may share their words, as in `x, y ≥ 0` and `x > 0 and even`.
    fn conjunction<T: std::borrow::Borrow<Term>>(
        &self,
        items: &[T],
        connective: Connective,
    ) -> Read {
        let items = Vec::from_iter(items.iter().map(T::borrow));
        let shares = self.person.is_some() && connective != Connective::AndAlso;
        let (mut facts, mut rest) = (Vec::new(), &items[..]);
        let mut previous: Option<&Term> = None;
        while !rest.is_empty() {
            let count = rest.iter().take_while(|it| shares && self.variable(it).is_some()).count();
            let (names, after) = rest.split_at(count);
            let next = after.first().copied();
            rest = after.get(1..).unwrap_or_default();
            if shares && let Some(both) = self.shared_bounds(previous, names, next)? {
                facts.push(both);
            } else if let Some(next) = next.filter(|_| !names.is_empty()) {
                facts.push(self.said_of_all(names, next, &mut rest)?);
                previous = None;
                continue;
            } else if let Some(name) = names.first() {
                let why =
                    format!("`{}` stands alone; say what holds of it", self.claim.written(name));
                return self.ambiguous(name, &why);
            }
            let Some(next) = next else { break };
            match previous.and_then(|fact| self.subject(fact)) {
                Some(name) if self.is_bare_value(next) && self.adds_to(previous, next) => {
                    facts.push(self.has_value(&self.number(name)?, next)?);
                }
                _ => {
                    facts.push(self.condition(next)?);
                    previous = Some(next);
                }
            }
        }
        Ok(Expr::all(facts))
    }

    /// Whether `value` can only be more about the variable of `fact`, as a parity after a range is.
    fn adds_to(&self, fact: Option<&Term>, value: &Term) -> bool {
        let is_bound = matches!(value.form, Form::Prefix(Prefix::Compare(_), _));
        let known = fact.and_then(|fact| fact.parts().last());
        is_bound || known.is_some_and(|known| self.is_class(value) != self.is_class(known))
    }

    /// What `next` says, for each of `names` as well: `x, y ≥ 0`, `x even`, `x, y = 0, 1`.
    fn said_of_all(&self, names: &[&Term], next: &Term, rest: &mut &[&Term]) -> Read {
        let of_each = |say: &dyn Fn(&Term) -> Read| {
            Ok(Expr::all(names.iter().map(|name| say(name)).collect::<Read<Vec<_>>>()?))
        };
        if self.is_anonymous(next) && (names.len() == 1 || next.constant().is_none()) {
            return of_each(&|name| self.has_value(&self.number(name)?, next));
        }
        let chain =
            if let Form::Chain(terms, all) = &next.form { Some((terms, all)) } else { None };
        let Some((terms, relations)) =
            chain.filter(|(terms, _)| self.variable(&terms[0]).is_some())
        else {
            let why =
                format!("`{}` stands alone; say what holds of it", self.claim.written(names[0]));
            return self.ambiguous(names[0], &why);
        };
        let values =
            rest.get(..names.len()).filter(|all| all.iter().all(|it| self.is_anonymous(it)));
        if let (Some(values), [last, first], [relation]) = (values, &terms[..], &relations[..])
            && relation.binds()
            && !self.adds_to(Some(next), values[0])
        {
            *rest = &rest[names.len()..];
            let pairs = names
                .iter()
                .copied()
                .chain([last])
                .zip([first].into_iter().chain(values.iter().copied()));
            let facts = pairs.map(|(name, value)| self.relation(next, name, *relation, value));
            return Ok(Expr::all(facts.collect::<Read<Vec<_>>>()?));
        }
        let with = |name: &Term| {
            self.chain(next, &Vec::from_iter([name].into_iter().chain(&terms[1..])), relations)
        };
        Ok(Expr::all([of_each(&with)?, with(&terms[0])?]))
    }

    /// What `0 ≤ x, y` and `0 ≤ x, y, z ≤ 9` say beyond their first and last comparisons.
    fn shared_bounds(
        &self,
        previous: Option<&Term>,
        names: &[&Term],
        next: Option<&Term>,
    ) -> Read<Option<Expr>> {
        let Some((fact, (low, above, first))) = previous.and_then(|it| Some((it, inequality(it)?)))
        else {
            return Ok(None);
        };
        if self.variable(first).is_none() || !self.is_anonymous(low) {
            return Ok(None);
        }
        let upper = next.and_then(inequality).filter(|(last, below, high)| {
            self.variable(last).is_some_and(|last| Some(last) != self.variable(first))
                && below.ascends() == above.ascends()
                && self.is_anonymous(high)
        });
        let why =
            "each bound may be of one variable or of both; write `0 ≤ x ≤ 9` for each, or `x ≥ 0`";
        match (names, upper, next) {
            ([], None, _) => return Ok(None),
            ([], Some(_), _) if !self.takes_second_sense(fact, why) => return Ok(None),
            ([name, ..], None, Some(next))
                if next.parts().next().is_some_and(|it| self.variable(it).is_some()) =>
            {
                return self
                    .ambiguous(name, "this name may go with the fact before it or after it");
            }
            _ => {}
        }
        let mut facts = Vec::new();
        for &name in names.iter().chain(upper.as_ref().map(|(last, ..)| last)) {
            facts.push(self.relation(fact, low, above, name)?);
        }
        if let Some((_, below, high)) = upper {
            for &name in names.iter().chain([&first]) {
                facts.push(self.relation(fact, name, below, high)?);
            }
        }
        Ok(Some(Expr::all(facts)))
    }

    fn chain(&self, whole: &Term, terms: &[&Term], relations: &[Relation]) -> Read {
        let last = terms[terms.len() - 1];
        if relations.len() > 1
            && relations.iter().any(|it| *it == Relation::Maps || *it == Relation::DoubleArrow)
        {
            // In `x: 0 ≤ x ≤ 9`, the name only says what the rest is about.
            let name = self.variable(terms[0]).filter(|_| relations[0] == Relation::Maps);
            return match name.is_some() && terms[1..].iter().any(|it| self.variable(it) == name) {
                true if !relations[1..].contains(&Relation::Maps) => {
                    self.chain(whole, &terms[1..], &relations[1..])
                }
                _ => self.ambiguous(
                    whole,
                    "several facts may have run together; put commas between them",
                ),
            };
        }
        if !relations.iter().filter_map(|it| it.ascends()).all_equal() {
            self.distrust(whole, "this chain goes both up and down; put commas between its facts")?;
        }
        // `x = y = [0, 9]` gives both one value, and does not say that they are equal.
        let shares = relations.iter().all(|it| *it == Relation::EQUALS) && self.is_set(last);
        let link = |(index, relation): (usize, &Relation)| {
            self.relation(
                whole,
                terms[index],
                *relation,
                if shares { last } else { terms[index + 1] },
            )
        };
        Ok(Expr::all(relations.iter().enumerate().map(link).collect::<Read<Vec<_>>>()?))
    }

    fn relation(&self, whole: &Term, left: &Term, relation: Relation, right: &Term) -> Read {
        if let Form::Brackets(_, names, _) = &left.form
            && names.len() > 1
            && names.iter().all(|name| self.variable(name).is_some())
        {
            return self.relation_of_all(whole, names, relation, right);
        }
        let is_infinite = self.infinite_sign(right) != 0;
        let op = match relation {
            _ if relation.binds() && is_infinite && self.person.is_some() => {
                return self
                    .ambiguous(right, "no integer is infinite; write a range, as in `[0, +∞]`");
            }
            Relation::DoubleArrow if right.constant().is_some() || !self.is_set(right) => {
                return self.ambiguous(whole, "`=>` may be an arrow or `>=`; write `->` or `>=`");
            }
            Relation::Includes => return self.refuse(whole, "`⊇` says nothing of an integer"),
            Relation::NotIn => {
                return Ok(Expr::Not(self.relation(whole, left, Relation::In, right)?.into()));
            }
            Relation::Compare(op) => op,
            _ => {
                self.spend(left, left.at.len() * right.at.len() / 8)?;
                return self.member(&self.number(left)?, right, relation == Relation::In);
            }
        };
        let equality = match (op, &left.form, &right.form) {
            (
                CompareOp::Eq | CompareOp::Ne,
                _,
                Form::Infix(sort @ (Infix::Mod | Infix::Modulus), value, modulus),
            ) => {
                let why = "a congruence or a remainder; write `(mod m)` or `%`";
                let may_be_remainder =
                    *sort == Infix::Mod && left.constant().is_none() && value.constant().is_none();
                if may_be_remainder && self.takes_second_sense(whole, why) {
                    return Ok(self.number(left)?.compare(op, self.number(right)?));
                }
                let left = if let Form::Infix(Infix::Mod, inner, other) = &left.form
                    && other.constant() == modulus.constant()
                {
                    inner
                } else {
                    left
                };
                congruent(self.number(left)?, self.number(value)?, self.modulus(modulus)?)
            }
            (CompareOp::Eq | CompareOp::Ne, ..) if self.is_set(right) => {
                self.relation(whole, left, Relation::Maps, right)?
            }
            _ => return self.comparison(left, op, right),
        };
        Ok(if op == CompareOp::Eq { equality } else { Expr::Not(equality.into()) })
    }

    /// `(x, y) = (0, 1)`, `(x, y) ∈ A × B`, `{x, y} ↦ ⊤`
    fn relation_of_all(
        &self,
        whole: &Term,
        names: &[Term],
        relation: Relation,
        right: &Term,
    ) -> Read {
        if relation.binds() && self.is_tuple(right) {
            let subjects = names.iter().map(|name| self.number(name)).collect::<Read<Vec<_>>>()?;
            return self.have_values(&subjects, right);
        } else if let (Form::Brackets('[', ..), Relation::EQUALS) = (&right.form, relation) {
            return self.ambiguous(
                whole,
                "one interval for all, or a value for each; write each with its name",
            );
        }
        let each = names.iter().map(|name| self.relation(whole, name, relation, right));
        Ok(Expr::all(each.collect::<Read<Vec<_>>>()?))
    }

    fn comparison(&self, left: &Term, op: CompareOp, right: &Term) -> Read {
        if op == CompareOp::Eq {
            self.distrust_dash(right)?;
        }
        match (self.infinite_sign(left), self.infinite_sign(right)) {
            (0, 0) => Ok(self.number(left)?.compare(op, self.number(right)?)),
            (a, b) => {
                // The finite side must still be an expression of known names.
                [(a, left), (b, right)]
                    .iter()
                    .filter(|it| it.0 == 0)
                    .try_for_each(|it| self.number(it.1).map(drop))?;
                Ok(i64::from(op.holds(&a, &b)).into())
            }
        }
    }
}

/// The facts of a list, whether commas or `and` stand between them.
fn flattened(term: &Term) -> Vec<&Term> {
    match &term.form {
        Form::List(Connective::Comma | Connective::And, items) => {
            items.iter().flat_map(flattened).collect()
        }
        _ => vec![term],
    }
}

/// The sides of a single inequality.
fn inequality(term: &Term) -> Option<(&Term, Relation, &Term)> {
    match &term.form {
        Form::Chain(terms, relations)
            if relations.len() == 1 && relations[0].ascends().is_some() =>
        {
            Some((&terms[0], relations[0], &terms[1]))
        }
        _ => None,
    }
}
