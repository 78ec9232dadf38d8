//! Lines of `LABEL: CONDITION`, as outside analysers and students write them.
//!
//! Besides the conditions of the language they may use the notation of mathematics (`0 ≤ i ≤ 9`,
//! `j = 2i`, `x ∈ [0, +∞]`, `x ≡ 1 (mod 2)`, `⊥`, a comma for "and"), which is spelled out here.

use super::expressions::Operand;
use super::{Pair, Read, Reader, Rule, first, next};
use crate::expr::{BinaryOp, CompareOp, UnaryOp};
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind, Ident};
use crate::syntax::{Diagnostic, Limits, Span};

/// Until a comparison absorbs it, infinity is a variable with a name that no program can use.
const INFINITY: &str = "∞";

/// What one line says. Its names are not resolved.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    /// The name of a point.
    pub label: Ident,
    pub condition: Expr,
}

/// The claims of a text, in order. A label with nothing after it claims nothing, and is left out.
pub fn parse_claims(text: &str) -> Result<Vec<Claim>, Diagnostic> {
    let mut reader = Reader { mathematical: true, ..Reader::new(text, Limits::DEFAULT) };
    let mut claims = Vec::new();
    for answer in reader.matches(&[Rule::sheet])?.filter(|pair| pair.as_rule() == Rule::answer) {
        let mut parts = answer.into_inner();
        let label = reader.ident(&next(&mut parts));
        let facts = parts.map(|fact| reader.whole(fact)).collect::<Read<Vec<_>>>()?;
        if !facts.is_empty() {
            let condition = reader.join(facts, true, label.span)?.expr;
            refuse_stray_infinity(&condition)?;
            claims.push(Claim { label, condition });
        }
    }
    Ok(claims)
}

fn refuse_stray_infinity(expr: &Expr) -> Read<()> {
    use ExprKind::{AddressOf, Call, Var};
    if matches!(&expr.kind, Var(it) | AddressOf(it) | Call(it, _) if &*it.name == INFINITY) {
        return Err(Diagnostic::error(expr.span, "infinity can only be a bound"));
    }
    expr.operands().try_for_each(refuse_stray_infinity)
}

/// The middle of a chain and the subject of a set are written out again, so must not be large.
fn need_repeatable(expr: &Expr) -> Read<()> {
    let message = "this is too long to stand in a chain or before a set; write each comparison out";
    if expr.has_more_nodes_than(200) { Err(Diagnostic::error(expr.span, message)) } else { Ok(()) }
}

/// 1 for `+∞`, -1 for `-∞`, and 0 for anything else.
fn infinite_sign(expr: &Expr) -> i8 {
    match &expr.kind {
        ExprKind::Var(var) => i8::from(&*var.name == INFINITY),
        ExprKind::Unary(UnaryOp::Neg, operand) => -infinite_sign(operand),
        _ => 0,
    }
}

impl<'s> Reader<'s> {
    pub(super) fn infinity(&self, negative: bool, span: Span) -> Read<Operand> {
        self.need_mathematics(span)?;
        let plus = self.node(span, 0, ExprKind::Var(Ident::new(INFINITY)))?;
        if negative {
            self.node(span, 1, ExprKind::Unary(UnaryOp::Neg, plus.expr.into()))
        } else {
            Ok(plus)
        }
    }

    fn need_mathematics(&self, span: Span) -> Read<()> {
        if self.mathematical {
            return Ok(());
        }
        let error =
            Diagnostic::error(span, "sets and infinity belong in answer sheets, not programs");
        Err(error.help("write comparisons, such as `x >= 0 && x <= 9`"))
    }

    /// `left op right`, or if `left` ends in a comparison with `link`, `left && link op right`.
    pub(super) fn chained(
        &self,
        left: Operand,
        link: Option<Operand>,
        op: CompareOp,
        right: Operand,
    ) -> Read<Operand> {
        match link {
            Some(link) => {
                need_repeatable(&link.expr)?;
                self.logical(left, self.compare(link, op, right)?, ExprKind::And)
            }
            None => self.compare(left, op, right),
        }
    }

    fn compare(&self, left: Operand, op: CompareOp, right: Operand) -> Read<Operand> {
        match (infinite_sign(&left.expr), infinite_sign(&right.expr)) {
            (0, 0) => self.arithmetic(left, right, |a, b| ExprKind::Compare(op, a, b)),
            (a, b) => {
                self.node(left.expr.span.to(right.expr.span), 0, ExprKind::Bool(op.holds(&a, &b)))
            }
        }
    }

    /// The conjunction of `facts` if `all`, and otherwise their disjunction.
    fn join(&self, facts: Vec<Operand>, all: bool, span: Span) -> Read<Operand> {
        let mut facts = facts.into_iter().filter(|fact| fact.expr.kind != ExprKind::Bool(all));
        let Some(head) = facts.next() else { return self.node(span, 0, ExprKind::Bool(all)) };
        facts.try_fold(head, |left, right| {
            self.logical(left, right, if all { ExprKind::And } else { ExprKind::Or })
        })
    }

