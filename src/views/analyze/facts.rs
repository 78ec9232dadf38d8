//! How much of an invariant to say, so that a large program stays readable.

use itertools::Itertools;

use crate::analysis::{Invariant, Outcome};
use crate::document::{Text, count};
use crate::expr::Var;
use crate::syntax::{PointId, Program};
use crate::views::flow::Flow;

/// With more variables than this, a point shows only those that are near it.
const MANY_VARIABLES: usize = 24;

/// Projecting visits every variable at every point; past this much work each is looked up alone.
const MAX_PROJECTION: usize = 500_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Detail {
    /// Leaves out what would drown the rest.
    #[default]
    Fitting,
    All,
    Only(Vec<Var>),
}

impl Detail {
    fn shows_only_touched(&self, program: &Program) -> bool {
        *self == Detail::Fitting && program.variables.len() > MANY_VARIABLES
    }

    /// Says what is left out, if anything is.
    pub fn remark(&self, program: &Program) -> Option<Text> {
        self.shows_only_touched(program).then(|| {
            Text::dim(format!(
                "Of {}, each point shows only those that the statements next to it touch; \
                 --all shows every one, and --only chooses.",
                count(program.variables.len(), "variable")
            ))
        })
    }
}

/// Puts the invariants of one outcome into words.
pub struct Facts<'a> {
    pub(super) program: &'a Program,
    pub(super) detail: &'a Detail,
    /// Whether the analysis says of a point only that it is reached.
    is_bare: bool,
    /// For each point, the variables to show; `None` shows all.
    chosen: Option<Vec<Vec<Var>>>,
    projects: bool,
    /// For each variable, whether a state may speak of it at a point that does not show it.
    may_be_hidden: Vec<bool>,
}

impl<'a> Facts<'a> {
    pub fn new(outcome: &'a Outcome, detail: &'a Detail) -> Facts<'a> {
        let program = &*outcome.cfg().program;
        let chosen = match detail {
            Detail::Only(vars) => Some(vec![vars.clone(); program.points.len()]),
            _ => detail.shows_only_touched(program).then(|| Flow::of(program).touched()),
        };
        let projects = matches!(detail, Detail::Only(_))
            || program.points.len() * program.variables.len() <= MAX_PROJECTION;
        let uses = program.variables.iter().map(|it| &it.name).counts();
        let may_be_hidden =
            program.variables.iter().map(|it| it.address_taken || uses[&it.name] > 1).collect();
        let is_bare = outcome.analysis().is_a_condition() && !outcome.analysis().is_numeric();
        Facts { program, detail, is_bare, chosen, projects, may_be_hidden }
    }

    /// The variables that are shown at a point.
    pub fn variables(&self, point: PointId) -> Vec<Var> {
        let mut vars = self.program.visible(point);
        if let Some(chosen) = &self.chosen {
            vars.retain(|var| chosen[point.index()].binary_search(var).is_ok());
        }
        vars
    }

    /// What `outcome` says at `point`.
    pub fn at(&self, outcome: &Outcome, point: PointId) -> Text {
        let looked_up = self.chosen.as_ref().filter(|_| !self.projects);
        let is_shown = |var: &Var| !self.may_be_hidden[var.index()];
        match looked_up.is_some_and(|chosen| chosen[point.index()].iter().all(is_shown)) {
            true => self.text(&outcome.lookup_at(point)),
            false => self.text(&outcome.at(point)),
        }
    }

    pub fn text(&self, invariant: &Invariant) -> Text {
        Text::math(self.list(invariant).join(", "))
    }

    /// The facts one by one; never none.
    pub fn list(&self, invariant: &Invariant) -> Vec<String> {
        let facts = match self.chosen.as_ref().map(|chosen| &chosen[invariant.point().index()]) {
            _ if invariant.is_bottom() => return vec!["⊥".into()],
            Some(vars) if self.projects => invariant.only(vars).describe(),
            Some(vars) => invariant.describe_each(vars),
            None => invariant.describe(),
        };
        match () {
            () if invariant.is_a_set() => vec![format!("{{{}}}", facts.join(", "))],
            () if self.is_bare => vec!["reachable".into()],
            () if facts.is_empty() => vec!["⊤".into()],
            () => facts,
        }
    }
}
