//! Trees as text that parses back to the same tree.

mod expressions;
mod quote;

use std::fmt::{self, Display, Formatter, Write};

use super::Tree;
use super::tree::{
    Block, Declaration, Expr, ExprKind, Function, Returns, Stmt, StmtKind, Struct, Type,
};

/// Indentation stops growing here, so that the size of the text stays linear.
const MAX_INDENT: usize = 40;

/// A family of spellings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `while (x > 0 && y) { x = x - 1; }`
    Canonical,
    /// `while x > 0 and y do x := x - 1 od`
    While,
}

impl Tree {
    /// The program in the given notation.
    pub fn spelled(&self, notation: Notation) -> impl Display {
        fmt::from_fn(move |out| Printer { out, notation, depth: 0 }.tree(self))
    }
}

impl Display for Tree {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.spelled(Notation::Canonical).fmt(out)
    }
}

/// With its label and the statements inside it, and no line break at the end.
impl Display for Stmt {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Printer { out, notation: Notation::Canonical, depth: 0 }.statement(self)
    }
}

impl Stmt {
    /// One line, without the label or any body: `x = 1`, `while (x < 9)`.
    pub fn headline(&self) -> impl Display {
        fmt::from_fn(|out| Printer { out, notation: Notation::Canonical, depth: 0 }.head(self))
    }
}

struct Printer<'a, 'f> {
    out: &'a mut Formatter<'f>,
    notation: Notation,
    depth: usize,
}

impl Printer<'_, '_> {
    fn tree(&mut self, tree: &Tree) -> fmt::Result {
        tree.structs.iter().try_for_each(|record| writeln!(self.out, "{record}"))?;
        // The function behind a `new int` is printed as that.
        let mut functions =
            tree.functions.iter().filter(|it| !it.name.span.is_implied()).peekable();
        // A blank line sets each function apart from its neighbours.
        let mut after_function = None;
        for statement in tree.body.iter().map(Some).chain([None]) {
            while let Some(function) =
                functions.next_if(|f| statement.is_none_or(|s| f.precedes(s)))
            {
                if after_function.replace(true).is_some() || !tree.structs.is_empty() {
                    self.out.write_char('\n')?;
                }
                self.function(function)?;
            }
            let Some(statement) = statement else { break };
            if after_function.replace(false) == Some(true) {
                self.out.write_char('\n')?;
            }
            self.statement(statement)?;
            self.out.write_char('\n')?;
        }
        Ok(())
    }

    fn function(&mut self, function: &Function) -> fmt::Result {
        match &function.returns {
            Returns::Inferred => {}
            Returns::Void => self.out.write_str("void ")?,
            Returns::Type(ty) => write!(self.out, "{ty} ")?,
        }
        write!(self.out, "{}(", function.name.name)?;
        self.list(&function.params, |printer, (ty, param)| match ty {
            Some(ty) => write!(printer.out, "{}", typed(ty, &param.name)),
            None => printer.out.write_str(&param.name),
        })?;
        self.out.write_str(") ")?;
        self.enclosed("{", &function.body, "}\n")
    }

    fn statement(&mut self, statement: &Stmt) -> fmt::Result {
        if let Some(label) = &statement.label {
            write!(self.out, "{}: ", label.name)?;
        }
        match (&statement.kind, self.notation) {
            (StmtKind::Block(body), _) => self.enclosed("{", body, "}"),
            (StmtKind::DoWhile { body, test }, _) => {
                self.enclosed("do {", body, "} ")?;
                self.bracketed("while (", test, ");")
            }
            (StmtKind::If { then, otherwise, .. }, _) => {
                self.head(statement)?;
                self.branches(then, otherwise)
            }
            (StmtKind::While { body, .. }, Notation::While) => {
                self.head(statement)?;
                self.enclosed(" do", body, "od;")
            }
            (StmtKind::While { body, .. } | StmtKind::For { body, .. }, _) => {
                self.head(statement)?;
                self.enclosed(" {", body, "}")
            }
            _ => {
                self.head(statement)?;
                self.out.write_char(';')
            }
        }
    }

    fn branches(&mut self, then: &Block, otherwise: &Block) -> fmt::Result {
        match (self.notation, &otherwise[..]) {
            (Notation::While, []) => self.enclosed(" then", then, "fi;"),
            (Notation::While, _) => {
                self.enclosed(" then", then, "else")?;
                self.enclosed("", otherwise, "fi;")
            }
            (_, []) => self.enclosed(" {", then, "}"),
            (_, [chained @ Stmt { label: None, kind: StmtKind::If { .. }, .. }]) => {
                self.enclosed(" {", then, "} else ")?;
                self.statement(chained)
            }
            _ => {
                self.enclosed(" {", then, "} else ")?;
                self.enclosed("{", otherwise, "}")
            }
        }
    }

