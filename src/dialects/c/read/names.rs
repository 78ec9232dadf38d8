//! What C's names stand for, and the names that they get in the translation.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexical::tokens;
use super::pointers::Class;
use super::respell::unescaped;
use super::{CType, Number, Signature, Translator};
use crate::syntax::tree::{Expr, ExprKind, Ident, Type};
use crate::syntax::{self, Diagnostic, Name};

#[derive(Clone)]
pub enum Symbol {
    Variable(usize),
    Constant(Number),
    Type(CType),
    Function(Rc<Signature>),
    /// Its declaration could not be read, which matters only if it is used.
    Refused(Diagnostic),
}

pub struct Variable {
    pub name: Name,
    pub ty: CType,
    /// The class of its address; a temporary has none.
    pub class: Option<Class>,
    /// Whether it is an integer that is kept in an array of one cell.
    pub is_boxed: bool,
    pub is_global: bool,
    /// False while it is only declared `extern`.
    pub is_defined: bool,
}

pub struct Names<'a> {
    /// File scope first. The tag of an enumeration is entered as `enum TAG`.
    scopes: Vec<FxHashMap<String, Symbol>>,
    /// Every word of the text, which new names must avoid.
    words: FxHashSet<&'a str>,
    /// How many new names each stem has had.
    counts: FxHashMap<String, usize>,
    respelled: FxHashMap<String, Name>,
}

impl<'a> Names<'a> {
    pub fn new(text: &'a str) -> Names<'a> {
        let words = tokens(text).map(|(_, word)| word).collect();
        let (counts, respelled) = Default::default();
        Names { scopes: vec![FxHashMap::default()], words, counts, respelled }
    }

    pub fn get(&self, name: &str) -> Option<&Symbol> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    pub fn at_file_scope(&self, name: &str) -> Option<&Symbol> {
        self.scopes[0].get(name)
    }

    pub fn in_this_scope(&self, name: &str) -> Option<&Symbol> {
        self.scopes.last()?.get(name)
    }

    pub fn bind(&mut self, name: impl Into<String>, symbol: Symbol) {
        let innermost = self.scopes.len() - 1;
        self.scopes[innermost].insert(name.into(), symbol);
    }

    pub fn fresh(&mut self, stem: &str) -> Name {
        let count = self.counts.entry(stem.to_owned()).or_default();
        loop {
            *count += 1;
            let name = format!("{stem}_{count}");
            if !self.words.contains(name.as_str()) {
                return name.into();
            }
        }
    }

    /// The name itself, unless the language reserves it.
    pub fn spelling(&mut self, name: &str) -> Name {
        if let Some(known) = self.respelled.get(name) {
            return known.clone();
        }
        let written = unescaped(name);
        let is_free = syntax::is_name(&written) && !matches!(name, "exit" | "len");
        let spelling = if is_free { written.into() } else { self.fresh(name) };
        self.respelled.entry(name.to_owned()).or_insert(spelling).clone()
    }

    /// No local hides another variable, so that code can be moved into a block.
    pub fn local_spelling(&mut self, name: &str) -> Name {
        if self.get(name).is_some() { self.fresh(name) } else { self.spelling(name) }
    }
}

impl Translator<'_> {
    pub(super) fn in_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.names.scopes.push(FxHashMap::default());
        let result = work(self);
        self.names.scopes.pop();
        result
    }

    pub(super) fn add_variable(&mut self, name: Name, ty: CType, class: Option<Class>) -> usize {
        let is_boxed =
            matches!(ty, CType::Int(_)) && class.is_some_and(|class| self.pointers.is_array(class));
        self.variables.push(Variable {
            name,
            ty,
            class,
            is_boxed,
            is_global: false,
            is_defined: true,
        });
        self.variables.len() - 1
    }

    pub(super) fn ident(&self, id: usize) -> Ident {
        Ident { name: self.variables[id].name.clone(), span: self.here, id: id as u32 }
    }

    pub(super) fn variable(&self, id: usize) -> Expr {
        self.expr(ExprKind::Var(self.ident(id)))
    }

    pub(super) fn storage_type(&self, id: usize) -> Type {
        if self.variables[id].is_boxed {
            Type::Array
        } else {
            self.translated_type(&self.variables[id].ty)
        }
    }

    pub(super) fn translated_type(&self, ty: &CType) -> Type {
        match ty {
            CType::Array(..) => Type::Array,
            CType::Pointer(pointer) if self.pointers.is_array(pointer.class) => Type::Array,
            CType::Pointer(pointer) => Type::Pointer(self.translated_type(&pointer.to).into()),
            _ => Type::Int,
        }
    }
}
