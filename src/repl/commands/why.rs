//! Where a variable lost its precision.
//!
//! We take one value that the invariant allows and no collected state has, and follow it back
//! against the flow, to the first operator whose result has it although its operands had not.

use std::collections::BTreeSet;

use super::fixpoint::updates;
use crate::analysis::{Invariant, Outcome};
use crate::cfg::Cfg;
use crate::concrete::Collection;
use crate::document::{Document, Text};
use crate::domains::StateDomain;
use crate::expr::Var;
use crate::int::Int;
use crate::lattice::solver::Operator;
use crate::repl::reply::{Reply, USAGE, says};
use crate::repl::run::variable_at;
use crate::repl::session::Session;
use crate::syntax::{PointId, Sort};
use crate::views::flow::{Flow, Place};
use crate::views::states;

/// How far from the collected values, and from 0, we look for a value that was let in.
const REACH: i64 = 64;
/// How many statements an explanation goes back through.
const MAX_STATEMENTS: usize = 6;

/// A value of a variable that the invariant at a point allows, and no collected state has.
#[derive(Clone)]
struct Spurious {
    point: PointId,
    var: Var,
    value: Int,
}

struct Explanation<'a> {
    cfg: &'a Cfg,
    outcome: &'a Outcome,
    collection: &'a Collection,
    flow: Flow<'a>,
    visited: BTreeSet<(PointId, Var)>,
    findings: Vec<Text>,
}

pub fn why(session: &mut Session, text: &str) -> Reply {
    let (label, name) = text.rsplit_once(' ').ok_or(USAGE)?;
    let (point, results, main) =
        (session.point(label.trim())?, &session.results, session.main_analysis());
    let (cfg, var) = (&*results.cfg, variable_at(&results.cfg, point, name)?);
    if !main.is_numeric() || cfg.var(var).sort != Sort::Int {
        return Err("`why` explains an integer variable in a numeric domain".into());
    }
    let (outcome, collection) = (results.invariants(&main)?, results.collection(false)?);
    let best = results.best(&main, point)?.ok_or_else(String::new)?.only(&[var]);
    let invariant = outcome.at(point).only(&[var]);
    let (flow, visited, findings) = (Flow::of(&cfg.program), BTreeSet::new(), Vec::new());
    let mut explanation =
        Explanation { cfg, outcome: &outcome, collection: &collection, flow, visited, findings };

    let [has, could_have] = [&invariant, &best].map(|it| Text::math(it.describe_var(var)));
    let has = Text::from(format!("At {}, {} gives ", explanation.name(point), main.name()))
        + Text::code(name)
        + " the value "
        + has;
    let is_above = !invariant.leq(&best);
    let mut summary = match is_above {
        true => has + ", where α(collected) has " + could_have + ".",
        false => has + ", as α(collected) does: nothing in this domain is more precise.",
    };
    let candidates = explanation.spurious_values(point, var);
    let Some(value) = candidates.into_iter().find(|value| !is_above || !allows(&best, var, value))
    else {
        return says(summary);
    };
    let spurious = Spurious { point, var, value };
    summary = summary
        + " It allows "
        + explanation.equation(&spurious)
        + ", which no collected state there has.";
    explanation.explain(spurious);
    let mut document = Document::new();
    document.paragraph(summary).list(explanation.findings);
    if !collection.is_complete() {
        document.paragraph(Text::dim(
            "The collection is cut, so a run that it left out may have this value.",
        ));
    }
    Ok(document)
}

fn allows(invariant: &Invariant, var: Var, value: &Int) -> bool {
    !invariant.is_bottom() && invariant.only(&[var]).numbers().contains(&|_| value.clone())
}

