//! What every reader does on the way from a text to a checked program.
//!
//! Where one statement of a dialect becomes several of ours, the first keeps the statement's span,
//! and so gets its point. The others, and any variable that they need, have implied spans, and
//! results never show them.

use pest::iterators::Pairs;
use pest::{Parser, RuleType};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::tree::{Block, Declaration, Expr, ExprKind, Ident, Role, Stmt, StmtKind, Type};
use crate::syntax::{Diagnostic, Limits, Owner, Program, Scanner, Span, Tree, explain};

pub type Read<T = ()> = Result<T, Diagnostic>;

/// How many nodes a translation may add to the tree. Copies of copies grow exponentially.
const MAX_ADDED_NODES: usize = 1_000_000;

/// Why a reader refused a text.
pub enum Refusal {
    /// The text is not in the dialect's grammar.
    Syntax(Diagnostic),
    Meaning(Diagnostic),
}

impl Refusal {
    pub fn into_diagnostic(self) -> Diagnostic {
        let (Refusal::Syntax(error) | Refusal::Meaning(error)) = self;
        error
    }
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Refusal {
        Refusal::Meaning(error)
    }
}

pub struct Translation<'s> {
    pub scanner: Scanner<'s>,
    pub warnings: Vec<Diagnostic>,
    /// The height of the tallest expression read inside the current primary.
    pub tallest: usize,
    /// The words of the text, once a new name has been needed.
    words: Option<FxHashSet<&'s str>>,
    /// The last number given to a hidden variable of each stem.
    helpers: FxHashMap<&'static str, usize>,
    added: usize,
}

impl<'s> Translation<'s> {
    pub fn new(text: &'s str, limits: Limits) -> Translation<'s> {
        let scanner = Scanner::new(text, limits);
        Translation {
            scanner,
            warnings: vec![],
            tallest: 0,
            words: None,
            helpers: FxHashMap::default(),
            added: 0,
        }
    }

    pub fn parse<G: Parser<R>, R: RuleType>(&self, rule: R) -> Result<Pairs<'s, R>, Refusal> {
        let Scanner { text, limits, .. } = self.scanner;
        self.scanner.check_tokens()?;
        G::parse(rule, text)
            .map_err(|error| Refusal::Syntax(explain(&error, text, limits, |_, _, _| None)))
    }

    /// A hidden variable, whose name is no word of the text.
    pub fn helper(&mut self, stem: &'static str, span: Span) -> Ident {
        let text = self.scanner.text;
        let is_gap = |c: char| !c.is_alphanumeric() && c != '_';
        let words = self.words.get_or_insert_with(|| text.split(is_gap).collect());
        let number = self.helpers.entry(stem).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if !words.contains(&*name) {
                return Ident { span: span.implied(), ..Ident::new(name) };
            }
        }
    }

    pub fn copy(&mut self, expr: &Expr) -> Read<Expr> {
        let mut nodes = 0;
        expr.any(&mut |_| {
            nodes += 1;
            false
        });
        self.spend(nodes, expr.span).map(|()| expr.clone())
    }

    /// Counts nodes that are added to the tree for the text at `span`.
    pub fn spend(&mut self, nodes: usize, span: Span) -> Read {
        self.added += nodes;
        if self.added > MAX_ADDED_NODES {
            return Err(Diagnostic::error(
                span,
                "the translation of this program would be too large",
            ));
        }
        Ok(())
    }

    /// Checks the tree that the text was read to.
    pub fn finish(mut self, tree: Tree) -> Read<Program> {
        let mut program = Program::check_within(tree, self.scanner.limits)?;
        program.end_at(self.scanner.text);
        program.warnings.retain(|warning| !warning.span().is_implied());
        program.warnings.append(&mut self.warnings);
        program.warnings.sort_by_key(|warning| warning.span().start);
        Ok(program)
    }
}

/// Refuses a program in which a name is used that nothing declares.
pub fn all_declared(program: Program) -> Read<Program> {
    let declarations = program.tree.body.iter().flat_map(|stmt| match &stmt.kind {
        StmtKind::Declare(declarations) => &declarations[..],
        _ => &[],
    });
    let declared = FxHashSet::from_iter(declarations.map(|declaration| declaration.name.var()));
    let Some(var) = program.globals().find(|var| !declared.contains(var)) else {
        return Ok(program);
    };
    let variable = program.variable(var);
    let others = program.variables.iter().filter(|other| {
        !other.span.is_implied() && (other.owner != Owner::Global || other.name != variable.name)
    });
    Err(undeclared(&variable.name, variable.span, others.map(|other| &*other.name)))
}

pub fn undeclared<'a>(name: &str, span: Span, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let error = Diagnostic::error(span, format!("`{name}` is not declared"));
    error.suggest(name, known.filter(|other| *other != name))
}

pub fn statement(span: Span, kind: StmtKind) -> Stmt {
    Stmt { span, ..kind.into() }
}

/// A use of a variable at the place of its name.
pub fn variable(name: &Ident) -> Expr {
    Expr::at(name.span, ExprKind::Var(name.clone()))
}

pub fn assignment(span: Span, target: Expr, value: Expr) -> Stmt {
    statement(span, StmtKind::Assign { target, op: None, value })
}

/// A declaration with no point.
pub fn implied_declaration(ty: Type, name: &Ident, value: Option<Expr>) -> Stmt {
    let declaration = Declaration { ty, name: name.clone(), value };
    statement(name.span.implied(), StmtKind::Declare(vec![declaration]))
}

/// `halt`: a `return` in the main program. Elsewhere only a false `assume` can end a run.
pub fn halt(span: Span, in_main: bool) -> Stmt {
    if in_main {
        return statement(span, StmtKind::Return(None));
    }
    let stop = statement(span, StmtKind::Assume(Expr::at(span, ExprKind::Bool(false))));
    Stmt { role: Some(Role::Exits.into()), ..stop }
}

/// `stmt`, whose checks cannot fail and are not listed.
pub fn unchecked(stmt: Stmt) -> Stmt {
    Stmt { role: Some(Role::Generated.into()), ..stmt }
}

/// `stmt`, with `prelude` run each time before its expressions are evaluated.
pub fn after(mut prelude: Block, stmt: Stmt) -> Stmt {
    if prelude.is_empty() {
        return stmt;
    }
    let (span, implied) = (stmt.span, stmt.span.implied());
    if let StmtKind::While { test, body } = stmt.kind {
        let otherwise = vec![statement(implied, StmtKind::Break)];
        prelude.push(statement(implied, StmtKind::If { test, then: Block::new(), otherwise }));
        let test = Expr::at(implied, ExprKind::Bool(true));
        prelude.extend(body);
        return statement(span, StmtKind::While { test, body: prelude });
    }
    prelude.insert(0, statement(span, StmtKind::Skip));
    prelude.push(Stmt { span: implied, ..stmt });
    statement(implied, StmtKind::Block(prelude))
}
