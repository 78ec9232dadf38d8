//! The state of one pass of the translation, and the ways in which it emits statements.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use lang_c::ast;
use rustc_hash::{FxHashMap, FxHashSet};

use super::accesses::{AccessLog, Site};
use super::names::{CVariable, Holds, Names, Scope, Variable};
use super::numbers::{IntType, binary, compare, literal};
use super::pointers::{Pointers, Reinterpreted, Shape};
use super::settings::{DataModel, Settings};
use super::source::Source;
use super::types::{CType, Class, InstanceId, Node, Signature, Struct, StructId};
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::syntax::tree::{
    Block, Declaration, Expr, ExprKind, Fault, Function, Ident, Role, Stmt, StmtKind, Type,
};
use crate::syntax::{Diagnostic, Name, Span};

pub type Translated<T = ()> = Result<T, Diagnostic>;
pub type Definition = Node<ast::FunctionDefinition>;

const NOT_SUPPORTED: &str = " is not supported";

/// Which of a program's translations is made.
#[derive(Clone, Copy)]
pub enum Variant<'a> {
    /// Overflow is assumed not to happen, and lifetimes are ignored.
    Plain,
    /// Both are checked.
    Strict,
    /// As `Plain`, with the operands of these expressions evaluated from right to left.
    Reversed(&'a FxHashSet<Site>),
}

pub struct Translator<'a> {
    pub source: &'a Source<'a>,
    pub interrupt: &'a Interrupt,
    pub variant: Variant<'a>,
    /// The type `long`, which is as wide as a pointer.
    pub long: IntType,
    pub pointers: &'a mut Pointers,

    pub names: Names<'a>,
    pub c_variables: Vec<CVariable>,
    pub variables: Vec<Variable>,
    pub structs: FxHashMap<StructId, Rc<Struct>>,
    /// With whether each call gets a translation of its own.
    pub definitions: FxHashMap<&'a str, (&'a Definition, bool)>,
    /// The functions that are called, in the order in which they first were.
    pub reached: IndexMap<InstanceId, Rc<Instance<'a>>>,
    pub output: Output,
    pub findings: Findings,

    /// The function being translated.
    pub instance: InstanceId,
    pub body: Option<Body>,
    /// In a function of the library: the call in the program, at which everything is placed.
    pub library_call: Option<Span>,
    /// Where statements are being put, and the role that they get.
    pub out: Block,
    pub role: Option<Arc<Role>>,
    /// The statement and the expression being translated, and the bytes of the latter.
    pub statement: Span,
    pub here: Span,
    pub bytes: Range<usize>,
    /// Whether the expression must be a constant, so that a `const` stands for its value.
    pub wants_constant: bool,
}

/// The parts of the tree that are made on the way.
#[derive(Default)]
pub struct Output {
    /// The statements that give globals, static locals and strings their first values.
    pub globals: Block,
    /// Those of pointers, which come last, since they may point at what is defined later.
    pub global_pointers: Block,
    /// The globals that the translation adds, by their paths.
    pub own_globals: FxHashMap<&'static str, usize>,
    /// The functions that it adds, and their names by what they do for which class.
    pub helpers: Vec<Function>,
    pub helper_names: FxHashMap<(&'static str, Class), Name>,
    pub function_names: FxHashSet<Name>,
    /// The name of the field for each path and type, and the fields of each kind of record.
    pub fields: FxHashMap<String, Vec<(Type, Name)>>,
    pub records: IndexMap<Name, IndexMap<Name, Type>>,
}

/// What a pass finds out, beside its tree.
#[derive(Default)]
pub struct Findings {
    pub warnings: Vec<Diagnostic>,
    /// Why each statement with a [`Role::Unread`] could not be read.
    pub unread: Vec<Diagnostic>,
    pub accesses: AccessLog,
    pub externals: IndexMap<Name, Span>,
    pub may_overflow: bool,
}

/// One translation of a function.
pub struct Instance<'a> {
    pub definition: &'a Definition,
    pub name: Name,
    pub signature: Rc<Signature>,
    /// The instance that it was made for; 0 if all calls share it.
    pub caller: InstanceId,
    pub library_call: Option<Span>,
    /// A function returns one value, so the other parts of its result pass through these globals.
    pub more_results: Vec<usize>,
}

/// What is known of the function being translated.
#[derive(Default)]
pub struct Body {
    pub is_main: bool,
    /// The variable for the life of what `alloca` gives, if a pointer may outlive that.
    pub life_of_call: Option<usize>,
    pub jumps: Jumps,
    /// The cases of each `switch` that is open, innermost last.
    pub switches: Vec<Vec<Case>>,
}

