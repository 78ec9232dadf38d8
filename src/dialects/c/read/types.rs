//! C's types, from specifiers and declarators.

use std::rc::Rc;

use lang_c::ast::{
    self, DeclarationSpecifier, DeclaratorKind, DerivedDeclarator, Expression, TypeSpecifier,
    UnaryOperator,
};

use super::expressions::{Operator, operator};
use super::names::Symbol;
use super::pointers::Class;
use super::{IntType, Node, Number, Translated, Translator};
use crate::int::Int;

const MAX_INDIRECTION: usize = 100;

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

#[derive(Clone, Debug)]
pub enum CType {
    Void,
    Int(IntType),
    Pointer(Pointer),
    /// With its length, if that is written.
    Array(IntType, Option<Box<Number>>),
    Function(Rc<Signature>),
    /// It may be declared, but is refused by this name when something of the type is used.
    Unsupported(&'static str),
}

#[derive(Clone, Debug)]
pub struct Pointer {
    pub to: Rc<CType>,
    pub class: Class,
}

#[derive(Debug)]
pub struct Signature {
    pub result: CType,
    pub params: Vec<(Option<Node<ast::Identifier>>, CType)>,
    pub is_variadic: bool,
}

impl Pointer {
    pub fn into_array(element: IntType) -> Pointer {
        Pointer { to: CType::Int(element).into(), class: Class::Array }
    }
}

impl CType {
    fn pointer(self, class: Class) -> CType {
        match self {
            CType::Unsupported(_) => self,
            CType::Array(..) => CType::Unsupported("a pointer to an array"),
            CType::Function(_) => CType::Unsupported("a function pointer"),
            _ if self.indirection() >= MAX_INDIRECTION => {
                CType::Unsupported("a type with so many `*`")
            }
            to => CType::Pointer(Pointer { to: to.into(), class }),
        }
    }

    fn indirection(&self) -> usize {
        if let CType::Pointer(pointer) = self { 1 + pointer.to.indirection() } else { 0 }
    }

    fn array(self, length: Option<Box<Number>>) -> CType {
        match self {
            CType::Int(element) => CType::Array(element, length),
            CType::Unsupported(_) => self,
            CType::Array(..) => CType::Unsupported("an array of more than one dimension"),
            _ => CType::Unsupported("an array of pointers"),
        }
    }

    /// Why no variable can have this type, if none can.
    pub fn refusal(&self) -> Option<&'static str> {
        match self {
            CType::Int(_) | CType::Array(..) => None,
            CType::Pointer(pointer) if matches!(*pointer.to, CType::Void) => {
                Some("a `void *` pointer")
            }
            CType::Pointer(pointer) => pointer.to.refusal(),
            CType::Void => Some("a value of type `void`"),
            CType::Function(_) => Some("a function pointer"),
            CType::Unsupported(what) => Some(what),
        }
    }
}

pub fn declared_name(declarator: &ast::Declarator) -> Option<&Node<ast::Identifier>> {
    match &declarator.kind.node {
        DeclaratorKind::Abstract => None,
        DeclaratorKind::Identifier(name) => Some(name),
        DeclaratorKind::Declarator(inner) => declared_name(&inner.node),
    }
}

/// Whether leaving an expression unevaluated certainly changes nothing.
fn is_plain_arithmetic(expression: &Expression) -> bool {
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
        _ => false,
    }
}

