//! One program made ready for an adapter: its text in the tool's notation, with the places for
//! probes, and the collected states that the tool's claims are held against.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::adapter::Adapter;
use super::markers::{Line, Marker, find_markers};
use super::notation::Notation;
use super::template::{indent_of, words};
use super::verifier::is_defined_in_c;
use crate::cfg::{Cfg, Init};
use crate::concrete::CollectOptions;
use crate::dialects::c::{self, CStyle, DataModel};
use crate::expr::Var;
use crate::generate::machine::PROBE_MARK;
use crate::harness::check::Evidence;
use crate::syntax::{self, Diagnostic, Limits, PointId, Program, Sort};

pub struct Case {
    pub evidence: Evidence,
    pub lines: Vec<Line>,
    /// If the evidence is a collection of the C itself, that C, with a comment for each probe.
    pub c_text: Option<String>,
    /// For each point, if the text has labels.
    pub labels: Vec<String>,
    /// For each variable, its name in the text, if it has one there.
    names: Vec<Option<String>>,
    /// Whether each variable has a name of its own, so that a hidden global can be named too.
    is_renamed: bool,
}

/// Why a program cannot be put before a tool.
pub type Unfit = String;

fn unfit(error: Diagnostic) -> Unfit {
    error.to_string()
}

impl Case {
    pub fn new(
        adapter: &Adapter,
        program: &Program,
        init: Init,
        bounds: &CollectOptions,
    ) -> Result<Case, Unfit> {
        if adapter.notation == Notation::PlainC {
            let marked = Program::check(Marker::Print.put_into(program)).map_err(unfit)?;
            let lines =
                find_markers(program, &adapter.notation.write(&marked, init).map_err(unfit)?)?;
            let as_text = |line| match line {
                Line::Text(text) => text + "\n",
                Line::Probe { indent, .. } => format!("{indent}{PROBE_MARK}\n"),
            };
            return Case::of_c(&String::from_iter(lines.into_iter().map(as_text)), bounds);
        }
        let meant = Cfg::lower(Arc::new(adapter.division.apply(program)?), init);
        let evidence = Evidence::collect(Arc::new(meant), bounds);
        match () {
            () if adapter.verdict => Case::for_verifier(evidence),
            () if adapter.has_labels() => Case::labelled(adapter.notation, program, evidence),
            () => Case::probed(adapter, program, evidence),
        }
    }

    fn of_text(evidence: Evidence, text: &str) -> Case {
        let variables = &evidence.cfg.program.variables;
        let names = variables.iter().map(|variable| Some(variable.name.to_string())).collect();
        let lines = text.lines().map(|line| Line::Text(line.into())).collect();
        Case { evidence, lines, c_text: None, labels: Vec::new(), names, is_renamed: false }
    }

    fn for_verifier(evidence: Evidence) -> Result<Case, Unfit> {
        if evidence.collection.failures.is_empty() || !is_defined_in_c(&evidence) {
            return Err("it is not known both to fail an assertion and to be defined in C".into());
        }
        let text =
            c::to_c(&evidence.cfg.program, CStyle::Verifier { zeroed: true }).map_err(unfit)?;
        Ok(Case::of_text(evidence, &text))
    }

    fn labelled(notation: Notation, program: &Program, evidence: Evidence) -> Result<Case, Unfit> {
        let program = Program::check(syntax::label_all(program)).map_err(unfit)?;
        let text = notation.write(&program, evidence.cfg.init).map_err(unfit)?;
        let labels = program.points.iter().map(|point| point.name.to_string()).collect();
        if notation != Notation::C {
            return Ok(Case { labels, ..Case::of_text(evidence, &text) });
        }
        // An analyser of C may take it that nothing overflows.
        let evidence = evidence.within_words().unwrap_or(evidence);
        let names = c::c_names(&program).into_iter().map(Some).collect();
        Ok(Case { labels, names, is_renamed: true, ..Case::of_text(evidence, &text) })
    }

    fn probed(adapter: &Adapter, program: &Program, evidence: Evidence) -> Result<Case, Unfit> {
        let init = evidence.cfg.init;
        let write = |program: &Program| match &adapter.forms {
            Some(forms) => forms.write(&program.tree),
            None => adapter.notation.write(program, init).map_err(unfit),
        };
        if init == Init::Any {
            // A marker could hide from the writer that a variable is read unassigned.
            write(program)?;
        }
        let marker = if adapter.probe.is_empty() { Marker::PlaceOnly } else { Marker::Assignment };
        let text = write(&Program::check(marker.put_into(program)).map_err(unfit)?)?;
        let mut case = Case { lines: find_markers(program, &text)?, ..Case::of_text(evidence, "") };
        case.keep_names_in(&text);
        // A writer renames one of two variables that have the same name.
        let uses = program.variables.iter().map(|variable| &*variable.name).counts();
        case.names.iter_mut().for_each(|name| _ = name.take_if(|name| uses[&**name] > 1));
        Ok(case)
    }

