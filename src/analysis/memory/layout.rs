//! The names of heap objects, and the numeric dimensions that stand for things other than variables.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::analysis::calls::supergraph::{Context, Supergraph};
use crate::analysis::options::HeapNaming;
use crate::cfg::{Action, CallId, Cfg, Place, SiteId};
use crate::expr::Var;
use crate::index::index_type;
use crate::syntax::{FieldId, Name, Sort};

index_type!(
    /// An abstract object: one name for a set of objects.
    NameId
);

/// Put before the name of a site that would read as a number. No label can contain it.
pub const NUMBERED_SITE: &str = "new:";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum ObjectName {
    /// The instances of a variable whose address is taken.
    Variable(Var),
    All,
    /// The records of a type, or all arrays.
    Type(Option<Name>),
    Site(SiteId, Vec<CallId>),
}

/// A part of a record or an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    Length,
    /// All the elements at once.
    Element,
    Field(FieldId),
}

impl Member {
    /// The part that `place` reaches; `None` for a whole variable.
    pub fn at(place: &Place) -> Option<Member> {
        match place {
            Place::Deref(_) => None,
            Place::Field(_, field) => Some(Member::Field(*field)),
            Place::Element(..) => Some(Member::Element),
        }
    }
}

/// The dimensions are: the variables; their values on entry to the current call; their copies
/// that link a caller to its callee; one scratch value; and the cells of each name.
pub struct Layout {
    naming: HeapNaming,
    names: IndexSet<ObjectName, FxBuildHasher>,
    /// The variables whose address is taken, ascending. They have the first names.
    addressed: Vec<Var>,
    vars: u32,
    members: u32,
}

impl Layout {
    pub fn new(cfg: &Cfg, graph: &Supergraph) -> Layout {
        let vars = cfg.vars.len() as u32;
        let taken = (0..vars).map(Var::new).filter(|&var| cfg.var(var).address_taken);
        let mut layout = Layout {
            naming: graph.detail.heap,
            names: taken.clone().map(ObjectName::Variable).collect(),
            addressed: taken.collect(),
            vars,
            members: cfg.program.fields.len() as u32 + 2,
        };
        for location in &graph.locations {
            for action in &cfg.node(location.node).actions {
                if let Action::NewRecord(_, site) | Action::NewArray(_, site, _) = *action {
                    let context = &graph.contexts[location.context];
                    layout.names.insert(layout.key(
                        cfg,
                        site,
                        context.innermost_call(),
                        &context.path,
                    ));
                }
            }
        }
        layout
    }

    fn key(&self, cfg: &Cfg, site: SiteId, call: Option<CallId>, path: &[CallId]) -> ObjectName {
        match self.naming {
            HeapNaming::One => ObjectName::All,
            HeapNaming::Type => ObjectName::Type(cfg.sites[site.index()].record.clone()),
            HeapNaming::Site => ObjectName::Site(site, Vec::new()),
            HeapNaming::Caller => ObjectName::Site(site, Vec::from_iter(call)),
            HeapNaming::Path => ObjectName::Site(site, path.to_vec()),
        }
    }

    fn id(&self, name: &ObjectName) -> Option<NameId> {
        self.names.get_index_of(name).map(|index| NameId(index as u32))
    }

    /// The name of an object allocated at `site`, under an innermost call and an acyclic path.
    pub fn name_from(
        &self,
        cfg: &Cfg,
        site: SiteId,
        call: Option<CallId>,
        path: &[CallId],
    ) -> Option<NameId> {
        self.id(&self.key(cfg, site, call, path))
    }

    pub fn name_at(&self, cfg: &Cfg, site: SiteId, context: &Context) -> NameId {
        let name = self.name_from(cfg, site, context.innermost_call(), &context.path);
        name.expect("every site has been named in each of its contexts")
    }

    /// The name of a variable's instances, if its address is taken.
    pub fn name_of(&self, var: Var) -> Option<NameId> {
        self.addressed.binary_search(&var).ok().map(|index| NameId(index as u32))
    }

    pub fn variable(&self, name: NameId) -> Option<Var> {
        self.addressed.get(name.index()).copied()
    }

