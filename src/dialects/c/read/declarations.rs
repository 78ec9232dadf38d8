//! Declarations, and the first values of what they declare.

use std::collections::BTreeMap;

use lang_c::ast::{
    self, DeclarationSpecifier, Expression, Initializer, StorageClassSpecifier as Storage,
};

use super::expressions::Want;
use super::names::Symbol;
use super::numbers::{binary, compare, literal};
use super::order::only_assumes;
use super::pointers::Class;
use super::types::declared_name;
use super::{CType, IntType, Node, Number, Translated, Translator, Value};
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::Diagnostic;
use crate::syntax::tree::{Expr, ExprKind, StmtKind};

type Initial<'n> = Option<&'n Node<Initializer>>;

/// Whether an error in a declaration at file scope can wait until its name is used.
pub fn can_wait(error: &Diagnostic) -> bool {
    !["constructor", "destructor"]
        .iter()
        .any(|runs_uncalled| error.message().contains(runs_uncalled))
}

impl Translator<'_> {
    pub(super) fn declaration(&mut self, declaration: &ast::Declaration) -> Translated {
        let storage = declaration.specifiers.iter().find_map(|specifier| match &specifier.node {
            DeclarationSpecifier::StorageClass(storage) if storage.node != Storage::ThreadLocal => {
                Some(&storage.node)
            }
            _ => None,
        });
        let base = self.specified(&declaration.specifiers);
        if declaration.declarators.is_empty() {
            return base.map(drop);
        }
        declaration.declarators.iter().try_for_each(|item| {
            let Some(name) = declared_name(&item.node.declarator.node) else { return Ok(()) };
            let declared =
                |this: &mut Self| this.declared(base.clone()?, &item.node.declarator.node, true);
            let only_announces = matches!(storage, Some(Storage::Typedef | Storage::Extern));
            match self.at(item, declared) {
                Ok(ty) => self.at(item, |this| {
                    this.introduce(name, ty, storage, item.node.initializer.as_ref())
                }),
                Err(error) if self.body.is_none() && only_announces && can_wait(&error) => {
                    self.names.bind(&name.node.name, Symbol::Refused(error));
                    Ok(())
                }
                Err(error) => Err(error),
            }
        })
    }

    fn introduce(
        &mut self,
        name: &Node<ast::Identifier>,
        ty: CType,
        storage: Option<&Storage>,
        initial: Initial,
    ) -> Translated {
        let (class, name) = (Class::At(name.span.start), name.node.name.as_str());
        let symbol = match (storage, ty) {
            (Some(Storage::Typedef), CType::Array(_, Some(length)))
                if length.as_constant().is_none() =>
            {
                return Err(self.unsupported("a `typedef` of an array of variable length"));
            }
            (Some(Storage::Typedef), ty) => Symbol::Type(ty),
            (_, CType::Function(signature)) => Symbol::Function(signature),
            (_, ty) if self.body.is_none() => {
                let defines = storage != Some(&Storage::Extern) || initial.is_some();
                return self.global(name, class, ty, defines.then_some(initial));
            }
            (Some(Storage::Extern), _) => match self.names.at_file_scope(name) {
                Some(symbol) => symbol.clone(),
                None => Symbol::Refused(
                    self.error(format!("`{name}` is `extern`, and is not defined in this file")),
                ),
            },
            (_, ty) if storage == Some(&Storage::Static) => {
                let spelling = self.names.fresh(name);
                let id = self.add_variable(spelling, ty, Some(class));
                self.names.bind(name, Symbol::Variable(id));
                return self.define_static(id, initial);
            }
            (_, ty) => return self.local(name, class, ty).and_then(|id| self.define(id, initial)),
        };
        self.names.bind(name, symbol);
        Ok(())
    }

    /// A global may be declared several times; at most one of them gives it a value.
    fn global(
        &mut self,
        name: &str,
        class: Class,
        ty: CType,
        definition: Option<Initial>,
    ) -> Translated {
        let id = match self.names.get(name) {
            Some(&Symbol::Variable(id)) => id,
            _ => {
                let spelling = self.names.spelling(name);
                let id = self.add_variable(spelling, ty.clone(), Some(class));
                (self.variables[id].is_global, self.variables[id].is_defined) = (true, false);
                self.names.bind(name, Symbol::Variable(id));
                id
            }
        };
        if matches!(ty, CType::Array(_, Some(_))) {
            self.variables[id].ty = ty;
        }
        match definition {
            Some(initial) if initial.is_some() || !self.variables[id].is_defined => {
                self.define_static(id, initial)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn local(&mut self, name: &str, class: Class, ty: CType) -> Translated<usize> {
        if self.names.in_this_scope(name).is_some() {
            return Err(self.error(format!("`{name}` is declared twice in one block")));
        }
        let spelling = self.names.local_spelling(name);
        let id = self.add_variable(spelling, ty, Some(class));
        self.names.bind(name, Symbol::Variable(id));
        Ok(id)
    }

    /// A variable that gets its value once, before the program starts.
    fn define_static(&mut self, id: usize, initial: Initial) -> Translated {
        (self.variables[id].is_global, self.variables[id].is_defined) = (true, true);
        let (statements, ()) = self.apart(|this| this.define(id, initial))?;
        let is_pointer = matches!(self.variables[id].ty, CType::Pointer(_));
        if is_pointer { &mut self.global_pointers } else { &mut self.globals }.extend(statements);
        Ok(())
    }

    fn define(&mut self, id: usize, initial: Initial) -> Translated {
        let ty = self.variables[id].ty.clone();
        self.require(&ty)?;
        if let CType::Array(element, length) = ty {
            return self.define_array(id, element, length.map(|length| *length), initial);
        }
        let (prelude, value) = match initial {
            Some(initial) => self.apart(|this| this.initial_value(id, initial, &ty).map(Some))?,
            None => (
                Vec::new(),
                self.variables[id]
                    .is_global
                    .then(|| Value::Number(Number::constant(0, IntType::INT))),
            ),
        };
        let value = value.map(|value| self.stored(value, &ty)).transpose()?;
        let is_itself = &mut |part: &Expr| matches!(&part.kind, ExprKind::Var(it) | ExprKind::AddressOf(it) if it.id as usize == id);
        let reads_itself =
            prelude.iter().flat_map(|it| it.exprs()).chain(&value).any(|expr| expr.any(is_itself));
        if only_assumes(&prelude) && !reads_itself && !self.variables[id].is_boxed {
            self.out.extend(prelude);
            self.declare(id, value);
            return Ok(());
        }
        self.declare_empty(id);
        let Some(value) = value else { return Ok(()) };
        let (assignment, _) =
            self.apart(|this| this.store(this.place_of(id), Value::of(value, &ty), Want::Effects))?;
        self.emit_scoped([prelude, assignment].concat());
        Ok(())
    }

    /// Declares a scalar with no value yet.
    pub(super) fn declare_empty(&mut self, id: usize) {
        let cell =
            self.variables[id].is_boxed.then(|| self.expr(ExprKind::NewArray(literal(1).into())));
        self.declare(id, cell);
    }

    fn initial_value(
        &mut self,
        id: usize,
        initial: &Node<Initializer>,
        ty: &CType,
    ) -> Translated<Value> {
        match &initial.node {
            Initializer::Expression(written)
                if self.variables[id].is_global && matches!(ty, CType::Int(_)) =>
            {
                let value = self.constant(written)?;
                self.converted(Value::Number(Number::constant(value, IntType::signed(128))), ty)
            }
            Initializer::Expression(written) => self.value_as(written, ty),
            Initializer::List(items) if let [item] = &items[..] => {
                self.initial_value(id, &item.node.initializer, ty)
            }
            Initializer::List(_) => Err(self.error("expected one value between the braces")),
        }
    }

    fn define_array(
        &mut self,
        id: usize,
        element: IntType,
        length: Option<Number>,
        initial: Initial,
    ) -> Translated {
        let cells = initial.map(|initial| self.listed_cells(initial, element)).transpose()?;
        let listed =
            cells.as_ref().map(|cells| cells.last_key_value().map_or(0, |(&last, _)| last + 1));
        let length = length.or(listed.map(|count| Number::constant(count, self.size_type())));
        let length = length.ok_or_else(|| self.error("this array has no length"))?;
        self.variables[id].ty = CType::Array(element, Some(length.clone().into()));
        self.declare(id, Some(self.expr(ExprKind::NewArray(length.expr.clone().into()))));
        let Some(mut cells) = cells.or(self.variables[id].is_global.then(BTreeMap::new)) else {
            return Ok(());
        };
        let length =
            length.as_constant().ok_or_else(|| self.error("this array needs a constant length"))?;
        // As in C, a string loses its final 0 if there is no room for it.
        cells.retain(|&index, _| Int::from(index) < *length);
        let (filling, ()) = self.apart(|this| {
            if Int::from(cells.len()) < *length {
                this.fill_with_zeros(this.variable(id));
            }
            cells.into_iter().try_for_each(|(index, cell)| {
                let value = match cell {
                    Cell::Byte(byte) => {
                        Value::Number(Number::constant(u32::from(byte), IntType::INT))
                    }
                    Cell::Written(initial) => {
                        this.initial_value(id, initial, &CType::Int(element))?
                    }
                };
                let value = this.stored(value, &CType::Int(element))?;
                this.assign(this.cell(this.variable(id), literal(index)), value);
                Ok(())
            })
        })?;
        self.emit_scoped(filling);
        Ok(())
    }

    /// What a list or a string gives each cell that it mentions.
    fn listed_cells<'n>(
        &mut self,
        initial: &'n Node<Initializer>,
        element: IntType,
    ) -> Translated<BTreeMap<usize, Cell<'n>>> {
        let items = match &initial.node {
            Initializer::List(items)
                if let [only] = &items[..]
                    && let Initializer::Expression(it) = &only.node.initializer.node
                    && matches!(it.node, Expression::StringLiteral(_)) =>
            {
                return self.listed_cells(&only.node.initializer, element);
            }
            Initializer::List(items) => items,
            Initializer::Expression(written) => {
                let (Expression::StringLiteral(parts), 8) = (&written.node, element.bits) else {
                    return Err(self.error("expected a list in braces"));
                };
                let parts = parts
                    .node
                    .iter()
                    .map(|part| self.quoted(part))
                    .collect::<Translated<Vec<_>>>()?;
                return Ok(parts
                    .concat()
                    .into_iter()
                    .chain([0])
                    .map(Cell::Byte)
                    .enumerate()
                    .collect());
            }
        };
        let (mut cells, mut index) = (BTreeMap::new(), 0);
        for ast::InitializerListItem { designation, initializer } in
            items.iter().map(|item| &item.node)
        {
            match &designation[..] {
                [] => {}
                [Node { node: ast::Designator::Index(written), .. }] => {
                    let chosen = self
                        .constant(written)?
                        .to_i64()
                        .and_then(|index| u32::try_from(index).ok());
                    index =
                        chosen.ok_or_else(|| self.error("this index is out of range"))? as usize;
                }
                _ => return Err(self.unsupported("this designator")),
            }
            cells.insert(index, Cell::Written(initializer));
            index += 1;
        }
        Ok(cells)
    }

    /// `for (int i = 0; i < len(array); i = i + 1) array[i] = 0;`
    pub(super) fn fill_with_zeros(&mut self, array: Expr) {
        let name = self.names.fresh("i");
        let id = self.add_variable(name, CType::Int(self.size_type()), None);
        let (index, start) = (self.variable(id), self.out.len());
        self.declare(id, Some(literal(0)));
        self.assign(index.clone(), binary(index.clone(), BinaryOp::Add, literal(1), self.here));
        self.assign(self.cell(array.clone(), index.clone()), literal(0));
        let [body, step, init] = [2, 1, 0].map(|part| self.out.split_off(start + part));
        let test = compare(index, CompareOp::Lt, self.expr(ExprKind::Len(array.into())));
        self.emit(StmtKind::For { init, test, step, body });
    }
}

enum Cell<'n> {
    Byte(u8),
    Written(&'n Node<Initializer>),
}
