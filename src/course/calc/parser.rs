//! Text to terms: pest matches `grammar.pest`, and a [`Reader`] turns its pairs into trees.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::LazyLock;

use pest::Parser;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::errors::explain;
use super::grammar::{Grammar, Rule};
use super::term::{Form, Infix, Prefix, Term, compared};
use crate::domains::value::{Congruence, Interval, Scalar, ValueDomain};
use crate::domains::{Domain, KnownBits};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::lattice::Lattice;
use crate::syntax::{self, Diagnostic, Limits, Span};

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Read<T = Term> = Result<T, Diagnostic>;

/// One line of the calculator.
pub enum Question {
    /// One term, or the constraints of one state with commas between them.
    Value(Term),
    Table(Operator, Chosen),
    Hasse(Chosen),
    Connection(Chosen),
    Fold(Infix, Vec<Term>),
    /// The matrix or the generators of a state.
    Working(Term),
}

#[derive(Clone, Copy)]
pub enum Operator {
    Prefix(Prefix),
    Infix(Infix),
}

/// What follows `on`.
pub enum Chosen {
    Nothing,
    All,
    Values(Vec<Term>),
}

/// One entry of a constraint file.
pub enum Statement {
    /// The name after `lattice`, and its place.
    Lattice(String, Range<usize>),
    /// `unknown ⊒ term`
    LowerBound(String, Term),
    Other(Term),
}

/// The infix operators, loosest first: the lattice's, then the language's with C's precedence.
#[rustfmt::skip]
const LEVELS: [&[(Rule, Infix)]; 12] = {
    use {BinaryOp::*, CompareOp::*, Infix::*};
    [
        &[(Rule::below, Below), (Rule::above, Above)],
        &[(Rule::widen, Widen), (Rule::narrow, Narrow)],
        &[(Rule::join, Join), (Rule::or, Or)],
        &[(Rule::meet, Meet), (Rule::and, And), (Rule::without, Without)],
        &[(Rule::bit_or, Arithmetic(BitOr))],
        &[(Rule::bit_xor, Arithmetic(BitXor))],
        &[(Rule::bit_and, Arithmetic(BitAnd))],
        &[(Rule::eq, Compare(Eq)), (Rule::ne, Compare(Ne)), (Rule::member_of, In)],
        &[(Rule::lt, Compare(Lt)), (Rule::le, Compare(Le)), (Rule::gt, Compare(Gt)), (Rule::ge, Compare(Ge))],
        &[(Rule::shl, Arithmetic(Shl)), (Rule::shr, Arithmetic(Shr))],
        &[(Rule::add, Arithmetic(Add)), (Rule::sub, Arithmetic(Sub))],
        &[(Rule::mul, Arithmetic(Mul)), (Rule::div, Arithmetic(Div)), (Rule::rem, Arithmetic(Rem))],
    ]
};

/// These apply to all that stands before them, back to a `⊑`.
const POSTFIX: [Rule; 4] = [Rule::via, Rule::assign, Rule::assume, Rule::forget];

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let any =
        |ops: &mut dyn Iterator<Item = Op<Rule>>| ops.reduce(|a, b| a | b).expect("not empty");
    let level =
        |level: &[(Rule, Infix)]| any(&mut level.iter().map(|it| Op::infix(it.0, Assoc::Left)));
    let postfix = POSTFIX.map(Op::postfix);
    let loosest = PrattParser::new().op(level(LEVELS[0])).op(any(&mut postfix.into_iter()));
    LEVELS[1..].iter().fold(loosest, |parser, next| parser.op(level(next)))
});

fn infix(rule: Rule) -> Option<Infix> {
    LEVELS.iter().copied().flatten().find(|(own, _)| *own == rule).map(|(_, op)| *op)
}

fn prefix(rule: Rule) -> Option<Prefix> {
    Some(match rule {
        Rule::negate | Rule::neg_word => Prefix::Arithmetic(UnaryOp::Neg),
        Rule::complement => Prefix::Arithmetic(UnaryOp::BitNot),
        Rule::not => Prefix::Not,
        Rule::alpha => Prefix::Alpha,
        Rule::gamma => Prefix::Gamma,
        _ => return None,
    })
}

/// A line of the calculator, and the integers in it.
pub fn question(text: &str, limits: Limits) -> Read<(Question, Vec<Int>)> {
    let (reader, pairs, constants) = Reader::matching(Rule::line, text.trim_end(), limits)?;
    let pair = pairs[0].clone();
    let chosen = || match child(&pair, Rule::chosen) {
        None => Ok(Chosen::Nothing),
        Some(chosen) if child(&chosen, Rule::all_word).is_some() => Ok(Chosen::All),
        Some(chosen) => reader.members(chosen.into_inner()).map(Chosen::Values),
    };
    let question = match pair.as_rule() {
        Rule::table => {
            let rule = part(&part(&pair, 1), 0).as_rule();
            let operator = prefix(rule).map(Operator::Prefix).or(infix(rule).map(Operator::Infix));
            Question::Table(operator.expect("the grammar allows only operators"), chosen()?)
        }
        Rule::hasse => Question::Hasse(chosen()?),
        Rule::connection => Question::Connection(chosen()?),
        Rule::fold => {
            let op = infix(part(&pair, 1).as_rule()).unwrap_or(Infix::Widen);
            Question::Fold(op, reader.members(pair.into_inner())?)
        }
        Rule::working => Question::Working(reader.listed(pair.into_inner())?),
        _ => Question::Value(reader.listed(pairs)?),
    };
    Ok((question, constants))
}

