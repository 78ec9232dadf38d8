//! A program cut down to what every course's notation has: `if`, `while` and simple statements,
//! over variables that are declared once for a whole function.

use indexmap::IndexSet;

use super::output::{Written, cannot_say};
use super::shapes::is_harmless;
use crate::expr::Var;
use crate::syntax::tree::{Block, Declaration, Expr, ExprKind, Function, Ident, Stmt, StmtKind};
use crate::syntax::{Owner, Program, Sort, Span};

/// A function or the main program, with no block, declaration, `for`, `do` or jump but `return`.
pub struct Routine {
    /// `None` for the main program.
    pub name: Option<Ident>,
    pub params: Vec<Var>,
    /// Its other variables, in order of first appearance.
    pub locals: Vec<Var>,
    pub body: Block,
}

impl Routine {
    /// Drops a `return` that is the last statement, if its value cannot matter.
    pub fn drop_final_return(&mut self) {
        self.body.pop_if(|last| match &last.kind {
            StmtKind::Return(value) => value.iter().all(is_harmless),
            _ => false,
        });
    }
}

/// The functions in source order, and the main program: the top-level statements, then the entry
/// function.
pub fn flatten(program: &Program) -> Written<(Vec<Routine>, Routine)> {
    let mut is_called = vec![false; program.tree.functions.len()];
    crate::syntax::walk::statements(&program.tree, &mut |stmt| {
        callees(stmt, &mut |callee| is_called[callee.id as usize] = true)
    });
    let entry = program.entry.map(|entry| &program.tree.functions[entry.index()]);
    if let Some(Function { name, .. }) = entry.filter(|entry| is_called[entry.name.id as usize]) {
        return Err(cannot_say(name.span, "a call of the function that the program starts in"));
    }
    let others =
        program.tree.functions.iter().filter(|it| Some(&it.name) != entry.map(|f| &f.name));
    let functions = others.map(|function| {
        let params = Vec::from_iter(function.params.iter().map(|(_, name)| name.var()));
        let routine = routine(program, Some(function.name.clone()), params, &[&function.body])?;
        match routine.locals.iter().find(|&&var| program.variable(var).owner == Owner::Global) {
            Some(&var) => Err(cannot_say(program.variable(var).span, "a global in a function")),
            None => Ok(routine),
        }
    });
    let functions = functions.collect::<Written<_>>()?;
    let blocks = Vec::from_iter([&program.tree.body].into_iter().chain(entry.map(|it| &it.body)));
    Ok((functions, routine(program, None, Vec::new(), &blocks)?))
}

/// The main program, for a dialect that has no functions.
pub fn main_alone(program: &Program) -> Written<Routine> {
    let (functions, mut main) = flatten(program)?;
    if let Some(name) = functions.iter().find_map(|function| function.name.as_ref()) {
        return Err(cannot_say(name.span, "functions"));
    }
    main.drop_final_return();
    Ok(main)
}

fn callees(stmt: &Stmt, visit: &mut impl FnMut(&Ident)) {
    if let StmtKind::Call(callee, _) = &stmt.kind {
        visit(callee);
    }
    subexpressions(stmt, &mut |expr| {
        if let ExprKind::Call(callee, _) = &expr.kind {
            visit(callee);
        }
    });
}

/// Visits a statement's own expressions and all inside them.
fn subexpressions(stmt: &Stmt, visit: &mut impl FnMut(&Expr)) {
    for expr in stmt.exprs() {
        expr.any(&mut |inner| {
            visit(inner);
            false
        });
    }
}

fn routine(
    program: &Program,
    name: Option<Ident>,
    params: Vec<Var>,
    blocks: &[&Block],
) -> Written<Routine> {
    let variables = params.iter().copied().collect();
    let mut flattener = Flattener { program, variables, renewed: Vec::new(), loops: 0 };
    let mut body = Block::new();
    blocks.iter().try_for_each(|block| flattener.add_all(block, &mut body))?;
    let Flattener { variables, renewed, .. } = flattener;
    let renewed = IndexSet::<Var>::from_iter(renewed);
    if let Some(name) = unassigned_read(&body, &|var| renewed.contains(&var)) {
        let what =
            format!("a variable such as `{}` that is arbitrary anew on each turn", name.name);
        return Err(cannot_say(name.span, &what));
    }
    let locals = variables.into_iter().skip(params.len()).collect();
    Ok(Routine { name, params, locals, body })
}

struct Flattener<'p> {
    program: &'p Program,
    variables: IndexSet<Var>,
    /// The variables that are declared inside a loop.
    renewed: Vec<Var>,
    loops: usize,
}

