//! A checked tree as JSON, for tools that have no parser. docs/convert.md gives the keys.

use serde_json::{Map, Value, json};

use crate::syntax::tree::{Block, Expr, ExprKind, Function, Ident, Stmt, StmtKind};
use crate::syntax::{Owner, Program, Sort, Variable};

pub fn to_json(program: &Program) -> Value {
    let writer = Writer(program);
    let fields =
        program.fields.iter().map(|field| json!({"name": &*field.name, "type": sort(field.sort)}));
    let functions = program.tree.functions.iter().map(|function| writer.function(function));
    object([
        ("variables", program.variables.iter().map(|variable| writer.variable(variable)).collect()),
        ("fields", fields.collect()),
        ("functions", functions.collect()),
        ("body", writer.block(&program.tree.body)),
        (
            "entry",
            program.entry.map(|entry| &*program.tree.functions[entry.index()].name.name).into(),
        ),
    ])
}

/// Unlike `json!`, this does not copy the values, which would take quadratic time on a deep tree.
fn object(entries: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    Value::Object(
        entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect::<Map<_, _>>(),
    )
}

fn sort(sort: Sort) -> &'static str {
    match sort {
        Sort::Int => "int",
        Sort::Array => "array",
        Sort::Pointer => "pointer",
    }
}

type Entries = Vec<(&'static str, Value)>;

/// A variable by name, and by its place in `variables`, which tells apart those of one name.
fn reference(variable: &Ident) -> Entries {
    vec![("name", (*variable.name).into()), ("id", variable.id.into())]
}

fn call(function: &Ident, args: &[Expr]) -> Entries {
    vec![("function", (*function.name).into()), ("args", args.iter().map(expression).collect())]
}

struct Writer<'p>(&'p Program);

impl Writer<'_> {
    fn variable(&self, variable: &Variable) -> Value {
        json!({"name": &*variable.name, "type": sort(variable.sort), "global": variable.owner == Owner::Global})
    }

    fn function(&self, function: &Function) -> Value {
        object([
            ("name", (*function.name.name).into()),
            ("params", function.params.iter().map(|(_, param)| object(reference(param))).collect()),
            ("returns", self.0.results[function.name.id as usize].map(sort).into()),
            ("body", self.block(&function.body)),
        ])
    }

    fn block(&self, block: &Block) -> Value {
        block.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&self, statement: &Stmt) -> Value {
        let (kind, parts) = self.parts(&statement.kind);
        let point = statement.point.map(|point| &*self.0.point(point).name);
        let head =
            [("kind", kind.into()), ("point", point.into()), ("line", statement.span.line.into())];
        object(head.into_iter().chain(parts))
    }

    fn parts(&self, kind: &StmtKind) -> (&'static str, Entries) {
        let test = |test| ("test", expression(test));
        let block = |key, block| (key, self.block(block));
        match kind {
            StmtKind::Skip => ("skip", vec![]),
            StmtKind::Declare(declarations) => {
                let each = declarations.iter().map(|declaration| {
                    let value = ("value", declaration.value.as_ref().map(expression).into());
                    object(reference(&declaration.name).into_iter().chain([value]))
                });
                ("declare", vec![("variables", each.collect())])
            }
            StmtKind::Assign { target, op, value } => {
                let op = op.map(|op| ("op", op.symbol().into()));
                let sides = [("target", expression(target)), ("value", expression(value))];
                ("assign", sides.into_iter().chain(op).collect())
            }
            StmtKind::Call(function, args) => ("call", call(function, args)),
            StmtKind::Assume(claim) => ("assume", vec![test(claim)]),
            StmtKind::Assert(claim) => ("assert", vec![test(claim)]),
            StmtKind::Print(value) => ("print", vec![("value", expression(value))]),
            StmtKind::Block(body) => ("block", vec![block("body", body)]),
            StmtKind::If { test: it, then, otherwise } => {
                ("if", vec![test(it), block("then", then), block("else", otherwise)])
            }
            StmtKind::While { test: it, body } => ("while", vec![test(it), block("body", body)]),
            StmtKind::DoWhile { body, test: it } => ("do", vec![block("body", body), test(it)]),
            StmtKind::For { init, test: it, step, body } => (
                "for",
                vec![block("init", init), test(it), block("step", step), block("body", body)],
            ),
            StmtKind::Goto(label) => {
                ("goto", vec![("target", (*self.0.points[label.id as usize].name).into())])
            }
            StmtKind::Break => ("break", vec![]),
            StmtKind::Continue => ("continue", vec![]),
            StmtKind::Return(value) => {
                ("return", vec![("value", value.as_ref().map(expression).into())])
            }
        }
    }
}

fn expression(expr: &Expr) -> Value {
    use ExprKind::*;
    let operands = |keys: &[&'static str]| {
        keys.iter().copied().zip(expr.operands().map(expression)).collect::<Entries>()
    };
    let with =
        |key, text: &str, keys| [(key, text.into())].into_iter().chain(operands(keys)).collect();
    let unary = |op| ("unary", with("op", op, &["operand"]));
    let binary = |op| ("binary", with("op", op, &["left", "right"]));
    let (kind, parts): (_, Entries) = match &expr.kind {
        Int(value) => ("int", vec![("value", value.to_string().into())]),
        Bool(holds) => ("int", vec![("value", u8::from(*holds).to_string().into())]),
        Null => ("null", vec![]),
        Var(variable) => ("var", reference(variable)),
        Unary(op, _) => unary(op.symbol()),
        Not(_) => unary("!"),
        Binary(op, ..) => binary(op.symbol()),
        Compare(op, ..) => binary(op.symbol()),
        And(..) => binary("&&"),
        Or(..) => binary("||"),
        Conditional(..) => ("conditional", operands(&["test", "then", "else"])),
        Input(_) => ("input", operands(&["low", "high"])),
        Index(..) => ("index", operands(&["array", "index"])),
        Len(_) => ("len", operands(&["array"])),
        AddressOf(variable) => ("address", reference(variable)),
        Deref(_) => ("deref", operands(&["pointer"])),
        Field(_, field) => ("field", with("field", &field.name, &["record"])),
        New(record) => ("new", with("record", record, &[])),
        NewArray(_) => ("new-array", operands(&["length"])),
        Call(function, args) => ("call", call(function, args)),
    };
    object([("kind", kind.into())].into_iter().chain(parts))
}
