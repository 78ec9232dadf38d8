//! The syntax tree. Every notation is read into these few forms.
//!
//! The parser, the C import and the generator build a [`Tree`] from names alone. Checking it fills
//! in what each name stands for, [`Expr::sort`] and [`Stmt::point`]. Equality ignores those and the spans,
//! so two trees are equal when they say the same thing.

mod role;

use std::sync::Arc;

pub use role::{Fault, Role, Scan, ScanItem, Stream, Written};

use crate::expr::{BinaryOp, CompareOp, UnaryOp, Var};
use crate::index::index_type;
use crate::int::Int;

/// The name of a variable, field, function, record type or label.
pub type Name = Arc<str>;

index_type!(
    /// A program point.
    PointId
);

/// A range of bytes in the source, with the line and column of its start, counted from 1.
/// A tree that was not read from text has line 0, and what a translation adds has column 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
    /// The line of the first byte.
    pub line: u32,
    /// The column of the first byte.
    pub column: u32,
}

impl Span {
    /// The same bytes, for a statement or a variable that a translation adds on their behalf.
    /// Such a statement has no point, and such a variable is never shown.
    pub(crate) fn implied(self) -> Span {
        Span { column: 0, ..self }
    }

    pub(crate) fn is_implied(self) -> bool {
        self.column == 0 && self.line > 0
    }
}

/// One use of a name.
#[derive(Clone, Debug)]
pub struct Ident {
    /// The name.
    pub name: Name,
    /// Where it stands.
    pub span: Span,
    /// After checking, the index of the variable, field or function; for a label, of its point.
    pub(crate) id: u32,
}

/// A whole program.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tree {
    /// The record types.
    pub structs: Vec<Struct>,
    /// The functions.
    pub functions: Vec<Function>,
    /// The top-level statements.
    pub body: Block,
}

/// The definition of a record type.
#[derive(Clone, Debug, PartialEq)]
pub struct Struct {
    /// Its name.
    pub name: Ident,
    /// The type and name of each field.
    pub fields: Vec<(Type, Ident)>,
}

/// The definition of a function.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// Its name.
    pub name: Ident,
    /// What it returns.
    pub returns: Returns,
    /// Each parameter, with its type if that is written.
    pub params: Vec<(Option<Type>, Ident)>,
    /// Its statements.
    pub body: Block,
}

/// What a function returns.
#[derive(Clone, Debug, PartialEq)]
pub enum Returns {
    /// Whatever its `return` statements give.
    Inferred,
    /// Nothing.
    Void,
    /// A value of this type.
    Type(Type),
}

/// A type as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// `int`
    Int,
    /// `int a[]`
    Array,
    /// `T*`
    Record(Name),
    /// `int*`, `T**`: the address of a variable of the inner type.
    Pointer(Box<Type>),
    /// `auto`: whatever the uses of the variable need.
    Inferred,
}

/// What kind of value a variable, a field or an expression has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Sort {
    #[default]
    /// An integer.
    Int,
    /// An array of integers.
    Array,
    /// A pointer to a record or a variable.
    Pointer,
}

/// Statements that share a scope.
pub type Block = Vec<Stmt>;

/// A statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stmt {
    /// The label before it.
    pub label: Option<Ident>,
    /// Its form.
    pub kind: StmtKind,
    /// Where it stands.
    pub span: Span,
    /// After checking, the point before this statement. An unlabelled block has none, and nor do
    /// the statements in the header of a `for` and those that a translation adds.
    pub point: Option<PointId>,
    /// What it stands for, if it was translated from C.
    pub(crate) role: Option<Arc<Role>>,
}

