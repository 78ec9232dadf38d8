//! What a tool printed, read as claims about the probes of the file that it was given.

use itertools::Itertools;
use regex::Captures;
use rustc_hash::{FxHashMap, FxHashSet};

use super::adapter::{Adapter, Repeated, Rule, Silence};
use super::case::Case;
use super::request::{Probe, Request};
use super::template::fill;
use super::tool::excerpt;
use crate::claims;
use crate::expr::{Expr, Var};

#[derive(Clone, Debug)]
pub struct Claim {
    pub probe: Probe,
    pub condition: Expr,
    /// The lines that say so, as they were printed; none if the claim is made by silence.
    pub quote: Vec<String>,
}

#[derive(Default)]
pub struct Reply {
    pub claims: Vec<Claim>,
    /// The lines of the file on which the tool reports a possible error.
    pub alarms: FxHashSet<usize>,
}

struct Reader<'a> {
    cases: &'a [&'a Case],
    request: &'a Request,
    by_name: FxHashMap<&'a str, usize>,
    /// For each probe, its conditions, each with the text that it was read from.
    said: Vec<Vec<(Expr, String)>>,
    alarms: FxHashSet<usize>,
}

impl Reply {
    /// An error says which line cannot be read, and why.
    pub fn read(
        adapter: &Adapter,
        cases: &[&Case],
        request: &Request,
        text: &str,
    ) -> Result<Reply, String> {
        if let Some(expected) =
            adapter.expect.as_ref().filter(|it| !request.probes.is_empty() && !it.0.is_match(text))
        {
            let first = text.lines().find(|line| !line.trim().is_empty()).map(excerpt);
            let instead =
                first.map_or("it printed nothing".into(), |line| format!("it starts `{line}`"));
            return Err(format!("nothing in its output matches `{}`; {instead}", expected.0));
        }
        let by_name = request.probes.iter().map(|probe| &*probe.name).zip(0..).collect();
        let said = vec![Vec::new(); request.probes.len()];
        let mut reader = Reader { cases, request, by_name, said, alarms: FxHashSet::default() };
        if adapter.read.is_empty() {
            reader.labelled_lines(text)?
        } else {
            reader.matches(&adapter.read, text)?
        }
        let mut claims = Vec::new();
        for (probe, said) in request.probes.iter().zip(reader.said) {
            let claim = |condition, quote| Claim { probe: probe.clone(), condition, quote };
            match (said.is_empty(), adapter.repeated) {
                (true, _) => claims.extend(
                    (adapter.silent == Silence::Unreachable)
                        .then(|| claim(Expr::FALSE, Vec::new())),
                ),
                (false, Repeated::Intersection) => claims
                    .extend(said.into_iter().unique().map(|(it, quote)| claim(it, vec![quote]))),
                (false, Repeated::Union) => {
                    let (conditions, quotes): (Vec<_>, _) = said.into_iter().unique().unzip();
                    claims.push(claim(Expr::any(conditions), quotes));
                }
            }
        }
        Ok(Reply { claims, alarms: reader.alarms })
    }
}

fn unreadable(line: &str, why: &str) -> String {
    format!("in `{}`: {}", excerpt(line), excerpt(why))
}