impl Explanation<'_> {
    /// Values that the invariant allows and no collected state has, nearest to those that one has.
    fn spurious_values(&self, point: PointId, var: Var) -> Vec<Int> {
        let Some(collected) = self.collected(point, var) else { return Vec::new() };
        let invariant = self.outcome.at(point).only(&[var]);
        let ends = [collected.last(), collected.first()].into_iter().flatten();
        let mut centres: Vec<Int> = ends.cloned().chain([Int::ZERO]).collect();
        constants(&invariant.condition(), &mut centres);
        let offsets = (0..=REACH).flat_map(|distance| [distance, -distance]);
        let near = |centres: &[Int]| -> Vec<Int> {
            offsets
                .clone()
                .flat_map(|by| centres.iter().map(move |centre| centre + Int::from(by)))
                .collect()
        };
        let (first, rest) = centres.split_at(2.min(centres.len()));
        let mut values = [near(first), near(rest)].concat();
        values.retain(|it| {
            !collected.contains(it)
                && !invariant.is_bottom()
                && invariant.numbers().contains(&|_| it.clone())
        });
        values
    }

    /// `None` if the variable can be arbitrary there, and so has every value.
    fn collected(&self, point: PointId, var: Var) -> Option<BTreeSet<Int>> {
        let mut reader = self.collection.reader(self.cfg);
        self.collection
            .at(point)
            .iter()
            .map(|&id| reader.read(id).integer(self.cfg, var).cloned())
            .collect()
    }

    fn explain(&mut self, mut spurious: Spurious) {
        while self.visited.insert((spurious.point, spurious.var))
            && self.findings.len() < MAX_STATEMENTS
        {
            match self.blame_operator(&spurious) {
                Some(finding) => return self.findings.push(finding),
                None => match self.go_back(&spurious) {
                    Some(earlier) => spurious = earlier,
                    None => return,
                },
            }
        }
    }

    /// The number of the first update that lets the value in at `point`.
    fn first_update(
        &self,
        point: PointId,
        Spurious { var, value, .. }: &Spurious,
    ) -> Option<usize> {
        let lets_in = |fact| allows(&self.outcome.view(point, [fact]), *var, value);
        updates(self.outcome)
            .into_iter()
            .position(|(at, update)| at == point && lets_in(&update.new))
    }

    /// The widening or join of the solver that made the value, if the equation did not give it.
    fn blame_operator(&self, spurious: &Spurious) -> Option<Text> {
        let number = self.first_update(spurious.point, spurious)?;
        let (point, update) = updates(self.outcome)[number];
        let [old, incoming, new] =
            [&update.old, &update.incoming, &update.new].map(|it| self.outcome.view(point, [it]));
        if allows(&incoming, spurious.var, &spurious.value) {
            return None;
        }
        let what = if update.operator == Operator::Widen { "The widening" } else { "The join" };
        let [old, incoming, new] = [old, incoming, new].map(|it| it.describe_var(spurious.var));
        let sum = Text::math(format!("{old} {} {incoming} = {new}", update.operator.symbol()));
        let place = format!(" at {}, in update {}, let in ", self.name(point), number + 1);
        Some(Text::strong(what) + place + self.equation(spurious) + ": " + sum + ".")
    }

    /// Looks at the ways into the point, and gives the earlier spurious value to explain next.
    fn go_back(&mut self, spurious: &Spurious) -> Option<Spurious> {
        let Spurious { point, var, value } = spurious;
        let ways = self.ways_into(*point);
        let carriers = ways.iter().filter(|(_, brought)| allows(brought, *var, value));
        let Some(&(from, _)) =
            carriers.min_by_key(|(from, _)| self.first_update(*from, spurious).unwrap_or(0))
        else {
            self.findings.push(self.blame_merge(spurious, &ways));
            return None;
        };
        let is_spurious_before = self.cfg.program.visible(from).contains(var)
            && allows(&self.outcome.at(from), *var, value)
            && self.collected(from, *var).is_some_and(|values| !values.contains(value));
        if is_spurious_before && !self.assigns(from, *var) {
            return Some(Spurious { point: from, ..spurious.clone() });
        }
        self.blame_transformer(from, spurious)
    }

    /// Gives a spurious value among the operands of the statement at `from`, if there is one.
    fn blame_transformer(&mut self, from: PointId, spurious: &Spurious) -> Option<Spurious> {
        let ((statement, read), assigns) =
            (self.statement(from, spurious.point), self.assigns(from, spurious.var));
        let verb = if assigns { "let in" } else { "did not rule out" };
        let place = format!(" at {} {verb} ", self.name(from));
        let mut finding = Text::strong("The transformer")
            + " of "
            + statement
            + place
            + self.equation(spurious)
            + ".";
        let is_new = |var: &&Var| {
            self.cfg.var(**var).sort == Sort::Int && !self.visited.contains(&(from, **var))
        };
        let operand = |&var: &Var| {
            Some(Spurious {
                point: from,
                var,
                value: self.spurious_values(from, var).first()?.clone(),
            })
        };
        let earlier = read.iter().filter(is_new).find_map(operand);
        if let Some(earlier) = &earlier {
            finding = finding + " Before it there was already " + self.equation(earlier);
            finding = finding + ", which no collected state has.";
        } else if !assigns && read.iter().any(|&var| var != spurious.var) {
            finding =
                finding + " Runs do have that value before it, but none of them goes this way: ";
            finding = finding + "what is missing is a relation between variables.";
        }
        self.findings.push(finding);
        earlier
    }

    fn blame_merge(&self, spurious: &Spurious, ways: &[(PointId, Invariant)]) -> Text {
        let place = format!(" at {} let in ", self.name(spurious.point));
        if ways.len() < 2 {
            let is_first = self
                .cfg
                .program
                .point(spurious.point)
                .function
                .is_none_or(|it| Some(it) == self.cfg.program.entry);
            let what =
                if is_first { "α of the initial states" } else { "The entry from the callers" };
            return Text::strong(what) + place + self.equation(spurious) + ".";
        }
        let way = |(from, brought): &(PointId, Invariant)| {
            Text::math(brought.describe_var(spurious.var)) + format!(" from {}", self.name(*from))
        };
        Text::strong("The join")
            + place
            + self.equation(spurious)
            + ": it joins "
            + Text::join(ways.iter().map(way), " and ")
            + "."
    }

    /// Each point that leads to `point`, with what it brings there.
    fn ways_into(&self, point: PointId) -> Vec<(PointId, Invariant)> {
        let sources = self.flow.edges.iter().filter_map(|edge| match (edge.from, edge.to) {
            (Place::Point(from), Place::Point(to)) if to == point => Some(from),
            _ => None,
        });
        let brought = |from| {
            Some((from, self.outcome.after(from).into_iter().find(|it| it.point() == point)?))
        };
        let ways = sources.collect::<BTreeSet<_>>().into_iter().filter_map(brought);
        ways.filter(|(_, brought)| !brought.is_bottom()).collect()
    }

    /// What happens between two points, and the variables that it reads.
    fn statement(&self, from: PointId, to: PointId) -> (Text, Vec<Var>) {
        let edge = self
            .flow
            .edges
            .iter()
            .find(|it| (it.from, it.to) == (Place::Point(from), Place::Point(to)));
        let steps = edge
            .iter()
            .flat_map(|edge| &edge.steps)
            .filter_map(|step| self.flow.words(step))
            .map(Text::code);
        let (mut read, visible) = (Vec::new(), self.cfg.program.visible(from));
        for node in self.cfg.nodes.iter().filter(|node| node.statement == from) {
            node.actions.iter().for_each(|action| action.for_each_read(&mut |var| read.push(var)));
            if let crate::cfg::Exit::Branch { test, .. } = &node.exit {
                test.for_each_read(&mut |var| read.push(var));
            }
        }
        read.retain(|var| visible.contains(var));
        (Text::join(steps, ", then "), read)
    }

    /// Whether the statement at `point` may assign `var`, by name, through a pointer or in a call.
    fn assigns(&self, point: PointId, var: Var) -> bool {
        use crate::cfg::{Action, Exit, Place};
        self.cfg.nodes.iter().filter(|node| node.statement == point).any(|node| {
            let stores = |action: &Action| matches!(action, Action::Store(Place::Deref(_), _));
            node.actions.iter().any(|action| action.target() == Some(var))
                || self.cfg.var(var).address_taken && node.actions.iter().any(stores)
                || self.cfg.is_shared(var) && matches!(node.exit, Exit::Call(_))
        })
    }

    fn name(&self, point: PointId) -> &str {
        &self.cfg.program.point(point).name
    }

    fn equation(&self, Spurious { var, value, .. }: &Spurious) -> Text {
        Text::math(format!("{} = {}", self.cfg.name(*var), states::brief(value)))
    }
}

fn constants(expr: &crate::expr::Expr, found: &mut Vec<Int>) {
    found.extend(expr.as_const().cloned());
    expr.operands().for_each(|operand| constants(operand, found));
}
