//! Definitions of `struct`s, and the sizes of types, which are those of GCC on x86.

use lang_c::ast::{self, Expression, StructDeclaration};

use super::declarators::{Lengths, declared_name};
use super::names::Symbol;
use super::numbers::{IntType, Number};
use super::places::is_place;
use super::translator::{Translated, Translator, is_unsupported};
use super::types::{CType, Class, Member, Node, Struct};
use super::values::Location;
use crate::expr::BinaryOp;
use crate::syntax::tree::ExprKind;

/// Each member becomes a variable or a field, and nesting can double their number at every level.
const MAX_MEMBERS: usize = 1000;

impl Translator<'_> {
    pub fn struct_type(&mut self, node: &Node<ast::StructType>) -> Translated<CType> {
        let ast::StructType { kind, identifier, declarations } = &node.node;
        let name = identifier.as_ref().map(|tag| tag.node.name.as_str());
        let tag = format!("struct {}", name.unwrap_or_default());
        let known = match declarations {
            Some(_) => self.names.in_this_scope(&tag).filter(|_| name.is_some()),
            None => self.names.get(&tag),
        };
        let id = match known {
            _ if kind.node == ast::StructKind::Union => {
                return Ok(CType::Unsupported("a `union`", None));
            }
            Some(Symbol::Type(CType::Struct(id))) => *id,
            Some(Symbol::Refused(error)) => return Err(error.clone()),
            _ => node.span.start,
        };
        self.names.bind(tag.clone(), Symbol::Type(CType::Struct(id)));
        if let (Some(all), false) = (declarations, self.structs.contains_key(&id)) {
            // The members of a `struct` are the same wherever it is used.
            match self.with(|this| &mut this.instance, 0, |this| this.members(all)) {
                Ok(members) => {
                    let structure =
                        Struct { name: name.map(Into::into), ..self.laid_out(members)? };
                    self.structs.insert(id, structure.into());
                }
                Err(error) => {
                    self.names.bind(tag, Symbol::Refused(error.clone()));
                    return Err(error);
                }
            }
        }
        Ok(CType::Struct(id))
    }

    fn members(&mut self, all: &[Node<StructDeclaration>]) -> Translated<Vec<Member>> {
        let mut members = Vec::new();
        let mut add = |name: Option<String>, ty, offset| {
            members.push(Member { name, ty, class: Class { instance: 0, offset }, offset: 0 });
        };
        for declaration in all {
            let StructDeclaration::Field(field) = &declaration.node else { continue };
            let base = self.at(field, |this| this.qualified(&field.node.specifiers));
            if field.node.declarators.is_empty() {
                add(None, base.clone()?, field.span.start);
            }
            for item in &field.node.declarators {
                let declarator = item.node.declarator.as_ref().map(|it| &it.node);
                let name = declarator.and_then(declared_name);
                let ty = self.at(item, |this| this.member_type(base.clone(), &item.node))?;
                add(
                    name.map(|it| it.node.name.clone()),
                    ty,
                    name.map_or(item.span.start, |it| it.span.start),
                );
            }
        }
        Ok(members)
    }

    fn member_type(
        &mut self,
        base: Translated<CType>,
        item: &ast::StructDeclarator,
    ) -> Translated<CType> {
        let (Some(declarator), None) = (&item.declarator, &item.bit_width) else {
            return Ok(CType::Unsupported("a bit-field", None));
        };
        match base.and_then(|base| self.declared(base, &declarator.node, Lengths::Ignored)) {
            Ok(ty) if ty.element_count().is_none() => {
                Ok(CType::Unsupported("a member array without a constant length", None))
            }
            Ok(ty) if matches!(ty.element(), CType::Struct(_)) => self.supported(&ty).and(Ok(ty)),
            Err(error) if is_unsupported(&error) => {
                Ok(CType::Unsupported("this member's type", None))
            }
            other => other,
        }
    }

    /// Each member starts at a multiple of its alignment, and so does the end of the whole.
    fn laid_out(&mut self, mut members: Vec<Member>) -> Translated<Struct> {
        let (mut end, mut alignment, mut member_count) = (Some(0u64), 1, members.len());
        for member in &mut members {
            let (size, own) = (self.fixed_size(&member.ty).ok(), self.alignment(&member.ty));
            end = end.and_then(|end| end.checked_next_multiple_of(own));
            (member.offset, alignment) = (end.unwrap_or_default(), alignment.max(own));
            end = end.zip(size).and_then(|(end, size)| end.checked_add(size));
            if let CType::Struct(id) = member.ty.element() {
                member_count += self.structure(*id)?.member_count;
            }
        }
        if member_count > MAX_MEMBERS {
            return Err(self.unsupported(&format!("a `struct` of more than {MAX_MEMBERS} members")));
        }
        let size = end.and_then(|end| end.checked_next_multiple_of(alignment));
        let size = size.filter(|_| !self.source.packs_structs);
        Ok(Struct { name: None, members, size, alignment, member_count })
    }

    /// The indices that lead to a member: more than one if it lies in a `struct` without a name.
    pub fn member_path(&self, ty: &CType, name: &str) -> Translated<Vec<usize>> {
        self.supported(ty)?;
        let CType::Struct(id) = ty else { return Err(self.error("this is not a `struct`")) };
        let (structure, mut missing) = (self.structure(*id)?, None);
        for (index, member) in structure.members.iter().enumerate() {
            match &member.name {
                Some(own) if own == name => return Ok(vec![index]),
                Some(_) => {}
                None => match self.member_path(&member.ty, name) {
                    Ok(path) => return Ok([vec![index], path].concat()),
                    Err(error) => missing = missing.or(Some(error).filter(is_unsupported)),
                },
            }
        }
        let names = structure.members.iter().filter_map(|member| member.name.as_deref());
        Err(missing.unwrap_or_else(|| {
            self.error(format!("this `struct` has no member `{name}`")).suggest(name, names)
        }))
    }

    pub fn offset_of(&mut self, it: &ast::OffsetOfExpression) -> Translated<Number> {
        let (mut ty, mut offset) = (self.type_name(&it.type_name.node)?, 0);
        self.fixed_size(&ty)?;
        if !it.designator.node.members.is_empty() {
            return Err(self.unsupported("`offsetof` of a part of a member"));
        }
        for index in self.member_path(&ty, &it.designator.node.base.node.name)? {
            let CType::Struct(id) = ty else { break };
            let member = &self.structure(id)?.members[index];
            (ty, offset) = (member.ty.clone(), offset + member.offset);
        }
        Ok(Number::constant(offset, self.size_type()))
    }

    pub fn alignment(&self, ty: &CType) -> u64 {
        let most = u64::from(self.long.bytes());
        match ty.element() {
            CType::Struct(id) => self.structs.get(id).map_or(1, |it| it.alignment),
            scalar => self.fixed_size(scalar).map_or(most, |size| size.min(most)),
        }
    }

    /// The size of a type in which every length is a constant.
    pub fn fixed_size(&self, ty: &CType) -> Translated<u64> {
        let size = match ty {
            CType::Void | CType::Function(_) => Some(1),
            CType::Int(ty) => Some(ty.bytes().into()),
            CType::Pointer(_) => Some(self.long.bytes().into()),
            CType::Struct(id) => self.structure(*id)?.size,
            CType::Unsupported(what, size) => {
                Some(size.ok_or_else(|| self.unsupported(what))?.into())
            }
            CType::Array(inner, length) => {
                let length = length.as_ref().and_then(|it| it.as_constant()?.to_i64());
                let length = length.and_then(|length| u64::try_from(length).ok());
                self.fixed_size(inner).map(|each| each.checked_mul(length?))?
            }
        };
        size.ok_or_else(|| {
            self.unsupported("the size of a packed, open-ended or partly unread type")
        })
    }

    pub fn size_of(&mut self, ty: &CType) -> Translated<Number> {
        match ty {
            CType::Array(inner, Some(length)) => {
                let length = Number::clone(length).cast(self.size_type());
                Ok(length.combine(BinaryOp::Mul, self.size_of(inner)?, self.here))
            }
            _ => Ok(Number::constant(self.fixed_size(ty)?, self.size_type())),
        }
    }

    /// The type of an expression that is not evaluated; an array stays an array.
    pub fn type_of(&mut self, node: &Node<Expression>) -> Translated<CType> {
        let (start, warnings) = (self.findings.accesses.end(), self.findings.warnings.len());
        let typed = |this: &mut Self| this.apart(|this| this.unevaluated_type(node));
        let ty = self.with(|this| &mut this.wants_constant, false, typed);
        self.findings.accesses.truncate(start);
        self.findings.warnings.truncate(warnings);
        Ok(ty?.1)
    }

    fn unevaluated_type(&mut self, node: &Node<Expression>) -> Translated<CType> {
        let is_constant = |name: &str| matches!(self.names.get(name), Some(Symbol::Constant(_)));
        match &node.node {
            Expression::Identifier(name) if is_constant(&name.node.name) => {
                Ok(CType::Int(IntType::INT))
            }
            other if is_place(other) => {
                let place = self.place(node)?;
                Ok(match (place.ty, &place.at) {
                    // The variables in the length may have changed since the array was made.
                    (CType::Array(inner, Some(length)), Location::Object { base, .. })
                        if length.as_constant().is_none()
                            && !place.is_row
                            && matches!(*inner, CType::Int(_)) =>
                    {
                        let expr = self.expr(ExprKind::Len(base.clone().into()));
                        CType::Array(inner, Some(Number { expr, ..Number::clone(&length) }.into()))
                    }
                    (ty, _) => ty,
                })
            }
            _ => Ok(self.value(node)?.ty()),
        }
    }
}
