//! Points-to analysis by unification: `p = q` says that `p` and `q` point into one class of objects.
//!
//! Each pointer has one class that it points into, and each class has one for every field of its
//! objects. Merging two classes merges those too. With union-find, one pass over the program is enough.
//!
//! Source: Steensgaard, "Points-to analysis in almost linear time", 1996.

use std::collections::BTreeMap;

use super::constraints::{Constraint, Pointer, constraints, graph_of, pointer_members};
use crate::analysis::calls::supergraph::Supergraph;
use crate::analysis::memory::layout::{Layout, Member, NameId};
use crate::analysis::state::{Target, Targets};
use crate::cfg::Cfg;
use crate::expr::Var;
use crate::persistent::Map;

pub fn points_to(cfg: &Cfg, graph: &Supergraph, layout: &Layout) -> Map<Var, Targets> {
    let mut classes = Classes::default();
    for constraint in constraints(cfg, graph, layout) {
        let (a, b) = match constraint {
            Constraint::Address(p, Target::Null) => (classes.target(p), classes.target(p)),
            Constraint::Address(p, Target::Object(name)) => {
                (classes.target(p), classes.object(cfg, layout, name))
            }
            Constraint::Copy(p, q) => (classes.target(p), classes.target(q)),
            Constraint::Load(p, base, field) | Constraint::Store(base, field, p) => {
                (classes.target(p), classes.field_target(base, field))
            }
        };
        classes.unify(a, b);
    }
    classes.into_graph()
}

/// An index into [`Classes::parent`].
type Class = usize;

#[derive(Default)]
struct Classes {
    /// The union-find forest: a class that is its own parent stands for all below it.
    parent: Vec<Class>,
    /// For each root, the class that each field of its objects points into.
    fields: Vec<BTreeMap<Option<Member>, Class>>,
    targets: BTreeMap<Pointer, Class>,
    objects: BTreeMap<NameId, Class>,
}

impl Classes {
    fn fresh(&mut self) -> Class {
        self.parent.push(self.parent.len());
        self.fields.push(BTreeMap::new());
        self.parent.len() - 1
    }

    /// The root of `class`. Each step also halves the path, which keeps later searches short.
    fn find(&mut self, mut class: Class) -> Class {
        while self.parent[class] != class {
            self.parent[class] = self.parent[self.parent[class]];
            class = self.parent[class];
        }
        class
    }

    fn unify(&mut self, a: Class, b: Class) {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.find(a), self.find(b));
            let (root, child) = (a.min(b), a.max(b));
            if root != child {
                self.parent[child] = root;
                for (field, target) in std::mem::take(&mut self.fields[child]) {
                    pending.push((*self.fields[root].entry(field).or_insert(target), target));
                }
            }
        }
    }

    /// The class that `pointer` points into.
    fn target(&mut self, pointer: Pointer) -> Class {
        let known = self.targets.get(&pointer).copied();
        let class = known.unwrap_or_else(|| self.fresh());
        *self.targets.entry(pointer).or_insert(class)
    }

    /// The class that `base->field`, or `*base`, points into.
    fn field_target(&mut self, base: Pointer, field: Option<Member>) -> Class {
        let (base, fresh) = (self.target(base), self.fresh());
        let root = self.find(base);
        *self.fields[root].entry(field).or_insert(fresh)
    }

    /// The class that an object is in.
    fn object(&mut self, cfg: &Cfg, layout: &Layout, name: NameId) -> Class {
        if let Some(&class) = self.objects.get(&name) {
            return class;
        }
        let class = self.fresh();
        for field in pointer_members(cfg, layout, name) {
            let target = Pointer::within(layout, name, field).map(|cell| self.target(cell));
            self.fields[class].extend(target.map(|target| (field, target)));
        }
        *self.objects.entry(name).or_insert(class)
    }

    /// `null` is in no class, since it would merge them all; any pointer may be null.
    fn into_graph(mut self) -> Map<Var, Targets> {
        let mut members = vec![Targets::from([Target::Null]); self.parent.len()];
        for (name, class) in std::mem::take(&mut self.objects) {
            members[self.find(class)].insert(Target::Object(name));
        }
        let targets = std::mem::take(&mut self.targets).into_iter();
        graph_of(targets.map(|(pointer, class)| (pointer, members[self.find(class)].clone())))
    }
}
