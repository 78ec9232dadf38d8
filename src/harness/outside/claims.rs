//! What an analyser printed, read as a condition for each point of the program that it was given.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tool::excerpt;
use crate::dialects;
use crate::expr::{Expr, Var};
use crate::syntax::tree::{self, ExprKind};
use crate::syntax::{self, NotPure, PointId, Program, Sort};

/// A labelled program, with the names that its file has.
pub struct Given<'a> {
    pub program: &'a Program,
    /// For each variable.
    names: Vec<String>,
    /// For C, every word of the file.
    words: Option<FxHashSet<&'a str>>,
}

impl<'a> Given<'a> {
    pub fn as_it_is(program: &'a Program) -> Given<'a> {
        let names = program.variables.iter().map(|variable| variable.name.to_string()).collect();
        Given { program, names, words: None }
    }

    /// The C file renames what would be shadowed, declares each local at the top of its function,
    /// and has temporaries.
    pub fn as_c(program: &'a Program, text: &'a str) -> Given<'a> {
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        Given { program, names: dialects::c::c_names(program), words: Some(words) }
    }

    pub fn name(&self, var: Var) -> String {
        self.names[var.index()].clone()
    }

    /// What the output claims of each point. Several lines for one label all count.
    pub fn conditions(&self, output: &[u8]) -> Result<Vec<Expr>, String> {
        let text = syntax::decode(output).map_err(|error| error.message().to_owned())?;
        let explain = |line: Option<u32>, why: &str| match line
            .and_then(|n| text.lines().nth(n.checked_sub(1)? as usize))
        {
            Some(line) => format!("in `{}`: {}", excerpt(line), excerpt(why)),
            None => excerpt(why),
        };
        let claims =
            syntax::parse_claims(&text).map_err(|error| explain(error.line(), error.message()))?;
        let program = self.program;
        let points: FxHashMap<&str, PointId> =
            program.point_ids().map(|point| (&*program.point(point).name, point)).collect();
        let mut conditions = vec![Vec::new(); program.points.len()];
        for claim in claims {
            let (label, line) = (&claim.label.name, Some(claim.label.span.line));
            let point = *points
                .get(&**label)
                .ok_or_else(|| explain(line, &format!("there is no label `{label}`")))?;
            let condition = self.condition(&claim.condition, &self.nameable(point));
            conditions[point.index()]
                .push(condition.map_err(|why| explain(line, &why.to_string()))?);
        }
        Ok(conditions.into_iter().map(Expr::all).collect())
    }

    fn nameable(&self, point: PointId) -> Vec<Var> {
        let mut vars = self.program.visible_integers(point);
        if self.words.is_some() {
            vars.extend(self.program.globals());
            vars.retain(|&var| self.program.variable(var).sort == Sort::Int);
        }
        vars
    }

    /// A conjunct about what only the C file has cannot be tested, and is left out.
    fn condition(&self, claim: &tree::Expr, vars: &[Var]) -> Result<Expr, NotPure> {
        if let (ExprKind::And(a, b), Some(_)) = (&claim.kind, &self.words) {
            return Ok(Expr::all([self.condition(a, vars)?, self.condition(b, vars)?]));
        }
        let resolve = |name: &str| vars.iter().copied().find(|var| self.names[var.index()] == name);
        let is_in_file = |name: &str| self.words.as_ref().is_some_and(|words| words.contains(name));
        match Expr::from_syntax(claim, &resolve) {
            Err(NotPure::Unknown(name, _)) if is_in_file(&name) => Ok(Expr::TRUE),
            other => other,
        }
    }
}
