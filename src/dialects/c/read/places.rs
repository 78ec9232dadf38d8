//! Places in memory: finding them, and pointing at them.

use lang_c::ast::{self, BinaryOperator, Expression, MemberOperator, UnaryOperator};

use super::layout::Layout;
use super::names::Symbol;
use super::numbers::{IntType, compare, is_zero, literal, not_null, product, sum, within};
use super::pointers::Use;
use super::translator::{Translated, Translator};
use super::types::{CType, Class, Node, Pointer};
use super::values::{Address, Location, Place, Value};
use crate::expr::CompareOp;
use crate::syntax::build::null;
use crate::syntax::tree::{Expr, ExprKind, Fault, StmtKind, Type};

/// The depth of a function's outermost block; file scope is 1.
pub const OUTERMOST: usize = 2;

/// Whether an expression has the form of an lvalue.
pub fn is_place(expression: &Expression) -> bool {
    match expression {
        Expression::UnaryOperator(it) => it.node.operator.node == UnaryOperator::Indirection,
        Expression::BinaryOperator(it) => it.node.operator.node == BinaryOperator::Index,
        Expression::Identifier(_) | Expression::Member(_) => true,
        Expression::StringLiteral(_) | Expression::CompoundLiteral(_) => true,
        _ => false,
    }
}