/// The entries of a constraint file, and the integers in it.
pub fn statements(text: &str, limits: Limits) -> Read<(Vec<Statement>, Vec<Int>)> {
    let (reader, pairs, constants) = Reader::matching(Rule::file, text, limits)?;
    let statement = |pair: Pair| match pair.as_rule() {
        Rule::lattice => {
            let name = part(&pair, 1);
            Ok(Statement::Lattice(name.as_str().into(), bytes(&name)))
        }
        Rule::lower_bound => {
            Ok(Statement::LowerBound(part(&pair, 0).as_str().into(), reader.term(part(&pair, 2))?))
        }
        _ => reader.term(pair).map(Statement::Other),
    };
    Ok((pairs.into_iter().map(statement).collect::<Read<_>>()?, constants))
}

/// The domain whose name stands at these bytes of `text`.
pub fn domain_at(text: &str, bytes: Range<usize>) -> Read<Domain> {
    let name = &text[bytes.clone()];
    Domain::named(name).ok_or_else(|| {
        Diagnostic::error(Span::locate(text, bytes), format!("there is no domain `{name}`"))
            .help("`soundcheck domains` lists them")
            .suggest(name, Domain::all().iter().map(Domain::name))
    })
}

struct Reader<'a> {
    text: &'a str,
    limits: Limits,
}

impl<'a> Reader<'a> {
    /// The reader, the parts of `rule`, and each integer with the sign that is written before it.
    fn matching(
        rule: Rule,
        text: &'a str,
        limits: Limits,
    ) -> Read<(Self, Vec<Pair<'a>>, Vec<Int>)> {
        syntax::check_nesting(text, limits)?;
        let pairs = Grammar::parse(rule, text).map_err(|error| explain(&error, text, limits))?;
        let (reader, mut previous) = (Reader { text, limits }, rule);
        let mut constants = Vec::new();
        for pair in pairs.clone().flatten() {
            let is_subtracted = std::mem::replace(&mut previous, pair.as_rule()) == Rule::sub;
            if pair.as_rule() == Rule::integer {
                let value = reader.integer(&pair)?;
                constants.push(if is_subtracted { -value } else { value });
            }
        }
        Ok((reader, pairs.filter(|pair| pair.as_rule() != Rule::EOI).collect(), constants))
    }

    fn node(&self, form: Form, bytes: Range<usize>) -> Read {
        let height = 1 + form.parts().map(|part| part.height).max().unwrap_or(0);
        if height > self.limits.depth {
            return Err(self.limits.too_deep(Span::locate(self.text, bytes)));
        }
        Ok(Term { form, bytes, height })
    }

