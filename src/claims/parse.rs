//! Text to a term: precedence climbing (Pratt, 1973) over the flat phrases of `claims.pest`.

use std::ops::Range;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use self::grammar::{Grammar, Rule};
use super::smt::{self, Sexpr};
use super::term::{Connective, Form, Infix, Misread, Prefix, Relation, Term};
use super::words;
use crate::domains::KnownBits;
use crate::expr::{BinaryOp, CompareOp};
use crate::syntax::Limits;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "claims/claims.pest"]
    pub struct Grammar;
}

type Pair<'s> = pest::iterators::Pair<'s, Rule>;
type Read<T = Term> = Result<T, Misread>;

const MAX_DEPTH: usize = Limits::DEFAULT.depth;

/// How tightly an operator binds. The operators of the language keep their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Whole,
    Comma,
    Choice,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Relation,
    Union,
    Intersection,
    Range,
    Mod,
    Shift,
    Sum,
    Product,
}

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    List(Connective),
    Relation(Relation),
    Infix(Infix),
    Choice,
}

pub fn parse(text: &str) -> Read {
    let mut pairs = Grammar::parse(Rule::claim, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        match error.variant {
            ErrorVariant::ParsingError { .. } => unexpected(text, at),
            // pest's only other complaint is that the stack is nearly used up.
            ErrorVariant::CustomError { .. } => too_deep(at..at),
        }
    })?;
    let whole = pairs.next().expect("a claim is never empty");
    match whole.as_rule() {
        Rule::smt => smt::term(&sexpr(inside(whole), 0)?),
        Rule::angled => {
            let at = range(&whole);
            node(Form::Brackets('⟨', items(Phrase::read(inside(whole), 1)?), '⟩'), at)
        }
        _ => Phrase::read(whole, 0),
    }
}

fn unexpected(text: &str, at: usize) -> Misread {
    let rest = text[at..].trim_start();
    let Some(first) = rest.chars().next() else {
        let end = text.trim_end().len();
        return Misread(end..end, "this stops short: a value or a bracket is missing".into());
    };
    let is_word = first.is_alphanumeric() || first == '\\';
    let after =
        rest[first.len_utf8()..].trim_start_matches(|c: char| is_word && c.is_alphanumeric());
    let found = text.len() - rest.len()..text.len() - after.len();
    Misread(found.clone(), format!("did not expect `{}`", &text[found]))
}

fn too_deep(at: Range<usize>) -> Misread {
    Misread(at, format!("this is nested deeper than the limit of {MAX_DEPTH} levels"))
}

fn node(form: Form, at: Range<usize>) -> Read {
    let term = Term::new(form, at);
    if term.height > MAX_DEPTH { Err(too_deep(term.at)) } else { Ok(term) }
}

fn range(pair: &Pair) -> Range<usize> {
    pair.as_span().start()..pair.as_span().end()
}

fn inside(pair: Pair) -> Pair {
    pair.into_inner().next().expect("the grammar requires this part")
}

fn items(term: Term) -> Vec<Term> {
    if let Form::List(Connective::Comma, items) = term.form { items } else { vec![term] }
}

fn sexpr(pair: Pair, depth: usize) -> Read<Sexpr> {
    let at = range(&pair);
    match pair.as_rule() {
        _ if depth > MAX_DEPTH => Err(too_deep(at)),
        Rule::smt_atom => Ok(Sexpr::Atom(pair.as_str(), at)),
        _ => {
            let parts = pair.into_inner().map(|part| sexpr(part, depth + 1));
            Ok(Sexpr::List(parts.collect::<Read<_>>()?, at))
        }
    }
}

/// The parts of one phrase, and how far they have been read.
struct Phrase<'s> {
    parts: Vec<Pair<'s>>,
    next: usize,
    depth: usize,
    /// How many `?` still wait for their `:`.
    choices: usize,
}

