//! Lowering: a checked tree to a graph.
//!
//! One pass in source order appends actions to the current node, and starts a helper node wherever
//! control may meet or part. [`tidy`] then removes the helpers that turned out to do nothing.

mod expression;
mod statement;
#[cfg(test)]
mod tests;
mod tidy;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    Action, Call, Cfg, Check, CheckId, CheckKind, Edge, Exit, Init, Node, NodeId, Routine,
    RoutineId, Site, SiteId, Slot, Test, VarInfo,
};
use crate::expr::Var;
use crate::int::Int;
use crate::syntax::tree::{self, ExprKind, Role, Stmt, StmtKind};
use crate::syntax::{FunctionId, Name, Owner, PointId, Program, Sort, Span};

impl Cfg {
    pub fn lower(program: Arc<Program>, init: Init) -> Cfg {
        Cfg::lowered(program, init, false)
    }

    /// The graph for a run whose text is wanted. Each statement with a [`Role::Writes`] prints two
    /// integers: its point, and the value that it writes.
    pub fn lower_with_text(program: Arc<Program>, init: Init) -> Cfg {
        Cfg::lowered(program, init, true)
    }

    fn lowered(program: Arc<Program>, init: Init, with_text: bool) -> Cfg {
        let mut lowering = Lowering { with_text, ..Lowering::new(&program, init) };
        lowering.main();
        for function in (0..program.tree.functions.len() as u32).map(FunctionId::new) {
            if Some(function) != program.entry || lowering.entry_is_called {
                lowering.function(function);
            }
        }
        tidy::tidy(lowering.cfg)
    }
}

/// What a check is made for. A dialect's reader may copy an expression; the copies share a check.
#[derive(PartialEq, Eq, Hash)]
enum CheckOrigin {
    Node(*const ()),
    Text(u32, u32),
}

struct Lowering<'a> {
    program: &'a Program,
    cfg: Cfg,
    /// The variables of each function, parameters first.
    frames: Vec<Vec<Var>>,
    entry_is_called: bool,
    /// Checks and sites by the address of their tree node, so that an entry function that is
    /// lowered twice has each only once.
    check_ids: FxHashMap<(CheckOrigin, CheckKind), CheckId>,
    site_ids: FxHashMap<*const tree::Expr, SiteId>,
    sites_in_statement: FxHashMap<PointId, u32>,
    node: NodeId,
    statement: PointId,
    /// The role of the statement whose expressions are being lowered.
    role: Option<Arc<Role>>,
    with_text: bool,
    body: Body,
}

/// What is known of the routine being lowered.
#[derive(Default)]
struct Body {
    id: RoutineId,
    exit: NodeId,
    result: Option<Var>,
    frame: Vec<Var>,
    /// Where a `goto` to each label leads, and the locals in scope there, once known.
    labels: FxHashMap<PointId, (NodeId, Vec<Var>)>,
    gotos: Vec<Goto>,
    loops: Vec<Loop>,
    in_scope: Vec<Var>,
    busy_temporaries: Vec<Var>,
    free_temporaries: Vec<Var>,
}

struct Goto {
    from: NodeId,
    in_scope: Vec<Var>,
    label: PointId,
}

#[derive(Clone, Copy)]
struct Loop {
    next_turn: NodeId,
    after: NodeId,
    /// How many locals are in scope at both.
    depth: usize,
}