/// The forms of statement.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum StmtKind {
    /// `skip;`, and a label that stands alone.
    Skip,
    /// `int x, y = 1;`
    Declare(Vec<Declaration>),
    /// The target is a variable, an element, a field or a dereference. `x += e` is read as
    /// `x = x + e`; `op` remains only where the target holds a call, an input or an allocation.
    Assign {
        /// What is assigned.
        target: Expr,
        /// The `+` of `+=`, and the like.
        op: Option<BinaryOp>,
        /// The right-hand side.
        value: Expr,
    },
    /// A call whose result is dropped.
    Call(Ident, Vec<Expr>),
    /// `assume(c);`
    Assume(Expr),
    /// `assert(c);`
    Assert(Expr),
    /// `print(e);`
    Print(Expr),
    /// `{ … }`
    Block(Block),
    /// `if (test) then else otherwise`
    If {
        /// The condition.
        test: Expr,
        /// What runs if it holds.
        then: Block,
        /// What runs if it does not.
        otherwise: Block,
    },
    /// `while (test) body`
    While {
        /// The condition.
        test: Expr,
        /// What is repeated.
        body: Block,
    },
    /// `do body while (test);`
    DoWhile {
        /// What is repeated.
        body: Block,
        /// The condition.
        test: Expr,
    },
    /// `init` and `step` hold only declarations, assignments and calls; a missing test is `true`.
    For {
        /// What runs once, before the first test.
        init: Block,
        /// The condition.
        test: Expr,
        /// What runs after each turn.
        step: Block,
        /// What is repeated.
        body: Block,
    },
    /// `goto label;`
    Goto(Ident),
    /// `break;`
    Break,
    /// `continue;`
    Continue,
    /// `return;` or `return e;`
    Return(Option<Expr>),
}

/// One declared name. `int a[20];` is an array whose value is `new int[20]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    /// Its type.
    pub ty: Type,
    /// The name.
    pub name: Ident,
    /// Its first value.
    pub value: Option<Expr>,
}

/// An expression, which may have effects.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expr {
    /// Its form.
    pub kind: ExprKind,
    /// Where it stands.
    pub span: Span,
    /// After checking, what kind of value this has.
    pub sort: Sort,
}

/// The forms of expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ExprKind {
    /// A literal; `-5` is one literal, not a negation.
    Int(Int),
    /// `true` or `false`
    Bool(bool),
    /// `null`
    Null,
    /// A variable.
    Var(Ident),
    /// `-a` or `~a`
    Unary(UnaryOp, Box<Expr>),
    /// `a + b`, and the other arithmetic operators.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `==` and `!=` also compare two pointers or two arrays.
    Compare(CompareOp, Box<Expr>, Box<Expr>),
    /// Here, as in any test, a pointer or an array holds when it is not `null`.
    Not(Box<Expr>),
    /// `a && b`
    And(Box<Expr>, Box<Expr>),
    /// `a || b`
    Or(Box<Expr>, Box<Expr>),
    /// `a ? b : c`
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `input()` or `input(low, high)`
    Input(Option<(Box<Expr>, Box<Expr>)>),
    /// `a[i]`
    Index(Box<Expr>, Box<Expr>),
    /// `len(a)`
    Len(Box<Expr>),
    /// `&x`
    AddressOf(Ident),
    /// `*p`
    Deref(Box<Expr>),
    /// `p->f`
    Field(Box<Expr>, Ident),
    /// `new T`
    New(Name),
    /// `new int[n]`
    NewArray(Box<Expr>),
    /// `f(a, b)`
    Call(Ident, Vec<Expr>),
}

impl Function {
    /// Whether this definition comes before a top-level statement in the text. In a tree that was
    /// not read from text, the functions follow the leading declarations.
    pub(crate) fn precedes(&self, statement: &Stmt) -> bool {
        let (own, other) = (self.name.span, statement.span);
        match own.line {
            0 => !matches!(statement.kind, StmtKind::Declare(_)),
            _ => (own.line, own.column) < (other.line, other.column),
        }
    }
}

impl Ident {
    /// A name that stands at no place in any text.
    pub fn new(name: impl Into<Name>) -> Ident {
        Ident { name: name.into(), span: Span::default(), id: 0 }
    }

    /// The variable that this name was resolved to.
    pub fn var(&self) -> Var {
        Var::new(self.id)
    }
}

