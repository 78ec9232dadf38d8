//! The file that a tool is given: one case or several, with the adapter's probes in their places.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::adapter::Adapter;
use super::case::Case;
use super::markers::Line;
use super::template::{fill, words};
use crate::expr::Var;
use crate::syntax::PointId;

/// One place about which the tool may say something: a probe, or a label.
#[derive(Clone, Debug)]
pub struct Probe {
    /// Which of the file's cases it is in.
    pub case: usize,
    pub point: PointId,
    /// The variable that it asks about, if it asks about just one.
    pub variable: Option<Var>,
    /// Its label, or its `{id}`.
    pub name: String,
    /// Its line in the file; 0 for a label.
    pub line: usize,
}

/// Which probes go into the file. A bug report is clearer with only the one that matters.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    All,
    Only(&'a Probe),
    None,
}

impl Wanted<'_> {
    fn includes(self, probe: &Probe) -> bool {
        match self {
            Wanted::All => true,
            Wanted::Only(only) => (only.point, only.variable) == (probe.point, probe.variable),
            Wanted::None => false,
        }
    }
}

#[derive(Default)]
pub struct Request {
    pub text: String,
    pub probes: Vec<Probe>,
    /// The line of the statement at each point that could be probed, by case and point.
    pub statements: FxHashMap<(usize, PointId), usize>,
}

/// The call in the one-line `main` that our C ends with.
pub fn call_in_main(line: &str) -> Option<&str> {
    line.strip_prefix("int main(void) { return ")?.strip_suffix("; }")
}

/// Whether a line of our C declares a function that the environment provides.
pub fn is_prototype(line: &str) -> bool {
    let is_known = |word: &str| {
        word.starts_with("__VERIFIER_nondet_") || ["abort", "reach_error"].contains(&word)
    };
    line.ends_with("(void);") && !line.starts_with(' ') && words(line).any(is_known)
}

impl Request {
    pub fn new(adapter: &Adapter, cases: &[&Case], wanted: Wanted) -> Request {
        let mut request = Request::default();
        let (mut body, mut prototypes, mut calls) = (Vec::new(), IndexSet::new(), Vec::new());
        for (index, case) in cases.iter().enumerate() {
            let function = if cases.len() > 1 { format!("f{index}(") } else { "f(".into() };
            for line in &case.lines {
                match line {
                    Line::Text(text) if case.c_text.is_none() => body.push(text.clone()),
                    Line::Text(text) if is_prototype(text) => _ = prototypes.insert(text.as_str()),
                    Line::Text(text)
                        if let Some(call) = call_in_main(text)
                            && case.can_share_a_file() =>
                    {
                        calls.push(call.replacen("f(", &function, 1))
                    }
                    Line::Text(text) => body.push(
                        text.strip_prefix("int f(")
                            .map_or_else(|| text.clone(), |rest| format!("int {function}{rest}")),
                    ),
                    Line::Probe { point, indent, separator } => {
                        for (mut probe, text) in
                            probes_at(adapter, case, *point, request.probes.len())
                        {
                            if wanted.includes(&probe) {
                                (probe.case, probe.line) = (index, body.len() + 1);
                                let end = if text.ends_with(separator) { "" } else { separator };
                                let text = if text.is_empty() { text } else { text + end };
                                body.extend(text.lines().map(|line| format!("{indent}{line}")));
                                request.probes.push(probe);
                            }
                        }
                        request.statements.insert((index, *point), body.len() + 1);
                    }
                }
            }
            let label = |(point, name): (PointId, &String)| Probe {
                case: index,
                point,
                variable: None,
                name: name.clone(),
                line: 0,
            };
            request.probes.extend(case.program().point_ids().zip(&case.labels).map(label));
        }
        if adapter.main {
            prototypes.extend((calls.len() > 1).then_some("int __VERIFIER_nondet_int(void);"));
            body.extend(main_function(&calls));
        }
        let used: FxHashSet<&str> = body.iter().flat_map(|line| words(line)).collect();
        prototypes.retain(|line| {
            words(line)
                .filter(|&word| word != "void")
                .last()
                .is_some_and(|name| used.contains(name))
        });
        let declarations =
            request.probes.iter().map(|it| fill(&adapter.declaration, &[("id", &it.name)]));
        let head = [adapter.prelude.clone()]
            .into_iter()
            .chain(prototypes.into_iter().map(String::from))
            .chain(declarations);
        let head = String::from_iter(
            head.filter(|part| !part.is_empty()).map(|part| part.trim_end().to_owned() + "\n"),
        );
        let lines =
            request.probes.iter_mut().map(|probe| &mut probe.line).filter(|line| **line > 0);
        let above = head.lines().count();
        lines.chain(request.statements.values_mut()).for_each(|line| *line += above);
        request.text = head + body.join("\n").trim_end() + "\n";
        if adapter.probe.is_empty() && !adapter.has_labels() {
            request.name_by_line(cases);
        }
        request
    }

    /// With neither labels nor probes, a point goes by the line of its statement.
    fn name_by_line(&mut self, cases: &[&Case]) {
        self.probes.iter_mut().for_each(|probe| probe.name = probe.line.to_string());
        if let [case] = cases {
            let point = case.exit();
            self.probes.extend(point.map(|point| Probe {
                case: 0,
                point,
                variable: None,
                name: "exit".into(),
                line: 0,
            }));
        }
    }
}

/// The probes for one point and their texts, numbered on from `before`.
fn probes_at(
    adapter: &Adapter,
    case: &Case,
    point: PointId,
    before: usize,
) -> Vec<(Probe, String)> {
    let asks = |hole| adapter.probe.contains(hole);
    let vars = if asks("{variable") { case.probed_variables(point) } else { Vec::new() };
    let all = vars.iter().map(|&var| case.name(var)).join(", ");
    let each = match () {
        () if asks("{variable}") => vars.into_iter().map(Some).collect(),
        () if asks("{variables}") && vars.is_empty() => Vec::new(),
        () => vec![None],
    };
    let probe = |(variable, id): (Option<Var>, usize)| {
        let (name, one) = (id.to_string(), variable.map(|var| case.name(var)).unwrap_or_default());
        let text =
            fill(adapter.probe.trim(), &[("id", &name), ("variable", &one), ("variables", &all)]);
        (Probe { case: 0, point, variable, name, line: 0 }, text)
    };
    each.into_iter().zip(before + 1..).map(probe).collect()
}

/// A `main` that may leave out each call, so that one that never returns hides no other.
fn main_function(calls: &[String]) -> Vec<String> {
    match calls {
        [] => Vec::new(),
        [call] => vec![format!("int main(void) {{ return {call}; }}")],
        _ => {
            let calls = calls.iter().map(|call| format!("  if (__VERIFIER_nondet_int()) {call};"));
            ["int main(void) {".into()].into_iter().chain(calls).chain(["}".into()]).collect()
        }
    }
}
