//! A program as C, with every integer a `long long`.
//!
//! While values fit, the C has no undefined behaviour and does what the program does: each check
//! is made, operands go left to right, and a local whose address is taken lives on the heap. Only
//! [`CStyle::Plain`] leaves the checks of division and shifts to C.

mod assigned;
mod expressions;
mod names;
mod plain;
mod runtime;
mod writer;

use std::fmt::Write;

use indexmap::IndexSet;
use itertools::Itertools;

use crate::expr::Var;
use crate::syntax::tree::{Block, Expr, ExprKind, Function, Stmt, StmtKind};
use crate::syntax::{Diagnostic, Field, FunctionId, Owner, PointId, Program, Sort, Tree, walk};
pub use assigned::read_unassigned;
use names::Names;
pub use runtime::CStyle;
use writer::{Writer, Written, declaration};

const MAX_INDENT: usize = 40;

pub fn to_c(program: &Program, style: CStyle) -> Result<String, Diagnostic> {
    let initial = match style {
        CStyle::Verifier { zeroed: false } => "arbitrary()",
        CStyle::Plain { zeroed: false } => runtime::NONDET,
        _ => "0",
    };
    let is_plain = matches!(style, CStyle::Plain { .. });
    // Plain C has only the labels that a `goto` needs.
    let without_labels = is_plain.then(|| Program::check(jump_labels_only(program))).transpose()?;
    let program = without_labels.as_ref().unwrap_or(program);
    let mut writer = Writer {
        program,
        names: Names::of(program),
        initial,
        is_plain,
        function: None,
        temporaries: Vec::new(),
        depth: 0,
        out: String::new(),
    };
    let text = writer.file()?;
    let field = |(field, name): (&Field, &String)| {
        (declaration(field.sort, name), (field.sort == Sort::Int).then(|| name.clone()))
    };
    let fields: Vec<_> = program.fields.iter().zip(&writer.names.fields).map(field).collect();
    let library = runtime::library(style, &runtime::allocators(initial, &fields), &text);
    Ok(format!("{library}\n{text}").trim_start().to_owned())
}

fn jump_labels_only(program: &Program) -> Tree {
    let (mut tree, mut targets) = (program.tree.clone(), IndexSet::new());
    walk::statements(&tree, &mut |statement| {
        if let StmtKind::Goto(label) = &statement.kind {
            targets.insert(label.name.clone());
        }
    });
    walk::edit_blocks(&mut tree, &mut |block| {
        block
            .iter_mut()
            .for_each(|it| _ = it.label.take_if(|label| !targets.contains(&label.name)));
    });
    tree
}

/// The name that each variable has in [`to_c`].
pub fn c_names(program: &Program) -> Vec<String> {
    Names::of(program).variables
}

