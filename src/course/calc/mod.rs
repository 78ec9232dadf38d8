//! The lattice calculator: terms over the values of a domain, and questions about the domain.

mod evaluate;
mod members;
mod order;
mod parser;
mod term;
mod tokens;

pub(super) use evaluate::Evaluator;
pub use members::Members;
pub use order::{Connection, Hasse};
pub(super) use parser::Parser;
pub(super) use term::{Form, Infix, NAMED, Prefix, Term};

use crate::analysis::{Analysis, Options};
use crate::domains::value::Scalar;
use crate::expr::UnaryOp;
use crate::lattice::Lattice;
use crate::syntax::{Diagnostic, Limits, Span};

const COMMANDS: [&str; 4] = ["table", "hasse", "fold", "connection"];

/// The most values that a table or a diagram takes.
const MAX_VALUES: usize = 64;
/// A lattice with more elements than this is tabulated on its atoms.
const WHOLE_TABLE: usize = 6;

/// The words that the calculator knows, for completion.
pub fn words() -> impl Iterator<Item = &'static str> {
    COMMANDS.into_iter().chain(NAMED).chain(tokens::keywords())
}

#[derive(Clone, Debug)]
pub enum Answer {
    Value(Scalar),
    Truth(bool),
    /// γ of a value.
    Members(Members),
    Table(OperatorTable),
    Hasse(Hasse),
    Fold(Fold),
    Connection(Connection),
}

#[derive(Clone, Debug)]
pub struct OperatorTable {
    pub operator: &'static str,
    pub operands: Vec<String>,
    /// A row for each left operand. A unary operator has one column.
    pub results: Vec<Vec<String>>,
    pub unary: bool,
    /// Whether the operands are the atoms of a larger finite lattice.
    pub atoms_only: bool,
}

/// `y₀ = x₀`, and `yᵢ = yᵢ₋₁ op xᵢ`.
#[derive(Clone, Debug)]
pub struct Fold {
    pub operator: &'static str,
    /// Each `xᵢ` with its `yᵢ`; there is at least one.
    pub steps: Vec<(Scalar, Scalar)>,
}

/// Answers one line, in the domain of `analysis` and with the widening of `options`.
pub fn calculate(
    text: &str,
    analysis: &Analysis,
    options: &Options,
    limits: Limits,
) -> Result<Answer, Diagnostic> {
    if !analysis.is_numeric() {
        let message = format!("`{}` is not a domain of numbers", analysis.name());
        return Err(Diagnostic::error(Span::default(), message)
            .help("choose one such as `interval` or `sign`"));
    }
    let parser = Parser::new(text.trim_end(), limits)?;
    let (domain, widening) =
        (&analysis.domain(options), options.thresholds_among(&parser.constants()));
    let evaluator = Evaluator { text, domain, widening: widening.as_ref(), unknowns: &|_| None };
    let mut line = Line { parser, evaluator };
    let answer = line.answer()?;
    if line.parser.is_done() {
        Ok(answer)
    } else {
        Err(line.parser.expected("an operator or the end of the line"))
    }
}

struct Line<'a> {
    parser: Parser<'a>,
    evaluator: Evaluator<'a>,
}

