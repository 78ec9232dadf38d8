//! Reading records, functions, declarations and types.

use super::statements::Ending;
use super::{Pair, Pairs, Read, Reader, Rule, first, next, next_if};
use crate::syntax::tree::{
    Declaration, Expr, ExprKind, Function, Ident, Returns, Stmt, StmtKind, Struct, Type,
};
use crate::syntax::{Diagnostic, Span, Tree};

/// How many `*` a type may have.
const MAX_INDIRECTION: usize = 100;

/// Each is a function, which takes far more memory than its text suggests.
const MAX_ALLOCATORS: usize = 100_000;

/// `int`, `auto` or the name of a record, before any `*` or `[]`.
#[derive(Clone)]
enum Base {
    Int,
    Auto,
    Record(Ident),
}

impl<'s> Reader<'s> {
    pub(super) fn top_level(&mut self, pairs: Pairs<'s>) -> Read<Tree> {
        let mut tree = Tree::default();
        let mut ending = Ending::Closed;
        for pair in pairs {
            let before = std::mem::replace(&mut ending, Ending::Closed);
            match pair.as_rule() {
                Rule::record => tree.structs.push(self.record(pair)?),
                Rule::function => tree.functions.push(self.function(pair)?),
                Rule::statement => ending = self.statement_after(before, pair, &mut tree.body)?,
                _ => {}
            }
        }
        Ok(tree)
    }

    fn record(&mut self, pair: Pair<'s>) -> Read<Struct> {
        let mut parts = pair.into_inner();
        let (name, mut fields) = (self.ident(&next(&mut parts)), Vec::new());
        for part in parts {
            for Declaration { ty, name, value } in self.declarations(part)? {
                if let Some(value) = value {
                    let error =
                        Diagnostic::error(value.span, "a field has no initial value or size");
                    return Err(error.help("assign to the field after `new`"));
                }
                fields.push((ty, name));
            }
        }
        Ok(Struct { name, fields })
    }

    fn function(&mut self, pair: Pair<'s>) -> Read<Function> {
        let mut parts = pair.into_inner();
        let returns = match next_if(&mut parts, Rule::result).map(Pair::into_inner) {
            None => Returns::Inferred,
            Some(mut result) => {
                self.written_type(&mut result)?.map_or(Returns::Void, Returns::Type)
            }
        };
        let name = self.ident(&next(&mut parts));
        if &*name.name == "len" {
            return Err(Diagnostic::error(name.span, "`len` is built in, and cannot be defined"));
        }
        let params = next(&mut parts).into_inner().filter(|part| part.as_rule() == Rule::parameter);
        let params = params.map(|param| self.parameter(param)).collect::<Read<_>>()?;
        Ok(Function { name, returns, params, body: self.sequence(next(&mut parts))? })
    }

    /// `new int`, as a call of a hidden function that returns the address of its own variable.
    pub(super) fn allocator(&mut self, span: Span) -> Read<ExprKind> {
        if self.allocators.len() == MAX_ALLOCATORS {
            let message =
                format!("a program may have `new int` in at most {MAX_ALLOCATORS} places");
            return Err(Diagnostic::error(span, message));
        }
        let span = span.implied();
        let name = format!("new_int_{}", self.allocators.len() + 1);
        let [name, cell] = [&name, "cell"].map(|name| Ident { span, ..Ident::new(name) });
        let declaration = Declaration { ty: Type::Int, name: cell.clone(), value: None };
        let address = Expr::at(span, ExprKind::AddressOf(cell));
        let body = [StmtKind::Declare(vec![declaration]), StmtKind::Return(Some(address))];
        let body = body.map(|kind| Stmt { span, ..kind.into() }).into();
        let (returns, params) = (Returns::Inferred, Vec::new());
        self.allocators.push(Function { name: name.clone(), returns, params, body });
        Ok(ExprKind::Call(name, Vec::new()))
    }

    fn parameter(&mut self, pair: Pair<'s>) -> Read<(Option<Type>, Ident)> {
        let mut parts = pair.into_inner();
        let ty = self.written_type(&mut parts)?;
        let name = self.ident(&next(&mut parts));
        match (ty, parts.next()) {
            (Some(ty), Some(_brackets)) => Ok((Some(array_of(&ty, name.span)?), name)),
            (ty, _) => Ok((ty, name)),
        }
    }