    pub(super) fn membership(&mut self, subject: Operand, pair: Pair<'s>) -> Read<Operand> {
        let (span, negated) = (self.span(&pair), pair.as_str().starts_with('∉'));
        self.need_mathematics(span)?;
        need_repeatable(&subject.expr)?;
        let set = first(pair);
        let (rule, text, mut parts) = (set.as_rule(), set.as_str(), set.clone().into_inner());
        let holds = match rule {
            Rule::interval => self.interval(&subject, set, span)?,
            Rule::members => {
                let cases = parts
                    .take(self.limits.depth + 1)
                    .map(|member| self.member(&subject, member))
                    .collect::<Read<_>>()?;
                self.join(cases, false, span)?
            }
            Rule::class => {
                let modulus = self.integer(next(&mut parts))?;
                let residue = parts.next().map_or(Ok(Int::ZERO), |part| self.integer(part))?;
                self.congruent(subject, residue, modulus, span)?
            }
            Rule::residue => {
                let (residue, modulus) =
                    (self.integer(next(&mut parts))?, self.integer(next(&mut parts))?);
                self.congruent(subject, residue, modulus, span)?
            }
            Rule::parity => {
                self.congruent(subject, Int::from(text == "odd"), Int::from(2), span)?
            }
            _ => self.node(span, 0, ExprKind::Bool(rule != Rule::no_value))?,
        };
        if negated { self.negation(holds, span) } else { Ok(holds) }
    }

    fn interval(&mut self, subject: &Operand, set: Pair<'s>, span: Span) -> Read<Operand> {
        let mut parts = set.into_inner();
        let above = if next(&mut parts).as_str() == "[" { CompareOp::Ge } else { CompareOp::Gt };
        let (low, high) = (self.bound(next(&mut parts))?, self.bound(next(&mut parts))?);
        let below = if next(&mut parts).as_str() == "]" { CompareOp::Le } else { CompareOp::Lt };
        let ends = vec![
            self.compare(subject.duplicate(), above, low)?,
            self.compare(subject.duplicate(), below, high)?,
        ];
        self.join(ends, true, span)
    }

    fn bound(&mut self, pair: Pair<'s>) -> Read<Operand> {
        let span = self.span(&pair);
        match pair.as_rule() {
            Rule::infinite_word => self.infinity(is_negative(&pair), span),
            Rule::signed => self.integer(pair).and_then(|value| self.literal(value, span)),
            _ => self.whole(pair),
        }
    }

    /// That the subject is this number, or has this sign, or this sign and this parity.
    fn member(&mut self, subject: &Operand, pair: Pair<'s>) -> Read<Operand> {
        let span = self.span(&pair);
        let (op, value) = match pair.as_rule() {
            Rule::pair => {
                let mut parts = pair.into_inner();
                let sign = self.member(subject, next(&mut parts))?;
                let residue = Int::from(next(&mut parts).as_str() == "odd");
                let parity = self.congruent(subject.duplicate(), residue, Int::from(2), span)?;
                return self.logical(sign, parity, ExprKind::And);
            }
            Rule::sign if is_negative(&pair) => (CompareOp::Lt, Int::ZERO),
            Rule::sign => (CompareOp::Gt, Int::ZERO),
            _ => (CompareOp::Eq, self.integer(pair)?),
        };
        self.compare(subject.duplicate(), op, self.literal(value, span)?)
    }

    /// `(subject - residue) % modulus == 0`, which is right for negative values too.
    fn congruent(&self, subject: Operand, residue: Int, modulus: Int, span: Span) -> Read<Operand> {
        let apply = |op, left, right| {
            self.arithmetic(left, self.literal(right, span)?, |a, b| ExprKind::Binary(op, a, b))
        };
        let offset =
            if residue.is_zero() { subject } else { apply(BinaryOp::Sub, subject, residue)? };
        let rest = if modulus.is_zero() { offset } else { apply(BinaryOp::Rem, offset, modulus)? };
        self.compare(rest, CompareOp::Eq, self.literal(Int::ZERO, span)?)
    }

    /// The value of `digits` or `signed`.
    fn integer(&mut self, pair: Pair<'s>) -> Read<Int> {
        let (span, negative) = (self.span(&pair), is_negative(&pair));
        let digits = pair.clone().into_inner().next_back().unwrap_or(pair);
        let value = self.digits(digits.as_str(), 10, span)?;
        Ok(if negative { -value } else { value })
    }

    fn literal(&self, value: Int, span: Span) -> Read<Operand> {
        self.node(span, 0, ExprKind::Int(value))
    }
}

fn is_negative(pair: &Pair<'_>) -> bool {
    pair.as_str().starts_with(['-', '−'])
}
