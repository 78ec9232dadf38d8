//! One analysis that a sheet asks about, and what it expects for each question.

use std::cell::OnceCell;

use super::facts::{Facts, Members};
use super::question::{Question, Topic};
use crate::analysis::{Invariant, Options, Outcome, Verdict};
use crate::cfg::Action;
use crate::syntax::{PointId, Program};

pub struct Part {
    /// What a sheet writes in brackets before its labels; empty for the main analysis.
    pub name: String,
    pub outcome: Outcome,
    pub options: Options,
    /// The value at each point after each round.
    rounds: OnceCell<Vec<Vec<Invariant>>>,
}

/// The right answer to a question.
pub enum Expected {
    Numbers(Invariant),
    /// With whether its point can be reached.
    Set(Members, Facts, bool),
    YesOrNo(bool),
}

impl Part {
    /// For questions about rounds, `outcome` must have kept its record.
    pub fn new(name: &str, outcome: Outcome, options: Options) -> Part {
        Part { name: name.into(), outcome, options, rounds: OnceCell::new() }
    }

    pub fn program(&self) -> &Program {
        &self.outcome.cfg().program
    }

    /// Whether its invariants are conditions, and not sets of facts.
    pub fn has_conditions(&self) -> bool {
        Members::of(self.outcome.analysis()).is_none()
    }

    /// The rounds of a whole table of iterates.
    pub fn rounds_needed(&self) -> usize {
        self.outcome.solution().rounds.min(MAX_ROUNDS)
    }

    /// The value at `point` after `round`. A stable result stays as it is in every later round.
    pub fn iterate(&self, round: usize, point: PointId) -> Option<&Invariant> {
        let rounds = self.rounds.get_or_init(|| {
            let mut now: Vec<Invariant> = Vec::new();
            let mut after = |changes: Vec<(Invariant, _)>| {
                for (value, _) in changes {
                    let index = value.point().index();
                    if index < now.len() { now[index] = value } else { now.push(value) }
                }
                now.clone()
            };
            self.outcome.iterates().take(MAX_ROUNDS + 1).map(&mut after).collect()
        });
        let last = rounds.last().filter(|_| self.outcome.is_stable() && rounds.len() <= MAX_ROUNDS);
        rounds
            .get(round)
            .or(last.filter(|_| round <= MAX_ROUNDS))
            .map(|values| &values[point.index()])
    }

    /// `Err` says why the question has no answer.
    pub fn expected(&self, Question { topic, point, .. }: Question) -> Result<Expected, String> {
        let (outcome, name) = (&self.outcome, self.outcome.analysis().name());
        let aliases = |members: Members| {
            Ok(Expected::Set(members, members.found_in(&outcome.at(point), self.program()), true))
        };
        match topic {
            Topic::Round(round) => match self.iterate(round, point) {
                Some(value) => Ok(self.expecting(value.clone())),
                None => Err(format!("the analysis stops before round {round}")),
            },
            _ if !outcome.is_stable() => {
                Err("this analysis does not stabilise, so only its rounds can be marked".into())
            }
            Topic::Invariant => Ok(self.expecting(outcome.at(point))),
            Topic::After => match &outcome.after(point)[..] {
                [only] => Ok(self.expecting(only.clone())),
                // Facts after a test do not depend on the way out, but values do.
                [first, rest @ ..] if outcome.analysis().dataflow().is_some() => {
                    Ok(self.expecting(rest.iter().fold(first.clone(), |all, next| all.join(next))))
                }
                _ => Err("this statement has no one way out; answer for the points that follow it"
                    .into()),
            },
            Topic::Kill | Topic::Gen => {
                let sets = outcome.kill_and_gen(point).zip(Members::of(outcome.analysis()));
                let (sets, members) =
                    sets.ok_or_else(|| format!("`{name}` has no kill and gen sets"))?;
                Ok(Expected::Set(
                    members,
                    members.named(&sets[usize::from(topic == Topic::Gen)]),
                    true,
                ))
            }
            Topic::MayAlias => aliases(Members::MayAliases),
            Topic::MustAlias => aliases(Members::MustAliases),
            Topic::Strong => {
                let store = stores(outcome).into_iter().find(|store| store.point == point);
                store
                    .map(|it| Expected::YesOrNo(it.is_strong()))
                    .ok_or("nothing is stored through a pointer here".into())
            }
            Topic::Proved => {
                let checks = outcome
                    .checks()
                    .into_iter()
                    .filter(|it| outcome.cfg().check(it.0).point == point);
                let proved =
                    checks.map(|(_, verdict)| Verdict::is_safe(verdict)).reduce(|a, b| a && b);
                proved.map(Expected::YesOrNo).ok_or("this statement has no check to prove".into())
            }
        }
    }

    pub fn expecting(&self, value: Invariant) -> Expected {
        match Members::of(self.outcome.analysis()) {
            Some(members) => {
                Expected::Set(members, members.found_in(&value, self.program()), !value.is_bottom())
            }
            None => Expected::Numbers(value),
        }
    }

    /// The right answer to a question as people write it, if it has one.
    pub fn answer(&self, topic: Topic, point: PointId) -> Option<String> {
        Some(self.show(&self.expected(Question { part: 0, topic, point }).ok()?))
    }

    /// As people write it.
    pub fn show(&self, expected: &Expected) -> String {
        match expected {
            Expected::Numbers(value) => {
                value.only(&self.program().visible_integers(value.point())).to_string()
            }
            Expected::Set(_, _, false) => "⊥".into(),
            Expected::Set(members, facts, _) => members.show_all(facts),
            Expected::YesOrNo(yes) => if *yes { "yes" } else { "no" }.into(),
        }
    }
}

/// No table on paper is longer.
const MAX_ROUNDS: usize = 1_000;

/// A store through a pointer.
pub struct Store {
    pub point: PointId,
    pub pointer: String,
    /// Apart from null.
    pub targets: Vec<String>,
    /// Whether some target may stand for several objects.
    pub is_summary: bool,
}

impl Store {
    pub fn is_strong(&self) -> bool {
        self.targets.len() == 1 && !self.is_summary
    }
}

/// One for each statement that stores through a pointer variable, in order.
pub fn stores(outcome: &Outcome) -> Vec<Store> {
    let cfg = outcome.cfg();
    let actions =
        cfg.nodes.iter().flat_map(|it| it.actions.iter().map(|action| (it.statement, action)));
    let stores = actions.filter_map(|(point, action)| {
        let Action::Store(place, _) = action else { return None };
        let (before, pointer) = (outcome.at(point), cfg.name(place.base()));
        let (_, mut targets) = before.points_to().into_iter().find(|(it, _)| *it == pointer)?;
        targets.retain(|target| target != "null");
        let is_summary =
            before.objects().iter().any(|(name, is_many)| *is_many && targets.contains(name));
        Some((point, Store { point, pointer, targets, is_summary }))
    });
    std::collections::BTreeMap::from_iter(stores).into_values().collect()
}
