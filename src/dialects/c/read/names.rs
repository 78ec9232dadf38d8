//! What C's names stand for, and the names that they get in the translation.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::numbers::{IntType, Number};
use super::respell::unescaped;
use super::types::{CType, Class, Signature};
use crate::syntax::tree::Type;
use crate::syntax::{self, Diagnostic, Name};

#[derive(Clone)]
pub enum Symbol {
    /// By its index among the [`CVariable`]s.
    Variable(usize),
    Constant(Number),
    Type(CType),
    Function(Rc<Signature>),
    /// Its declaration could not be read, which matters only if it is used.
    Refused(Diagnostic),
}

/// A variable of the C program.
#[derive(Clone)]
pub struct CVariable {
    pub name: Name,
    pub ty: CType,
    /// The class of its address.
    pub class: Class,
    /// The [`Variable`]s that hold it.
    pub parts: Vec<usize>,
    /// The one that holds the record of its life, if a pointer may outlive it.
    pub life: Option<usize>,
    /// The depth of its block; `None` if it lives throughout the run.
    pub scope: Option<usize>,
    /// False while it is only declared `extern`.
    pub is_defined: bool,
    /// Its value, if it is `const` and that is known.
    pub constant: Option<Number>,
}

/// A variable of the translation. In the tree, each use of one holds its index.
pub struct Variable {
    pub name: Name,
    pub ty: Type,
    pub holds: Holds,
    /// Whether a call could change it.
    pub is_shared: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Temporary,
    /// An integer of the C program.
    Integer(IntType),
    /// A part of a pointer of the C program.
    PointerPart,
    /// The object in which something of the C program is kept.
    Storage,
    Life,
}

pub type Scope = FxHashMap<String, Symbol>;

pub struct Names<'a> {
    /// File scope first. A tag is entered as `enum TAG` or `struct TAG`.
    pub scopes: Vec<Scope>,
    /// Every word of the text, which new names must avoid.
    words: &'a FxHashSet<&'a str>,
    made: FxHashSet<Name>,
    /// How many new names each stem has had.
    counts: FxHashMap<String, usize>,
    spellings: FxHashMap<String, Name>,
}

impl<'a> Names<'a> {
    pub fn new(words: &'a FxHashSet<&'a str>) -> Names<'a> {
        let (made, counts, spellings) = Default::default();
        Names { scopes: vec![Scope::default()], words, made, counts, spellings }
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
            let name = Name::from(format!("{stem}_{count}"));
            if !self.words.contains(&*name) && self.made.insert(name.clone()) {
                return name;
            }
        }
    }

    /// A name of the program, unless the language reserves it. A path such as `p.x` becomes `p_x`,
    /// and one that starts with `.` is a name of the translation's own; neither is one in the text.
    pub fn spelling(&mut self, path: &str) -> Name {
        if let Some(known) = self.spellings.get(path) {
            return known.clone();
        }
        let stem = path.trim_start_matches('.').replace('.', "_");
        let name = Name::from(unescaped(&stem));
        let is_free = syntax::is_name(&name)
            && !matches!(&*name, "exit" | "len")
            && (stem == path || !self.words.contains(&*stem) && self.made.insert(name.clone()));
        let spelling = if is_free { name } else { self.fresh(&stem) };
        self.spellings.entry(path.to_owned()).or_insert(spelling).clone()
    }

    /// No local hides another variable, so that code can be moved into a block.
    pub fn local_spelling(&mut self, name: &str) -> Name {
        if self.get(name).is_some() { self.fresh(name) } else { self.spelling(name) }
    }
}