    /// C in which each line that is just [`PROBE_MARK`] is a place for a probe. The evidence comes
    /// from reading this very text, with a label in each such place.
    pub fn of_c(text: &str, bounds: &CollectOptions) -> Result<Case, Unfit> {
        let label = |(index, line): (usize, &str)| {
            (line.trim() == PROBE_MARK).then(|| format!("probe_{index}"))
        };
        let labelled = text
            .lines()
            .enumerate()
            .map(|it| label(it).map_or(it.1.into(), |label| label + ":;"))
            .join("\n");
        let program = c::import_c_until(
            &labelled,
            None,
            DataModel::Lp64,
            Limits::default(),
            &bounds.interrupt,
        )
        .map_err(unfit)?;
        let points: FxHashMap<&str, PointId> =
            program.point_ids().map(|it| (&*program.point(it).name, it)).collect();
        let lines =
            text.lines().enumerate().filter_map(|(index, line)| match label((index, line)) {
                // A function that is never called has no points.
                Some(label) => points.get(&*label).map(|&point| Line::Probe {
                    point,
                    indent: indent_of(line).into(),
                    separator: String::new(),
                }),
                None => Some(Line::Text(line.into())),
            });
        let lines = lines.collect();
        let mut bounds = CollectOptions { from: Vec::new(), ..bounds.clone() };
        // The product of two 64-bit values is exact before it is wrapped.
        bounds.limits.bits = bounds.limits.bits.max(512);
        let evidence =
            Evidence::collect(Arc::new(Cfg::lower(Arc::new(program), Init::Any)), &bounds);
        let mut case = Case { lines, c_text: Some(text.into()), ..Case::of_text(evidence, "") };
        case.keep_names_in(text);
        Ok(case)
    }

    fn keep_names_in(&mut self, text: &str) {
        let written: FxHashSet<&str> = words(text).collect();
        self.names.iter_mut().for_each(|name| _ = name.take_if(|name| !written.contains(&**name)));
    }

    pub fn program(&self) -> &Program {
        &self.evidence.cfg.program
    }

    pub fn name(&self, var: Var) -> String {
        self.names[var.index()].clone().unwrap_or_default()
    }

    /// The integer variables that a claim about this point can name.
    pub fn nameable(&self, point: PointId) -> Vec<Var> {
        let program = self.program();
        let mut vars = program.visible_integers(point);
        if self.is_renamed {
            vars.extend(program.globals().filter(|&var| program.variable(var).sort == Sort::Int));
        }
        vars.retain(|var| self.names[var.index()].is_some());
        vars
    }

    /// Those of them that a probe asks about. To ask about one that is unassigned could itself be
    /// an error in the tool's language.
    pub fn probed_variables(&self, point: PointId) -> Vec<Var> {
        let Evidence { cfg, collection, .. } = &self.evidence;
        let (mut vars, mut reader) = (self.nameable(point), collection.reader(cfg));
        for &id in collection.at(point) {
            let state = reader.read(id);
            vars.retain(|&var| state.integer(cfg, var).is_some());
        }
        vars
    }

    /// Whether the text has this name, which is none of the program's: a temporary of the C.
    pub fn has_temporary(&self, name: &str) -> bool {
        let has = |line: &Line| matches!(line, Line::Text(text) if words(text).contains(&name));
        self.is_renamed && self.lines.iter().any(has)
    }

    /// The points of which the tool can say something.
    pub fn open_points(&self) -> FxHashSet<PointId> {
        let probed = self.lines.iter().filter_map(|line| match line {
            Line::Probe { point, .. } => Some(*point),
            Line::Text(_) => None,
        });
        probed.chain(self.program().point_ids().take(self.labels.len())).collect()
    }

    /// The point at the end of the program. In C that is the last probe, since the variables are
    /// locals of a function that has returned by the time `main` does.
    pub fn exit(&self) -> Option<PointId> {
        if self.c_text.is_none() {
            return Some(self.program().exit());
        }
        self.lines.iter().rev().tuple_windows().find_map(|pair| match pair {
            (Line::Text(last), Line::Probe { point, indent, .. })
                if last.trim() == "return 0;" && indent.len() == 2 =>
            {
                Some(*point)
            }
            _ => None,
        })
    }

    /// Whether it is one C function and its `main`, so that others can share its file.
    pub fn can_share_a_file(&self) -> bool {
        let is_alone =
            |text: &String| !words(text).any(|word| ["static", "typedef"].contains(&word));
        self.c_text.as_ref().is_some_and(is_alone) && self.program().tree.functions.len() == 2
    }
}