    fn head(&mut self, statement: &Stmt) -> fmt::Result {
        let wordy = self.notation == Notation::While;
        match &statement.kind {
            StmtKind::Skip => self.out.write_str("skip"),
            StmtKind::Declare(declarations) => self.declarations(declarations),
            StmtKind::Assign { target, op, value } => {
                self.expression(target)?;
                match op {
                    Some(op) => write!(self.out, " {}= ", op.symbol())?,
                    None => self.out.write_str(self.pick(" = ", " := "))?,
                }
                self.expression(value)
            }
            StmtKind::Call(function, args) => self.call(&function.name, args),
            StmtKind::Assume(test) => self.bracketed("assume(", test, ")"),
            StmtKind::Assert(test) => self.bracketed("assert(", test, ")"),
            StmtKind::Print(value) => self.bracketed("print(", value, ")"),
            StmtKind::Block(_) => self.out.write_char('{'),
            StmtKind::If { test, .. } if wordy => self.bracketed("if ", test, ""),
            StmtKind::If { test, .. } => self.bracketed("if (", test, ")"),
            StmtKind::While { test, .. } if wordy => self.bracketed("while ", test, ""),
            StmtKind::While { test, .. } => self.bracketed("while (", test, ")"),
            StmtKind::DoWhile { .. } => self.out.write_str("do"),
            StmtKind::For { init, test, step, .. } => {
                self.out.write_str("for (")?;
                self.list(init, Self::head)?;
                self.bracketed("; ", test, if step.is_empty() { ";" } else { "; " })?;
                self.list(step, Self::head)?;
                self.out.write_char(')')
            }
            StmtKind::Goto(label) => write!(self.out, "goto {}", label.name),
            StmtKind::Break => self.out.write_str("break"),
            StmtKind::Continue => self.out.write_str("continue"),
            StmtKind::Return(None) => self.out.write_str("return"),
            StmtKind::Return(Some(value)) => self.bracketed("return ", value, ""),
        }
    }

    /// `int x = 1, a[9], T* p`: the type is left out only where C and Java would read it alike.
    fn declarations(&mut self, declarations: &[Declaration]) -> fmt::Result {
        let mut after_plain_int = false;
        self.list(declarations, |printer, Declaration { ty, name, value }| {
            let is_plain_int = matches!(ty, Type::Int | Type::Array);
            if !(std::mem::replace(&mut after_plain_int, is_plain_int) && is_plain_int) {
                write!(printer.out, "{} ", if is_plain_int { &Type::Int } else { ty })?;
            }
            printer.out.write_str(&name.name)?;
            match (ty, value) {
                (Type::Array, Some(Expr { kind: ExprKind::NewArray(length), .. })) => {
                    return printer.bracketed("[", length, "]");
                }
                (Type::Array, _) => printer.out.write_str("[]")?,
                _ => {}
            }
            let Some(value) = value else { return Ok(()) };
            printer.bracketed(printer.pick(" = ", " := "), value, "")
        })
    }

    fn enclosed(&mut self, open: &str, block: &Block, close: &str) -> fmt::Result {
        self.out.write_str(open)?;
        self.depth += 1;
        for statement in block {
            self.new_line()?;
            self.statement(statement)?;
        }
        self.depth -= 1;
        self.new_line()?;
        self.out.write_str(close)
    }

    fn new_line(&mut self) -> fmt::Result {
        write!(self.out, "\n{:1$}", "", 2 * self.depth.min(MAX_INDENT))
    }

    fn list<T>(
        &mut self,
        items: &[T],
        mut each: impl FnMut(&mut Self, &T) -> fmt::Result,
    ) -> fmt::Result {
        items.iter().enumerate().try_for_each(|(index, item)| {
            self.out.write_str(if index > 0 { ", " } else { "" })?;
            each(self, item)
        })
    }

    fn pick(&self, canonical: &'static str, wordy: &'static str) -> &'static str {
        if self.notation == Notation::While { wordy } else { canonical }
    }

    fn bracketed(&mut self, open: &str, expr: &Expr, close: &str) -> fmt::Result {
        self.out.write_str(open)?;
        self.expression(expr)?;
        self.out.write_str(close)
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Type::Int => out.write_str("int"),
            Type::Array => out.write_str("int[]"),
            Type::Record(name) => write!(out, "{name}*"),
            Type::Pointer(inner) => write!(out, "{inner}*"),
            Type::Inferred => out.write_str("auto"),
        }
    }
}

impl Display for Struct {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "struct {} {{", self.name.name)?;
        self.fields
            .iter()
            .try_for_each(|(ty, field)| write!(out, " {};", typed(ty, &field.name)))?;
        out.write_str(" }")
    }
}

/// A parameter or a field with its type.
fn typed(ty: &Type, name: &str) -> impl Display {
    fmt::from_fn(move |out| match ty {
        Type::Array => write!(out, "int {name}[]"),
        _ => write!(out, "{ty} {name}"),
    })
}
