//! The answers that are finite sets: dataflow facts, points-to sets and aliases.
//!
//! Each is a set of pairs, such as a variable and a definition of it, which is compared with the
//! expected set member by member.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::mark::Mark;
use crate::analysis::{Analysis, Invariant};
use crate::expr::Var;
use crate::syntax::Program;

/// A name with a value, which is empty for a fact that has none.
pub type Facts = BTreeSet<(String, String)>;

pub const NULL: &str = "null";

/// What the members of a set are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Members {
    Variables,
    Expressions,
    /// A variable with a point that assigns it.
    Definitions,
    /// A variable with `assigned`, `unassigned` or both.
    Assignments,
    /// A pointer with a target.
    Targets,
    MayAliases,
    MustAliases,
}

impl Members {
    /// `None` if the answers about `analysis` are conditions.
    pub fn of(analysis: &Analysis) -> Option<Members> {
        Some(match analysis.name() {
            "live" => Members::Variables,
            "available" | "very-busy" => Members::Expressions,
            "reaching-defs" => Members::Definitions,
            "defined" => Members::Assignments,
            "points-to" => Members::Targets,
            _ => return None,
        })
    }

    pub fn show(self, (name, value): &(String, String)) -> String {
        match self {
            Members::Variables | Members::Expressions => name.clone(),
            Members::Assignments => format!("{name} {value}"),
            Members::Targets => format!("{name} → {value}"),
            _ => format!("({name}, {value})"),
        }
    }

    /// The facts that a dataflow analysis calls so.
    pub fn named(self, names: &[String]) -> Facts {
        let pair = |name: &String| {
            let halves = match self {
                Members::Definitions => name.trim_matches(['(', ')']).split_once(", "),
                Members::Assignments => name.split_once(' '),
                _ => None,
            };
            halves.map_or((name.clone(), String::new()), |(a, b)| (a.into(), b.into()))
        };
        names.iter().map(pair).collect()
    }

    pub fn show_all(self, facts: &Facts) -> String {
        if self == Members::Targets && !facts.is_empty() {
            let pointers = facts.iter().chunk_by(|(pointer, _)| pointer);
            let mut each = pointers.into_iter().map(|(pointer, all)| {
                format!("{pointer} → {{{}}}", all.map(|it| &it.1).join(", "))
            });
            return each.join(", ");
        }
        format!("{{{}}}", Vec::from_iter(facts.iter().map(|fact| self.show(fact))).join(", "))
    }

    /// The mark of `answer`. To claim too much is safe for what may hold, and too little for what must.
    pub fn mark(self, answer: &Facts, expected: &Facts) -> Mark {
        let expected = self.as_far_as_answered(answer, expected);
        let answer = self.as_far_as_answered(answer, answer);
        let show = |all: &Facts, less: &Facts| {
            Vec::from_iter(all.difference(less).map(|it| self.show(it)))
        };
        let (missing, extra) = (show(&expected, &answer), show(&answer, &expected));
        let is_must = matches!(self, Members::Expressions | Members::MustAliases);
        match (missing.is_empty(), extra.is_empty()) {
            (true, true) => Mark::Right,
            (has_all, has_only) => {
                Mark::OtherSet { missing, extra, is_safe: if is_must { has_only } else { has_all } }
            }
        }
    }

    /// Many courses leave `null` out of points-to sets, so it counts only for an answer that lists
    /// it beside some object. A pointer that is only null need never be listed.
    fn as_far_as_answered(self, answer: &Facts, facts: &Facts) -> Facts {
        let has_object = |all: &Facts, name: &String| {
            all.range((name.clone(), String::new())..)
                .take_while(|it| it.0 == *name)
                .any(|it| it.1 != NULL)
        };
        let counts = answer.iter().any(|(name, target)| target == NULL && has_object(answer, name));
        let is_kept = |(name, target): &&(String, String)| {
            self != Members::Targets || target != NULL || counts && has_object(facts, name)
        };
        facts.iter().filter(is_kept).cloned().collect()
    }

    /// What `invariant` says.
    pub fn found_in(self, invariant: &Invariant, program: &Program) -> Facts {
        let name = |var: Var| program.variable(var).name.to_string();
        match self {
            _ if invariant.is_bottom() => Facts::new(),
            Members::Targets => {
                let edges = invariant.points_to().into_iter();
                edges
                    .flat_map(|(from, all)| all.into_iter().map(move |to| (from.clone(), to)))
                    .collect()
            }
            Members::MayAliases | Members::MustAliases => {
                let aliases = invariant
                    .aliases()
                    .into_iter()
                    .filter(|it| it.must || self == Members::MayAliases);
                aliases.map(|it| unordered(name(it.left), name(it.right))).collect()
            }
            _ => self.named(&invariant.facts()),
        }
    }
}

/// The mark of what is said of some pointers, with nothing asked of the others.
pub fn mark_pointers(answer: &Facts, expected: &Invariant) -> Mark {
    let edges =
        expected.points_to().into_iter().filter(|(from, _)| answer.iter().any(|it| it.0 == *from));
    let expected = edges.flat_map(|(from, all)| all.into_iter().map(move |to| (from.clone(), to)));
    Members::Targets.mark(answer, &expected.collect())
}

fn unordered(a: String, b: String) -> (String, String) {
    if a <= b { (a, b) } else { (b, a) }
}