impl Flattener<'_> {
    fn add_all(&mut self, block: &Block, out: &mut Block) -> Written {
        block.iter().try_for_each(|stmt| self.add(stmt, out))
    }

    fn block(&mut self, block: &Block) -> Written<Block> {
        let mut out = Block::new();
        self.add_all(block, &mut out).map(|()| out)
    }

    fn add(&mut self, stmt: &Stmt, out: &mut Block) -> Written {
        let span = stmt.span;
        if let StmtKind::Declare(declarations) = &stmt.kind {
            self.variables.extend(declarations.iter().map(|declaration| declaration.name.var()));
        }
        subexpressions(stmt, &mut |expr| {
            if let ExprKind::Var(name) | ExprKind::AddressOf(name) = &expr.kind {
                self.variables.insert(name.var());
            }
        });
        let kind = match &stmt.kind {
            StmtKind::Block(block) => return self.add_all(block, out),
            StmtKind::Declare(declarations) => {
                return declarations.iter().try_for_each(|it| self.declare(it, span, out));
            }
            StmtKind::If { test, then, otherwise } => {
                let (then, otherwise) = (self.block(then)?, self.block(otherwise)?);
                StmtKind::If { test: test.clone(), then, otherwise }
            }
            StmtKind::While { test, body } => self.repeat(test, &[body])?,
            StmtKind::For { init, test, step, body } => {
                self.add_all(init, out)?;
                self.repeat(test, &[body, step])?
            }
            StmtKind::DoWhile { .. } => return Err(cannot_say(span, "`do … while`")),
            StmtKind::Goto(_) => return Err(cannot_say(span, "`goto`")),
            StmtKind::Break => return Err(cannot_say(span, "`break`")),
            StmtKind::Continue => return Err(cannot_say(span, "`continue`")),
            StmtKind::Assign { op: Some(_), .. } => {
                return Err(cannot_say(span, "a compound assignment to this target"));
            }
            simple => simple.clone(),
        };
        out.push(Stmt { span, ..kind.into() });
        Ok(())
    }

    fn repeat(&mut self, test: &Expr, parts: &[&Block]) -> Written<StmtKind> {
        let mut body = Block::new();
        self.loops += 1;
        parts.iter().try_for_each(|part| self.add_all(part, &mut body))?;
        self.loops -= 1;
        Ok(StmtKind::While { test: test.clone(), body })
    }

    fn declare(&mut self, declaration: &Declaration, span: Span, out: &mut Block) -> Written {
        let Declaration { name, value, .. } = declaration;
        let variable = self.program.variable(name.var());
        if self.loops > 0 {
            if variable.address_taken {
                return Err(cannot_say(span, "a variable with a new address on each turn"));
            }
            self.renewed.push(name.var());
        }
        let target =
            Expr { sort: variable.sort, ..Expr::at(name.span, ExprKind::Var(name.clone())) };
        let null = Expr { sort: variable.sort, ..Expr::at(span, ExprKind::Null) };
        let is_reset = self.loops > 0 && variable.sort != Sort::Int;
        if let Some(value) = value.clone().or(is_reset.then_some(null)) {
            out.push(Stmt { span, ..StmtKind::Assign { target, op: None, value }.into() });
        }
        Ok(())
    }
}

/// The first read of a variable that `matters` and that some path has not assigned by then.
pub fn unassigned_read(body: &Block, matters: &dyn Fn(Var) -> bool) -> Option<Ident> {
    fn search(
        block: &Block,
        assigned: &mut IndexSet<Var>,
        matters: &dyn Fn(Var) -> bool,
    ) -> Result<(), Ident> {
        for stmt in block {
            let (target, mut found) = (assigned_variable(stmt), None);
            for expr in stmt.exprs().into_iter().skip(target.iter().len()) {
                expr.any(&mut |inner| {
                    if let ExprKind::Var(name) = &inner.kind
                        && matters(name.var())
                        && !assigned.contains(&name.var())
                    {
                        found.get_or_insert_with(|| name.clone());
                    }
                    false
                });
            }
            found.map_or(Ok(()), Err)?;
            assigned.extend(target);
            let (before, mut added) = (assigned.len(), Vec::new());
            for inner in stmt.blocks() {
                search(inner, assigned, matters)?;
                added.push(assigned.split_off(before));
            }
            if let [then, otherwise] = &added[..] {
                assigned.extend(then.intersection(otherwise));
            }
        }
        Ok(())
    }
    search(body, &mut IndexSet::new(), matters).err()
}

fn assigned_variable(stmt: &Stmt) -> Option<Var> {
    match &stmt.kind {
        StmtKind::Assign { target: Expr { kind: ExprKind::Var(name), .. }, .. } => Some(name.var()),
        _ => None,
    }
}