impl<'s> Phrase<'s> {
    fn read(phrase: Pair<'s>, depth: usize) -> Read {
        let is_part = |part: &Pair| !matches!(part.as_rule(), Rule::EOI | Rule::closer);
        let parts = phrase.into_inner().filter(is_part).collect();
        Phrase { parts, next: 0, depth, choices: 0 }.above(Level::Whole)
    }

    fn take(&mut self) -> Pair<'s> {
        self.next += 1;
        self.parts[self.next - 1].clone()
    }

    /// The operator at `index`. A gap between two operands counts as a comma.
    fn operator_at(&self, index: usize) -> Option<Operator> {
        let part = self.parts.get(index)?;
        match part.as_rule() {
            Rule::infix if part.as_str() == ":" && self.choices > 0 => None,
            Rule::infix => Some(operator(part.as_str())),
            Rule::modulus => Some(Operator::Infix(Infix::Modulus)),
            _ => Some(Operator::List(Connective::Comma)),
        }
    }

    /// Steps over the next operator, and reads what it applies to.
    fn right_of(&mut self, operator: Operator) -> Read {
        let part = &self.parts[self.next];
        match part.as_rule() {
            Rule::modulus => return number(&inside(self.take())),
            Rule::infix if part.as_str() == "=<" && self.parts[self.next + 1].as_str() == "0" => {
                let why = "`=<0` may be `≤ 0`, or the sign `<0`; write `<= 0` or `< 0`";
                return Err(Misread::ambiguous(range(part), why));
            }
            Rule::infix => self.next += 1,
            _ => {}
        }
        self.above(level(operator))
    }

    /// The longest term whose operators all bind more tightly than `floor`.
    fn above(&mut self, floor: Level) -> Read {
        let mut left = self.prefixed()?;
        while let Some(operator) = self.operator_at(self.next)
            && level(operator) > floor
        {
            let start = left.at.start;
            let form = match operator {
                Operator::Infix(op) => {
                    Form::Infix(op, left.into(), self.right_of(operator)?.into())
                }
                Operator::List(connective) => {
                    let mut items = vec![left];
                    while self.operator_at(self.next) == Some(operator) {
                        items.push(self.right_of(operator)?);
                    }
                    Form::List(connective, items)
                }
                Operator::Relation(_) => {
                    let (mut terms, mut relations) = (vec![left], Vec::new());
                    while let Some(Operator::Relation(relation)) = self.operator_at(self.next) {
                        terms.push(self.right_of(operator)?);
                        relations.push(relation);
                    }
                    Form::Chain(terms, relations)
                }
                Operator::Choice => self.choice(left)?,
            };
            left = node(form, start..self.end())?;
        }
        Ok(left)
    }

    fn end(&self) -> usize {
        self.parts[self.next - 1].as_span().end()
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Read) -> Read {
        if self.depth > MAX_DEPTH {
            return Err(too_deep(self.end()..self.end()));
        }
        self.depth += 1;
        let term = read(self);
        self.depth -= 1;
        term
    }

    fn choice(&mut self, test: Term) -> Read<Form> {
        let question = range(&self.take());
        self.choices += 1;
        let then = self.nested(|phrase| phrase.above(Level::Comma))?;
        self.choices -= 1;
        if self.parts.get(self.next).is_none_or(|part| part.as_str() != ":") {
            return Err(Misread(question, "this `?` has no `:`".into()));
        }
        self.next += 1;
        Ok(Form::Choice([test, then, self.nested(|phrase| phrase.above(Level::Comma))?].into()))
    }

    fn prefixed(&mut self) -> Read {
        let part = self.take();
        let at = range(&part);
        let form = match part.as_rule() {
            Rule::prefix => {
                let prefix = prefix(part.as_str());
                let operand = self.nested(|phrase| match prefix {
                    Prefix::Not => phrase.above(Level::And),
                    Prefix::Compare(_) => phrase.above(Level::Range),
                    _ => phrase.prefixed(),
                })?;
                Form::Prefix(prefix, operand.into())
            }
            Rule::number if self.is_coefficient()? => {
                let factor = self.nested(Phrase::prefixed)?;
                Form::Infix(Infix::Binary(BinaryOp::Mul), number(&part)?.into(), factor.into())
            }
            Rule::number => return number(&part),
            Rule::signs => Form::Signs(part.as_str().into()),
            Rule::bits => {
                let is_short = at.len() <= Limits::DEFAULT.digits;
                let bits =
                    is_short.then(|| KnownBits::parse(&part.as_str().replace([' ', '\t'], "")));
                Form::Bits(
                    bits.flatten().ok_or(Misread(at.clone(), "this pattern is too long".into()))?,
                )
            }
            Rule::ellipsis => Form::Ellipsis,
            Rule::call => {
                let mut words = part.into_inner().map(|word| word.as_str().to_owned());
                Form::Call(words.next().unwrap_or_default(), words.next().unwrap_or_default())
            }
            Rule::brackets => return self.nested(|phrase| brackets(part, phrase.depth)),
            _ => Form::Word(part.as_str().into()),
        };
        node(form, at.start..self.end())
    }

    /// Whether the number just taken multiplies what follows, as in `j = 2i` and `j = 2 i`, and
    /// does not end a fact, as in `x = 2 y = 4`.
    fn is_coefficient(&self) -> Read<bool> {
        let (number, Some(factor)) = (&self.parts[self.next - 1], self.parts.get(self.next)) else {
            return Ok(false);
        };
        let gap = &number.get_input()[number.as_span().end()..factor.as_span().start()];
        let is_name = factor.as_rule() == Rule::word && words::may_be_factor(factor.as_str());
        if gap.is_empty() {
            return Ok(factor.as_rule() == Rule::word || factor.as_str().starts_with('('));
        } else if !is_name || gap.contains('\n') || ["0", "1"].contains(&number.as_str()) {
            return Ok(false);
        }
        let is_sign = |index: &usize| ["-", "+"].contains(&self.parts[*index].as_str());
        let before = (0..self.next - 1).rev().find(|index| !is_sign(index));
        let before = before.filter(|&index| self.parts[index].as_rule() == Rule::infix);
        let Some(Operator::Relation(before)) = before.and_then(|it| self.operator_at(it)) else {
            return Ok(true);
        };
        match (self.parts.get(self.next + 1).map(Pair::as_rule), self.operator_at(self.next + 1)) {
            (_, Some(Operator::Relation(after)))
                if before.ascends().is_none() || before.ascends() != after.ascends() =>
            {
                Ok(false)
            }
            (_, Some(Operator::Relation(_))) | (Some(Rule::word | Rule::brackets), _) => {
                let why = "a product or two facts; put `*` or a comma between them";
                Err(Misread::ambiguous(range(number).start..range(factor).end, why))
            }
            _ => Ok(true),
        }
    }
}