impl Line<'_> {
    fn answer(&mut self) -> Result<Answer, Diagnostic> {
        match COMMANDS.into_iter().find(|command| self.parser.eat(command)) {
            Some("table") => self.table().map(Answer::Table),
            Some("hasse") => self.hasse().map(Answer::Hasse),
            Some("fold") => self.fold().map(Answer::Fold),
            Some(_) => self.connection().map(Answer::Connection),
            None => {
                let term = self.parser.term()?;
                let value = |term| self.evaluator.value(term);
                Ok(match &term.form {
                    Form::Infix(Infix::Below, a, b) | Form::Infix(Infix::Above, b, a) => {
                        Answer::Truth(value(a)?.leq(&value(b)?))
                    }
                    Form::Prefix(Prefix::Gamma, a) => Answer::Members(Members::of(value(a)?)),
                    _ => Answer::Value(value(&term)?),
                })
            }
        }
    }

    fn values(&mut self) -> Result<Vec<Scalar>, Diagnostic> {
        self.parser.terms()?.iter().map(|term| self.evaluator.value(term)).collect()
    }

    /// The distinct values after `on`, or else all of a finite lattice, or else a sample; and
    /// whether they are all that there are.
    fn carrier(&mut self) -> Result<(Vec<Scalar>, bool), Diagnostic> {
        let domain = self.evaluator.domain;
        let too_many = || {
            Diagnostic::error(Span::default(), format!("this takes at most {MAX_VALUES} values"))
        };
        if !self.parser.eat("on") {
            let sample = || Scalar::generated(domain, 1).map(|values| (values, false));
            let found = Scalar::elements(domain).map(|values| (values, true)).or_else(sample);
            return found.ok_or_else(|| too_many().help("name some after `on`"));
        }
        if self.parser.eat("all") {
            let error =
                || too_many().help(format!("`{}` has more; name some after `on`", domain.name()));
            return Ok((Scalar::elements(domain).ok_or_else(error)?, true));
        }
        let mut distinct = Vec::new();
        for value in self.values()? {
            if !distinct.contains(&value) {
                distinct.push(value);
            }
            if distinct.len() > MAX_VALUES {
                return Err(too_many());
            }
        }
        Ok((distinct, false))
    }

    fn table(&mut self) -> Result<OperatorTable, Diagnostic> {
        let prefixes = [
            ("neg", Prefix::Arithmetic(UnaryOp::Neg)),
            ("~", Prefix::Arithmetic(UnaryOp::BitNot)),
            ("¬", Prefix::Not),
        ];
        let missing =
            self.parser.expected("an operator").help("for example `table *` or `table join`");
        let prefix = prefixes.into_iter().find(|(word, _)| self.parser.eat(word));
        let op = match prefix {
            Some(_) => None,
            None => Some(self.parser.infix(0).filter(|op| *op != Infix::Without).ok_or(missing)?),
        };
        let chosen = self.parser.word(0) == "on";
        let (mut values, complete) = self.carrier()?;
        // A lattice's own operators say nothing on atoms.
        let computes = matches!(op, None | Some(Infix::Arithmetic(_) | Infix::Compare(_)));
        let atoms_only = complete && !chosen && computes && values.len() > WHOLE_TABLE;
        if atoms_only {
            let all = values.clone();
            values.retain(|value| all.iter().filter(|other| other.leq(value)).count() == 2);
        }
        let cell = |op: Infix, x: &Scalar, y: &Scalar| match self.evaluator.infix(op, x, y) {
            Some(value) => value.to_string(),
            None => if op == Infix::Below { x.leq(y) } else { y.leq(x) }.to_string(),
        };
        let row = |x: &Scalar| match (prefix, op) {
            (Some((_, prefix)), _) => vec![self.evaluator.prefix(prefix, x).to_string()],
            (_, op) => values.iter().filter_map(|y| Some(cell(op?, x, y))).collect(),
        };
        Ok(OperatorTable {
            operator: prefix.map(|(word, _)| word).or(op.map(Infix::symbol)).unwrap_or_default(),
            operands: values.iter().map(Scalar::to_string).collect(),
            results: values.iter().map(row).collect(),
            unary: prefix.is_some(),
            atoms_only,
        })
    }

    fn hasse(&mut self) -> Result<Hasse, Diagnostic> {
        self.carrier().map(|(values, complete)| Hasse::new(&values, complete))
    }

    fn fold(&mut self) -> Result<Fold, Diagnostic> {
        let operators = [Infix::Widen, Infix::Narrow, Infix::Join, Infix::Meet];
        let op =
            operators.into_iter().find(|op| self.parser.eat(op.symbol())).unwrap_or(Infix::Widen);
        let mut steps: Vec<(Scalar, Scalar)> = Vec::new();
        for next in self.values()? {
            let folded = steps.last().and_then(|(_, last)| self.evaluator.infix(op, last, &next));
            steps.push((next.clone(), folded.unwrap_or(next)));
        }
        Ok(Fold { operator: op.symbol(), steps })
    }

    fn connection(&mut self) -> Result<Connection, Diagnostic> {
        let domain = self.evaluator.domain;
        if domain.name() != "sign-parity" {
            return self.carrier().map(|(values, all)| Connection::of_values(domain, values, all));
        }
        if !self.parser.eat("on") || self.parser.eat("all") {
            return Ok(Connection::of_pairs(None));
        }
        let term = self.parser.term()?;
        Ok(Connection::of_pairs(Some((&term, &self.evaluator.value(&term)?))))
    }
}
