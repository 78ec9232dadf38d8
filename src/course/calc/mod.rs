//! The lattice calculator: terms over the values of a domain, and questions about the domain.

mod errors;
mod evaluate;
mod grammar;
mod members;
mod order;
mod parser;
mod states;
mod term;

pub(super) use evaluate::Evaluator;
pub use members::Members;
pub use order::{Connection, Hasse};
pub(super) use parser::{Statement, domain_at, statements};
pub(super) use term::{Form, Infix, NAMED, Prefix, Term};

use self::parser::{Chosen, Operator, Question};
use self::states::{Meaning, StateEvaluator};
use crate::analysis::{Analysis, Options};
use crate::domains::representation::{Representation, representations};
use crate::domains::value::Scalar;
use crate::domains::{Numeric, StateDomain};
use crate::expr::{UnaryOp, Var};
use crate::lattice::Lattice;
use crate::syntax::{Diagnostic, Limits, Span};

/// The most values that a table or a diagram takes.
const MAX_VALUES: usize = 64;
/// The longest value that a table or a diagram takes, in bytes.
const MAX_LABEL: usize = 400;
const MAX_CHAIN: usize = 10_000;
/// A lattice with more elements than this is tabulated on its atoms.
const WHOLE_TABLE: usize = 6;

/// The words that the calculator knows, for completion.
pub fn words() -> impl Iterator<Item = &'static str> {
    term::WORDS.into_iter().chain(NAMED)
}

/// Whether `text` is in the calculator's grammar, whatever its names may mean.
pub fn is_question(text: &str, limits: Limits) -> bool {
    parser::question(text, limits).is_ok()
}

pub enum Answer {
    Value(SpeltValue),
    Truth(bool),
    /// γ of a value.
    Members(Members),
    Table(OperatorTable),
    Hasse(Hasse),
    Fold(Fold),
    Connection(Connection),
    /// A state with its matrix or its generators, and the name of each variable.
    Working(SpeltValue, Vec<Representation>, Vec<String>),
}

/// An abstract value or state.
#[derive(Clone, Debug)]
pub struct SpeltValue {
    /// For people.
    pub text: String,
    /// As a condition of the language; that of a single value is about `v`.
    pub invariant: String,
}

impl SpeltValue {
    fn of_value(value: &Scalar) -> SpeltValue {
        SpeltValue { text: value.to_string(), invariant: value.invariant() }
    }

    fn of_state(state: &Numeric, names: &[String]) -> SpeltValue {
        let name = |var: Var| names[var.index()].clone();
        let facts = if state.is_bottom() { vec!["⊥".into()] } else { state.describe(&name) };
        let text = if facts.is_empty() { "⊤".into() } else { facts.join(", ") };
        SpeltValue { text, invariant: state.condition().to_condition(&name) }
    }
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
    /// There is at least one.
    pub steps: Vec<FoldStep>,
}

#[derive(Clone, Debug)]
pub struct FoldStep {
    pub next: SpeltValue,
    pub folded: SpeltValue,
    pub is_unchanged: bool,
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
    let (question, constants) = parser::question(text, limits)?;
    let (domain, widening) = (&analysis.domain(options), options.thresholds_among(&constants));
    let (widening, interrupt) = (widening.as_ref(), &options.interrupt);
    let calculator =
        Calculator(Evaluator { text, domain, widening, interrupt, unknowns: &|_| None });
    match question {
        Question::Value(term) => calculator.value(&term),
        Question::Table(operator, chosen) => calculator.table(operator, &chosen).map(Answer::Table),
        Question::Hasse(chosen) => {
            let (values, complete) = calculator.carrier(&chosen)?;
            Ok(Answer::Hasse(Hasse::new(&values, complete)))
        }
        Question::Connection(chosen) => calculator.connection(&chosen).map(Answer::Connection),
        Question::Fold(op, terms) => calculator.fold(op, &terms).map(Answer::Fold),
        Question::Working(term) => calculator.working(&term),
    }
}

struct Calculator<'a>(Evaluator<'a>);