impl From<StmtKind> for Stmt {
    fn from(kind: StmtKind) -> Stmt {
        Stmt { label: None, kind, span: Span::default(), point: None, role: None }
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Expr {
        Expr { kind, span: Span::default(), sort: Sort::Int }
    }
}

impl PartialEq for Ident {
    fn eq(&self, other: &Ident) -> bool {
        self.name == other.name
    }
}

impl PartialEq for Stmt {
    fn eq(&self, other: &Stmt) -> bool {
        self.label == other.label && self.kind == other.kind
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.kind == other.kind
    }
}

/// The shared and the mutable traversals, which differ only in how they borrow.
macro_rules! traversals {
    ($operands:ident, $exprs:ident, $blocks:ident $(, $mut:tt)?) => {
        impl Expr {
            /// The direct subexpressions, in the order in which they are evaluated.
            pub fn $operands(&$($mut)? self) -> impl Iterator<Item = &$($mut)? Expr> {
                use ExprKind::*;
                let (fixed, args): ([Option<&$($mut)? Expr>; 3], &$($mut)? [Expr]) =
                    match &$($mut)? self.kind {
                        Int(_) | Bool(_) | Null | Var(_) | Input(None) | AddressOf(_) | New(_) => {
                            Default::default()
                        }
                        Unary(_, a) | Not(a) | Len(a) | Deref(a) | Field(a, _) | NewArray(a) => {
                            ([Some(a), None, None], Default::default())
                        }
                        Binary(_, a, b) | Compare(_, a, b) | And(a, b) | Or(a, b) | Index(a, b)
                        | Input(Some((a, b))) => ([Some(a), Some(b), None], Default::default()),
                        Conditional(a, b, c) => ([Some(a), Some(b), Some(c)], Default::default()),
                        Call(_, args) => (Default::default(), args),
                    };
                fixed.into_iter().flatten().chain(args)
            }
        }

        impl Stmt {
            /// This statement's own expressions, without those of the statements inside it.
            pub(crate) fn $exprs(&$($mut)? self) -> smallvec::SmallVec<[&$($mut)? Expr; 2]> {
                use StmtKind::*;
                match &$($mut)? self.kind {
                    Skip | Block(_) | Goto(_) | Break | Continue | Return(None) => Default::default(),
                    Declare(names) => names.into_iter().flat_map(|d| &$($mut)? d.value).collect(),
                    Assign { target, value, .. } => [target, value].into(),
                    Call(_, args) => args.into_iter().collect(),
                    Assume(e) | Assert(e) | Print(e) | Return(Some(e)) | If { test: e, .. }
                    | While { test: e, .. } | DoWhile { test: e, .. } | For { test: e, .. } => {
                        smallvec::smallvec![e]
                    }
                }
            }

            /// The blocks directly inside this statement, in source order.
            pub fn $blocks(&$($mut)? self) -> impl Iterator<Item = &$($mut)? Block> {
                use StmtKind::*;
                let blocks = match &$($mut)? self.kind {
                    Block(body) | While { body, .. } | DoWhile { body, .. } => [Some(body), None, None],
                    If { then, otherwise, .. } => [Some(then), Some(otherwise), None],
                    For { init, step, body, .. } => [Some(init), Some(step), Some(body)],
                    _ => [None, None, None],
                };
                blocks.into_iter().flatten()
            }
        }
    };
}
traversals!(operands, exprs, blocks);
traversals!(operands_mut, exprs_mut, blocks_mut, mut);

impl Expr {
    pub(crate) fn at(span: Span, kind: ExprKind) -> Expr {
        Expr { kind, span, sort: Sort::Int }
    }

    /// It looks at no more than that many.
    pub(crate) fn has_more_nodes_than(&self, limit: usize) -> bool {
        let mut seen = 0;
        self.any(&mut |_| {
            seen += 1;
            seen > limit
        })
    }

    /// Whether it holds a call, an input or an allocation, so that evaluating it twice differs.
    pub(crate) fn has_effects(&self) -> bool {
        use ExprKind::{Call, Input, New, NewArray};
        self.any(&mut |part| matches!(part.kind, Call(..) | Input(_) | New(_) | NewArray(_)))
    }

    /// Whether `test` holds of this expression or of one inside it.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        test(self) || self.operands().any(|operand| operand.any(test))
    }
}

impl Stmt {
    /// Whether `test` holds of this statement or of one inside it.
    pub fn any(&self, test: &mut impl FnMut(&Stmt) -> bool) -> bool {
        test(self) || self.blocks().flatten().any(|inner| inner.any(test))
    }
}
