//! A formula of SMT-LIB as a term, so that the invariants of a certificate can be handed back.

use std::ops::Range;

use super::term::{Connective, Form, Infix, Misread, Prefix, Relation, Term};
use crate::expr::{BinaryOp, CompareOp};
use crate::syntax::Limits;

pub enum Sexpr<'s> {
    Atom(&'s str, Range<usize>),
    List(Vec<Sexpr<'s>>, Range<usize>),
}

pub fn term(sexpr: &Sexpr) -> Result<Term, Misread> {
    within(sexpr, &[])
}

/// `bound` has what each name of the innermost `let` stands for.
fn within(sexpr: &Sexpr, bound: &[(&str, Term)]) -> Result<Term, Misread> {
    let (parts, at) = match sexpr {
        Sexpr::Atom(text, at) => return atom(text, at.clone(), bound),
        Sexpr::List(parts, at) => (parts, at),
    };
    let unknown = || Misread(at.clone(), "this is no formula of integers that can be read".into());
    match &parts[..] {
        [Sexpr::Atom("let", _), Sexpr::List(bindings, _), body] if bindings.len() <= 2 => {
            let binding = |index: usize| match &bindings[index] {
                Sexpr::List(pair, _) if pair.len() == 2 => {
                    let (Sexpr::Atom(name, _), value) = (&pair[0], within(&pair[1], bound)?) else {
                        return Err(unknown());
                    };
                    // Each use copies it, so only a variable or a number may be named.
                    let is_small = value.word().is_some() || value.constant().is_some();
                    if is_small { Ok((*name, value)) } else { Err(unknown()) }
                }
                _ => Err(unknown()),
            };
            within(body, &(0..bindings.len()).map(binding).collect::<Result<Vec<_>, _>>()?)
        }
        [Sexpr::Atom(function, _), arguments @ ..] if arguments.len() <= Limits::DEFAULT.depth => {
            let arguments = arguments.iter().map(|it| within(it, bound));
            let applied = apply(function, arguments.collect::<Result<_, _>>()?, at);
            applied.filter(|term| term.height <= Limits::DEFAULT.depth).ok_or_else(unknown)
        }
        _ => Err(unknown()),
    }
}

fn atom(text: &str, at: Range<usize>, bound: &[(&str, Term)]) -> Result<Term, Misread> {
    if let Some((_, value)) = bound.iter().find(|(name, _)| *name == text) {
        return Ok(value.clone());
    } else if text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()) {
        return Term::numeral(text, 10, at);
    }
    // A certificate writes the variable `x` of `f` as `|f::x.0|`.
    let name = text.trim_matches('|');
    let name = name.strip_suffix(".0").unwrap_or(name).rsplit("::").next().unwrap_or_default();
    Ok(Term::new(Form::Word(name.split('@').next().unwrap_or_default().into()), at))
}

fn apply(function: &str, mut arguments: Vec<Term>, at: &Range<usize>) -> Option<Term> {
    let term = |form| Term::new(form, at.clone());
    let bracketed = |form| term(Form::Brackets('(', vec![term(form)], ')'));
    let comparison = match function {
        "=" => Some(CompareOp::Eq),
        "distinct" if arguments.len() == 2 => Some(CompareOp::Ne),
        _ => [CompareOp::Lt, CompareOp::Le, CompareOp::Gt, CompareOp::Ge]
            .into_iter()
            .find(|op| op.symbol() == function),
    };
    let op = match (function, comparison, arguments.len()) {
        (_, _, 0) => return None,
        (_, Some(op), 1) => {
            return Some(term(Form::Prefix(Prefix::Compare(op), arguments.pop()?.into())));
        }
        (_, Some(op), count) => {
            return Some(bracketed(Form::Chain(arguments, vec![Relation::Compare(op); count - 1])));
        }
        ("and", ..) => return Some(term(Form::List(Connective::AndAlso, arguments))),
        ("or", ..) => return Some(term(Form::List(Connective::Or, arguments))),
        ("ite", ..) => return Some(term(Form::Choice(Box::new(arguments.try_into().ok()?)))),
        ("not", _, 1) => return Some(term(Form::Prefix(Prefix::Not, arguments.pop()?.into()))),
        ("-", _, 1) => return Some(term(Form::Prefix(Prefix::Minus, arguments.pop()?.into()))),
        ("+", ..) => Infix::Binary(BinaryOp::Add),
        ("-", ..) => Infix::Binary(BinaryOp::Sub),
        ("*", ..) => Infix::Binary(BinaryOp::Mul),
        ("c-div", ..) => Infix::Binary(BinaryOp::Div),
        ("c-rem", ..) => Infix::Binary(BinaryOp::Rem),
        ("mod", ..) => Infix::Mod,
        _ => return None,
    };
    let folded = arguments.into_iter().reduce(|a, b| term(Form::Infix(op, a.into(), b.into())))?;
    Some(if op == Infix::Mod { bracketed(folded.form) } else { folded })
}
