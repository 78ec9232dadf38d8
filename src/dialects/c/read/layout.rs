//! How C's objects and values are made of the language's variables, arrays and records.
//!
//! A value has *parts*, each one variable or field: an integer has one, a pointer has its object and
//! whatever else its class needs, and a `struct` has those of its members. A variable or member that
//! is an array, or whose address `&x` cannot stand for, is *boxed*: its one part refers to an object
//! of its own.

use super::names::Holds;
use super::numbers::{IntType, Number, is_zero, literal};
use super::pointers::Use;
use super::translator::{Translated, Translator};
use super::types::{CType, Class, Pointer};
use super::values::{Address, Value};
use crate::syntax::Name;
use crate::syntax::build::null;
use crate::syntax::tree::{Expr, ExprKind, Ident, Type};

/// What the objects of a class are in the language.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Variables, pointed at with `&x`.
    Variable,
    /// Arrays of integers; one of several dimensions is laid out row after row.
    Cells,
    /// Records, with a field for each part of their one element.
    Record,
    /// Arrays of pointers or `struct`s, which are trees of such records.
    Table,
}

pub struct Part {
    /// What it adds to the name of the whole: `.next.offset`.
    pub path: String,
    pub ty: Type,
    pub kind: PartKind,
}

pub enum PartKind {
    Integer(IntType),
    Base,
    Offset,
    Life,
    /// Not `null` once the pointer has been assigned.
    Assigned,
    /// The object of a boxed variable or member, of this type and class.
    Boxed(CType, Class),
}

impl PartKind {
    pub fn holds(&self) -> Holds {
        match self {
            PartKind::Integer(ty) => Holds::Integer(*ty),
            PartKind::Boxed(..) => Holds::Storage,
            _ => Holds::PointerPart,
        }
    }
}