impl Writer<'_> {
    fn file(&mut self) -> Written<String> {
        let program = self.program;
        let mut locals = vec![Vec::new(); program.tree.functions.len() + 1];
        for scope in &program.scopes {
            let owner = if let Owner::Function(id) = program.variable(scope.var).owner {
                id.index() + 1
            } else {
                0
            };
            locals[owner].push(scope.var);
        }
        let (params, own) = if self.is_plain { self.own_variables() } else { Default::default() };
        let moved: IndexSet<Var> = params.iter().chain(&own).copied().collect();
        let globals = || program.globals().filter(|var| !moved.contains(var));
        let mut text: String =
            globals().map(|var| format!("static {};\n", self.declaration(var))).collect();
        let heads: Vec<_> =
            program.tree.functions.iter().map(|function| self.head(function)).collect();
        text.extend(heads.iter().map(|(head, _)| format!("{head};\n")));
        for ((function, (head, boxing)), locals) in
            program.tree.functions.iter().zip(heads).zip(&locals[1..])
        {
            self.function = Some(FunctionId::new(function.name.id));
            let locals = locals
                .iter()
                .enumerate()
                .filter(|&(index, &var)| index >= function.params.len() || self.is_boxed(var));
            let locals: Vec<Var> = locals.map(|(_, &var)| var).collect();
            let last = self.leaving();
            text += &self.definition(&head, &locals, &boxing, &function.body, &[last])?;
        }
        self.function = None;
        let arbitrary = globals().filter(|&var| self.start(program.variable(var).sort) != "0");
        let first: Vec<_> = arbitrary.map(|var| self.renewal(var)).collect();
        let last: Vec<_> = self.entry_call().into_iter().chain([self.leaving()]).collect();
        if !self.is_plain {
            let body = &program.tree.body;
            return Ok(text + &self.definition("int main(void)", &locals[0], &first, body, &last)?);
        }
        let name = self.names.unless_taken("f");
        let declared = params.iter().map(|&var| self.declaration(var)).join(", ");
        let head = format!("int {name}({})", if params.is_empty() { "void" } else { &declared });
        let locals = [own, locals.swap_remove(0)].concat();
        text += &self.definition(&head, &locals, &first, &program.tree.body, &last)?;
        let args = params.iter().map(|_| runtime::NONDET).join(", ");
        Ok(format!("{}\nint main(void) {{ return {name}({args}); }}\n", text.trim_start()))
    }

    /// A function's prototype, and the statements that move parameters to the heap.
    fn head(&mut self, function: &Function) -> (String, Vec<String>) {
        let (mut params, mut boxing) = (Vec::new(), Vec::new());
        for var in function.params.iter().map(|(_, param)| param.var()) {
            let mut name = self.names.variables[var.index()].clone();
            if self.is_boxed(var) {
                name = self.names.fresh(&name);
                boxing.push(format!("{}, {} = {name}", self.allocation(var), self.variable(var)));
            }
            params.push(declaration(self.program.variable(var).sort, &name));
        }
        let params = if params.is_empty() { "void".to_owned() } else { params.join(", ") };
        let index = function.name.id as usize;
        let named = format!("{}({params})", self.names.functions[index]);
        let head = self.program.results[index]
            .map_or(format!("void {named}"), |sort| declaration(sort, &named));
        (format!("static {head}"), boxing)
    }

    fn entry_call(&self) -> Option<String> {
        let entry = self.program.entry?.index();
        let params = self.program.tree.functions[entry].params.iter();
        let args: Vec<_> =
            params.map(|(_, param)| self.start(self.program.variable(param.var()).sort)).collect();
        Some(format!("{}({})", self.names.functions[entry], args.join(", ")))
    }

    fn definition(
        &mut self,
        head: &str,
        locals: &[Var],
        first: &[String],
        body: &Block,
        last: &[String],
    ) -> Written<String> {
        self.depth = 1;
        first.iter().for_each(|text| self.line(format_args!("{text};")));
        body.iter().try_for_each(|statement| self.statement(statement))?;
        let returns = body.last().is_some_and(|last| matches!(last.kind, StmtKind::Return(_)));
        last.iter()
            .filter(|text| !returns && *text != "return")
            .for_each(|text| self.line(format_args!("{text};")));
        let mut declared: IndexSet<String> =
            locals.iter().map(|&var| self.declaration(var)).collect();
        declared.extend(self.temporaries.drain(..));
        // With a first value, a variable can be probed anywhere.
        let first_value = if self.is_plain { " = 0" } else { "" };
        let declared: String =
            declared.iter().map(|text| format!("  {text}{first_value};\n")).collect();
        Ok(format!("\n{head} {{\n{declared}{}}}\n", std::mem::take(&mut self.out)))
    }

    fn is_boxed(&self, var: Var) -> bool {
        let variable = self.program.variable(var);
        variable.address_taken && variable.owner != Owner::Global
    }

    fn declaration(&self, var: Var) -> String {
        let star = if self.is_boxed(var) { "*" } else { "" };
        declaration(
            self.program.variable(var).sort,
            &format!("{star}{}", self.names.variables[var.index()]),
        )
    }

    fn start(&self, sort: Sort) -> &'static str {
        if sort == Sort::Int { self.initial } else { "0" }
    }

    fn allocation(&self, var: Var) -> String {
        format!("{0} = allocate(0, sizeof *{0})", self.names.variables[var.index()])
    }

    /// Makes a variable new and never assigned.
    fn renewal(&self, var: Var) -> String {
        let assignment =
            format!("{} = {}", self.variable(var), self.start(self.program.variable(var).sort));
        if self.is_boxed(var) {
            format!("{}, {assignment}", self.allocation(var))
        } else {
            assignment
        }
    }

    /// A `return` for which the program gives no value.
    fn leaving(&self) -> String {
        match self.function.map(|function| self.program.results[function.index()]) {
            None => "return 0".to_owned(),
            Some(None) => "return".to_owned(),
            Some(Some(sort)) => format!("return {}", self.start(sort)),
        }
    }

    fn line(&mut self, text: impl std::fmt::Display) {
        let _ = writeln!(self.out, "{:1$}{text}", "", 2 * self.depth.min(MAX_INDENT));
    }

    fn block(&mut self, head: String, block: &Block) -> Written {
        self.line(head);
        self.depth += 1;
        block.iter().try_for_each(|statement| self.statement(statement))?;
        self.depth -= 1;
        Ok(())
    }

    fn statement(&mut self, statement: &Stmt) -> Written {
        let label = statement
            .label
            .as_ref()
            .map(|label| format!("{}: ", names::label(&label.name)))
            .unwrap_or_default();
        let last = match &statement.kind {
            StmtKind::Block(body) => {
                self.block(format!("{label}{{"), body).and(Ok("}".to_owned()))?
            }
            StmtKind::If { test, then, otherwise } => {
                let test = self.test(test)?;
                self.block(format!("{label}if ({test}) {{"), then)?;
                if !otherwise.is_empty() {
                    self.block("} else {".to_owned(), otherwise)?;
                }
                "}".to_owned()
            }
            StmtKind::While { test, body } => {
                let test = self.test(test)?;
                self.block(format!("{label}while ({test}) {{"), body).and(Ok("}".to_owned()))?
            }
            StmtKind::DoWhile { body, test } => {
                self.block(format!("{label}do {{"), body)?;
                format!("}} while ({});", self.test(test)?)
            }
            StmtKind::For { init, test, step, body } => {
                let (init, test, step) = (self.header(init)?, self.test(test)?, self.header(step)?);
                self.block(format!("{label}for ({init}; {test}; {step}) {{"), body)
                    .and(Ok("}".to_owned()))?
            }
            kind if self.is_plain
                && let Some(text) = self.plain_statement(kind)? =>
            {
                format!("{label}{text};")
            }
            _ => format!("{label}{};", self.simple(statement)?),
        };
        self.line(last);
        Ok(())
    }

    fn header(&mut self, header: &Block) -> Written<String> {
        Ok(header
            .iter()
            .map(|statement| self.simple(statement))
            .collect::<Written<Vec<_>>>()?
            .join(", "))
    }

    /// A statement that has none inside it, without its `;`.
    fn simple(&mut self, statement: &Stmt) -> Written<String> {
        Ok(match &statement.kind {
            StmtKind::Declare(declarations) => {
                let each =
                    declarations.iter().map(|it| self.declared(it.name.var(), it.value.as_ref()));
                each.collect::<Written<Vec<_>>>()?.concat().join(", ")
            }
            StmtKind::Assign { target, op, value } => self.assignment(target, *op, value)?,
            StmtKind::Call(function, args) => {
                let args = args.iter().map(|arg| self.expression(arg)).collect::<Written<_>>()?;
                self.call(function, args, Sort::Int).text
            }
            StmtKind::Assume(test) => format!("assume({})", self.test(test)?),
            StmtKind::Assert(test) => format!("assert({})", self.test(test)?),
            StmtKind::Print(value) => format!("print({})", self.expression(value)?.text),
            StmtKind::Goto(label) => {
                let scope = |point: PointId| self.program.locals(self.program.point(point).scope);
                let here: IndexSet<Var> = statement.point.into_iter().flat_map(scope).collect();
                let entered = scope(PointId::new(label.id)).take_while(|var| !here.contains(var));
                let renewals: String = entered.map(|var| self.renewal(var) + "; ").collect();
                format!("{renewals}goto {}", names::label(&label.name))
            }
            StmtKind::Break => "break".to_owned(),
            StmtKind::Continue => "continue".to_owned(),
            StmtKind::Return(Some(value)) if self.function.is_some() => {
                format!("return {}", self.expression(value)?.text)
            }
            StmtKind::Return(Some(value)) => {
                format!("return (void)({}), 0", self.expression(value)?.text)
            }
            StmtKind::Return(None) => self.leaving(),
            _ => String::new(),
        })
    }

    /// What a declaration does. A local is in scope in its own initial value.
    fn declared(&mut self, var: Var, value: Option<&Expr>) -> Written<Vec<String>> {
        let reads_itself = |value: &Expr| {
            value.any(&mut |part| matches!(&part.kind, ExprKind::Var(it) if it.var() == var))
        };
        let is_local = self.program.variable(var).owner != Owner::Global;
        let renewal = (is_local && (self.is_boxed(var) || value.is_none_or(reads_itself)))
            .then(|| self.renewal(var));
        let value = value.map(|value| self.expression(value)).transpose()?;
        Ok(renewal
            .into_iter()
            .chain(value.map(|value| format!("{} = {}", self.variable(var), value.text)))
            .collect())
    }
}
