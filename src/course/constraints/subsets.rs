//! The subsets of a finite universe. The Booleans are the subsets of a universe of one.

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexSet;

use super::Constraints;
use crate::course::calc::{Form, Infix, Prefix, Term};
use crate::expr::BinaryOp;
use crate::lattice::Lattice;
use crate::syntax::Diagnostic;

/// Members by their place in the [`Universe`].
#[derive(Clone, Debug, Default)]
pub struct Subset(Rc<BTreeSet<usize>>);

impl FromIterator<usize> for Subset {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Subset {
        Subset(Rc::new(members.into_iter().collect()))
    }
}

impl Subset {
    fn without(&self, other: &Subset) -> Subset {
        self.0.difference(&other.0).copied().collect()
    }
}

impl Lattice for Subset {
    fn is_bottom(&self) -> bool {
        self.0.is_empty()
    }

    fn leq(&self, other: &Subset) -> bool {
        self.0.is_subset(&other.0)
    }

    fn join(&self, other: &Subset) -> Subset {
        self.0.union(&other.0).copied().collect()
    }

    fn meet(&self, other: &Subset) -> Subset {
        self.0.intersection(&other.0).copied().collect()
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
    pub fn mentioned_in(system: &Constraints<'a>) -> Self {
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
        Universe { text: system.text, all: (0..members.len()).collect(), members: Some(members) }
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
            (Form::Infix(Infix::Join | Infix::Arithmetic(BinaryOp::BitOr), a, b), _) => {
                value(a)?.join(&value(b)?)
            }
            (Form::Infix(Infix::Meet | Infix::Arithmetic(BinaryOp::BitAnd), a, b), _) => {
                value(a)?.meet(&value(b)?)
            }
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
        let labels: Vec<&str> = subset.0.iter().map(|&member| members[member].as_str()).collect();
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