impl Reader<'_> {
    /// Lines of `LABEL: CONDITION`, among which nothing else may stand.
    fn labelled_lines(&mut self, text: &str) -> Result<(), String> {
        let printed = Vec::from_iter(text.lines());
        let line_at = |number: u32| {
            printed.get((number as usize).saturating_sub(1)).copied().unwrap_or_default()
        };
        let lines = claims::lines(text)
            .map_err(|error| unreadable(line_at(error.line().unwrap_or(1)), error.message()))?;
        for claims::Line { label, number, text } in lines {
            let quote = line_at(number);
            let Some(&probe) = self.by_name.get(&*label) else {
                // Some lines have no point that could be probed, such as the head of a loop.
                if self.cases[0].labels.is_empty() && label.parse::<usize>().is_ok() {
                    continue;
                }
                return Err(unreadable(quote, &format!("there is no label `{label}`")));
            };
            let condition = self.condition(probe, &text).map_err(|why| unreadable(quote, &why))?;
            self.said[probe].push((condition, quote.trim().into()));
        }
        Ok(())
    }

    /// The matches of all rules, in the order of the text. A match that names no probe is about the
    /// one that was named last. Of two that start together, only the earlier rule's counts.
    fn matches(&mut self, rules: &[Rule], text: &str) -> Result<(), String> {
        let by_line: FxHashMap<usize, usize> =
            self.request.probes.iter().map(|probe| probe.line).zip(0..).collect();
        let start = |(_, found): &(&Rule, Captures)| found.get_match().start();
        let each = rules
            .iter()
            .flat_map(|rule| rule.pattern.0.captures_iter(text).map(move |found| (rule, found)));
        let (mut line, mut probe) = (None, None);
        for (rule, found) in each.sorted_by_key(start).dedup_by(|a, b| start(a) == start(b)) {
            if let Some(name) = found.name("point") {
                probe = self.by_name.get(name.as_str()).copied();
            } else if let Some(number) = found.name("line") {
                line = number.as_str().parse().ok();
                probe = line.and_then(|line| by_line.get(&line).copied());
            }
            self.alarms.extend(line.filter(|_| rule.alarm));
            if let Some(probe) = probe {
                let quote = whole_lines(text, found.get_match().range());
                let condition =
                    self.meaning(rule, &found, probe).map_err(|why| unreadable(&quote, &why))?;
                self.said[probe].extend(condition.map(|condition| (condition, quote)));
            }
        }
        Ok(())
    }

    /// What one match claims, if anything.
    fn meaning(&self, rule: &Rule, found: &Captures, probe: usize) -> Result<Option<Expr>, String> {
        let Probe { case, point, variable, .. } = self.request.probes[probe];
        let case = self.cases[case];
        let own = variable.map(|var| case.name(var)).unwrap_or_default();
        let name = found.name("variable").map_or(&*own, |name| name.as_str());
        if let Some(claim) = &rule.claim {
            let groups = rule.pattern.0.capture_names().flatten();
            let groups =
                groups.map(|group| (group, found.name(group).map_or("", |it| it.as_str())));
            let values = Vec::from_iter([("variable", name)].into_iter().chain(groups));
            return self.condition(probe, &fill(claim, &values)).map(Some);
        }
        if let Some(value) = found.name("value") {
            // A tool may also list variables of its own, of which nothing is known.
            let var = case.nameable(point).into_iter().find(|&var| case.name(var) == name);
            let claim = var.map(|var| claims::value(value.as_str(), &var.into()));
            return claim.transpose().map_err(|error| error.message().into());
        }
        found.name("state").map(|state| self.condition(probe, state.as_str())).transpose()
    }

    /// A conjunct about a temporary, which only the file has, cannot be tested and is left out.
    fn condition(&self, probe: usize, text: &str) -> Result<Expr, String> {
        let Probe { case, point, .. } = self.request.probes[probe];
        let case = self.cases[case];
        let (vars, temporary) =
            (case.nameable(point), Var::new(case.program().variables.len() as u32));
        let resolve = |name: &str| {
            let own = vars.iter().copied().find(|&var| case.name(var) == name);
            own.or_else(|| case.has_temporary(name).then_some(temporary))
        };
        let condition =
            claims::condition(text, &resolve).map_err(|error| error.message().to_owned())?;
        Ok(Expr::all(
            condition.conjuncts().iter().filter(|part| !part.vars().contains(&temporary)).cloned(),
        ))
    }
}

/// The lines of `text` that `range` touches, as one line.
fn whole_lines(text: &str, range: std::ops::Range<usize>) -> String {
    // Only so much is looked at, or a reply of one long line would take quadratic time.
    const REACH: usize = 200;
    let before = &text[text.ceil_char_boundary(range.start.saturating_sub(REACH))..range.start];
    let after = &text[range.end..text.floor_char_boundary(range.end + REACH)];
    let parts = [before.rsplit('\n').next(), Some(&text[range]), after.split('\n').next()];
    String::from_iter(parts.into_iter().flatten()).split_whitespace().join(" ")
}