    pub(super) fn declarations(&mut self, pair: Pair<'s>) -> Read<Vec<Declaration>> {
        let (mut parts, mut declarations) = (pair.into_inner(), Vec::new());
        let mut base = Base::Int;
        while parts.peek().is_some() {
            let fresh = self.base(&mut parts);
            let continues = fresh.is_none();
            base = fresh.unwrap_or(base);
            declarations.push(self.declarator(&base, continues, next(&mut parts))?);
        }
        Ok(declarations)
    }

    fn declarator(&mut self, base: &Base, continues: bool, pair: Pair<'s>) -> Read<Declaration> {
        let mut parts = pair.into_inner();
        let starless = parts.peek().is_some_and(|part| part.as_rule() == Rule::name);
        let mut ty = match base {
            // In `T* p, q` the second name can only mean a pointer too.
            Base::Record(record) if continues && starless => Type::Record(record.name.clone()),
            _ => self.suffixed(base, &mut parts)?,
        };
        let name = self.ident(&next(&mut parts));
        let mut value = None;
        if next_if(&mut parts, Rule::brackets).is_some() {
            ty = array_of(&ty, name.span)?;
        } else if let Some(size) = next_if(&mut parts, Rule::index) {
            ty = array_of(&ty, name.span)?;
            let span = name.span.to(self.span(&size));
            value = Some(Expr::at(span, ExprKind::NewArray(self.value(first(size))?.into())));
        }
        if let Some(becomes) = parts.next() {
            if value.is_some() {
                let message = "an array with a size cannot also be given a value";
                return Err(Diagnostic::error(self.span(&becomes), message));
            }
            value = Some(self.value(next(&mut parts))?);
        }
        Ok(Declaration { ty, name, value })
    }

    fn written_type(&mut self, parts: &mut Pairs<'s>) -> Read<Option<Type>> {
        self.base(parts).map(|base| self.suffixed(&base, parts)).transpose()
    }

    fn base(&mut self, parts: &mut Pairs<'s>) -> Option<Base> {
        let int = next_if(parts, Rule::int).map(|_| Base::Int);
        int.or_else(|| {
            let name = next_if(parts, Rule::record_name)?;
            // `auto* p` points to a record of that name.
            let is_auto = name.as_str() == "auto"
                && !self.scanner.text[name.as_span().end()..].trim_start().starts_with('*');
            Some(if is_auto { Base::Auto } else { Base::Record(self.ident(&name)) })
        })
    }

    /// The base type with the `*` and `[]` that follow it.
    fn suffixed(&mut self, base: &Base, parts: &mut Pairs<'s>) -> Read<Type> {
        let mut ty = match base {
            Base::Int => Type::Int,
            Base::Auto => Type::Inferred,
            Base::Record(record) if next_if(parts, Rule::star).is_some() => {
                Type::Record(record.name.clone())
            }
            Base::Record(Ident { name, span, .. }) => {
                let error =
                    Diagnostic::error(*span, format!("`{name}` is not a type or a keyword"));
                let help = "the types are `int`, `int[]`, and pointers such as `int*` and `T*`";
                let keywords = [
                    "int", "input", "assume", "assert", "print", "return", "goto", "while", "void",
                ];
                return Err(error.help(help).suggest(name, keywords));
            }
        };
        for count in 0.. {
            let Some(suffix) =
                next_if(parts, Rule::star).or_else(|| next_if(parts, Rule::brackets))
            else {
                break;
            };
            let span = self.span(&suffix);
            ty = match suffix.as_rule() {
                Rule::brackets => array_of(&ty, span)?,
                _ if count < MAX_INDIRECTION => Type::Pointer(ty.into()),
                _ => {
                    return Err(Diagnostic::error(
                        span,
                        format!("a type has at most {MAX_INDIRECTION} `*`"),
                    ));
                }
            };
        }
        Ok(ty)
    }
}

fn array_of(element: &Type, span: Span) -> Read<Type> {
    match element {
        Type::Int => Ok(Type::Array),
        _ => Err(Diagnostic::error(span, "an array can hold only integers")),
    }
}