impl<'a> Lowering<'a> {
    fn new(program: &'a Arc<Program>, init: Init) -> Lowering<'a> {
        let functions = &program.tree.functions;
        let params = |f: &tree::Function| f.params.iter().map(|(_, name)| name.var()).collect();
        let mut frames: Vec<Vec<Var>> = functions.iter().map(params).collect();
        let mut inputs: Vec<Var> = program.globals().collect();
        let info = |variable: &crate::syntax::Variable| VarInfo {
            sort: variable.sort,
            slot: Slot::Local(0),
            address_taken: variable.address_taken,
        };
        let mut vars: Vec<VarInfo> = program.variables.iter().map(info).collect();
        for (slot, var) in (0..).zip(&inputs) {
            vars[var.index()].slot = Slot::Global(slot);
        }
        for (var, variable) in (0..).map(Var::new).zip(&program.variables) {
            if let Owner::Function(f) = variable.owner
                && !functions[f.index()].params.iter().any(|(_, name)| name.var() == var)
            {
                frames[f.index()].push(var);
            }
        }
        let global_count = inputs.len();
        inputs.extend(program.locals(program.point(program.exit()).scope));
        inputs.sort_unstable();
        let (constants, entry_is_called) = survey(program);
        let cfg = Cfg {
            program: program.clone(),
            init,
            nodes: Vec::with_capacity(2 * program.points.len() + 4),
            routines: Vec::new(),
            calls: Vec::new(),
            sites: Vec::new(),
            checks: Vec::new(),
            vars,
            global_count,
            inputs,
            constants,
            visible: vec![Default::default(); program.scopes.len() + 1],
            qualified_names: Default::default(),
        };
        Lowering {
            program,
            cfg,
            frames,
            entry_is_called,
            check_ids: FxHashMap::default(),
            site_ids: FxHashMap::default(),
            sites_in_statement: FxHashMap::default(),
            node: NodeId(0),
            statement: PointId::new(0),
            role: None,
            with_text: false,
            body: Body::default(),
        }
    }

    fn main(&mut self) {
        let program = self.program;
        let mut frame = program.entry.map_or_else(Vec::new, |f| self.frames[f.index()].clone());
        let variables = (0..).map(Var::new).zip(&program.variables);
        frame.extend(variables.filter(|(_, v)| v.owner == Owner::TopLevel).map(|(var, _)| var));
        let entry = self.open_routine(frame, None);
        let exit = &mut self.cfg.nodes[self.body.exit.index()];
        (exit.point, exit.statement) = (Some(program.exit()), program.exit());
        self.statements(&program.tree.body);
        if let Some(function) = program.entry {
            self.function_body(function);
        }
        self.close_routine(program.entry, entry, Vec::new());
    }

    fn function(&mut self, function: FunctionId) {
        let frame = self.frames[function.index()].clone();
        let params = frame[..self.program.tree.functions[function.index()].params.len()].to_vec();
        if let Some(point) = self.first_point(function) {
            self.statement = point;
        }
        let entry = self.open_routine(frame, self.program.results[function.index()]);
        self.function_body(function);
        self.close_routine(Some(function), entry, params);
    }

    fn first_point(&self, function: FunctionId) -> Option<PointId> {
        let mut first = None;
        self.program.tree.functions[function.index()].body.iter().any(|stmt| {
            stmt.any(&mut |stmt| {
                first = stmt.point;
                first.is_some()
            })
        });
        first
    }

    fn function_body(&mut self, function: FunctionId) {
        let function = &self.program.tree.functions[function.index()];
        self.body.in_scope.extend(function.params.iter().map(|(_, name)| name.var()));
        self.statements(&function.body);
    }

    fn open_routine(&mut self, frame: Vec<Var>, result: Option<Sort>) -> NodeId {
        for (slot, var) in (0..).zip(&frame) {
            self.cfg.vars[var.index()].slot = Slot::Local(slot);
        }
        let id = RoutineId::new(self.cfg.routines.len() as u32);
        self.body = Body { id, frame, ..Body::default() };
        self.body.result = result.map(|sort| self.new_temporary(sort));
        self.body.exit = self.helper();
        let entry = self.helper();
        self.node = entry;
        entry
    }

    fn close_routine(&mut self, function: Option<FunctionId>, entry: NodeId, params: Vec<Var>) {
        self.return_nothing();
        self.resolve_gotos();
        let Body { exit, result, frame, .. } = std::mem::take(&mut self.body);
        self.cfg.routines.push(Routine { function, entry, exit, params, result, frame });
    }

    fn routine_of(&self, function: FunctionId) -> RoutineId {
        let skipped = !self.entry_is_called && self.program.entry.is_some_and(|e| e < function);
        RoutineId(function.0 + u32::from(!skipped))
    }

    /// Whether `var` is there from the start of the run, so that its declaration does nothing.
    fn is_input(&self, var: Var) -> bool {
        let in_main = self.body.id == RoutineId::MAIN;
        in_main && self.cfg.inputs.binary_search(&var).is_ok()
    }

    /// A new node, which ends in a return until it is given another exit.
    fn helper(&mut self) -> NodeId {
        self.cfg.nodes.push(Node {
            point: None,
            statement: self.statement,
            routine: self.body.id,
            actions: Vec::new(),
            exit: Exit::Return,
        });
        NodeId(self.cfg.nodes.len() as u32 - 1)
    }

    fn current(&mut self) -> &mut Node {
        &mut self.cfg.nodes[self.node.index()]
    }

    fn emit(&mut self, action: Action) {
        self.current().actions.push(action);
    }

    fn jump(&mut self, target: NodeId) {
        self.current().exit = Exit::Jump(Edge::to(target));
    }

    /// Ends the current node with a jump to `node`, and goes on there.
    fn flow_into(&mut self, node: NodeId) {
        self.jump(node);
        self.node = node;
    }

    fn flow_into_new(&mut self, point: Option<PointId>) -> NodeId {
        let node = self.helper();
        self.flow_into(node);
        self.current().point = point;
        node
    }

    fn branch_on(&mut self, test: Test, then: NodeId, otherwise: NodeId) {
        let (then, otherwise) = (Edge::to(then), Edge::to(otherwise));
        self.current().exit = Exit::Branch { test, then, otherwise };
    }

    fn new_temporary(&mut self, sort: Sort) -> Var {
        let var = Var::new(self.cfg.vars.len() as u32);
        let slot = Slot::Local(self.body.frame.len() as u32);
        self.cfg.vars.push(VarInfo { sort, slot, address_taken: false });
        self.body.frame.push(var);
        var
    }

    /// A temporary that lasts until the end of the statement.
    fn temporary(&mut self, sort: Sort) -> Var {
        let free = self.body.free_temporaries.iter().rposition(|&t| self.cfg.var(t).sort == sort);
        let var = match free {
            Some(position) => self.body.free_temporaries.remove(position),
            None => self.new_temporary(sort),
        };
        self.body.busy_temporaries.push(var);
        var
    }

    /// Discards the statement's temporaries at the end of each of `nodes`.
    fn release_temporaries(&mut self, nodes: &[NodeId]) {
        for var in self.body.busy_temporaries.drain(..).rev() {
            nodes.iter().for_each(|n| self.cfg.nodes[n.index()].actions.push(Action::Discard(var)));
            self.body.free_temporaries.push(var);
        }
    }

    fn check<T>(&mut self, kind: CheckKind, origin: &T, span: Span, test: Test) {
        let fault = match self.role.as_deref() {
            Some(Role::Generated) => return self.emit(Action::Assume(test)),
            Some(&Role::Requires(fault)) if kind == CheckKind::Assert => Some(fault),
            _ => None,
        };
        let (checks, kind) = (&mut self.cfg.checks, fault.map_or(kind, CheckKind::from));
        let key = match self.program.origin.as_ref().is_some_and(|it| it.text.is_some()) {
            true => (CheckOrigin::Text(span.start, span.end), kind),
            false => (CheckOrigin::Node(std::ptr::from_ref(origin).cast()), kind),
        };
        let id = *self.check_ids.entry(key).or_insert_with(|| {
            checks.push(Check { kind, span, point: self.statement, fault });
            CheckId(checks.len() as u32 - 1)
        });
        self.emit(Action::Check(id, test));
    }

    fn site(&mut self, origin: &tree::Expr, record: Option<Name>) -> SiteId {
        *self.site_ids.entry(origin).or_insert_with(|| {
            let count = self.sites_in_statement.entry(self.statement).or_default();
            *count += 1;
            let point = &self.program.point(self.statement).name;
            let name = if *count == 1 { point.clone() } else { format!("{point}#{count}").into() };
            self.cfg.sites.push(Site { name, record });
            SiteId(self.cfg.sites.len() as u32 - 1)
        })
    }

    fn push_call(&mut self, call: Call) {
        self.current().exit = Exit::Call(super::CallId(self.cfg.calls.len() as u32));
        self.node = call.next.target;
        self.cfg.calls.push(call);
    }
}

/// The constants in a program, and whether anything calls its entry function.
fn survey(program: &Program) -> (Vec<Int>, bool) {
    let mut constants = Vec::new();
    let mut called = Vec::new();
    let mut visit = |stmt: &Stmt| {
        if let StmtKind::Call(name, _) = &stmt.kind {
            called.push(name.id);
        }
        stmt.exprs().into_iter().any(|expr| {
            expr.any(&mut |expr| {
                match &expr.kind {
                    ExprKind::Int(value) => constants.push(value.clone()),
                    ExprKind::Call(name, _) => called.push(name.id),
                    _ => {}
                }
                false
            })
        })
    };
    let bodies = program.tree.functions.iter().flat_map(|function| &function.body);
    for stmt in program.tree.body.iter().chain(bodies) {
        stmt.any(&mut visit);
    }
    constants.sort_unstable();
    constants.dedup();
    (constants, program.entry.is_some_and(|entry| called.contains(&entry.0)))
}