    /// The terms among `pairs`.
    fn members(&self, pairs: impl IntoIterator<Item = Pair<'a>>) -> Read<Vec<Term>> {
        let member = |pair: Pair<'a>| match pair.as_rule() {
            Rule::term => Some(self.term(pair)),
            Rule::run => Some(self.primary(pair)),
            _ => None,
        };
        pairs.into_iter().filter_map(member).collect()
    }

    /// One term, or a tuple of several.
    fn listed(&self, pairs: impl IntoIterator<Item = Pair<'a>>) -> Read {
        let mut parts = self.members(pairs)?;
        let bytes = parts[0].bytes.start..parts[parts.len() - 1].bytes.end;
        if parts.len() == 1 { Ok(parts.remove(0)) } else { self.node(Form::Tuple(parts), bytes) }
    }

    fn term(&self, pair: Pair<'a>) -> Read {
        // Prefixes are applied by a loop, since a long run of them would take the parser's stack.
        let (mut prefixes, mut operands, mut rest) = (Vec::new(), VecDeque::new(), Vec::new());
        for pair in pair.into_inner() {
            let rule = pair.as_rule();
            if let Some(op) = prefix(rule) {
                prefixes.push((op, pair.as_span().start()));
                continue;
            } else if infix(rule).is_none() && !POSTFIX.contains(&rule) {
                let apply = |term: Term, (op, start)| {
                    let end = term.bytes.end;
                    self.node(Form::Prefix(op, term.into()), start..end)
                };
                let primary = self.primary(pair.clone())?;
                operands.push_back(prefixes.drain(..).rev().try_fold(primary, apply)?);
            }
            rest.push(pair);
        }
        let operation = |left: Read, op: Pair<'a>, right: Read| {
            let (left, right) = (left?, right?);
            let op = infix(op.as_rule()).expect("the grammar allows only operators");
            let bytes = left.bytes.start..right.bytes.end;
            self.node(Form::Infix(op, left.into(), right.into()), bytes)
        };
        PRECEDENCE
            .map_primary(|_| Ok(operands.pop_front().expect("each operand was read above")))
            .map_infix(operation)
            .map_postfix(|term, pair| self.postfix(term?, pair))
            .parse(rest.into_iter())
    }

    fn postfix(&self, term: Term, pair: Pair<'a>) -> Read {
        let (start, term, first) = (term.bytes.start, Box::new(term), part(&pair, 1));
        let form = match pair.as_rule() {
            Rule::via => Form::Via(term, domain_at(self.text, bytes(&first))?),
            Rule::assign => {
                Form::Assign(term, self.primary(first)?.into(), self.term(part(&pair, 3))?.into())
            }
            Rule::assume => Form::Assume(term, self.term(first)?.into()),
            _ => Form::Forget(term, self.primary(first)?.into()),
        };
        self.node(form, start..end(&pair))
    }

    fn primary(&self, pair: Pair<'a>) -> Read {
        let bytes = pair.as_span().start()..end(&pair);
        let integer = |position| self.integer(&part(&pair, position));
        let bound = |position| match part(&pair, position) {
            bound if bound.as_rule() == Rule::integer => self.integer(&bound).map(Some),
            _ => Ok(None),
        };
        let class = |modulus: Int, residue: Int| {
            Form::Literal(Congruence::new(modulus, residue).condition(&Scalar::SUBJECT))
        };
        let form = match pair.as_rule() {
            Rule::name => Form::Name(pair.as_str().into()),
            Rule::integer => Form::Integer(self.integer(&pair)?),
            Rule::scaled => {
                let [factor, name] = [0, 1].map(|at| self.primary(part(&pair, at)).map(Box::new));
                Form::Infix(Infix::Arithmetic(BinaryOp::Mul), factor?, name?)
            }
            Rule::class => class(integer(2)?, integer(0)?),
            Rule::multiples if pair.clone().into_inner().len() == 2 => {
                class(integer(0)?, Int::ZERO)
            }
            Rule::multiples => class(integer(0)?, integer(2)?),
            Rule::bounded => match infix(part(&pair, 0).as_rule()) {
                Some(Infix::Compare(op)) => Form::Literal(compared(op, integer(1)?)),
                _ => unreachable!("the grammar allows only a comparison"),
            },
            Rule::run => self.range(Interval::between(integer(0)?, integer(1)?), &bytes)?,
            Rule::range => self.range(Interval::new(bound(0)?, bound(2)?), &bytes)?,
            Rule::set => Form::Set(self.members(pair.into_inner())?),
            Rule::group => return Ok(Term { bytes, ..self.listed(pair.into_inner())? }),
            Rule::bits => {
                let bits =
                    KnownBits::parse(pair.as_str()).expect("the grammar allows only a pattern");
                Form::Literal(bits.condition(&Scalar::SUBJECT))
            }
            Rule::top => Form::Literal(Expr::TRUE),
            Rule::bottom => Form::Literal(Expr::FALSE),
            Rule::positive => Form::Literal(compared(CompareOp::Gt, Int::ZERO)),
            _ => Form::Literal(compared(CompareOp::Lt, Int::ZERO)),
        };
        self.node(form, bytes)
    }

    fn integer(&self, pair: &Pair) -> Read<Int> {
        let digits = pair.as_str().trim_start_matches(|c: char| !c.is_ascii_digit());
        let value = (digits.len() <= self.limits.digits).then(|| digits.parse().ok()).flatten();
        let too_long = || self.limits.too_many_digits(Span::locate(self.text, bytes(pair)));
        let value: Int = value.ok_or_else(too_long)?;
        Ok(if pair.as_str().starts_with(['-', '−', '–']) { -value } else { value })
    }

    fn range(&self, range: Interval, bytes: &Range<usize>) -> Read<Form> {
        if range.is_bottom() {
            let span = Span::locate(self.text, bytes.clone());
            let error = Diagnostic::error(span, "this range is empty");
            return Err(error.help("put the lower end first, or write `bot`"));
        }
        Ok(Form::Literal(range.condition(&Scalar::SUBJECT)))
    }
}

/// A part that the grammar guarantees.
fn part<'a>(pair: &Pair<'a>, position: usize) -> Pair<'a> {
    pair.clone().into_inner().nth(position).expect("the grammar requires this part")
}

fn child<'a>(pair: &Pair<'a>, rule: Rule) -> Option<Pair<'a>> {
    pair.clone().into_inner().find(|child| child.as_rule() == rule)
}

fn bytes(pair: &Pair) -> Range<usize> {
    pair.as_span().start()..pair.as_span().end()
}

/// Where the last token of `pair` ends. Its own span may go on over spaces and a comment.
fn end(pair: &Pair) -> usize {
    match pair.clone().into_inner().next_back() {
        Some(last) if pair.as_rule() != Rule::class => end(&last),
        _ => pair.as_span().end(),
    }
}
