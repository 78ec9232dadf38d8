//! The subsets of a finite universe. The Booleans are the subsets of a universe of one.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use num_bigint::BigUint;

use super::read::Constraints;
use crate::course::calc::{Form, Infix, Prefix, Term};
use crate::expr::BinaryOp;
use crate::lattice::Lattice;
use crate::syntax::{Diagnostic, Span};

/// The most that all the members may take to write, once for each unknown.
const MAX_SOLUTION_BYTES: usize = 8 << 20;

/// One bit for each member of the [`Universe`].
#[derive(Clone, Debug, Default)]
pub struct Subset(BigUint);

impl FromIterator<usize> for Subset {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Subset {
        let mut bits = BigUint::ZERO;
        members.into_iter().for_each(|member| bits.set_bit(member as u64, true));
        Subset(bits)
    }
}

impl Subset {
    fn without(&self, other: &Subset) -> Subset {
        Subset(&self.0 ^ (&self.0 & &other.0))
    }
}

impl Lattice for Subset {
    fn is_bottom(&self) -> bool {
        self.0 == BigUint::ZERO
    }

    fn leq(&self, other: &Subset) -> bool {
        self.without(other).is_bottom()
    }

    fn join(&self, other: &Subset) -> Subset {
        Subset(&self.0 | &other.0)
    }

    fn meet(&self, other: &Subset) -> Subset {
        Subset(&self.0 & &other.0)
    }
}

pub struct Universe<'a> {
    text: &'a str,
    /// `None` for the Booleans.
    members: Option<IndexSet<String>>,
    all: Subset,
}

impl<'a> Universe<'a> {
    pub fn booleans(system: &Constraints<'a>) -> Self {
        Universe { text: system.text, members: None, all: Subset::from_iter([0]) }
    }

    /// All that the system writes in braces: numbers by value, then the rest alphabetically.
    pub fn mentioned_in(system: &Constraints<'a>) -> Result<Self, Diagnostic> {
        let mut members = BTreeSet::new();
        system.each_term(|term| {
            let Form::Set(listed) = &term.form else { return };
            for member in listed {
                let number =
                    if let Form::Integer(value) = &member.form { Some(value) } else { None };
                members.insert((number.is_none(), number, label(system.text, member)));
            }
        });
        let members: IndexSet<String> = members.into_iter().map(|(.., label)| label).collect();
        let bytes: usize = members.iter().map(|label| label.len() + 2).sum();
        if bytes.saturating_mul(system.bounds.len()) > MAX_SOLUTION_BYTES {
            let (unknowns, members) = (system.bounds.len(), members.len());
            let message = format!(
                "with {unknowns} unknowns over {members} members, the solution could pass the limit of 8 MiB"
            );
            return Err(Diagnostic::error(Span::default(), message));
        }
        Ok(Universe {
            text: system.text,
            all: (0..members.len()).collect(),
            members: Some(members),
        })
    }

    pub fn value(
        &self,
        term: &Term,
        unknowns: &dyn Fn(&str) -> Option<Subset>,
    ) -> Result<Subset, Diagnostic> {
        let value = |term| self.value(term, unknowns);
        let constant = |full: bool| if full { self.all.clone() } else { Subset::default() };
        Ok(match (&term.form, &self.members) {
            (Form::Name(name), _) if let Some(value) = unknowns(name) => value,
            (Form::Name(name), None) if name == "true" || name == "false" => {
                constant(name == "true")
            }
            (Form::Integer(bit), None) if matches!(bit.to_i64(), Some(0 | 1)) => {
                constant(!bit.is_zero())
            }
            (Form::Literal(set), _) if let Some(truth) = set.as_const() => {
                constant(!truth.is_zero())
            }
            (Form::Set(listed), Some(members)) => {
                if let Some(run) =
                    listed.iter().find(|one| self.text[one.bytes.clone()].contains(".."))
                {
                    return Err(run.error(self.text, "list the members of a finite set one by one"));
                }
                listed
                    .iter()
                    .filter_map(|one| members.get_index_of(&label(self.text, one)))
                    .collect()
            }
            (Form::Prefix(Prefix::Not, a), _) => self.all.without(&value(a)?),
            (
                Form::Infix(Infix::Join | Infix::Or | Infix::Arithmetic(BinaryOp::BitOr), a, b),
                _,
            ) => value(a)?.join(&value(b)?),
            (
                Form::Infix(Infix::Meet | Infix::And | Infix::Arithmetic(BinaryOp::BitAnd), a, b),
                _,
            ) => value(a)?.meet(&value(b)?),
            (Form::Infix(Infix::Without | Infix::Arithmetic(BinaryOp::Sub), a, b), _) => {
                value(a)?.without(&value(b)?)
            }
            (_, members) => {
                let what = if members.is_some() { "finite sets" } else { "Booleans" };
                let error = term.error(self.text, format!("this has no meaning for {what}"));
                return Err(error.help("for numbers, choose a domain, as in `lattice interval`"));
            }
        })
    }

    pub fn spell(&self, subset: &Subset) -> String {
        let Some(members) = &self.members else {
            return if subset.is_bottom() { "⊥" } else { "⊤" }.into();
        };
        let present = members.iter().zip(0..).filter(|&(_, bit)| subset.0.bit(bit));
        let labels: Vec<&str> = present.map(|(label, _)| label.as_str()).collect();
        if labels.is_empty() { "∅".into() } else { format!("{{{}}}", labels.join(", ")) }
    }
}

/// A member is any term, such as `a + b` or `(x, 3)`, and goes by its text without the spaces.
fn label(text: &str, member: &Term) -> String {
    match &member.form {
        Form::Integer(value) => value.to_string(),
        _ => text[member.bytes.clone()].split_whitespace().collect(),
    }
}