fn brackets(pair: Pair, depth: usize) -> Read {
    let (at, text) = (range(&pair), pair.as_str());
    let phrase = pair.into_inner().find(|part| part.as_rule() == Rule::phrase);
    let inside = phrase.map(|phrase| Phrase::read(phrase, depth)).transpose()?;
    let [open, close] = [text.chars().next(), text.chars().last()].map(Option::unwrap_or_default);
    let inside = inside.map(items).unwrap_or_default();
    let is_matched = matches!((open, close), ('(', ')') | ('[', ']') | ('{', '}') | ('⟨', '⟩'));
    let is_half_open = "([]".contains(open) && ")[]".contains(close);
    let has_ends =
        matches!(&inside[..], [_, _] | [Term { form: Form::Infix(Infix::Range, ..), .. }]);
    if !(is_matched || is_half_open && has_ends) {
        return Err(Misread(
            at.end - close.len_utf8()..at.end,
            format!("`{close}` does not close `{open}`"),
        ));
    }
    node(Form::Brackets(open, inside, close), at)
}

fn number(pair: &Pair) -> Read {
    let text = pair.as_str();
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let (digits, radix) = hex.map_or((text, 10), |digits| (digits, 16));
    Term::numeral(digits, radix, range(pair))
}

fn prefix(spelling: &str) -> Prefix {
    match (spelling, operator(spelling)) {
        ("-", _) => Prefix::Minus,
        ("+", _) => Prefix::Plus,
        ("~", _) => Prefix::Tilde,
        ("!", _) => Prefix::Bang,
        (_, Operator::Relation(Relation::Compare(op))) => Prefix::Compare(op),
        _ => Prefix::Not,
    }
}