impl Translator<'_> {
    pub fn place(&mut self, node: &Node<Expression>) -> Translated<Place> {
        self.at(node, |this| match &node.node {
            Expression::Identifier(name) => this.named_place(&name.node.name),
            Expression::StringLiteral(parts) => {
                let bytes = this.string(&parts.node)?;
                this.string_object(bytes)
            }
            Expression::CompoundLiteral(it) => this.compound_literal(&it.node),
            Expression::Member(it) => this.selected(&it.node),
            Expression::UnaryOperator(it) if is_place(&node.node) => {
                let pointer = this.value(&it.node.operand)?;
                this.element(pointer, Value::int(0), true)
            }
            Expression::BinaryOperator(it) if is_place(&node.node) => this.indexed(&it.node, true),
            _ => match this.value(node)? {
                Value::Struct(id, parts) => Ok(copy_in(&CType::Struct(id), parts)),
                _ => Err(this.error("this is not a variable, an element or a member")),
            },
        })
    }

    fn named_place(&mut self, name: &str) -> Translated<Place> {
        match self.names.get(name) {
            Some(&Symbol::Variable(id))
                if self.c_variables[id].is_defined || self.body.is_none() =>
            {
                self.supported(&self.c_variables[id].ty).map(|()| self.place_of(id))
            }
            Some(Symbol::Variable(_)) => {
                Err(self.error(format!("`{name}` is `extern`, and is not defined in this file")))
            }
            Some(Symbol::Refused(error)) => Err(error.clone().also(self.here, "used here")),
            Some(Symbol::Function(_)) => Err(self.unsupported("a function pointer")),
            Some(_) => Err(self.error(format!("`{name}` is not a variable"))),
            None if matches!(name, "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") => {
                self.string_object(self.function_name().into())
            }
            None => Err(self.error(format!("`{name}` is not declared"))),
        }
    }

    pub fn place_of(&self, id: usize) -> Place {
        let variable = &self.c_variables[id];
        let parts = variable.parts.iter().map(|&part| self.variable(part)).collect();
        Place {
            life: variable.life.map_or_else(null, |life| self.variable(life)),
            scope: variable.scope,
            ..Place::safe(
                &variable.ty,
                variable.class,
                self.slot(&variable.ty, variable.class, parts),
            )
        }
    }

    /// Where the variable or member with these parts is.
    fn slot(&self, ty: &CType, class: Class, mut parts: Vec<Expr>) -> Location {
        match parts.pop_if(|_| self.is_boxed(ty, class)) {
            Some(base) => Location::Object { base, offset: literal(0) },
            None => Location::Parts(parts),
        }
    }

    fn indexed(&mut self, it: &ast::BinaryOperatorExpression, is_used: bool) -> Translated<Place> {
        match self.repeatable_operands(it)? {
            (index @ Value::Number(_), array) | (array, index) => {
                self.element(array, index, is_used)
            }
        }
    }

    /// `pointer[index]`. If it is not used but only pointed at, it may be just past the end.
    pub fn element(&mut self, pointer: Value, index: Value, is_used: bool) -> Translated<Place> {
        let (pointer, index) = self.both_repeatable(pointer, index)?;
        let (Value::Pointer(address), index) = (pointer, self.integer(index)?.exact().expr) else {
            return Err(self.error("this is neither a pointer nor an array"));
        };
        // Each index of a matrix is checked by itself, which is stricter and also easier to prove.
        let row = address.row.clone().filter(|_| is_used);
        if let Some((length, _)) = &row {
            self.require(Fault::Index, StmtKind::Assert, within(&index, length.clone()));
        }
        let place = self.advanced(*address, index)?.pointee();
        Ok(Place { is_safe: row.is_some_and(|(_, is_safe)| is_safe), ..place })
    }

    /// `address + count`
    pub fn advanced(&mut self, address: Address, count: Expr) -> Translated<Address> {
        if is_zero(&count) {
            return Ok(address);
        }
        let offset = sum(address.offset.clone(), product(count, self.stride(&address.ty)?));
        Ok(Address { offset, row: None, ..address })
    }

    /// How many elements a step of a pointer passes.
    pub fn stride(&mut self, pointer: &Pointer) -> Translated<Expr> {
        // As in GCC, a `void *` steps by bytes.
        let is_void = matches!(*pointer.to, CType::Void);
        let to = if is_void { &CType::Int(IntType::CHAR) } else { &pointer.to };
        let unified = self.pointers.set_element(pointer.class, to);
        self.one_type(unified)?;
        to.element_count().ok_or_else(|| self.error("this array has no length"))
    }

    /// The element of an array at a position within it, counted through all its dimensions.
    pub fn element_at(&self, array: &Place, position: Expr, ty: &CType) -> Place {
        let at = match array.at.clone() {
            Location::Object { base, offset } => {
                Location::Object { base, offset: sum(offset, position) }
            }
            parts => parts,
        };
        Place { ty: ty.clone(), at, life: array.life.clone(), is_row: true, ..*array }
    }

    /// `s.name` and `p->name`
    fn selected(&mut self, it: &ast::MemberExpression) -> Translated<Place> {
        let whole = match it.operator.node {
            MemberOperator::Direct => self.place(&it.expression)?,
            MemberOperator::Indirect => {
                let pointer = self.value(&it.expression)?;
                self.element(pointer, Value::int(0), true)?
            }
        };
        let path = self.member_path(&whole.ty, &it.identifier.node.name)?;
        let member = path.into_iter().try_fold(whole, |whole, index| self.member(whole, index))?;
        self.supported(&member.ty).and(Ok(member))
    }

    pub fn member(&mut self, whole: Place, index: usize) -> Translated<Place> {
        let CType::Struct(id) = whole.ty else { return Err(self.error("this is not a `struct`")) };
        let structure = self.structure(id)?;
        let (ty, class) = (&structure.members[index].ty, structure.members[index].class);
        let is_boxed = self.is_boxed(ty, class);
        // A `struct` is copied part by part, which must not change how the later parts are found.
        let whole = match ty {
            CType::Struct(_) if !is_boxed => self.checked(whole)?,
            _ => self.opened(whole)?,
        };
        let counts = structure.members[..=index].iter();
        let counts = Vec::from_iter(counts.map(|it| self.slot_parts(&it.ty, it.class).len()));
        let all = if let Location::Parts(all) = &whole.at { &all[..] } else { &[] };
        let own = all.iter().skip(counts[..index].iter().sum()).take(counts[index]);
        let mut parts = Vec::from_iter(own.cloned());
        self.pointers.note(class, Use::NotVariable);
        if is_boxed && whole.class != Class::default() {
            self.pointers.note(class, Use::MemberOf(whole.class));
        }
        if let ([object], true) = (&mut parts[..], is_boxed && !whole.is_variable()) {
            let ty = self.base_type(&Pointer::new(ty, class));
            *object = self.generated_if(whole.is_safe, |it| it.temporary(ty, Some(object.clone())));
            self.generated(|this| this.emit(StmtKind::Assume(not_null(object.clone()))));
        }
        let (at, is_safe) = (self.slot(ty, class, parts), whole.is_safe || is_boxed);
        Ok(Place { ty: ty.clone(), class, at, is_safe, is_row: false, ..whole })
    }

    /// The same place, by the variables, fields or cell that hold it. An array has none.
    pub fn opened(&mut self, mut place: Place) -> Translated<Place> {
        self.supported(&place.ty)?;
        let (Location::Object { base, offset }, false) =
            (place.at.clone(), matches!(place.ty, CType::Array(..)))
        else {
            return Ok(place);
        };
        let unified = self.pointers.set_element(place.class, &place.ty);
        self.one_type(unified)?;
        if !is_zero(&offset) {
            self.pointers.note(place.class, Use::Array);
        }
        let pointer = Pointer::new(&place.ty, place.class);
        let fields = |this: &mut Self, record: &Expr| {
            this.fields(record, &pointer).into_iter().map(|(_, field)| field).collect()
        };
        place.at = Location::Parts(match self.layout(&pointer) {
            Layout::Variable => vec![self.expr(ExprKind::Deref(base.into()))],
            Layout::Cells => vec![self.expr(ExprKind::Index(base.into(), offset.into()))],
            Layout::Record => fields(self, &base),
            Layout::Table => {
                if !std::mem::replace(&mut place.is_safe, true) {
                    self.require(Fault::Null, StmtKind::Assert, not_null(base.clone()));
                    let length = self.length(&base, &pointer);
                    let length = self.generated(|this| this.temporary(Type::Int, Some(length)));
                    self.require(Fault::Index, StmtKind::Assert, within(&offset, length));
                }
                let record = self.table_record(base, offset, &pointer)?;
                fields(self, &record)
            }
        });
        Ok(place)
    }

    /// The place of a `struct`, opened and checked once, so that its members need no check.
    pub fn checked(&mut self, place: Place) -> Translated<Place> {
        let mut place = self.fixed(place);
        if let (Location::Object { base, .. }, false) = (&place.at, place.is_safe)
            && self.layout(&Pointer::new(&place.ty, place.class)) == Layout::Record
        {
            self.require(Fault::Null, StmtKind::Assert, not_null(base.clone()));
            place.is_safe = true;
        }
        self.opened(place)
    }

    /// The same place, found now, so that no later assignment moves it.
    pub fn fixed(&mut self, mut place: Place) -> Place {
        if let Location::Object { base, offset } = &mut place.at {
            let ty = self.base_type(&Pointer::new(&place.ty, place.class));
            if place.scope.is_none() {
                self.save_part(base, ty);
            }
            self.save_part(offset, Type::Int);
        }
        place
    }

    /// `&operand`
    pub fn address(&mut self, operand: &Node<Expression>) -> Translated<Value> {
        let place = match &operand.node {
            Expression::BinaryOperator(it) if is_place(&operand.node) => {
                self.at(operand, |this| this.indexed(&it.node, false))?
            }
            _ => self.place(operand)?,
        };
        self.address_of(place).map(Value::from)
    }

    pub fn address_of(&mut self, place: Place) -> Translated<Address> {
        let Place { ty, class, at, life, scope, .. } = place;
        let unified = self.pointers.set_element(class, &ty);
        self.one_type(unified)?;
        if let Some(depth) = scope.filter(|&depth| self.can_end(depth)) {
            self.pointers.note(class, Use::Local(self.instance, depth));
        }
        let (base, offset) = match at {
            Location::Object { base, offset } => (base, offset),
            Location::Parts(parts) => {
                self.pointers.note(class, Use::AddressTaken);
                match parts.first().map(|part| &part.kind) {
                    Some(ExprKind::Var(name)) => {
                        (self.expr(ExprKind::AddressOf(name.clone())), literal(0))
                    }
                    // The next pass boxes it.
                    _ => (null(), literal(0)),
                }
            }
        };
        Ok(Address { ty: Pointer::new(&ty, class), base, offset, life, scope, row: None })
    }

    /// Whether a block of this depth ends before the run does.
    pub fn can_end(&self, depth: usize) -> bool {
        depth > OUTERMOST || !self.body.as_ref().is_some_and(|body| body.is_main)
    }

    /// The pointer to its first element that an array stands for.
    pub fn decayed(&mut self, array: Place) -> Translated<Address> {
        let CType::Array(inner, length) = array.ty.clone() else { return self.address_of(array) };
        let is_matrix = array.is_row || matches!(*inner, CType::Array(..));
        let row = length.filter(|_| is_matrix).map(|length| (length.expr.clone(), array.is_safe));
        self.pointers.note(array.class, Use::Array);
        let address = self.address_of(array)?;
        Ok(Address { ty: Pointer { to: inner, ..address.ty }, row, ..address })
    }

    /// `left == right` or `left != right`; an ordering, within one object.
    pub fn compare_addresses(&mut self, left: Address, op: CompareOp, right: Address) -> Expr {
        let is_null = |address: &Address| address.base.kind == ExprKind::Null;
        let has_null = is_null(&left) || is_null(&right);
        if !matches!(op, CompareOp::Eq | CompareOp::Ne) {
            self.require_one_object(&left, &right);
            return compare(left.offset, op, right.offset);
        }
        let (bases, offsets) =
            (compare(left.base, op, right.base), compare(left.offset, op, right.offset));
        match offsets.kind {
            _ if has_null => bases,
            ExprKind::Bool(holds) if holds == (op == CompareOp::Eq) => bases,
            _ if op == CompareOp::Eq => self.expr(ExprKind::And(bases.into(), offsets.into())),
            _ => self.expr(ExprKind::Or(bases.into(), offsets.into())),
        }
    }

    pub fn require_one_object(&mut self, left: &Address, right: &Address) {
        if left.base != right.base {
            let same = compare(left.base.clone(), CompareOp::Eq, right.base.clone());
            self.require(Fault::UnrelatedPointers, StmtKind::Assert, same);
        }
    }
}

/// The place of a `struct` that temporaries hold.
pub fn copy_in(ty: &CType, parts: Vec<Expr>) -> Place {
    Place::safe(ty, Class::default(), Location::Parts(parts))
}
