//! C to a checked tree. docs/c.md says what is read, and how it is translated.
//!
//! `lang-c` parses. Everything at file scope is entered first; then the functions that the entry
//! can reach are translated, so that a header full of floats and structures does no harm until one
//! is used. Whatever is not understood is refused: nothing is skipped or approximated.

mod arithmetic;
mod bytes;
mod calls;
mod conditions;
mod constants;
mod declarations;
mod expressions;
mod functions;
mod lexical;
mod lifetimes;
mod names;
mod nesting;
mod numbers;
mod order;
mod places;
mod pointers;
mod preprocess;
mod respell;
mod settings;
mod source;
mod statements;
mod types;
mod unassigned;

use std::path::Path;
use std::rc::Rc;

use indexmap::IndexSet;
use lang_c::ast;
use rustc_hash::FxHashMap;

use crate::interrupt::Interrupt;
use crate::syntax::tree::{Block, Expr};
use crate::syntax::{Diagnostic, Limits, Program, Span};
use names::{Names, Variable};
use numbers::{IntType, Number};
use pointers::Pointers;
use source::Source;
use statements::Body;
use types::{CType, Pointer, Signature};

pub use bytes::decode_c;
pub use settings::DataModel;

/// Translates the C in `text`, whose own headers are beside `path`. Spans point into `text`.
pub fn import_c(
    text: &str,
    path: Option<&Path>,
    model: DataModel,
    limits: Limits,
) -> Result<Program, Diagnostic> {
    import_c_until(text, path, model, limits, &Interrupt::default())
}

/// As [`import_c`], but it gives up with an error once `interrupt` is due.
pub fn import_c_until(
    text: &str,
    path: Option<&Path>,
    model: DataModel,
    limits: Limits,
    interrupt: &Interrupt,
) -> Result<Program, Diagnostic> {
    let folder = path.and_then(Path::parent).filter(|folder| folder.is_dir());
    let settings =
        settings::Settings { folder: folder.unwrap_or(Path::new(".")), model, limits, interrupt };
    let source = Source::new(text, settings)?;
    let unit = source.parse(settings)?;
    let mut translator = Translator::new(&source, model, Pointers::default());
    let mut tree = translator.unit(&unit)?;
    if let Some(pointers) = translator.pointers.learned() {
        translator = Translator::new(&source, model, pointers);
        tree = translator.unit(&unit)?;
    }
    let mut program = Program::check_within(tree, limits)?;
    program.end_at(text);
    program.warnings = translator.warnings;
    Ok(program)
}

type Translated<T = ()> = Result<T, Diagnostic>;
type Node<T> = lang_c::span::Node<T>;

struct Translator<'a> {
    source: &'a Source<'a>,
    /// The type `long`, which is as wide as a pointer.
    long: IntType,
    names: Names<'a>,
    /// Every variable so far. In the tree, each use of one holds its index here.
    variables: Vec<Variable>,
    pointers: Pointers,
    definitions: FxHashMap<&'a str, (&'a Node<ast::FunctionDefinition>, Rc<Signature>)>,
    /// The functions that are reached, in the order in which they were first called.
    reached: IndexSet<&'a str>,
    /// The statements that give globals and static locals their first values.
    globals: Block,
    /// Those of pointers, which come last, since they may point at an array that is defined later.
    global_pointers: Block,
    /// The function being translated.
    body: Option<Body<'a>>,
    /// Where statements are being put.
    out: Block,
    /// The statement and the expression being translated.
    statement: Span,
    here: Span,
    warnings: Vec<Diagnostic>,
}

/// What is left of a C expression once its side effects are emitted.
#[derive(Clone)]
enum Value {
    Number(Number),
    Pointer(Expr, Pointer),
    Void,
}

impl Value {
    fn expr(&self) -> Option<&Expr> {
        match self {
            Value::Number(Number { expr, .. }) | Value::Pointer(expr, _) => Some(expr),
            Value::Void => None,
        }
    }

    /// The expression to store, pass or return.
    fn finished(self) -> Option<Expr> {
        match self {
            Value::Number(number) => Some(number.exact().expr),
            Value::Pointer(expr, _) => Some(expr),
            Value::Void => None,
        }
    }

    fn ty(&self) -> CType {
        match self {
            Value::Number(number) => CType::Int(number.ty),
            Value::Pointer(_, pointer) => CType::Pointer(pointer.clone()),
            Value::Void => CType::Void,
        }
    }

    /// The value of an expression that holds any value of its type.
    fn of(expr: Expr, ty: &CType) -> Value {
        match ty {
            CType::Int(ty) => Value::Number(Number::of(expr, *ty)),
            CType::Pointer(pointer) => Value::Pointer(expr, pointer.clone()),
            CType::Array(element, _) => Value::Pointer(expr, Pointer::into_array(*element)),
            _ => Value::Void,
        }
    }
}

impl<'a> Translator<'a> {
    fn new(source: &'a Source<'a>, model: DataModel, pointers: Pointers) -> Translator<'a> {
        Translator {
            source,
            long: IntType::signed(if model == DataModel::Lp64 { 64 } else { 32 }),
            names: Names::new(&source.expanded),
            variables: Vec::new(),
            pointers,
            definitions: FxHashMap::default(),
            reached: IndexSet::new(),
            globals: Block::new(),
            global_pointers: Block::new(),
            body: None,
            out: Block::new(),
            statement: Span::default(),
            here: Span::default(),
            warnings: Vec::new(),
        }
    }

    fn span<T>(&self, node: &Node<T>) -> Span {
        self.source.span(node.span.start..node.span.end)
    }

    /// Does `work` with errors and new expressions placed at `node`.
    fn at<N, T>(&mut self, node: &Node<N>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.here;
        self.here = self.span(node);
        let result = work(self);
        self.here = outer;
        result
    }

    /// The same, with new statements placed there too.
    fn at_statement<N, T>(&mut self, node: &Node<N>, work: impl FnOnce(&mut Self) -> T) -> T {
        self.at(node, |this| {
            let outer = std::mem::replace(&mut this.statement, this.here);
            let result = work(this);
            this.statement = outer;
            result
        })
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.here, message)
    }

    fn unsupported(&self, what: &str) -> Diagnostic {
        self.error(format!("{what} is not supported"))
            .help("the C that is read has integers, arrays of them, and pointers to variables")
    }

    /// The type of `sizeof`.
    fn size_type(&self) -> IntType {
        IntType::unsigned(self.long.bits)
    }
}