impl Translator<'_> {
    /// The type of the elements that a pointer leads to, whatever it is declared as.
    pub fn element_type(&self, pointer: &Pointer) -> CType {
        match self.pointers.element(pointer.class).unwrap_or(pointer.to.element()) {
            CType::Void => CType::Int(IntType::CHAR),
            element => element.clone(),
        }
    }

    pub fn layout(&self, pointer: &Pointer) -> Layout {
        let shape = self.shape(pointer.class);
        match self.element_type(pointer) {
            CType::Int(_) if self.has_only_variables(pointer) => Layout::Variable,
            CType::Int(_) => Layout::Cells,
            _ if shape.is_array => Layout::Table,
            CType::Pointer(inner) if self.has_only_variables(pointer) && self.is_plain(&inner) => {
                Layout::Variable
            }
            _ => Layout::Record,
        }
    }

    fn has_only_variables(&self, pointer: &Pointer) -> bool {
        let shape = self.shape(pointer.class);
        !shape.is_array && !shape.has_other_than_variables
    }

    /// Whether a pointer is one variable of the language, whose address can be taken there.
    fn is_plain(&self, pointer: &Pointer) -> bool {
        let (shape, element) = (self.shape(pointer.class), self.element_type(pointer));
        // An element that is no simpler than declared may lead back to this pointer.
        let is_finite =
            !matches!(*pointer.to, CType::Void) && element.depth() <= pointer.to.depth();
        let is_array = matches!(element, CType::Int(_)) && !self.has_only_variables(pointer);
        is_finite && !is_array && !shape.has_offset && shape.lifetime == Default::default()
    }

    pub fn is_boxed(&self, ty: &CType, class: Class) -> bool {
        ty.refusal().is_none()
            && (matches!(ty, CType::Array(..))
                || self.shape(class).is_address_taken
                    && self.layout(&Pointer::new(ty, class)) != Layout::Variable)
    }

    /// The type of the part of a pointer that refers to its object.
    pub fn base_type(&mut self, pointer: &Pointer) -> Type {
        match (self.layout(pointer), self.element_type(pointer)) {
            (Layout::Variable, CType::Pointer(inner)) => {
                Type::Pointer(self.base_type(&inner).into())
            }
            (Layout::Variable, _) => Type::Pointer(Type::Int.into()),
            (Layout::Cells, _) => Type::Array,
            _ => Type::Record(self.record_name(pointer)),
        }
    }

    pub fn record_name(&mut self, pointer: &Pointer) -> Name {
        let CType::Struct(id) = self.element_type(pointer) else {
            return self.names.spelling(".Cell");
        };
        let name = self.structs.get(&id).and_then(|it| it.name.clone());
        self.names.spelling(name.as_deref().unwrap_or(".Record"))
    }

    pub fn life_record(&mut self) -> Name {
        self.names.spelling(".Life")
    }

    pub fn parts(&mut self, ty: &CType) -> Vec<Part> {
        let part = |path: &str, ty, kind| Part { path: path.into(), ty, kind };
        let mut parts = Vec::new();
        match ty {
            CType::Int(ty) => parts.push(part("", Type::Int, PartKind::Integer(*ty))),
            CType::Pointer(pointer) => {
                let shape = self.shape(pointer.class);
                parts.push(part("", self.base_type(pointer), PartKind::Base));
                if shape.has_offset {
                    parts.push(part(".offset", Type::Int, PartKind::Offset));
                }
                if shape.lifetime.is_tracked() {
                    parts.push(part(".life", Type::Record(self.life_record()), PartKind::Life));
                }
                if shape.lifetime.may_be_unassigned {
                    let flag = Type::Pointer(Type::Int.into());
                    parts.push(part(".assigned", flag, PartKind::Assigned));
                }
            }
            CType::Struct(id) if let Ok(structure) = self.structure(*id) => {
                for member in &structure.members {
                    let name = member.name.as_ref().map(|name| format!(".{name}"));
                    let prefix = name.unwrap_or_default();
                    for inner in self.slot_parts(&member.ty, member.class) {
                        parts.push(Part { path: prefix.clone() + &inner.path, ..inner });
                    }
                }
            }
            _ => {}
        }
        parts
    }

    /// The parts of a variable or a member, whose address has this class.
    pub fn slot_parts(&mut self, ty: &CType, class: Class) -> Vec<Part> {
        if !self.is_boxed(ty, class) {
            return self.parts(ty);
        }
        let (base, kind) = (Pointer::new(ty, class), PartKind::Boxed(ty.clone(), class));
        vec![Part { path: String::new(), ty: self.base_type(&base), kind }]
    }

    /// `record->path`. A field of the language has one type, so a second type gets another name.
    pub fn field(&mut self, record: &Expr, record_name: &Name, path: &str, ty: &Type) -> Expr {
        let others = self.output.fields.entry(path.to_owned()).or_default();
        let name = match others.iter().find(|(other, _)| are_one_type(other, ty)) {
            Some((_, name)) => name.clone(),
            None => {
                let plain = self.names.spelling(path);
                let name = if others.is_empty() { plain } else { self.names.fresh(&plain) };
                others.push((ty.clone(), name.clone()));
                name
            }
        };
        let fields = self.output.records.entry(record_name.clone()).or_default();
        fields.entry(name.clone()).or_insert_with(|| ty.clone());
        self.expr(ExprKind::Field(record.clone().into(), Ident::new(name)))
    }

    /// The fields that hold the element in a record, which `pointer` leads to.
    pub fn fields(&mut self, record: &Expr, pointer: &Pointer) -> Vec<(Part, Expr)> {
        let (name, element) = (self.record_name(pointer), self.element_type(pointer));
        let parts = self.parts(&element).into_iter().map(|part| {
            let path = match element {
                CType::Struct(_) => part.path.trim_start_matches('.').to_owned(),
                _ => format!(".value{}", part.path),
            };
            let field = self.field(record, &name, &path, &part.ty);
            (part, field)
        });
        parts.collect()
    }

    /// What to store in each part of a `ty`, for a value that has been converted to it.
    pub fn parts_of(&mut self, value: Value, ty: &CType) -> Translated<Vec<Expr>> {
        let address = match value {
            Value::Number(number) => return Ok(vec![number.exact().expr]),
            Value::Struct(_, parts) => return Ok(parts),
            Value::Void => return Err(self.error("this has no value")),
            Value::Pointer(address) => *address,
        };
        if !is_zero(&address.offset) {
            self.pointers.note(address.ty.class, Use::Offset);
        }
        let parts = self.parts(ty);
        let part = |Part { kind, .. }| match kind {
            PartKind::Offset => address.offset.clone(),
            PartKind::Life => address.life.clone(),
            PartKind::Assigned => {
                let mark = self.own_global(".assigned", Type::Int, literal(1));
                self.expr(ExprKind::AddressOf(self.ident(mark)))
            }
            _ => address.base.clone(),
        };
        Ok(parts.into_iter().map(part).collect())
    }

    /// The value whose parts these are. An integer is taken to be of its type.
    pub fn value_of(&mut self, parts: Vec<Expr>, ty: &CType) -> Value {
        match ty {
            CType::Int(ty) if let [only] = &parts[..] => {
                Value::Number(Number::of(only.clone(), *ty))
            }
            CType::Struct(id) => Value::Struct(*id, parts),
            CType::Pointer(pointer) => {
                let mut address = Address::of(null(), pointer.clone());
                for (Part { kind, .. }, expr) in self.parts(ty).into_iter().zip(parts) {
                    match kind {
                        PartKind::Base => address.base = expr,
                        PartKind::Offset => address.offset = expr,
                        PartKind::Life => address.life = expr,
                        _ => {}
                    }
                }
                address.into()
            }
            _ => Value::Void,
        }
    }

    /// A global of the translation's own, declared when it is first needed.
    pub fn own_global(&mut self, path: &'static str, ty: Type, value: Expr) -> usize {
        if let Some(&id) = self.output.own_globals.get(path) {
            return id;
        }
        let name = self.names.spelling(path);
        let id = self.add_global(name, ty, Some(value));
        *self.output.own_globals.entry(path).or_insert(id)
    }
}

/// The language does not tell records apart by their names.
fn are_one_type(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (Type::Record(_), Type::Record(_)) => true,
        (Type::Pointer(a), Type::Pointer(b)) => are_one_type(a, b),
        _ => a == b,
    }
}
