//! C's types, from specifiers and declarators.

use std::rc::Rc;

use lang_c::ast::{
    self, DeclarationSpecifier, DeclaratorKind, DerivedDeclarator, Expression, TypeSpecifier,
    UnaryOperator,
};

use super::expressions::{Operator, operator};
use super::names::Symbol;
use super::numbers::{IntType, Number};
use super::translator::{Translated, Translator};
use super::types::{CType, Class, Node, Parameter, Pointer, Signature};
use crate::int::Int;

/// The most `*`s and dimensions that one type may have.
const MAX_DEPTH: usize = 100;

/// The attributes that change what a program does. All others are ignored.
const MEANINGFUL: [&str; 9] = [
    "alias",
    "cleanup",
    "constructor",
    "destructor",
    "ifunc",
    "mode",
    "packed",
    "vector_size",
    "weakref",
];

/// How the length of an array is read when it is not a constant.
#[derive(Clone, Copy, PartialEq)]
pub enum Lengths {
    Evaluated,
    /// As in a prototype, or a member.
    Ignored,
}

pub fn declared_name(declarator: &ast::Declarator) -> Option<&Node<ast::Identifier>> {
    match &declarator.kind.node {
        DeclaratorKind::Abstract => None,
        DeclaratorKind::Identifier(name) => Some(name),
        DeclaratorKind::Declarator(inner) => declared_name(&inner.node),
    }
}

/// Whether leaving an expression unevaluated certainly changes nothing.
pub fn is_plain_arithmetic(expression: &Expression) -> bool {
    use UnaryOperator::{Complement, Indirection, Minus, Plus};
    match expression {
        Expression::Identifier(_) | Expression::Constant(_) => true,
        Expression::SizeOfTy(_) | Expression::SizeOfVal(_) => true,
        Expression::Cast(it) => is_plain_arithmetic(&it.node.expression.node),
        Expression::UnaryOperator(it) => {
            matches!(it.node.operator.node, Plus | Minus | Complement | Indirection)
                && is_plain_arithmetic(&it.node.operand.node)
        }
        Expression::BinaryOperator(it) => {
            !matches!(operator(&it.node.operator.node), Operator::Assign(_))
                && [&it.node.lhs, &it.node.rhs].iter().all(|side| is_plain_arithmetic(&side.node))
        }
        Expression::Conditional(it) => {
            let parts = [&it.node.condition, &it.node.then_expression, &it.node.else_expression];
            parts.iter().all(|part| is_plain_arithmetic(&part.node))
        }
        _ => false,
    }
}