fn operator(spelling: &str) -> Operator {
    let compare = |op| Operator::Relation(Relation::Compare(op));
    let squeezed = spelling.split_whitespace().collect::<String>().to_lowercase();
    // LaTeX aligns a relation by an `&` before it.
    let aligned = squeezed.strip_prefix('&').filter(|rest| !["", "&"].contains(rest));
    match aligned.unwrap_or(&squeezed) {
        "," | ";" | "." => Operator::List(Connective::Comma),
        "and" | "∧" => Operator::List(Connective::And),
        "&&" => Operator::List(Connective::AndAlso),
        "or" | "∨" | "||" | "v" => Operator::List(Connective::Or),
        "?" => Operator::Choice,
        "=" | "==" | "===" | "≡" => compare(CompareOp::Eq),
        "!=" | "/=" | "=/=" | "<>" | "≠" | "≢" | "not=" | "not≡" => compare(CompareOp::Ne),
        "<=" | "=<" | "≤" => compare(CompareOp::Le),
        "atleast" => compare(CompareOp::Ge),
        "atmost" => compare(CompareOp::Le),
        ">=" | "≥" => compare(CompareOp::Ge),
        "<" => compare(CompareOp::Lt),
        ">" => compare(CompareOp::Gt),
        "=>" | "⇒" => Operator::Relation(Relation::DoubleArrow),
        "⊇" => Operator::Relation(Relation::Includes),
        "∈" | "∊" | "ϵ" | "ε" | "€" | "⊆" | "⊑" | "in" | "is" | "are" | "isin" | "arein" => {
            Operator::Relation(Relation::In)
        }
        negative if negative == "∉" || negative.contains("not") => {
            Operator::Relation(Relation::NotIn)
        }
        "∪" | "⊔" | "union" | "u" => Operator::Infix(Infix::Union),
        "∩" | "⊓" | "inter" => Operator::Infix(Infix::Intersection),
        "∖" => Operator::Infix(Infix::Difference),
        ".." | "..." | "…" | "to" => Operator::Infix(Infix::Range),
        "mod" | "modulo" => Operator::Infix(Infix::Mod),
        "×" | "·" => Operator::Infix(Infix::Binary(BinaryOp::Mul)),
        other => match BinaryOp::ALL.into_iter().find(|op| op.symbol() == other) {
            Some(op) => Operator::Infix(Infix::Binary(op)),
            // The grammar's other operators are arrows and colons.
            None => Operator::Relation(Relation::Maps),
        },
    }
}

fn level(operator: Operator) -> Level {
    match operator {
        Operator::List(Connective::Comma) => Level::Comma,
        Operator::List(Connective::Or) => Level::Or,
        Operator::List(_) => Level::And,
        Operator::Choice => Level::Choice,
        Operator::Relation(_) => Level::Relation,
        Operator::Infix(Infix::Union | Infix::Difference) => Level::Union,
        Operator::Infix(Infix::Intersection) => Level::Intersection,
        Operator::Infix(Infix::Range) => Level::Range,
        Operator::Infix(Infix::Mod | Infix::Modulus) => Level::Mod,
        Operator::Infix(Infix::Binary(op)) => match op {
            BinaryOp::BitOr => Level::BitOr,
            BinaryOp::BitXor => Level::BitXor,
            BinaryOp::BitAnd => Level::BitAnd,
            BinaryOp::Shl | BinaryOp::Shr => Level::Shift,
            BinaryOp::Add | BinaryOp::Sub => Level::Sum,
            BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem => Level::Product,
        },
    }
}