    /// The variables whose address is taken.
    pub fn addressed(&self) -> impl Iterator<Item = (NameId, Var)> {
        (0..).map(NameId).zip(self.addressed.iter().copied())
    }

    pub fn on_entry(&self, var: Var) -> Var {
        Var::new(self.vars + var.0)
    }

    pub fn link(&self, var: Var) -> Var {
        Var::new(2 * self.vars + var.0)
    }

    pub fn is_link(&self, dimension: Var) -> bool {
        dimension.0 / self.vars.max(1) == 2 && dimension < self.scratch()
    }

    pub fn is_variable(&self, dimension: Var) -> bool {
        dimension.0 < self.vars
    }

    /// Holds a value on its way to or from memory. What a cell contains is said of this dimension.
    pub fn scratch(&self) -> Var {
        Var::new(3 * self.vars)
    }

    pub fn cell(&self, name: NameId, member: Member) -> Var {
        let offset = match member {
            Member::Length => 0,
            Member::Element => 1,
            Member::Field(field) => 2 + field.0,
        };
        Var::new(self.scratch().0 + 1 + name.0 * self.members + offset)
    }

    /// The cell of `name` that `place` reaches.
    pub fn cell_at(&self, place: &Place, name: NameId) -> Option<Var> {
        Member::at(place).map_or(self.variable(name), |member| Some(self.cell(name, member)))
    }

    /// The inverse of [`Layout::cell`].
    pub fn member(&self, dimension: Var) -> Option<(NameId, Member)> {
        let index = dimension.0.checked_sub(self.scratch().0 + 1)?;
        let member = match index % self.members {
            0 => Member::Length,
            1 => Member::Element,
            offset => Member::Field(FieldId::new(offset - 2)),
        };
        Some((NameId::new(index / self.members), member))
    }

    /// The name that a dimension is a cell of, as a member or as a variable whose address is taken.
    pub fn owner(&self, dimension: Var) -> Option<NameId> {
        self.member(dimension).map(|(name, _)| name).or_else(|| self.name_of(dimension))
    }

    pub fn sort(&self, cfg: &Cfg, cell: Var) -> Sort {
        match self.member(cell) {
            Some((_, Member::Field(field))) => cfg.program.fields[field.index()].sort,
            Some(_) => Sort::Int,
            None => cfg.var(cell).sort,
        }
    }

    /// `&x`, `A`, `new:2`, or `A@3/7` for site `A` reached through the calls at points 3 and 7.
    pub fn describe(&self, cfg: &Cfg, name: NameId) -> String {
        match &self.names[name.index()] {
            ObjectName::Variable(var) => format!("&{}", cfg.name(*var)),
            ObjectName::All => "heap".into(),
            ObjectName::Type(record) => record.as_deref().unwrap_or("int[]").into(),
            ObjectName::Site(site, calls) => {
                let label = &cfg.sites[site.index()].name;
                let is_number = label.starts_with(|first: char| first.is_ascii_digit());
                let calls =
                    Vec::from_iter(calls.iter().map(|&call| cfg.call_name(call).replace('@', "")));
                let via =
                    if calls.is_empty() { String::new() } else { format!("@{}", calls.join("/")) };
                format!("{}{label}{via}", if is_number { NUMBERED_SITE } else { "" })
            }
        }
    }

    /// The number that a dimension stands for. A faulty domain may hold on to any, so each has a name.
    pub fn describe_number(&self, cfg: &Cfg, dimension: Var) -> String {
        match cfg.vars.get(dimension.index()) {
            Some(var) if var.sort == Sort::Array => format!("len({})", cfg.name(dimension)),
            _ => self.describe_cell(cfg, dimension),
        }
    }

    /// `x`, `A.next`, `A[*]` or `len(A)`.
    pub fn describe_cell(&self, cfg: &Cfg, cell: Var) -> String {
        let Some((name, member)) = self.member(cell) else { return cfg.name(cell) };
        let name = self.describe(cfg, name);
        match member {
            Member::Length => format!("len({name})"),
            Member::Element => format!("{name}[*]"),
            Member::Field(field) => format!("{name}.{}", cfg.program.fields[field.index()].name),
        }
    }
}
