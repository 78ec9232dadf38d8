//! The variables in scope, and the statements that bring them in.

use super::features::Feature;
use super::generator::{Generator, WINDOW};
use super::samples::{Samples, always};
use super::symbols::{Kind, Variable};
use crate::expr::CompareOp;
use crate::syntax::Name;
use crate::syntax::build::{assign, compare, declare, int, var, when};
use crate::syntax::tree::{Block, Expr, ExprKind, Stmt, Type};

impl Generator<'_> {
    pub(super) fn lookup(&mut self, name: &Name) -> Option<&mut Variable> {
        self.variables.iter_mut().rev().find(|variable| variable.name == *name)
    }

    /// The name of some variable of this kind that is not shadowed and passes `test`.
    pub(super) fn find(&mut self, kind: Kind, test: impl Fn(&Variable) -> bool) -> Option<Name> {
        let fits = self.variables.iter().enumerate().filter(|&(position, variable)| {
            let inner = &self.variables[self.global_count.max(position + 1)..];
            variable.kind == kind && test(variable) && inner.iter().all(|v| v.name != variable.name)
        });
        // Locals count twice, since a function that ignores its parameters tests little.
        let weighted = fits.flat_map(|(position, variable)| {
            std::iter::repeat_n(&variable.name, 1 + usize::from(position >= self.global_count))
        });
        self.rng.choose(weighted).cloned()
    }

    pub(super) fn readable(&mut self, kind: Kind) -> Option<Expr> {
        self.find(kind, |variable| variable.readable).map(|name| var(&name))
    }

    pub(super) fn writable(&mut self, kind: Kind) -> Option<Expr> {
        self.find(kind, Variable::is_writable).map(|name| var(&name))
    }

    /// An integer variable, if possible one that differs from run to run.
    pub(super) fn varying(&mut self) -> Option<Expr> {
        let active = self.active;
        let varies = |v: &Variable| active.of(&v.samples).min() != active.of(&v.samples).max();
        let latest = self.latest.clone().filter(|_| self.rng.chance(50));
        let fits = |variable: &Variable| variable.readable && varies(variable);
        let name =
            latest.and_then(|latest| self.find(Kind::Int, |it| it.name == latest && fits(it)));
        let name = name.or_else(|| self.find(Kind::Int, fits));
        name.map(|name| var(&name)).or_else(|| self.readable(Kind::Int))
    }

    /// Notes that the runs which pass here give a variable these values.
    pub(super) fn record(&mut self, name: &Name, samples: Samples) {
        let active = self.active;
        self.latest = Some(name.clone());
        if let Some(variable) = self.lookup(name) {
            active.update(&mut variable.samples, samples);
            variable.readable = true;
        }
    }

    /// `target = value`, followed in the sample runs.
    pub(super) fn assignment(&mut self, kind: Kind, target: Expr, value: Expr) -> Stmt {
        let samples = self.estimate_as(kind, &value);
        if kind != Kind::Int {
            self.valid.clear();
        }
        match &target.kind {
            ExprKind::Var(name) => self.record(&name.name, samples),
            _ if kind == Kind::Int || self.active.of(&samples).any(|v| v.is_zero()) => {}
            _ => self.valid.push((kind, target.clone())),
        }
        assign(target, value)
    }

    /// Brings in the globals, and gives them their first values.
    pub(super) fn globals(&mut self) -> Block {
        let mut block = Vec::new();
        let declared = self.sometimes(Feature::Locals, 30);
        for kind in std::iter::once(Kind::Int).chain(self.reference_kinds()) {
            let names = kind.names()[0];
            let counts: &[usize] =
                if kind == Kind::Int { &[1, 1, 2, 2, 2, 2, 2, 3, 3, 4] } else { &[1, 2, 2] };
            let count = self.rng.pick(counts).min(names.len());
            for name in &names[..count] {
                block.extend(self.introduce(name, kind, declared));
                self.global_count = self.variables.len();
            }
        }
        self.variables.extend(Variable::counters());
        self.global_count = self.variables.len();
        block
    }

    /// Declares a local. Its name differs from those of the variables from position `block` on.
    pub(super) fn local(&mut self, block: usize) -> Block {
        let kind = self.some_kind();
        let name = self.fresh_name(kind, block);
        self.introduce(name, kind, true)
    }

    pub(super) fn fresh_name(&mut self, kind: Kind, block: usize) -> &'static str {
        let [global, local] = kind.names();
        let shadowing = if self.sometimes(Feature::Locals, 60) { global } else { &[] };
        let taken = &self.variables[block..];
        let names = shadowing.iter().chain(local).copied();
        let free = names.filter(|&name| taken.iter().all(|other| *other.name != *name));
        self.rng.choose(free).expect("two parameters and two locals leave a name free")
    }

    fn introduce(&mut self, name: &str, kind: Kind, declared: bool) -> Block {
        // As in C, a name is in scope in its own initialiser.
        self.variables.push(Variable::new(name, kind));
        let name = Name::from(name);
        // Without inputs, only what is never assigned makes one run differ from another.
        let share = if self.has(Feature::Input) { 35 } else { 85 };
        let unassigned = kind == Kind::Int && self.sometimes(Feature::Uninitialized, share);
        if unassigned && self.afford(WINDOW.count() as i64).is_some() {
            let samples = self.guess();
            self.record(&name, samples);
            let declaration = declared.then(|| declare(Type::Int, &name, None));
            let clamps = !self.has(Feature::Input) && self.sometimes(Feature::If, 50);
            let clamp = if clamps { self.clamp(&name) } else { Vec::new() };
            return declaration.into_iter().chain(clamp).collect();
        }
        let value = if kind == Kind::Int { self.first_value() } else { self.first_reference(kind) };
        let samples = self.estimate_as(kind, &value);
        self.record(&name, samples);
        let contents = self.first_contents(&name, &value);
        let first = if declared {
            declare(kind.written(), &name, Some(value))
        } else {
            assign(var(&name), value)
        };
        std::iter::once(first).chain(contents).collect()
    }

    /// Without `input(lo, hi)`, the way to a variable that ranges between two finite bounds.
    fn clamp(&mut self, name: &Name) -> Block {
        // Inside the window, so that each test goes both ways.
        let low = self.rng.range(WINDOW.start() + 1..=0);
        let high = self.rng.range(low + 1..=WINDOW.end() - 1);
        let samples = self.between(&always(low), &always(high));
        self.record(name, samples);
        let stop = |(beyond, end): (CompareOp, i64)| {
            when(compare(var(name), beyond, int(end)), vec![assign(var(name), int(end))])
        };
        [(CompareOp::Lt, low), (CompareOp::Gt, high)].map(stop).into()
    }

    /// The kinds of reference that the features allow.
    pub(super) fn reference_kinds(&mut self) -> Vec<Kind> {
        let mut kinds = Kind::REFERENCES.to_vec();
        kinds.retain(|kind| match kind {
            Kind::Array => self.has(Feature::Arrays),
            Kind::Record => self.has(Feature::Records),
            Kind::ToRecord => self.has(Feature::Records) && self.sometimes(Feature::Pointers, 40),
            Kind::ToPointer => self.sometimes(Feature::Pointers, 40),
            _ => self.has(Feature::Pointers),
        });
        kinds
    }

    /// The kind of some global reference.
    pub(super) fn reference_kind(&mut self) -> Option<Kind> {
        let kinds = self.variables[..self.global_count].iter().map(|variable| variable.kind);
        self.rng.choose(kinds.filter(|&kind| kind != Kind::Int))
    }

    pub(super) fn some_kind(&mut self) -> Kind {
        self.reference_kind().filter(|_| self.rng.chance(50)).unwrap_or(Kind::Int)
    }

    /// Writes something after which its locals, and what was learnt in it, no longer hold.
    pub(super) fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let (count, around) = (self.variables.len(), self.around.clone());
        self.around.nesting += 1;
        let written = write(self);
        self.variables.truncate(count);
        self.around = around;
        self.forget_path();
        written
    }

    /// Where paths meet, drops what may hold on only one of them.
    pub(super) fn forget_path(&mut self) {
        self.valid.clear();
        for variable in self.variables.iter_mut().filter(|v| v.counter && !v.locked) {
            variable.readable = false;
        }
    }

    /// Writes something that leaves the variable in `expr`, if it is one, alone.
    pub(super) fn locking<T>(&mut self, expr: &Expr, write: impl FnOnce(&mut Self) -> T) -> T {
        let ExprKind::Var(name) = &expr.kind else { return write(self) };
        let set = |g: &mut Self, locked| {
            g.lookup(&name.name).is_some_and(|v| std::mem::replace(&mut v.locked, locked))
        };
        let before = set(self, true);
        let written = write(self);
        set(self, before);
        written
    }
}