impl Calculator<'_> {
    fn value(&self, term: &Term) -> Result<Answer, Diagnostic> {
        if let Some(states) = StateEvaluator::of(self.0, std::slice::from_ref(term))? {
            return Ok(match states.comparison(term)? {
                Some(truth) => Answer::Truth(truth),
                None => Answer::Value(SpeltValue::of_state(&states.state(term)?, &states.names)),
            });
        }
        let value = |term| self.0.value(term);
        Ok(match &term.form {
            Form::Infix(Infix::Below, a, b) | Form::Infix(Infix::Above, b, a) => {
                Answer::Truth(value(a)?.leq(&value(b)?))
            }
            Form::Prefix(Prefix::Gamma, a) => Answer::Members(Members::of(value(a)?)),
            // With no brackets, `1, 2` is more likely a slip than a pair.
            Form::Tuple(parts) if parts[0].bytes.start == term.bytes.start => {
                let error = term.error(self.0.text, "a list of values needs brackets");
                return Err(error.help("`{1, 2}` is a set, `[1, 2]` a range and `(+, odd)` a pair"));
            }
            _ => Answer::Value(SpeltValue::of_value(&value(term)?)),
        })
    }

    fn working(&self, term: &Term) -> Result<Answer, Diagnostic> {
        let states = StateEvaluator::of(self.0, std::slice::from_ref(term))?.ok_or_else(|| {
            term.error(self.0.text, "expected a state").help("for example `{x <= y, y <= 3}`")
        })?;
        let meaning = states.meaning(term)?;
        let written = if let Meaning::Condition(written) = &meaning { Some(written) } else { None };
        let (state, names) = (states.abstracted(&meaning)?, states.names);
        let vars = Vec::from_iter((0..names.len() as u32).map(Var::new));
        let forms = representations(&state, &vars, written);
        if forms.is_empty() {
            let message = format!("`{}` has no matrix and no generators", self.0.domain.name());
            let help = "choose `zone`, `octagon` or `polyhedra` with -d";
            return Err(Diagnostic::error(Span::default(), message).help(help));
        }
        Ok(Answer::Working(SpeltValue::of_state(&state, &names), forms, names))
    }

    /// The distinct values after `on`, or else all of a finite lattice, or else a sample; and
    /// whether they are all that there are.
    fn carrier(&self, chosen: &Chosen) -> Result<(Vec<Scalar>, bool), Diagnostic> {
        let domain = self.0.domain;
        let too_many = || {
            Diagnostic::error(Span::default(), format!("this takes at most {MAX_VALUES} values"))
        };
        let terms = match chosen {
            Chosen::Nothing => {
                let sample = || Scalar::generated(domain, 1).map(|values| (values, false));
                let found = Scalar::elements(domain).map(|values| (values, true)).or_else(sample);
                return found.ok_or_else(|| too_many().help("name some after `on`"));
            }
            Chosen::All => {
                let help = format!("`{}` has more; name some after `on`", domain.name());
                return Ok((Scalar::elements(domain).ok_or_else(|| too_many().help(help))?, true));
            }
            Chosen::Values(terms) => terms,
        };
        let mut distinct = Vec::new();
        for term in terms {
            let value = self.0.value(term)?;
            if distinct.contains(&value) {
                continue;
            } else if distinct.len() == MAX_VALUES {
                return Err(too_many());
            } else if value.to_string().len() > MAX_LABEL {
                return Err(
                    term.error(self.0.text, "this value is too long for a table or a diagram")
                );
            }
            distinct.push(value);
        }
        Ok((distinct, false))
    }

    fn table(&self, operator: Operator, chosen: &Chosen) -> Result<OperatorTable, Diagnostic> {
        let (mut values, complete) = self.carrier(chosen)?;
        // A lattice's own operators say nothing on atoms.
        let computes = matches!(
            operator,
            Operator::Prefix(_) | Operator::Infix(Infix::Arithmetic(_) | Infix::Compare(_))
        );
        let is_large = complete && values.len() > WHOLE_TABLE;
        let atoms_only = is_large && computes && matches!(chosen, Chosen::Nothing);
        if atoms_only {
            let all = values.clone();
            values.retain(|value| all.iter().filter(|other| other.leq(value)).count() == 2);
        }
        let cell = |op: Infix, x: &Scalar, y: &Scalar| match self.0.infix(op, x, y) {
            Some(value) => value.to_string(),
            None => if op == Infix::Below { x.leq(y) } else { y.leq(x) }.to_string(),
        };
        let row = |x: &Scalar| {
            self.0.heed_interrupt().map(|()| match operator {
                Operator::Prefix(op) => vec![self.0.prefix(op, x).to_string()],
                Operator::Infix(op) => values.iter().map(|y| cell(op, x, y)).collect(),
            })
        };
        Ok(OperatorTable {
            operator: match operator {
                Operator::Prefix(Prefix::Arithmetic(UnaryOp::Neg)) => "neg",
                Operator::Prefix(Prefix::Arithmetic(_)) => "~",
                Operator::Prefix(_) => "¬",
                Operator::Infix(op) => op.symbol(),
            },
            operands: values.iter().map(Scalar::to_string).collect(),
            results: values.iter().map(row).collect::<Result<_, _>>()?,
            unary: matches!(operator, Operator::Prefix(_)),
            atoms_only,
        })
    }

    fn fold(&self, op: Infix, terms: &[Term]) -> Result<Fold, Diagnostic> {
        if let Some(term) = terms.get(MAX_CHAIN) {
            return Err(term.error(self.0.text, format!("a chain has at most {MAX_CHAIN} values")));
        }
        let steps = match StateEvaluator::of(self.0, terms)? {
            Some(states) => {
                let spell = |state: &Numeric| SpeltValue::of_state(state, &states.names);
                self.fold_steps(op, terms.iter().map(|term| states.state(term)), spell)
            }
            None => {
                self.fold_steps(op, terms.iter().map(|it| self.0.value(it)), SpeltValue::of_value)
            }
        };
        Ok(Fold { operator: op.symbol(), steps: steps? })
    }

    fn fold_steps<L: Lattice>(
        &self,
        op: Infix,
        chain: impl Iterator<Item = Result<L, Diagnostic>>,
        spell: impl Fn(&L) -> SpeltValue,
    ) -> Result<Vec<FoldStep>, Diagnostic> {
        let (mut steps, mut last) = (Vec::new(), None::<L>);
        for next in chain {
            let next = next?;
            let folded = last.as_ref().and_then(|last| op.in_lattice(last, &next, self.0.widening));
            let folded = folded.unwrap_or_else(|| next.clone());
            let is_unchanged = last.is_some_and(|last| last.equivalent(&folded));
            steps.push(FoldStep { next: spell(&next), folded: spell(&folded), is_unchanged });
            last = Some(folded);
        }
        Ok(steps)
    }

    fn connection(&self, chosen: &Chosen) -> Result<Connection, Diagnostic> {
        let domain = self.0.domain;
        match chosen {
            _ if domain.name() != "sign-parity" => {
                self.carrier(chosen).map(|(values, all)| Connection::of_values(domain, values, all))
            }
            Chosen::Values(terms) if let Some(second) = terms.get(1) => {
                Err(second.error(self.0.text, "give one set of pairs, in braces"))
            }
            Chosen::Values(terms) => {
                Ok(Connection::of_pairs(Some((&terms[0], &self.0.value(&terms[0])?))))
            }
            _ => Ok(Connection::of_pairs(None)),
        }
    }
}