impl Translator<'_> {
    pub fn specified(&mut self, specifiers: &[Node<DeclarationSpecifier>]) -> Translated<CType> {
        let mut words = Vec::new();
        for specifier in specifiers {
            match &specifier.node {
                DeclarationSpecifier::TypeSpecifier(word) => words.push(&word.node),
                DeclarationSpecifier::Extension(extensions) => self.attributes(extensions)?,
                _ => {}
            }
        }
        self.type_of_words(&words)
    }

    pub fn qualified(&mut self, specifiers: &[Node<ast::SpecifierQualifier>]) -> Translated<CType> {
        let mut words = Vec::new();
        for specifier in specifiers {
            match &specifier.node {
                ast::SpecifierQualifier::TypeSpecifier(word) => words.push(&word.node),
                ast::SpecifierQualifier::Extension(extensions) => self.attributes(extensions)?,
                ast::SpecifierQualifier::TypeQualifier(_) => {}
            }
        }
        self.type_of_words(&words)
    }

    pub fn type_name(&mut self, name: &ast::TypeName) -> Translated<CType> {
        let base = self.qualified(&name.specifiers)?;
        let mut declarator = name.declarator.iter();
        declarator.try_fold(base, |base, it| self.declared(base, &it.node, Lengths::Evaluated))
    }

    fn attributes(&self, extensions: &[Node<ast::Extension>]) -> Translated {
        extensions.iter().try_for_each(|extension| match &extension.node {
            ast::Extension::Attribute(it)
                if MEANINGFUL.contains(&it.name.node.trim_matches('_')) =>
            {
                Err(self.unsupported(&format!("the attribute `{}`", it.name.node)))
            }
            _ => Ok(()),
        })
    }

    fn type_of_words(&mut self, words: &[&TypeSpecifier]) -> Translated<CType> {
        use TypeSpecifier::*;
        let (mut ty, mut longs) = (IntType::INT, 0);
        for word in words {
            match word {
                Int | Signed => {}
                Unsigned => ty.signed = false,
                Char => ty.bits = 8,
                Short => ty.bits = 16,
                Long => {
                    longs += 1;
                    ty.bits = if longs == 1 { self.long.bits } else { 64 };
                }
                Bool => ty = IntType::BOOL,
                Void => return Ok(CType::Void),
                Float => return Ok(CType::Unsupported("floating point (`float`)", Some(4))),
                Double => {
                    let size = (words.len() == 1).then_some(8);
                    return Ok(CType::Unsupported("floating point (`double`)", size));
                }
                TS18661Float(it)
                    if it.format == ast::TS18661FloatFormat::BinaryExtended && it.width == 128 =>
                {
                    return Ok(CType::Unsupported("`__int128`", None));
                }
                Complex | TS18661Float(_) => return Ok(CType::Unsupported("floating point", None)),
                Atomic(_) => return Ok(CType::Unsupported("an `_Atomic` type", None)),
                Struct(it) => return self.struct_type(it),
                Enum(enumeration) => return self.enumeration(&enumeration.node),
                TypedefName(name) => return self.named_type(&name.node.name),
                TypeOf(operand) => {
                    return match &operand.node {
                        ast::TypeOf::Expression(operand) => self.type_of(operand),
                        ast::TypeOf::Type(name) => self.type_name(&name.node),
                    };
                }
            }
        }
        Ok(CType::Int(ty))
    }

    fn named_type(&self, name: &str) -> Translated<CType> {
        match self.names.get(name) {
            Some(Symbol::Type(ty)) => Ok(ty.clone()),
            Some(Symbol::Refused(error)) => Err(error.clone()),
            _ => Ok(CType::Unsupported("a type that is not defined here", None)),
        }
    }

    /// As in GCC, the constants are `int`, and the type is unsigned unless one is negative.
    fn enumeration(&mut self, enumeration: &ast::EnumType) -> Translated<CType> {
        let tag = enumeration.identifier.as_ref().map(|tag| format!("enum {}", tag.node.name));
        if enumeration.enumerators.is_empty() {
            return self.named_type(&tag.unwrap_or_default());
        }
        let (mut next, mut ty) = (Int::ZERO, IntType::unsigned(IntType::INT.bits));
        for ast::Enumerator { identifier, expression, .. } in
            enumeration.enumerators.iter().map(|it| &it.node)
        {
            let value = expression.as_ref().map_or(Ok(next), |written| self.constant(written))?;
            if !IntType::INT.holds(&value) {
                return Err(self
                    .at(identifier, |this| this.unsupported("an `enum` constant outside `int`")));
            }
            (next, ty.signed) = (&value + Int::ONE, ty.signed || value.is_negative());
            self.names.bind(
                &identifier.node.name,
                Symbol::Constant(Number::constant(value, IntType::INT)),
            );
        }
        tag.into_iter().for_each(|tag| self.names.bind(tag, Symbol::Type(CType::Int(ty))));
        Ok(CType::Int(ty))
    }

    /// The type that a declarator makes of `ty`.
    pub fn declared(
        &mut self,
        mut ty: CType,
        declarator: &ast::Declarator,
        lengths: Lengths,
    ) -> Translated<CType> {
        self.attributes(&declarator.extensions)?;
        // Stars bind from the left, then brackets from the right, then what is in parentheses.
        let is_star =
            |part: &&Node<DerivedDeclarator>| matches!(part.node, DerivedDeclarator::Pointer(_));
        let (stars, brackets): (Vec<_>, Vec<_>) = declarator.derived.iter().partition(is_star);
        for part in stars.into_iter().chain(brackets.into_iter().rev()) {
            ty = match &part.node {
                _ if ty.depth() >= MAX_DEPTH => CType::Unsupported("so deep a type", None),
                DerivedDeclarator::Pointer(_) | DerivedDeclarator::Block(_) => {
                    self.pointer_to(ty, self.class_at(part.span.start))
                }
                DerivedDeclarator::Array(array) => CType::Array(
                    ty.into(),
                    self.array_length(&array.node.size, lengths)?.map(Rc::new),
                ),
                DerivedDeclarator::Function(function) => {
                    let params =
                        self.in_scope(|this| this.parameters(&function.node.parameters))?;
                    let is_variadic = function.node.ellipsis == ast::Ellipsis::Some;
                    CType::Function(Signature { result: ty, params, is_variadic }.into())
                }
                DerivedDeclarator::KRFunction(names) => {
                    let params = names.iter().map(|name| Parameter {
                        name: Some(name.clone()),
                        ty: CType::Int(IntType::INT),
                        declaration: None,
                    });
                    let params = params.collect();
                    CType::Function(Signature { result: ty, params, is_variadic: false }.into())
                }
            };
        }
        match &declarator.kind.node {
            DeclaratorKind::Declarator(inner) => self.declared(ty, &inner.node, lengths),
            _ => Ok(ty),
        }
    }

    fn pointer_to(&self, to: CType, class: Class) -> CType {
        match to.refusal() {
            Some(what) if !matches!(to, CType::Void) => {
                CType::Unsupported(what, Some(self.long.bytes()))
            }
            _ => CType::Pointer(Pointer { to: to.into(), class }),
        }
    }

    fn array_length(
        &mut self,
        size: &ast::ArraySize,
        lengths: Lengths,
    ) -> Translated<Option<Number>> {
        let (ast::ArraySize::VariableExpression(length) | ast::ArraySize::StaticExpression(length)) =
            size
        else {
            return Ok(None);
        };
        let is_plain = is_plain_arithmetic(&length.node);
        match lengths {
            _ if is_plain && let Ok(value) = self.constant(length) => {
                Ok(Some(Number::constant(value, IntType::signed(64))))
            }
            Lengths::Evaluated => Ok(Some(self.number(length)?.exact())),
            Lengths::Ignored if is_plain => Ok(None),
            Lengths::Ignored => {
                Err(self.unsupported("a call or an assignment in a parameter's length"))
            }
        }
    }

    fn parameters(
        &mut self,
        all: &[Node<ast::ParameterDeclaration>],
    ) -> Translated<Vec<Parameter>> {
        let mut params = Vec::new();
        for param in all {
            let ty = self.parameter_type(&param.node, Lengths::Ignored)?;
            let name = param.node.declarator.as_ref().and_then(|it| declared_name(&it.node));
            if let Some(name) = name {
                self.names
                    .bind(&name.node.name, Symbol::Refused(self.error("this is no constant")));
            }
            let has_rows = matches!(&ty, CType::Pointer(it) if matches!(*it.to, CType::Array(..)));
            if !matches!(ty, CType::Void) {
                let declaration = has_rows.then(|| param.node.clone());
                params.push(Parameter { name: name.cloned(), ty, declaration });
            }
        }
        Ok(params)
    }

    pub fn parameter_type(
        &mut self,
        param: &ast::ParameterDeclaration,
        lengths: Lengths,
    ) -> Translated<CType> {
        self.attributes(&param.extensions)?;
        let base = self.specified(&param.specifiers)?;
        let Some(declarator) = &param.declarator else { return Ok(base) };
        Ok(match self.declared(base, &declarator.node, lengths)? {
            CType::Array(inner, _) => {
                self.pointer_to((*inner).clone(), self.class_at(declarator.span.end))
            }
            other => other,
        })
    }
}
