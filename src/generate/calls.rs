//! Functions. Each is written when its first call is, so that every function is called and the
//! sample runs go through it with real arguments.

use super::Feature::*;
use super::generator::{Generator, Surroundings};
use super::samples::Samples;
use super::statements::one;
use super::symbols::{Kind, Signature, Variable};
use crate::expr::CompareOp;
use crate::syntax::Name;
use crate::syntax::build::{compare, declare, int, not, plus, var, when};
use crate::syntax::tree::{Block, Expr, ExprKind, Function, Ident, Returns, Stmt, StmtKind, Type};

const NAMES: [&str; 3] = ["f", "g", "h"];
/// The first parameter of a recursive function, which each recursive call makes smaller.
const DEPTH: &str = "n";

type Call = (Ident, Vec<Expr>);

impl Generator<'_> {
    pub(super) fn call_returning(&mut self, kind: Kind) -> Option<Expr> {
        // Arguments hold calls in their turn, and fuel is what ends that.
        self.fuel = self.fuel.checked_sub(1)?;
        let (name, args) = self.call(Some(kind))?;
        Some(ExprKind::Call(name, args).into())
    }

    pub(super) fn call_statement(&mut self) -> Option<Block> {
        let known = self.rng.choose(&self.signatures).map(|signature| signature.returns);
        let returns = known.filter(|_| self.rng.chance(70));
        let returns = returns.unwrap_or_else(|| self.rng.chance(75).then(|| self.some_kind()));
        let call = self.call(returns)?;
        one(self.use_result(returns, call))
    }

    fn use_result(&mut self, returns: Option<Kind>, (name, args): Call) -> Stmt {
        let target = returns.and_then(|kind| self.writable(kind)).filter(|_| self.rng.chance(90));
        match returns.zip(target) {
            Some((kind, target)) => {
                self.assignment(kind, target, ExprKind::Call(name, args).into())
            }
            None => StmtKind::Call(name, args).into(),
        }
    }

    /// A call to some function, old or new, that returns this.
    fn call(&mut self, returns: Option<Kind>) -> Option<Call> {
        let fits = |&id: &usize| self.signatures[id].returns == returns;
        let descent = self.rng.choose(self.around.cycle.iter().copied().filter(fits));
        if let Some(id) = descent.filter(|_| self.may_descend()) {
            return Some(self.descend(id));
        }
        // Starting a recursion afresh from inside one might never end.
        let recursing = self.signatures.iter().any(|other| other.open && other.recursive);
        let old = self.signatures.iter().enumerate().filter(|(_, other)| {
            !other.open && other.returns == returns && !(other.recursive && recursing)
        });
        let old = self.rng.choose(old).map(|(id, _)| id).filter(|_| self.rng.chance(80));
        let recursive = !recursing && self.has(Recursion) && !self.sometimes(Functions, 40);
        let id = old.or_else(|| self.new_signature(returns, recursive))?;
        let depth = self.signatures[id].recursive.then(|| {
            let small =
                self.varying().filter(|depth| self.within(depth, -3, 4) && self.rng.chance(60));
            small.unwrap_or_else(|| int(self.rng.range(1..=4)))
        });
        let call = self.arguments(id, depth);
        if old.is_none() {
            self.define(id, &call.1, Vec::new());
        }
        Some(call)
    }

    fn may_descend(&self) -> bool {
        self.around.loops == 0
            && self.around.function.is_some_and(|id| self.signatures[id].descents > 0)
    }

    /// A recursive call, with a smaller depth.
    fn descend(&mut self, id: usize) -> Call {
        if let Some(caller) = self.around.function {
            self.signatures[caller].descents = self.signatures[caller].descents.saturating_sub(1);
        }
        let depth = plus(var(&DEPTH.into()), self.rng.pick(&[-1, -1, -1, -2]));
        self.arguments(id, Some(depth))
    }

    fn arguments(&mut self, id: usize, depth: Option<Expr>) -> Call {
        let Signature { name, params, .. } = self.signatures[id].clone();
        let rest = params.into_iter().map(|kind| match kind {
            _ if self.rng.chance(30) => self.value(kind),
            Kind::Int => self.atom(),
            _ => self
                .base(kind)
                .filter(|_| self.rng.chance(60))
                .unwrap_or_else(|| self.first_reference(kind)),
        });
        (Ident::new(name), depth.into_iter().chain(rest).collect())
    }

    fn new_signature(&mut self, returns: Option<Kind>, recursive: bool) -> Option<usize> {
        (recursive || self.has(Functions)).then_some(())?;
        let taken = |name: &str| self.signatures.iter().any(|other| *other.name == *name);
        let name = NAMES.into_iter().find(|name| !taken(name))?.into();
        let count = self.rng.pick(&[0, 1, 1, 1, 2, 2]);
        let params = (0..count).map(|_| self.some_kind()).collect();
        let descents = if self.rng.chance(30) { 2 } else { 1 };
        self.signatures.push(Signature { name, params, returns, recursive, open: true, descents });
        Some(self.signatures.len() - 1)
    }

    /// Writes the function that is first called with `args`, from inside the recursion of `cycle`.
    fn define(&mut self, id: usize, args: &[Expr], cycle: Vec<usize>) {
        let Signature { params, recursive, .. } = self.signatures[id].clone();
        let kinds = recursive.then_some(Kind::Int).into_iter().chain(params);
        let args: Vec<_> =
            kinds.zip(args).map(|(kind, arg)| (kind, self.estimate_as(kind, arg))).collect();
        self.function(id, args, |g| {
            let mut body = if recursive { g.recursion(id, cycle) } else { Vec::new() };
            let count = g.rng.pick(&[0, 1, 1, 2, 3]);
            g.fuel += u32::from(count > 0);
            body.extend(g.statements(count));
            // A function that ends without a value gives an arbitrary one.
            if g.signatures[id].returns.is_some() && !g.sometimes(Uninitialized, 10) {
                body.push(g.return_statement());
            }
            body
        });
        self.signatures[id].open = false;
    }

    /// Puts the rest of the program into `main`.
    pub(super) fn main(&mut self) {
        let name = "main".into();
        let (params, returns) = (Vec::new(), None);
        self.signatures.push(Signature {
            name,
            params,
            returns,
            recursive: false,
            open: true,
            descents: 0,
        });
        self.function(self.signatures.len() - 1, Vec::new(), Generator::rest);
    }

    fn function(
        &mut self,
        id: usize,
        args: Vec<(Kind, Samples)>,
        write: impl FnOnce(&mut Self) -> Block,
    ) {
        let Signature { name, returns, recursive, .. } = self.signatures[id].clone();
        let callers = self.variables.split_off(self.global_count);
        let inside = Surroundings {
            function: Some(id),
            nesting: 1,
            loops: self.around.loops,
            ..Surroundings::default()
        };
        let outside = std::mem::replace(&mut self.around, inside);
        self.valid.clear();
        let params = self.parameters(args, recursive);
        let counters = Variable::counters();
        let counter_names = counters.each_ref().map(|counter| counter.name.clone());
        self.variables.extend(counters);
        let mut body = Vec::new();
        for _ in 0..self.rng.pick(&[0, 0, 1, 1, 2]) {
            body.extend(self.local(self.global_count));
        }
        body.extend(write(self));
        for counter in counter_names.iter().rev() {
            let mentions = |e: &Expr| {
                e.any(&mut |e| matches!(&e.kind, ExprKind::Var(v) if v.name == *counter))
            };
            if body.iter().any(|s| s.any(&mut |s| s.exprs().into_iter().any(mentions))) {
                body.insert(0, declare(Type::Int, counter, None));
            }
        }
        self.variables.truncate(self.global_count);
        self.variables.extend(callers);
        self.valid.clear();
        self.around = outside;
        let returns = returns.map_or(Returns::Void, |kind| Returns::Type(kind.written()));
        self.functions.push(Function { name: Ident::new(name), returns, params, body });
    }

    fn parameters(
        &mut self,
        args: Vec<(Kind, Samples)>,
        recursive: bool,
    ) -> Vec<(Option<Type>, Ident)> {
        let mut params = Vec::new();
        for (kind, samples) in args {
            let locked = recursive && params.is_empty();
            let name = if locked { DEPTH } else { self.fresh_name(kind, self.global_count) };
            self.variables.push(Variable {
                samples,
                readable: true,
                locked,
                ..Variable::new(name, kind)
            });
            params.push((Some(kind.written()), Ident::new(name)));
        }
        params
    }

    /// The part of a body that recurses while the depth is positive: to this function, to one
    /// that it was entered from, or to a new one that joins the cycle.
    fn recursion(&mut self, id: usize, mut cycle: Vec<usize>) -> Block {
        let depth = Name::from(DEPTH);
        let (zero, top) = (self.estimate(&int(0)), self.estimate(&var(&depth)));
        let levels = self.between(&zero, &top);
        self.record(&depth, levels);
        let back = self.rng.choose(cycle.iter().copied());
        cycle.push(id);
        if self.rng.chance(50) {
            let mut base = self.scoped(|g| g.statements(1));
            base.push(self.return_statement());
            self.around.cycle = cycle;
            let stop = when(compare(var(&depth), CompareOp::Le, int(0)), base);
            return [vec![stop], self.recursive_step(id, back)].concat();
        }
        let step = self.scoped(|g| {
            g.around.cycle = cycle;
            g.recursive_step(id, back)
        });
        vec![when(compare(var(&depth), CompareOp::Gt, int(0)), step)]
    }

    fn recursive_step(&mut self, id: usize, back: Option<usize>) -> Block {
        let returns = self.signatures[id].returns;
        // The call below is certain, so no other may use up its turn.
        self.signatures[id].descents -= 1;
        let count = self.rng.pick(&[0, 1, 1]);
        let mut block = self.statements(count);
        self.signatures[id].descents += 1;
        let mutual = back.is_none() && self.rng.chance(30);
        let partner = mutual.then(|| self.new_signature(returns, true)).flatten();
        let call = self.descend(partner.or(back).unwrap_or(id));
        if let Some(partner) = partner {
            self.define(partner, &call.1, self.around.cycle.clone());
        }
        block.push(self.use_result(returns, call));
        block.extend(self.statements(1));
        block
    }

    pub(super) fn return_statement(&mut self) -> Stmt {
        let returns = self.around.function.and_then(|id| self.signatures[id].returns);
        StmtKind::Return(returns.map(|kind| self.value(kind))).into()
    }

    /// A claim made through a function such as `check(int c) { if (!c) assert(false); }`.
    pub(super) fn claim_by_helper(&mut self) -> Option<Block> {
        [If, Logic, Conditional].into_iter().all(|feature| self.has(feature)).then_some(())?;
        let never = || ExprKind::Bool(false).into();
        let (name, stop) = match self.rng.chance(65) {
            true => self.has(Assert).then(|| ("check", StmtKind::Assert(never())))?,
            false => self.has(Assume).then(|| ("require", StmtKind::Assume(never())))?,
        };
        let name = Ident::new(name);
        if self.functions.iter().all(|function| function.name != name) {
            let holds = Ident::new("holds");
            let body = vec![when(not(var(&holds.name)), vec![stop.into()])];
            let params = vec![(Some(Type::Int), holds)];
            self.functions.push(Function {
                name: name.clone(),
                returns: Returns::Void,
                params,
                body,
            });
        }
        one(StmtKind::Call(name, vec![self.claim()]))
    }
}
