//! A constraint file: an optional `lattice NAME`, then inequalities `x ⊒ term` or `term ⊑ x`.

use indexmap::IndexMap;

use crate::course::calc::{self, Form, Infix, NAMED, Prefix, Statement, Term};
use crate::domains::Domain;
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::lattice::wto::Graph;
use crate::syntax::{Diagnostic, Limits, Span};

const MAX_UNKNOWNS: usize = 200_000;

/// What the unknowns range over.
#[derive(Clone, Debug)]
pub enum Carrier {
    Booleans,
    /// The subsets of all the members that the file mentions.
    Sets,
    Values(Domain),
}

#[derive(Clone, Debug)]
pub struct Constraints<'a> {
    pub(super) text: &'a str,
    pub(super) constants: Vec<Int>,
    /// The file's own choice.
    pub(super) declared: Option<Carrier>,
    /// Each unknown with its lower bounds, in the order of their first constraints.
    pub(super) bounds: IndexMap<String, Vec<Term>>,
}

impl Carrier {
    /// `bool` or `sets`, in any of their spellings.
    pub fn finite(name: &str) -> Option<Carrier> {
        match name {
            "bool" | "boolean" | "booleans" => Some(Carrier::Booleans),
            "sets" | "powerset" => Some(Carrier::Sets),
            _ => None,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Carrier::Booleans => "bool",
            Carrier::Sets => "sets",
            Carrier::Values(domain) => domain.name(),
        }
    }
}

impl<'a> Constraints<'a> {
    pub fn read(text: &'a str, limits: Limits) -> Result<Self, Diagnostic> {
        let (statements, constants) = calc::statements(text, limits)?;
        let mut system = Constraints { text, constants, declared: None, bounds: IndexMap::new() };
        statements.into_iter().try_for_each(|statement| system.add(statement))?;
        if system.bounds.is_empty() {
            let error = Diagnostic::error(Span::default(), "there are no constraints");
            return Err(error.help("write one on each line, such as `x >= y or z`"));
        }
        if system.bounds.len() > MAX_UNKNOWNS {
            let message = format!("there are more unknowns than the limit of {MAX_UNKNOWNS}");
            return Err(Diagnostic::error(Span::default(), message));
        }
        system.check_names().map(|()| system)
    }

    fn add(&mut self, statement: Statement) -> Result<(), Diagnostic> {
        let (unknown, bound) = match statement {
            Statement::Lattice(_, bytes) if self.declared.is_some() => {
                let span = Span::locate(self.text, bytes);
                return Err(Diagnostic::error(span, "a file has only one `lattice` line"));
            }
            Statement::Lattice(name, bytes) => {
                let numeric = || calc::domain_at(self.text, bytes).map(Carrier::Values);
                self.declared = Some(Carrier::finite(&name).map_or_else(numeric, Ok)?);
                return Ok(());
            }
            Statement::LowerBound(unknown, bound) => (unknown, bound),
            Statement::Other(term) => match &term.form {
                Form::Infix(Infix::Below | Infix::Compare(CompareOp::Le), bound, unknown)
                    if let Form::Name(name) = &unknown.form =>
                {
                    (name.clone(), (**bound).clone())
                }
                _ => {
                    let error = term.error(self.text, "this is not a lower bound on an unknown");
                    return Err(error.help("write `x >= …`, or `… leq x`"));
                }
            },
        };
        self.bounds.entry(unknown).or_default().push(bound);
        Ok(())
    }

    /// Every name outside braces is an unknown or a constant.
    fn check_names(&self) -> Result<(), Diagnostic> {
        let known = |name: &str| {
            self.bounds.contains_key(name)
                || NAMED.contains(&name)
                || ["true", "false"].contains(&name)
        };
        let stray = self.find(|term| matches!(&term.form, Form::Name(name) if !known(name)));
        stray.map_or(Ok(()), |term| {
            let name = &self.text[term.bytes.clone()];
            let error = term.error(self.text, format!("`{name}` has no constraint of its own"));
            let error = error.help(format!("if it is an unknown, add `{name} >= bot`"));
            Err(error.suggest(name, self.bounds.keys().map(String::as_str)))
        })
    }

    /// Calls `visit` on each term that is not inside braces.
    pub(super) fn each_term<'t>(&'t self, mut visit: impl FnMut(&'t Term)) {
        for bound in self.bounds.values().flatten() {
            bound.walk(&mut |term| {
                visit(term);
                !matches!(term.form, Form::Set(_))
            });
        }
    }

    fn find(&self, test: impl Fn(&Term) -> bool) -> Option<&Term> {
        let mut found = None;
        self.each_term(|term| found = found.or(Some(term).filter(|term| test(term))));
        found
    }

    /// The lattice that the file declares, or else the one that its literals suggest.
    pub fn carrier(&self) -> Carrier {
        let numeric = self.find(|term| match &term.form {
            Form::Integer(_)
            | Form::Infix(Infix::Arithmetic(BinaryOp::Add | BinaryOp::Mul), ..) => true,
            Form::Literal(set) => set.as_const().is_none(),
            _ => false,
        });
        let guess = match Domain::named("interval") {
            Some(interval) if numeric.is_some() => Carrier::Values(interval),
            _ if self.find(|term| matches!(term.form, Form::Set(_))).is_some() => Carrier::Sets,
            _ => Carrier::Booleans,
        };
        self.declared.clone().unwrap_or(guess)
    }

    /// Each unknown with the text of each of its bounds.
    pub(super) fn written(&self) -> Vec<(String, String)> {
        let all =
            self.bounds.iter().flat_map(|(name, terms)| terms.iter().map(move |term| (name, term)));
        all.map(|(name, term)| (name.clone(), self.text[term.bytes.clone()].to_owned())).collect()
    }

    /// For each unknown, those whose bounds read it.
    pub(super) fn influences(&self, carrier: &Carrier) -> Graph {
        let mut influences: Graph = vec![Default::default(); self.bounds.len()];
        for (reader, bounds) in self.bounds.values().enumerate() {
            for read in bounds.iter().flat_map(|term| self.unknowns_in(term, carrier)) {
                influences[read].push(reader);
            }
        }
        influences
    }

    /// Whether every bound is sure to grow with the unknowns.
    pub(super) fn is_monotone(&self, carrier: &Carrier) -> bool {
        let reads = |term: &Term| !self.unknowns_in(term, carrier).is_empty();
        let numeric = if let Carrier::Values(domain) = carrier { Some(domain) } else { None };
        let doubtful = self.find(|term| match &term.form {
            Form::Infix(Infix::Widen | Infix::Narrow, ..) => reads(term),
            Form::Prefix(Prefix::Not, negated)
            | Form::Infix(Infix::Without | Infix::Arithmetic(BinaryOp::Sub), _, negated) => {
                numeric.is_none() && reads(negated)
            }
            _ => false,
        });
        doubtful.is_none() && numeric.is_none_or(|domain| domain.claims().monotone)
    }

    /// The unknowns that `term` reads. In a finite set, names in braces are members instead.
    fn unknowns_in(&self, term: &Term, carrier: &Carrier) -> Vec<usize> {
        let mut read = Vec::new();
        term.walk(&mut |term| {
            if let Form::Name(name) = &term.form {
                read.extend(self.bounds.get_index_of(name));
            }
            matches!(carrier, Carrier::Values(_)) || !matches!(term.form, Form::Set(_))
        });
        read
    }
}