/// What `break` and `continue` become here.
#[derive(Clone, Default)]
pub struct Jumps {
    pub on_break: Option<Block>,
    pub on_continue: Option<Block>,
}

/// The least and greatest value of a case (none for `default`), and its label.
pub type Case = (Option<(Int, Int)>, Ident);

/// Whether an error is about valid C that is not read, as opposed to a mistake.
pub fn is_unsupported(error: &Diagnostic) -> bool {
    error.message().ends_with(NOT_SUPPORTED)
}

impl<'a> Translator<'a> {
    pub fn new(
        source: &'a Source<'a>,
        words: &'a FxHashSet<&'a str>,
        settings: Settings<'a>,
        variant: Variant<'a>,
        pointers: &'a mut Pointers,
    ) -> Translator<'a> {
        Translator {
            source,
            interrupt: settings.interrupt,
            variant,
            long: IntType::signed(if settings.model == DataModel::Lp64 { 64 } else { 32 }),
            pointers,
            names: Names::new(words),
            c_variables: Vec::new(),
            variables: Vec::new(),
            structs: FxHashMap::default(),
            definitions: FxHashMap::default(),
            reached: IndexMap::new(),
            output: Output::default(),
            findings: Findings::default(),
            instance: 0,
            body: None,
            library_call: None,
            out: Block::new(),
            role: None,
            statement: Span::default(),
            here: Span::default(),
            bytes: 0..0,
            wants_constant: false,
        }
    }

    pub fn is_strict(&self) -> bool {
        matches!(self.variant, Variant::Strict)
    }

    /// The type of `sizeof`.
    pub fn size_type(&self) -> IntType {
        IntType::unsigned(self.long.bits)
    }

    pub fn span<T>(&self, node: &Node<T>) -> Span {
        self.library_call.unwrap_or_else(|| self.source.span(node.span.start..node.span.end))
    }

    pub fn class_at(&self, offset: usize) -> Class {
        Class { instance: self.instance, offset }
    }

    /// The class of what the current expression makes.
    pub fn class_here(&self) -> Class {
        self.class_at(self.bytes.start)
    }

    pub fn site(&self) -> Site {
        (self.instance, self.bytes.clone())
    }

    pub fn shape(&self, class: Class) -> Shape {
        let mut shape = self.pointers.shape(class);
        if !self.is_strict() {
            shape.lifetime = Default::default();
        }
        shape
    }

    /// Does `work` with one part of the state set to `value`.
    pub fn with<V, T>(
        &mut self,
        part: fn(&mut Self) -> &mut V,
        value: V,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(part(self), value);
        let result = work(self);
        *part(self) = outer;
        result
    }

    /// Does `work` with errors and new expressions placed at `node`.
    pub fn at<N, T>(&mut self, node: &Node<N>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.here, self.bytes.clone());
        (self.here, self.bytes) = (self.span(node), node.span.start..node.span.end);
        let result = work(self);
        (self.here, self.bytes) = outer;
        result
    }

    /// The same, with new statements placed there too.
    pub fn at_statement<N, T>(&mut self, node: &Node<N>, work: impl FnOnce(&mut Self) -> T) -> T {
        self.at(node, |this| this.with(|this| &mut this.statement, this.here, work))
    }

    pub fn in_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.names.scopes.push(Scope::default());
        let result = work(self);
        self.names.scopes.pop();
        result
    }

    /// Does `work`, whose statements cannot fail a check if `is_safe`.
    pub fn generated_if<T>(&mut self, is_safe: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let role = self.role.clone().or_else(|| is_safe.then(|| Role::Generated.into()));
        self.with(|this| &mut this.role, role, work)
    }

    pub fn generated<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.generated_if(true, work)
    }

    /// What `work` emits, kept apart, and its result.
    pub fn apart<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<(Block, T)> {
        let outer = std::mem::take(&mut self.out);
        let result = work(self);
        let inner = std::mem::replace(&mut self.out, outer);
        Ok((inner, result?))
    }

    /// Only what it emits.
    pub fn block(&mut self, work: impl FnOnce(&mut Self) -> Translated) -> Translated<Block> {
        Ok(self.apart(work)?.0)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.here, message)
    }

    pub fn unsupported(&self, what: &str) -> Diagnostic {
        self.error(format!("{what}{NOT_SUPPORTED}"))
            .help("the C that is read has integers, pointers, arrays and `struct`s")
    }

    pub fn one_type(&self, unified: Result<(), Reinterpreted>) -> Translated {
        unified.map_err(|_| self.unsupported("a cast between pointers to different types"))
    }

    /// Refuses a type that no variable can have.
    pub fn supported(&self, ty: &CType) -> Translated {
        match (ty.refusal(), ty.element()) {
            (Some(what), _) => Err(self.unsupported(what)),
            (None, CType::Struct(id)) => self.structure(*id).map(drop),
            _ => Ok(()),
        }
    }

    pub fn structure(&self, id: StructId) -> Translated<Rc<Struct>> {
        self.structs.get(&id).cloned().ok_or_else(|| self.error("this `struct` is not defined"))
    }

    pub fn add_variable(&mut self, name: Name, ty: Type, holds: Holds, is_shared: bool) -> usize {
        self.variables.push(Variable { name, ty, holds, is_shared });
        self.variables.len() - 1
    }

    pub fn ident(&self, id: usize) -> Ident {
        // What the program does not have is left out of its states and invariants.
        let is_hidden = matches!(self.variables[id].holds, Holds::Temporary | Holds::Life);
        let span = if is_hidden { self.here.implied() } else { self.here };
        Ident { name: self.variables[id].name.clone(), span, id: id as u32 }
    }

    pub fn variable(&self, id: usize) -> Expr {
        self.expr(ExprKind::Var(self.ident(id)))
    }

    pub fn declare(&mut self, id: usize, value: Option<Expr>) {
        let (ty, name) = (self.variables[id].ty.clone(), self.ident(id));
        self.emit(StmtKind::Declare(vec![Declaration { ty, name, value }]));
    }

    pub fn temporary(&mut self, ty: Type, value: Option<Expr>) -> Expr {
        let name = self.names.fresh("t");
        let id = self.add_variable(name, ty, Holds::Temporary, false);
        self.declare(id, value);
        self.variable(id)
    }

    /// A new global, declared before the program starts.
    pub fn add_global(&mut self, name: Name, ty: Type, value: Option<Expr>) -> usize {
        let id = self.add_variable(name, ty, Holds::Temporary, true);
        self.generated(|this| this.declare(id, value));
        self.output.globals.extend(self.out.pop());
        id
    }

    pub fn expr(&self, kind: ExprKind) -> Expr {
        Expr::at(self.here, kind)
    }

    pub fn stmt(&self, kind: StmtKind) -> Stmt {
        // Bookkeeping has no point of its own, so a whole initialiser is one step.
        let is_bookkeeping = matches!(self.role.as_deref(), Some(Role::Generated))
            && match &kind {
                StmtKind::Declare(all) => all.iter().all(|it| it.name.span.is_implied()),
                other => matches!(other, StmtKind::Assign { .. } | StmtKind::Assume(_)),
            };
        let span = if is_bookkeeping { self.statement.implied() } else { self.statement };
        Stmt { span, role: self.role.clone(), ..kind.into() }
    }

    pub fn emit(&mut self, kind: StmtKind) {
        self.out.push(self.stmt(kind));
    }

    pub fn emit_as(&mut self, role: Role, kind: StmtKind) {
        self.with(|this| &mut this.role, Some(role.into()), |this| this.emit(kind));
    }

    pub fn assign(&mut self, target: Expr, value: Expr) {
        self.emit(StmtKind::Assign { target, op: None, value });
    }

    pub fn emit_if(&mut self, test: Expr, then: Block, otherwise: Block) {
        self.emit(StmtKind::If { test, then, otherwise });
    }

    /// Emits `block`, in braces if it has temporaries that should end with it.
    pub fn emit_scoped(&mut self, mut block: Block) {
        if block.iter().any(|statement| matches!(statement.kind, StmtKind::Declare(_))) {
            self.emit(StmtKind::Block(block));
        } else {
            self.out.append(&mut block);
        }
    }

    /// Emits the `assert` or `assume` that rules out `fault`.
    pub fn require(&mut self, fault: Fault, kind: fn(Expr) -> StmtKind, test: Expr) {
        if self.role.is_none() && test.kind != ExprKind::Bool(true) {
            let role = Some(Role::Requires(fault).into());
            // It is placed at the expression, which may be on a later line than its statement.
            self.out.push(Stmt { span: self.here, role, ..kind(test).into() });
        }
    }

    /// `for (int i = 0; i < count; i = i + 1) …`
    pub fn for_each_index(
        &mut self,
        count: Expr,
        body: impl FnOnce(&mut Self, Expr) -> Translated,
    ) -> Translated {
        let name = self.names.fresh("i");
        let id = self.add_variable(name, Type::Int, Holds::Temporary, false);
        let (index, start) = (self.variable(id), self.out.len());
        self.declare(id, Some(literal(0)));
        self.assign(index.clone(), binary(index.clone(), BinaryOp::Add, literal(1), self.here));
        let [step, init] = [1, 0].map(|part| self.out.split_off(start + part));
        let body = self.block(|this| body(this, index.clone()))?;
        self.emit(StmtKind::For { init, test: compare(index, CompareOp::Lt, count), step, body });
        Ok(())
    }
}
