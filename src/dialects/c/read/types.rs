//! C's types.

use std::rc::Rc;

use lang_c::ast;

use super::numbers::{IntType, Number, literal, product};
use crate::syntax::Name;
use crate::syntax::tree::Expr;

pub type Node<T> = lang_c::span::Node<T>;

#[derive(Clone, Debug)]
pub enum CType {
    Void,
    Int(IntType),
    Pointer(Pointer),
    /// With its length, if that is written.
    Array(Rc<CType>, Option<Rc<Number>>),
    Struct(StructId),
    Function(Rc<Signature>),
    /// It may be declared, but is refused by this name when something of the type is used. With its
    /// size in bytes, if that is known.
    Unsupported(&'static str, Option<u32>),
}

#[derive(Clone, Debug)]
pub struct Pointer {
    pub to: Rc<CType>,
    pub class: Class,
}

/// Stands for one source of pointers: a `*` in a declaration, or the address of a variable, a
/// member, a string or an allocation. It goes by its place in the text, which every pass agrees on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class {
    pub instance: InstanceId,
    pub offset: usize,
}

/// One translation of a function; some are translated once for each call. File scope is 0.
pub type InstanceId = u32;

/// A `struct`, by the place in the text at which it is first mentioned.
pub type StructId = usize;

#[derive(Debug)]
pub struct Struct {
    pub name: Option<Name>,
    pub members: Vec<Member>,
    /// In bytes. A member of a type that is not supported may leave it unknown.
    pub size: Option<u64>,
    pub alignment: u64,
    /// The number of its members, and of those of the `struct`s among them.
    pub member_count: usize,
}

#[derive(Clone, Debug)]
pub struct Member {
    /// A `struct` within a `struct` need not have one.
    pub name: Option<String>,
    pub ty: CType,
    pub class: Class,
    pub offset: u64,
}

#[derive(Debug)]
pub struct Signature {
    pub result: CType,
    pub params: Vec<Parameter>,
    pub is_variadic: bool,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Option<Node<ast::Identifier>>,
    pub ty: CType,
    /// Kept for a pointer to an array, whose length may depend on earlier parameters.
    pub declaration: Option<ast::ParameterDeclaration>,
}

impl CType {
    /// What is left when every dimension of an array is taken off.
    pub fn element(&self) -> &CType {
        if let CType::Array(inner, _) = self { inner.element() } else { self }
    }

    /// How many of those elements it has; `None` if a length is not known.
    pub fn element_count(&self) -> Option<Expr> {
        let CType::Array(inner, length) = self else { return Some(literal(1)) };
        Some(product(length.as_ref()?.expr.clone(), inner.element_count()?))
    }

    /// The number of `*`s and dimensions in it.
    pub fn depth(&self) -> usize {
        match self {
            CType::Pointer(Pointer { to: inner, .. }) | CType::Array(inner, _) => 1 + inner.depth(),
            _ => 0,
        }
    }

    pub fn is_void_pointer(&self) -> bool {
        matches!(self, CType::Pointer(pointer) if matches!(*pointer.to, CType::Void))
    }

    /// Why no variable can have this type, if none can.
    pub fn refusal(&self) -> Option<&'static str> {
        match self.element() {
            CType::Void => Some("a value of type `void`"),
            CType::Function(_) => Some("a function pointer"),
            CType::Unsupported(what, _) => Some(what),
            _ => None,
        }
    }
}

impl Pointer {
    pub fn new(to: &CType, class: Class) -> Pointer {
        Pointer { to: to.clone().into(), class }
    }
}
