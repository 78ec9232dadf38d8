//! What the writer of C remembers as it goes.

use super::names::Names;
use crate::syntax::{Diagnostic, FunctionId, Program, Sort};

pub type Written<T = ()> = Result<T, Diagnostic>;

pub struct Writer<'p> {
    pub program: &'p Program,
    pub names: Names,
    /// What an integer is before it is assigned.
    pub initial: &'static str,
    pub is_plain: bool,
    pub function: Option<FunctionId>,
    /// The declarations that the current function's expressions have asked for.
    pub temporaries: Vec<String>,
    pub depth: usize,
    pub out: String,
}

pub fn declaration(sort: Sort, name: &str) -> String {
    match sort {
        Sort::Int => format!("long long {name}"),
        Sort::Array => format!("array_t *{name}"),
        Sort::Pointer => format!("void *{name}"),
    }
}