impl Translator<'_> {
    pub(super) fn require(&self, ty: &CType) -> Translated {
        ty.refusal().map_or(Ok(()), |what| Err(self.unsupported(what)))
    }

    pub(super) fn specified(
        &mut self,
        specifiers: &[Node<DeclarationSpecifier>],
    ) -> Translated<CType> {
        let mut words = Vec::new();
        for specifier in specifiers {
            match &specifier.node {
                DeclarationSpecifier::TypeSpecifier(word) => words.push(&word.node),
                DeclarationSpecifier::Extension(extensions) => self.attributes(extensions)?,
                _ => {}
            }
        }
        self.base_type(&words)
    }

    pub(super) fn type_name(&mut self, name: &ast::TypeName) -> Translated<CType> {
        let mut words = Vec::new();
        for specifier in &name.specifiers {
            match &specifier.node {
                ast::SpecifierQualifier::TypeSpecifier(word) => words.push(&word.node),
                ast::SpecifierQualifier::Extension(extensions) => self.attributes(extensions)?,
                ast::SpecifierQualifier::TypeQualifier(_) => {}
            }
        }
        let base = self.base_type(&words)?;
        name.declarator
            .iter()
            .try_fold(base, |base, declarator| self.declared(base, &declarator.node, true))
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

    fn base_type(&mut self, words: &[&TypeSpecifier]) -> Translated<CType> {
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
                Float => return Ok(CType::Unsupported("floating point (`float`)")),
                Double => return Ok(CType::Unsupported("floating point (`double`)")),
                Complex | TS18661Float(_) => return Ok(CType::Unsupported("floating point")),
                Atomic(_) => return Ok(CType::Unsupported("an `_Atomic` type")),
                Struct(record) if record.node.kind.node == ast::StructKind::Union => {
                    return Ok(CType::Unsupported("a `union`"));
                }
                Struct(_) => return Ok(CType::Unsupported("a `struct`")),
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
            _ => Ok(CType::Unsupported("a type that is not defined here")),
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

    /// The type that a declarator makes of `ty`. The lengths of arrays are evaluated if `sized`.
    pub(super) fn declared(
        &mut self,
        mut ty: CType,
        declarator: &ast::Declarator,
        sized: bool,
    ) -> Translated<CType> {
        self.attributes(&declarator.extensions)?;
        // Stars bind from the left, then brackets from the right, then what is in parentheses.
        let is_star =
            |part: &&Node<DerivedDeclarator>| matches!(part.node, DerivedDeclarator::Pointer(_));
        let (stars, brackets): (Vec<_>, Vec<_>) = declarator.derived.iter().partition(is_star);
        for part in stars.into_iter().chain(brackets.into_iter().rev()) {
            ty = match &part.node {
                DerivedDeclarator::Pointer(_) | DerivedDeclarator::Block(_) => {
                    ty.pointer(Class::At(part.span.start))
                }
                DerivedDeclarator::Array(array) => match &array.node.size {
                    ast::ArraySize::VariableExpression(length) if sized => {
                        ty.array(Some(self.number(length)?.exact().into()))
                    }
                    ast::ArraySize::VariableExpression(length)
                    | ast::ArraySize::StaticExpression(length)
                        if !is_plain_arithmetic(&length.node) =>
                    {
                        return Err(
                            self.unsupported("a call or an assignment in a parameter's length")
                        );
                    }
                    _ => ty.array(None),
                },
                DerivedDeclarator::Function(function) => self.signature(ty, &function.node)?,
                DerivedDeclarator::KRFunction(names) if names.is_empty() => CType::Function(
                    Signature { result: ty, params: Vec::new(), is_variadic: false }.into(),
                ),
                DerivedDeclarator::KRFunction(_) => {
                    return Err(self.unsupported("a parameter without a type"));
                }
            };
        }
        match &declarator.kind.node {
            DeclaratorKind::Declarator(inner) => self.declared(ty, &inner.node, sized),
            _ => Ok(ty),
        }
    }

    fn signature(
        &mut self,
        result: CType,
        function: &ast::FunctionDeclarator,
    ) -> Translated<CType> {
        let mut params = Vec::new();
        for param in &function.parameters {
            let declarator = param.node.declarator.as_ref().map(|declarator| &declarator.node);
            self.attributes(&param.node.extensions)?;
            let base = self.specified(&param.node.specifiers)?;
            let ty = match declarator
                .into_iter()
                .try_fold(base, |base, it| self.declared(base, it, false))?
            {
                CType::Void => continue,
                CType::Array(element, _) => {
                    CType::Int(element).pointer(Class::At(param.span.start))
                }
                other => other,
            };
            params.push((declarator.and_then(declared_name).cloned(), ty));
        }
        let is_variadic = function.ellipsis == ast::Ellipsis::Some;
        Ok(CType::Function(Signature { result, params, is_variadic }.into()))
    }
}
